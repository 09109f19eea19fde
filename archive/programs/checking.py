"""Checking that what is stored beside each record still follows from it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.db.models import F

from archive.jobs.kinds import Progress
from archive.programs.blocks.base import BLOCKS, Block
from archive.programs.describing import describe
from archive.programs.models import Program, Revision, SearchEntry
from archive.programs.search.facets import INTERNAL, PARTNERS, WITHDRAWN, unpack_facets
from archive.programs.search.index import ENTRY_COLUMNS, is_indexed
from archive.programs.vocabularies import Vocabularies

_PAGE = 300
_COLUMNS = ("number", "title", "part", "duration_seconds", "verdict", "title_key")
# These follow the station's lists as they were at the last save, which is no fault.
_FROM_VOCABULARIES = ("video_carriers", "notes")


def check_programs(progress: Progress) -> Iterator[tuple[Program, list[str]]]:
    """Each program that is out of step, with the names of what is."""
    programs, vocabularies, last = (
        Program.objects.order_by("pk").defer("original"),
        Vocabularies(),
        0,
    )
    total, done = programs.count(), 0
    while page := list(programs.filter(pk__gt=last)[:_PAGE]):
        for program, faults in _faults(page, vocabularies):
            # One that was saved while we looked is looked at again.
            if programs.filter(pk=program.pk, revision=program.revision).exists():
                yield program, faults
            else:
                yield from _faults(list(programs.filter(pk=program.pk)), vocabularies)
        last, done = page[-1].pk, done + len(page)
        progress(done / max(total, done))


def _said(block: Block, row: Mapping[str, Any]) -> str:
    columns = () if block.name in _FROM_VOCABULARIES else [c for c, p in block.places.items() if p]
    return repr([row[column] for column in ("tag", "occurrence", "part", *columns)])


def _faults(
    page: Sequence[Program], vocabularies: Vocabularies
) -> Iterator[tuple[Program, list[str]]]:
    stored: dict[tuple[int, str], Counter[str]] = defaultdict(Counter)
    for name, block in BLOCKS.items():
        for row in block.model._default_manager.filter(
            program__in=page, **block.constants
        ).values():
            stored[row["program_id"], name][_said(block, row)] += 1
    entries = SearchEntry.objects.filter(program__in=page).values(*ENTRY_COLUMNS)
    texts = {entry["program_id"]: entry for entry in entries}
    latest = Revision.objects.filter(program__in=page, number=F("program__revision"))
    revisions = dict(latest.values_list("program", "marc"))
    for program in page:
        described, text = (
            describe(program.record, program.profile, vocabularies),
            texts.get(program.pk),
        )
        checks = {
            name: stored[program.pk, name]
            == Counter(_said(block, row) for row in described.rows[name])
            # A 307 is a note or a tape's format, by the vocabulary of its day.
            or (name == "notes" and "307" in program.record)
            for name, block in BLOCKS.items()
        }
        checks |= {
            column: getattr(program, column) == described.columns[column] for column in _COLUMNS
        }
        checks["revision"] = revisions.get(program.pk) == program.marc
        facets = unpack_facets(text["facets"]) if text else []
        expected = {
            ("verdict", program.verdict or "none"): True,
            WITHDRAWN: bool(program.withdrawn_at),
            PARTNERS: bool(program.partner),
            INTERNAL: program.is_internal,
        }
        checks["facets"] = all((facet in facets) == has for facet, has in expected.items())
        checks["index"] = (
            text is not None and described.search_text.items() <= text.items() and is_indexed(text)
        )
        if faults := [name for name, is_sound in checks.items() if not is_sound]:
            yield program, faults
