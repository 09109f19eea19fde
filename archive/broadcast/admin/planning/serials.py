"""The pages on which a set is planned into a slot, and a night is taken from it."""

from datetime import timedelta
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import dateformat, timezone
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.admin.fields import (
    ClockField,
    EitherField,
    InstantField,
    TextField,
    channel_field,
)
from archive.broadcast.admin.links import set_url
from archive.broadcast.admin.planning.proposal_page import (
    ProposalForm,
    form_arguments,
    proposal_page,
)
from archive.broadcast.models import Channel
from archive.broadcast.planning.pre_empting import planned_sittings, propose_pre_emption
from archive.broadcast.planning.proposals import Proposal
from archive.broadcast.planning.serials import MOST_PER_DAY, SerialPlan, propose_serial
from archive.broadcast.planning.slots import Sitting
from archive.notation.episodes import as_ranges
from archive.programs.models import Details, ProgramSet
from archive.web.pages import whole_number

_LARGEST_EPISODE = 999_999
_LONGEST_BREAK_MINUTES = 40


class SerialForm(ProposalForm):
    """Asks for a set's slot, and for that of its reruns."""

    channel = channel_field()
    start = InstantField(label=_("first slot"))
    per_day = forms.IntegerField(
        label=_("episodes a day"), min_value=1, max_value=MOST_PER_DAY, initial=1
    )
    break_minutes = forms.IntegerField(
        label=_("minutes between them"),
        min_value=0,
        max_value=_LONGEST_BREAK_MINUTES,
        required=False,
    )
    first = forms.IntegerField(
        label=_("from episode"), min_value=1, max_value=_LARGEST_EPISODE, required=False
    )
    last = forms.IntegerField(
        label=_("to episode"), min_value=1, max_value=_LARGEST_EPISODE, required=False
    )
    weekdays = forms.TypedMultipleChoiceField(
        label=_("weekdays"),
        coerce=int,
        choices=[(number + 1, name) for number, name in WEEKDAYS_ABBR.items()],
        initial=[1, 2, 3, 4, 5],
        widget=forms.CheckboxSelectMultiple({"class": "ticks"}),
    )
    column = TextField(label=_("column"), required=False)
    rerun_time = ClockField(label=_("rerun time"), required=False, help_text=_("empty for none"))
    rerun_channel = channel_field(
        _("channel of the rerun"), required=False, empty_label=_("The same")
    )
    reruns_keep_weekdays = EitherField(
        _("day of the rerun"),
        no=_("The next such time"),
        yes=_("Only on the ticked weekdays"),
    )
    field_order = ["channel", "start", "per_day", "first", "last", "weekdays"]

    def __init__(self, program_set: ProgramSet, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._set = program_set

    def propose(self) -> Proposal:
        terms = dict(self.cleaned_data)
        terms["start"] = terms["start"].instant
        terms["break_seconds"] = 60 * (terms.pop("break_minutes") or 0)
        return propose_serial(SerialPlan(self._set, **terms))


def plan_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Plan a set. The form starts with its column, and with a channel that it is licensed for."""
    program_set = get_object_or_404(ProgramSet, pk=pk)
    columns = Details.objects.filter(program__set=program_set).exclude(column="")
    arguments = form_arguments(
        request,
        channel=Channel.objects.filter(licence__set=program_set).first(),
        start=f"{timezone.localdate() + timedelta(days=1)} 19:35",
        column=columns.values_list("column", flat=True).first() or "",
    )
    title = gettext("Plan %(title)s") % {"title": program_set}
    return proposal_page(request, title, SerialForm(program_set, **arguments), set_url(program_set))


class PreEmptionForm(ProposalForm):
    """Asks which of a set's planned sittings is to make way."""

    explanation = _("That sitting and all later ones move on by one slot, with their reruns.")

    airing = forms.TypedChoiceField(label=_("night to pre-empt"), coerce=int)
    instead = TextField(label=_("what airs instead"), required=False, help_text=_("a title"))

    def __init__(self, program_set: ProgramSet, sittings: list[Sitting], **arguments: Any) -> None:
        super().__init__(**arguments)
        self._set = program_set
        choices = [(sitting.airings[0].pk, _name_of(sitting)) for sitting in sittings]
        self.fields["airing"].choices = choices  # type: ignore[attr-defined]

    def propose(self) -> Proposal:
        asked = self.cleaned_data
        return propose_pre_emption(self._set, asked["airing"], asked["instead"])


def _offered_first(sittings: list[Sitting], airing_id: int) -> int | None:
    """Return the first airing of the sitting that holds this one, or else of the next to come."""
    named = [each for each in sittings if airing_id in [airing.pk for airing in each.airings]]
    coming = [each for each in sittings if each.start > timezone.now()]
    first_showings = [each for each in coming if not each.airings[0].is_marked_rerun]
    offered = named or first_showings
    return offered[0].airings[0].pk if offered else None


def _name_of(sitting: Sitting) -> str:
    first = sitting.airings[0]
    start = dateformat.format(timezone.localtime(sitting.start), "Y-m-d D H:i")
    numbers = as_ranges(airing.episode or 0 for airing in sitting.airings)
    episodes = gettext("episode %(numbers)s") % {"numbers": numbers}
    rerun = gettext("Rerun") if first.is_marked_rerun else ""
    return f"{start} {first.channel} {episodes} {rerun}".strip()


def pre_empt_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Take a night from a set, and push the rest of it back. ``of`` may name one of its airings."""
    program_set = get_object_or_404(ProgramSet, pk=pk)
    sittings = planned_sittings(program_set)
    offered = _offered_first(sittings, whole_number(request.GET.get("of", "")))
    form = PreEmptionForm(program_set, sittings, **form_arguments(request, airing=offered))
    title = gettext("Pre-empt %(title)s") % {"title": program_set}
    return proposal_page(request, title, form, set_url(program_set))
