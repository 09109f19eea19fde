"""The page that offers programs for a gap."""

from datetime import datetime
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django import forms
from django.db.models import Max
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.admin.fields import InstantField, LengthField, readable_time
from archive.broadcast.candidates import DEFAULT_TOLERANCE, Wish, find_airable
from archive.broadcast.clearance import Reason, reasons_against
from archive.broadcast.licences.ledger import Ledger
from archive.broadcast.models import Airing, Channel
from archive.programs.models import Program
from archive.programs.search.query import LONGEST_QUERY
from archive.web.pages import render_page
from archive.web.permissions import require

_CANDIDATES_SHOWN = 30


class WishForm(forms.Form):
    """Asks where the gap is, and what kind of program is wanted for it."""

    channel = forms.ModelChoiceField(Channel.objects.all(), label=_("channel"), empty_label=None)
    at = InstantField(label=_("start time"))
    length = LengthField(label=_("length"), required=False, help_text=_("empty for any"))
    tolerance = forms.IntegerField(
        label=_("tolerance in seconds"), min_value=0, max_value=86_400, required=False
    )
    rested_days = forms.IntegerField(
        label=_("not aired for days"), min_value=0, max_value=36_500, required=False
    )
    q = forms.CharField(label=_("Search"), max_length=LONGEST_QUERY, required=False)

    def wish(self) -> Wish:
        """Return what a valid form asks for."""
        asked = self.cleaned_data
        return Wish(
            channel=asked["channel"],
            at=asked["at"].instant,
            seconds=asked["length"].total_seconds if asked["length"] else None,
            tolerance=asked["tolerance"] or 0,
            rested_days=asked["rested_days"] or 0,
            query=asked["q"],
        )


class Candidate(NamedTuple):
    """A cleared program that meets the wish."""

    program: Program
    # Negative if it is shorter than wished, and ``None`` if any length will do.
    seconds_over: int | None
    last_aired: datetime | None


class OtherHit(NamedTuple):
    """A program that the words find, but that is no candidate. It may still be cleared."""

    program: Program
    reasons: list[Reason]


def fill_view(request: HttpRequest) -> HttpResponse:
    """Show the programs that fit a gap. Choosing one posts to the airing's form."""
    require(request, "broadcast.view_airing")
    given = {"tolerance": DEFAULT_TOLERANCE, "rested_days": 0, **request.GET.dict()}
    given["at"] = readable_time(request.GET.get("at", ""))
    form = WishForm(given)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        wish = form.wish()
        programs = wish.candidates(_CANDIDATES_SHOWN)
        slot = {
            "channel": wish.channel.pk,
            "time": form.cleaned_data["at"].readable(),
            "back": request.GET.get("back", ""),
        }
        context["slot"] = slot.items()
        context["slot_query"] = urlencode(slot)
        context["candidates"] = _describe_candidates(wish, programs)
        context["others"] = _other_hits(wish, programs)
    return render_page(request, "broadcast/fill.html", gettext("Fill a gap"), **context)


def _describe_candidates(wish: Wish, programs: list[Program]) -> list[Candidate]:
    earlier = Airing.objects.filter(program__in=programs, period_start__lte=wish.at)
    earlier = earlier.exclude(status=Airing.Status.CANCELLED)
    last_aired = dict(earlier.values_list("program").annotate(Max("period_start")).order_by())
    candidates = []
    for program in programs:
        seconds_over = None
        if wish.seconds:
            seconds_over = round((program.duration_seconds or 0) - wish.seconds)
        candidates.append(Candidate(program, seconds_over, last_aired.get(program.pk)))
    return candidates


def _other_hits(wish: Wish, candidates: list[Program]) -> list[OtherHit]:
    programs = [program for program in find_airable(wish.query) if program not in candidates]
    ledger = Ledger(program.pk for program in programs if program.is_bought)
    return [
        OtherHit(program, reasons_against(program, wish.channel, wish.at, ledger=ledger))
        for program in programs
    ]
