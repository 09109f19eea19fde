"""The pages on which days are copied, and something is inserted into a day or dropped from it."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.admin.fields import (
    DateField,
    EitherField,
    InstantField,
    LengthField,
    TextField,
    channel_field,
)
from archive.broadcast.admin.planning.proposal_page import (
    ProposalForm,
    form_arguments,
    proposal_page,
)
from archive.broadcast.linking.finding import Linker
from archive.broadcast.models import Airing
from archive.broadcast.planning.copying import Copying, Existing, propose_copy
from archive.broadcast.planning.proposals import Proposal
from archive.broadcast.planning.rippling import following, propose_drop, propose_insert
from archive.broadcast.reconciling.as_run import start_of
from archive.broadcast.store.changes import new_airing
from archive.broadcast.timing import own_length
from archive.notation.listed_titles import is_marked_as_rerun
from archive.notation.messages import ArchiveError


class CopyForm(ProposalForm):
    """Asks which days of a channel go where."""

    channel = channel_field()
    first = DateField(label=_("first day"))
    last = DateField(label=_("last day"))
    onto = DateField(label=_("copy onto the days from"))
    advance = EitherField(
        _("serials"), no=_("The same episodes again"), yes=_("Serials move on"), initial=True
    )
    existing = forms.TypedChoiceField(
        label=_("what the new days hold already"),
        coerce=Existing,
        required=False,
        empty_value=Existing.REFUSE,
        choices=[
            (Existing.KEEP.value, _("Keep it, and copy around it")),
            (Existing.REPLACE.value, _("Replace the plan")),
            (Existing.REFUSE.value, _("Keep it, and copy everything")),
        ],
    )

    def propose(self) -> Proposal:
        return propose_copy(Copying(**self.cleaned_data))


def copy_view(request: HttpRequest) -> HttpResponse:
    """Copy a day or a week."""
    return proposal_page(request, gettext("Copy days"), CopyForm(**form_arguments(request)))


class RippleForm(ProposalForm):
    """Lets a person name the airing before which a ripple stops."""

    explanation = _(
        "What follows moves by its length, up to an airing with a fixed time or a long gap."
    )

    until = forms.ChoiceField(label=_("stop before"), required=False)

    def offer_stops(self, airings: list[Airing]) -> None:
        """Offer these airings, which follow in the day."""
        self._stops = {str(airing.pk): airing for airing in airings}
        choices = [("", gettext("The next fixed time"))]
        for key, airing in self._stops.items():
            choices.append((key, f"{timezone.localtime(airing.start):%H:%M} {airing.title}"))
        self.fields["until"].choices = choices  # type: ignore[attr-defined]

    def stop(self) -> Airing | None:
        """Return the airing that was chosen, if any."""
        return self._stops.get(self.cleaned_data["until"])


class InsertForm(RippleForm):
    """Asks what is to be inserted, and where."""

    channel = channel_field()
    at = InstantField(label=_("start time"))
    title = TextField(label=_("program"), help_text=_("its title or record number, or any title"))
    length = LengthField(label=_("length"), required=False, help_text=_("empty for the program’s"))
    field_order = ["channel", "at", "title", "length"]

    def __init__(self, **arguments: Any) -> None:
        super().__init__(**arguments)
        try:
            channel, at = (
                self.fields[name].clean(self[name].value()) for name in ("channel", "at")
            )
        except forms.ValidationError:
            self.offer_stops([])
        else:
            self.offer_stops(following(channel, at.instant))

    def propose(self) -> Proposal:
        asked = self.cleaned_data
        linker = Linker()
        meaning = linker.meaning_of(asked["title"])
        program = linker.by_number(asked["title"])
        doubt = None if program else meaning.doubt
        if not program and len(meaning.programs) == 1:
            program = meaning.programs[0]
        seconds = asked["length"].total_seconds if asked["length"] else None
        new = new_airing(
            program,
            asked["channel"],
            str(asked["at"]),
            listed_title="" if program else asked["title"],
            length=own_length(seconds, program.duration_seconds if program else None),
            is_marked_rerun=is_marked_as_rerun(asked["title"]),
        )
        if doubt and not new.end:
            raise ArchiveError(doubt)
        proposal = propose_insert(new, self.stop())
        proposal.notes += [doubt] if doubt else []
        return proposal


def insert_view(request: HttpRequest) -> HttpResponse:
    """Insert an airing, and move what follows."""
    form = InsertForm(**form_arguments(request))
    return proposal_page(request, gettext("Insert and ripple"), form)


class DropForm(RippleForm):
    """Asks only how far the ripple goes."""

    def __init__(self, airing: Airing, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._airing = airing
        later = (
            following(airing.channel, start_of(airing)) if airing.channel and airing.start else []
        )
        self.offer_stops([other for other in later if other != airing])

    def propose(self) -> Proposal:
        return propose_drop(self._airing, self.stop())


def drop_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Drop an airing, and move what follows."""
    form = DropForm(get_object_or_404(Airing, pk=pk), **form_arguments(request))
    return proposal_page(request, gettext("Drop and ripple"), form)
