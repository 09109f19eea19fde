"""A set's page: its episodes against length, review, media, tapes, airings and runs left."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime

from django.db.models import Count, Min, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone

from archive.broadcast.licences.counting_runs import Usage
from archive.broadcast.licences.ledger import Ledger
from archive.broadcast.models import Airing
from archive.media.material import has_usable_file
from archive.media.models import MediaFile, Recording
from archive.programs.models import Holding, Program, ProgramSet
from archive.programs.sets.contents import contents_of, episodes_of, find_sets, withdrawn_episodes
from archive.web.pages import asked_page, render_page
from archive.web.permissions import require

_PAGE_SIZE = 200


@dataclass
class EpisodeLine:
    """One line of the table. A missing episode has only its ``number``."""

    number: int | None
    program: Program | None = None
    files: int = 0
    has_usable_file: bool = False
    barcodes: list[str] = field(default_factory=list)
    # From 905, for a tape that the library has not entered.
    shelf_mark: str = ""
    aired: int = 0
    planned: int = 0
    next_start: datetime | None = None
    # Whether a licence covers it now or later, and the runs left of those. ``None`` is no limit.
    is_licensed: bool = False
    runs_left: int | None = None
    # For a missing episode: the id of a withdrawn program that could be restored.
    withdrawn_id: int | None = None


def set_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Show everything about a set's episodes on one page."""
    require(request, "programs.view_program")
    program_set = get_object_or_404(ProgramSet, pk=pk)
    contents = contents_of([pk])[pk]
    page = asked_page(request, episodes_of(program_set), _PAGE_SIZE)
    lines = _lines_of(list(page))
    withdrawn = withdrawn_episodes(program_set)
    if page.paginator.num_pages == 1 and len(contents.missing) <= _PAGE_SIZE:
        lines += [EpisodeLine(each, withdrawn_id=withdrawn.get(each)) for each in contents.missing]
        lines.sort(key=lambda line: (line.number is None, line.number))
    planned = Airing.objects.filter(program__set=program_set, status=Airing.Status.PLANNED)
    return render_page(
        request,
        "broadcast/sets/overview.html",
        str(program_set),
        set=program_set,
        contents=contents,
        page=page,
        lines=lines,
        licences=program_set.licences.prefetch_related("channels"),
        namesakes=find_sets().filter(title_key=program_set.title_key).exclude(pk=pk),
        can_be_completed=any(each not in withdrawn for each in contents.missing),
        is_planned=planned.exists(),
    )


def _lines_of(programs: Sequence[Program]) -> list[EpisodeLine]:
    ids = [program.pk for program in programs]
    files = Counter(MediaFile.objects.filter(program__in=ids).values_list("program", flat=True))
    usable = set(Program.objects.filter(has_usable_file(), pk__in=ids).values_list("pk", flat=True))
    barcodes = defaultdict(list)
    for recording in Recording.objects.filter(program__in=ids).select_related("copy"):
        if not recording.copy.is_gone:
            barcodes[recording.program_id].append(recording.copy.barcode)

    shelved = Holding.objects.filter(program__in=ids).exclude(shelf_mark="")
    shelf_marks = dict(shelved.values_list("program", "shelf_mark"))

    is_planned = Q(status=Airing.Status.PLANNED)
    by_program = Airing.objects.filter(program__in=ids).values("program").order_by()
    counted = by_program.annotate(
        aired=Count("pk", filter=Q(status=Airing.Status.AIRED)),
        planned=Count("pk", filter=is_planned),
        next_start=Min("period_start", filter=is_planned & Q(period_start__gte=timezone.now())),
    )
    airings = {row["program"]: row for row in counted}
    ledger = Ledger(ids)

    lines = []
    for program in programs:
        pk = program.pk
        line = EpisodeLine(program.episode, program, files[pk], pk in usable, barcodes[pk])
        line.shelf_mark = shelf_marks.get(pk, "")
        if row := airings.get(pk):
            line.aired, line.planned, line.next_start = (
                row["aired"],
                row["planned"],
                row["next_start"],
            )
        _add_runs_left(line, ledger.usage_of(pk))
        lines.append(line)
    return lines


def _add_runs_left(line: EpisodeLine, usage: Usage) -> None:
    today = timezone.localdate()
    unexpired = [each for each in usage.licences if each.ends_on is None or each.ends_on >= today]
    left = [usage.counts(licence).left for licence in unexpired]
    line.is_licensed = bool(unexpired)
    line.runs_left = None if None in left else sum(count or 0 for count in left)
