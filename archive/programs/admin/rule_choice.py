"""The rule set that each person chose last, which outlasts their session."""

from django.http import HttpRequest

from archive.marc.rules import RULE_SETS
from archive.programs.models import RememberedFact
from archive.programs.station_settings import default_rules


def chosen_rules(request: HttpRequest) -> str:
    """Return the name of the rule set that this person chose last, or else the station's."""
    return _remembered(request) or default_rules()


def remember_rules(request: HttpRequest, name: str) -> None:
    """Remember this person's choice. A name that is no rule set's is ignored."""
    # The editor sends the choice with every check, and only a change is worth a write.
    if name in RULE_SETS and request.user.is_authenticated and name != _remembered(request):
        RememberedFact.objects.update_or_create(name=_fact_name(request), defaults={"value": name})


def _remembered(request: HttpRequest) -> str:
    facts = RememberedFact.objects.filter(name=_fact_name(request))
    name = facts.values_list("value", flat=True).first()
    return name if isinstance(name, str) and name in RULE_SETS else ""


def _fact_name(request: HttpRequest) -> str:
    return f"rules of user {request.user.pk}"
