"""Roles, each a group of permissions, and the accounts that hold them."""

import secrets
from dataclasses import dataclass

from django.contrib.auth.models import Group, Permission, User
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext_lazy as _
from rest_framework.authtoken.models import Token

from archive.exchange.models import Partner
from archive.notation.messages import ArchiveError, Message
from archive.programs.access import secret_permissions_of
from archive.programs.models import RememberedFact
from archive.programs.models.program import LONGEST_NUMBER

_READ = (
    "view_program",
    "view_airing",
    "view_channel",
    "view_mediafile",
    "download_original",
    "add_footagerequest",
    "view_copy",
    "view_term",
    "view_heading",
    "view_column",
)
# An administrator is a superuser. A partner has no access to the catalog's own pages or API.
# Who sees a secret, such as a purchase amount, is declared by the block that holds it.
ROLES: dict[str, tuple[str, ...]] = {
    "admin": (),
    "archivist": (
        *_READ,
        # The catalog.
        "add_program",
        "change_program",
        "delete_program",
        "change_review",
        "change_heading",
        "change_column",
        "add_term",
        "change_term",
        "delete_term",
        "check_record",
        "change_stationtemplate",
        # Imports, partners and background work.
        "import_program",
        "view_importbatch",
        "view_partner",
        "view_job",
        # Media and tapes.
        "add_mediafile",
        "delete_mediafile",
        "add_clip",
        "decide_footagerequest",
        "change_copy",
        "change_loan",
        # The schedule.
        "change_airing",
        "change_licence",
        "add_channel",
        "change_channel",
    ),
    "scheduler": (
        *_READ,
        "change_airing",
        "change_licence",
        "view_importbatch",
        "add_channel",
        "change_channel",
    ),
    "reviewer": (*_READ, "change_review"),
    "viewer": _READ,
    "partner": (),
}
ROLES["head"] = (*ROLES["archivist"], "lead_cataloguing")
ROLE_NAMES = {
    "admin": _("Administrator"),
    "head": _("Head of cataloguing"),
    "archivist": _("Archivist"),
    "scheduler": _("Scheduler"),
    "reviewer": _("Reviewer"),
    "viewer": _("Viewer"),
    "partner": _("Partner station"),
}

# The blocks' secrets name only the archivist, whom the head is too.
_SEES_AS = {"head": "archivist"}
# The remembered fact that lists, by role, the permissions that its group has been given.
_GIVEN = "given_permissions"
# Easy to read out and to type: no 0 and o, no 1 and l.
_PASSWORD_CHARACTERS = "abcdefghijkmnpqrstuvwxyz23456789"
_PASSWORD_LENGTH = 16


@dataclass(frozen=True)
class Account:
    """A new user, with the API token and the password, which cannot be read back later."""

    user: User
    password: str
    token: str


@transaction.atomic
def ensure_roles() -> None:
    """Give each role's group the permissions that it has never been given.

    So what a station has added to a role stays, and what it has removed stays removed.
    """
    fact, _is_new = RememberedFact.objects.get_or_create(name=_GIVEN, defaults={"value": {}})
    given_before = dict(fact.value)
    if not given_before:
        _let_viewers_of_media_download()
    for role, codenames in ROLES.items():
        if role == "admin":
            # A superuser has every permission, and needs no group.
            continue
        group, is_new_group = Group.objects.get_or_create(name=role)
        # The blocks name a permission as "app.codename".
        for_secrets = [
            name.partition(".")[2] for name in secret_permissions_of(_SEES_AS.get(role, role))
        ]
        given = set() if is_new_group else set(given_before.get(role, []))
        due = list(Permission.objects.filter(codename__in={*codenames, *for_secrets} - given))
        group.permissions.add(*due)
        fact.value[role] = sorted(given | {permission.codename for permission in due})
    if fact.value != given_before:
        fact.save()


def _let_viewers_of_media_download() -> None:
    """In format 1, whoever could see media could download it, also by a group of the station's."""
    for download in Permission.objects.filter(codename="download_original"):
        download.group_set.add(*Group.objects.filter(permissions__codename="view_mediafile"))
        download.user_set.add(*User.objects.filter(user_permissions__codename="view_mediafile"))


def role_of(user: User) -> str:
    """Return the user's role, as a key of ``ROLES``, or an empty text if there is none."""
    if user.is_superuser:
        return "admin"
    for group in user.groups.all():
        if group.name in ROLES:
            return group.name
    return ""


@transaction.atomic
def set_role(user: User, role: str) -> None:
    """Save the user with this role instead of any other. Groups of the station's own stay.

    A user who becomes a partner is also entered in the list of partners.
    """
    ensure_roles()
    user.is_staff = role != "partner"
    user.is_superuser = role == "admin"
    user.save()
    user.groups.remove(*Group.objects.filter(name__in=ROLES))
    user.groups.add(*Group.objects.filter(name=role))
    if role == "partner":
        _enter_as_partner(user)


def _enter_as_partner(user: User) -> None:
    """Add a partner named after the user, unless one has that user, name or agency already."""
    agency = user.username[:LONGEST_NUMBER]
    clashing = Partner.objects.filter(Q(user=user) | Q(name=user.username) | Q(agency=agency))
    if not clashing.exists():
        Partner.objects.create(name=user.username, agency=agency, user=user)


@transaction.atomic
def add_user(name: str, role: str) -> Account:
    """Create and return an account with this role, a random password and an API token.

    Raise ``ArchiveError`` if the name is not allowed, or is taken in upper or lower case.
    """
    name = User.normalize_username(name)
    if User.objects.filter(username__iexact=name).exists():
        raise ArchiveError(Message("There is already a user named %(name)s.", name=name))
    user = User(username=name)
    password = "".join(secrets.choice(_PASSWORD_CHARACTERS) for _ in range(_PASSWORD_LENGTH))
    user.set_password(password)
    try:
        user.clean_fields()
    except ValidationError:
        raise ArchiveError(
            Message("A user name has up to 150 letters, digits and @ . + - _ characters.")
        ) from None
    set_role(user, role)
    return Account(user, password, Token.objects.create(user=user).key)
