"""A program as people read it: its catalog card, the blocks that ask to be shown, and panels."""

from dataclasses import dataclass
from typing import Any, get_args

from django.db.models import Count, F
from django.http import HttpRequest, HttpResponse

from archive.marc.fields.levels import SEGMENT
from archive.marc.fields.names import heading_text
from archive.marc.isbd import card_of
from archive.programs.access import hidden_attributes
from archive.programs.admin.checking import stage_context
from archive.programs.admin.display import block_options, cell_text
from archive.programs.admin.panels import panels_for
from archive.programs.admin.program_page import program_for, program_page
from archive.programs.admin.segments.finding import shown_segments
from archive.programs.advice import duplicates_of_program
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.base import Block
from archive.programs.blocks.declarations import Overview, OverviewArea
from archive.programs.blocks.registry import BLOCKS
from archive.programs.blocks.segments import LEVELS
from archive.programs.models import Program
from archive.programs.pictures import posters_of
from archive.programs.segments.hosts import hosts_of
from archive.programs.sets.contents import episodes_of
from archive.web.permissions import Person

# Of a block's rows. The rest are behind a link.
MOST_SHOWN = 10
_MOST_SEGMENTS = 40
_UNTIMED_LAST = F("start_seconds").asc(nulls_last=True)
# What the catalog card lists.
_MOST_NAMES = 50
_MOST_SUBJECTS = 50
_MOST_CLASSES = 10
_MOST_OTHER_TITLES = 20
# On either side of the program, in the list of its set.
_EPISODES_AROUND = 15


@dataclass(frozen=True)
class ShownRow:
    """A row's label and text for each heading, and the value and text of its badge, if any."""

    cells: list[tuple[str, str]]
    badge_value: str = ""
    badge_text: str = ""


@dataclass(frozen=True)
class ShownBlock:
    """The first rows of a block. ``count`` is how many it has in all, or 0 if all are here."""

    name: str
    title: str
    headings: list[str]
    badge_heading: str
    rows: list[ShownRow]
    count: int


def overview(request: HttpRequest, pk: int) -> HttpResponse:
    """Show everything about a program that a reader may see, on one page."""
    program = program_for(request, pk)
    record = program.record
    summaries = []
    for field in record.get_fields("330"):
        summaries += field.get_subfields("a")
    subjects = [heading_text(field) for field in record.get_fields(*BLOCKS["subjects"].tags)]
    names = [
        (row, heading_text(record.get_fields(row.tag)[row.occurrence]))
        for row in BLOCKS["names"].rows(program)[:_MOST_NAMES]
    ]
    return program_page(
        request,
        program,
        "overview",
        "programs/overview.html",
        card=card_of(record, extended=program.profile == Program.Profile.NANJING),
        summaries=summaries,
        names=names,
        subjects=subjects[:_MOST_SUBJECTS],
        classes=BLOCKS["classifications"].rows(program)[:_MOST_CLASSES],
        other_titles=BLOCKS["other_titles"].rows(program)[:_MOST_OTHER_TITLES],
        areas=_blocks_by_area(request.user, program),
        episodes=_neighbouring_episodes(program),
        duplicates=duplicates_of_program(program),
        panels=panels_for(request, program),
        poster=posters_of(request.user, [program])[program.pk],
        host=hosts_of([program]).get(program.pk),
        **_segments(request.user, program),
        **stage_context(request, program),
    )


def _segments(user: Person, program: Program) -> dict[str, Any]:
    """Return the first 968s of the program's highest level, and how many it has in all."""
    counts = dict(program.shot_rows.values_list("level").annotate(Count("pk")))
    highest = next((level for level in LEVELS if level in counts), None)
    if highest is None:
        return {}
    in_order = program.shot_rows.filter(level=highest).order_by(_UNTIMED_LAST, "occurrence")
    shots = list(in_order[: _MOST_SEGMENTS if highest == SEGMENT else MOST_SHOWN])
    return {"segments": shown_segments(user, shots), "segment_count": sum(counts.values())}


def _blocks_by_area(user: Person, program: Program) -> dict[str, list[ShownBlock]]:
    """Return, for each area of the page, the blocks that have something to show there."""
    wishes = {block: block.overview for block in BLOCKS.values() if block.overview}
    vocabularies = Vocabularies()
    areas: dict[str, list[ShownBlock]] = {area: [] for area in get_args(OverviewArea)}
    for block in sorted(wishes, key=lambda each: wishes[each].rank):
        shown = show_block(block, user, program, vocabularies)
        if shown.rows:
            areas[wishes[block].area].append(shown)
    return areas


def show_block(
    block: Block, user: Person, program: Program, vocabularies: Vocabularies
) -> ShownBlock:
    """Return the block's first rows as text, without what this person may not see."""
    wish = block.overview or Overview("tables")
    options = block_options(block, vocabularies, suggestions=False)
    hidden = hidden_attributes(user, block)
    visible = [name for name in wish.attributes or block.places if name not in hidden]

    # One more than is shown tells whether there are more, without counting them.
    rows = list(block.rows(program)[: MOST_SHOWN + 1])
    count = block.rows(program).count() if len(rows) > MOST_SHOWN else 0
    rows = rows[:MOST_SHOWN]

    texts = []
    for row in rows:
        texts.append({name: cell_text(block, row, name, options) for name in visible})
    # An attribute that is empty in every row gets no heading, and an empty row is left out.
    used = [name for name in visible if any(row_texts[name] for row_texts in texts)]
    shown_rows = []
    for row, row_texts in zip(rows, texts, strict=True):
        if any(row_texts.values()):
            cells = [(block.label(name), row_texts[name]) for name in used]
            shown_rows.append(_show_row(row, cells, wish.badge))

    return ShownBlock(
        name=block.name,
        title=str(block.model._meta.verbose_name_plural),
        headings=[block.label(name) for name in used],
        badge_heading=block.label(wish.badge) if wish.badge else "",
        rows=shown_rows,
        count=count,
    )


def _show_row(row: Any, cells: list[tuple[str, str]], badge: str) -> ShownRow:
    if not badge:
        return ShownRow(cells)
    return ShownRow(cells, getattr(row, badge), getattr(row, f"get_{badge}_display")())


def _neighbouring_episodes(program: Program) -> list[Program]:
    """Return the program among its neighbours in the set, or nothing if it is alone there."""
    if not program.set:
        return []
    in_order = episodes_of(program.set)
    ids = list(in_order.values_list("pk", flat=True))
    # A withdrawn program is not among them, and is shown the start of the set.
    position = ids.index(program.pk) if program.pk in ids else 0
    near = ids[max(0, position - _EPISODES_AROUND) : position + _EPISODES_AROUND + 1]
    if not set(near) - {program.pk}:
        return []
    found = in_order.in_bulk(near)
    return [found[pk] for pk in near]
