"""The search page for segments, scenes and shots, and how any page shows one."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext

from archive.marc.fields.levels import split_person
from archive.notation.lengths import parse_span
from archive.notation.messages import ArchiveError, attempt
from archive.notation.moments import format_day
from archive.programs.admin.saved_searches import saved_searches
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.segments import LEVELS
from archive.programs.models import Shot
from archive.programs.pictures import Picture, Stretch, pictures_of
from archive.programs.search.highlights import Marked, marked_text
from archive.programs.search.no_hits import explain_no_hits
from archive.programs.segments.finding import SegmentSearch
from archive.programs.station_time import day_range
from archive.web.pages import render_page, show_refusal
from archive.web.permissions import Person, require

PAGE_SIZE = 30
_MOST_COUNTED = 1200


@dataclass(frozen=True)
class ShownSegment:
    """A 968 as a result. Its texts have the words that were searched for marked."""

    shot: Shot
    level: str
    title: Marked
    description: Marked
    # Each person's name, with their role.
    people: list[tuple[Marked, str]]
    # Its place, its keywords and how it was shot.
    facts: list[Marked]
    date: str
    start: str
    picture: Picture | None

    @property
    def url(self) -> str:
        """The address of the player at that moment, or else of its line in the table."""
        if self.picture:
            return self.picture.player_url
        table = reverse("admin:programs_program_segments", args=[self.shot.program_id])
        return f"{table}?at={self.shot.occurrence}"


def shown_segments(
    user: Person, shots: Sequence[Shot], words: Sequence[str] = ()
) -> list[ShownSegment]:
    """Return what a page shows of each of these rows. Their programs must have been fetched."""
    spans = [attempt(parse_span, shot.span) for shot in shots]
    timed = [Stretch(shot.program, span) for shot, span in zip(shots, spans, strict=True) if span]
    pictures = iter(pictures_of(user, timed))
    levels = Vocabularies().labels(LEVELS)
    shown = []
    for shot, span in zip(shots, spans, strict=True):
        description = " ".join([*shot.descriptions, *shot.notes])
        people = [split_person(text) for text in (*shot.people, shot.responsible) if text]
        facts = (shot.place, shot.shot_size, shot.camera_motion, shot.angle, *shot.materials)
        own_date = (
            format_day(shot.date_value, shot.date_precision) if shot.date_value else shot.date
        )
        segment = ShownSegment(
            shot=shot,
            level=levels[shot.level],
            title=marked_text(shot.entry or description or gettext("(no title)"), words),
            description=marked_text(description if shot.entry else "", words),
            people=[(marked_text(name, words, "names"), role) for name, role in people],
            facts=[marked_text(text, words) for text in (*facts, *shot.keywords) if text],
            date=own_date or shot.program.date or "",
            start=str(span.start) if span else "",
            picture=next(pictures) if span else None,
        )
        shown.append(segment)
    return shown


def segments_view(request: HttpRequest) -> HttpResponse:
    """Show a page of the 968s that hold the words, of one ``level`` and within two dates."""
    require(request, "programs.view_program")
    context: dict[str, Any] = {
        "query": request.GET.get("q", ""),
        "finds_segments": True,
        "levels": Vocabularies().labels(LEVELS).items(),
        "is_gallery": request.GET.get("view") == "gallery",
        "saved_searches": saved_searches(request),
    }
    try:
        context |= _results(request)
    except ArchiveError as error:
        show_refusal(request, error)
    title = gettext("Segments and shots")
    return render_page(request, "programs/segments/search.html", title, **context)


def _results(request: HttpRequest) -> dict[str, Any]:
    asked = request.GET
    first_day, last_day = day_range(asked.get("from", ""), asked.get("to", ""))
    levels = [level for level in asked.getlist("level") if level in LEVELS]
    search = SegmentSearch(asked.get("q", ""), levels, first_day=first_day, last_day=last_day)
    ids = list(search.results().values_list("pk", flat=True)[: _MOST_COUNTED + 1])
    page = Paginator(ids[:_MOST_COUNTED], PAGE_SIZE).get_page(asked.get("page"))
    with_programs = Shot.objects.select_related("program").defer(
        "program__marc", "program__original"
    )
    shots = with_programs.in_bulk(page.object_list)
    in_order = [shots[pk] for pk in page.object_list if pk in shots]
    program_count = 0 if ids else search.programs.count
    return {
        "page": page,
        "is_capped": len(ids) > _MOST_COUNTED,
        "segments": shown_segments(request.user, in_order, search.programs.spellings),
        "program_count": program_count,
        "no_hits": None if ids or program_count else explain_no_hits(search.programs),
    }
