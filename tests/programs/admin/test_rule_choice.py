"""The rule set that a person chose last."""

from django.contrib.auth.models import User
from django.urls import reverse


def rules_shown(client, query=""):
    return client.get(reverse("admin:programs_program_problems") + query).context["rules"]


def test_the_choice_outlasts_logout_and_is_ones_own(archivist, as_role, settings):
    settings.ARCHIVE_RULES = "calis"
    assert rules_shown(archivist, "?rules=foshan") == "foshan"
    archivist.logout()
    archivist.force_login(User.objects.get(), "django.contrib.auth.backends.ModelBackend")

    assert rules_shown(archivist) == "foshan"
    assert rules_shown(as_role("reviewer")) == "calis"


def test_neither_the_home_pages_link_nor_an_unknown_name_is_a_choice(archivist):
    rules_shown(archivist, "?rules=foshan")
    assert rules_shown(archivist, "?rules=nanjing&from=home") == "nanjing"
    assert rules_shown(archivist, "?rules=none") == "foshan"
