"""A program as people read it."""

from collections.abc import Callable
from typing import Any

from django.db.models import F
from django.http import HttpRequest, HttpResponse

from archive.marc.isbd import card_of
from archive.programs.access import hidden_columns
from archive.programs.admin.display import cell
from archive.programs.admin.forms import block_options
from archive.programs.admin.pages import program_for, program_page
from archive.programs.advice import likely_duplicates
from archive.programs.blocks.base import BLOCKS
from archive.programs.models import Program
from archive.programs.vocabularies import Vocabularies

MOST_SHOWN = 10
_EPISODES_AROUND = 15
_CARRIERS = ("versions", "video_carriers", "disc_carriers", "holdings")
# What a reader wants to know of a carrier; the editor has every position.
_COLUMNS = {
    "video_carriers": (
        "material",
        "format",
        "minutes",
        "colour",
        "size",
        "standard",
        "accompanying",
    ),
    "disc_carriers": ("disc_type", "minutes", "colour", "video_format", "compression"),
    "publications": ("shooting_places", "recording_forms"),
}

# Other apps add what they show here: a template, and a function that gives its ``panel``.
PANELS: list[tuple[str, Callable[[HttpRequest, Program], Any]]] = []


class Reader:
    """A program's blocks, as labelled text."""

    def __init__(self, request: HttpRequest, program: Program) -> None:
        self._request, self._program, self._vocabularies = request, program, Vocabularies()

    def __getitem__(self, name: str) -> dict[str, Any]:
        block = BLOCKS[name]
        options = block_options(block, self._vocabularies, suggestions=False)
        hidden = hidden_columns(self._request.user, block)
        columns = [c for c in _COLUMNS.get(name, block.places) if c not in hidden]
        rows = list(block.rows(self._program)[: MOST_SHOWN + 1])
        cells = [{c: cell(block, row, c, options) for c in columns} for row in rows[:MOST_SHOWN]]
        used = [column for column in columns if any(row[column] for row in cells)]
        return {
            "name": name,
            "title": block.model._meta.verbose_name_plural,
            "headings": [block.label(column) for column in used],
            "rows": [
                (row, [(block.label(c), texts[c]) for c in used])
                for row, texts in zip(rows, cells, strict=False)
                if any(texts.values())
            ],
            "count": block.rows(self._program).count() if len(rows) > MOST_SHOWN else 0,
        }


def overview(request: HttpRequest, pk: int) -> HttpResponse:
    program = program_for(request, pk)
    record, reader = program.record, Reader(request, program)
    numbers = {
        name: list(BLOCKS[name].rows(program).values()) for name in ("isrcs", "standard_numbers")
    }
    return program_page(
        request,
        program,
        "overview",
        "programs/overview.html",
        card=card_of(record, extended=program.profile == Program.Profile.NANJING),
        summaries=[text for field in record.get_fields("330") for text in field.get_subfields("a")],
        names=BLOCKS["names"].rows(program)[:50],
        subjects=[
            " - ".join([row.term, *row.aspects, *row.places, *row.periods, *row.forms])
            for row in BLOCKS["subjects"].rows(program)[:50]
        ],
        classes=BLOCKS["classifications"].rows(program)[:10],
        other_titles=BLOCKS["other_titles"].rows(program)[:20],
        details=[reader["details"], reader["publications"]],
        carriers=[reader[name] for name in _CARRIERS],
        tables=[reader[name] for name in ("reviews", "awards", "attachments")],
        copyright=reader["copyright"],
        shots=reader["shots"],
        episodes=_episodes(program),
        duplicates=likely_duplicates(vars(program), numbers, program.pk),
        panels=[(template, panel(request, program)) for template, panel in PANELS],
    )


def _episodes(program: Program) -> list[Program]:
    """The program among its neighbours in the set, or nothing if it is alone there."""
    if not program.set_key:
        return []
    members = Program.objects.filter(set_key=program.set_key, withdrawn_at=None)
    ids = list(
        members.order_by(F("episode").asc(nulls_last=True), "pk").values_list("pk", flat=True)
    )
    at = ids.index(program.pk) if program.pk in ids else 0
    near = ids[max(0, at - _EPISODES_AROUND) : at + _EPISODES_AROUND + 1]
    found = Program.objects.only("title", "part", "episode").in_bulk(near)
    return [found[pk] for pk in near] if set(near) - {program.pk} else []
