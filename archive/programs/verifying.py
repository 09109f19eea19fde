"""Checking that what is stored beside each record still follows from it, for ``verify``."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import F

from archive.jobs.kinds import Progress
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.base import Block
from archive.programs.blocks.registry import BLOCKS
from archive.programs.blocks.rows import Values
from archive.programs.models import Program, Revision, SearchEntry
from archive.programs.search.facets import INTERNAL, PARTNERS, WITHDRAWN, unpack_facets
from archive.programs.search.index import ENTRY_COLUMNS, is_indexed
from archive.programs.write.deriving import DerivedData, derive

_PAGE_SIZE = 300
_CHECKED_ATTRIBUTES = ("number", "title", "part", "duration_seconds", "verdict", "title_key")
# These follow the station's lists as they were at the last save, which is no fault.
_FOLLOWING_VOCABULARIES = ("video_carriers", "notes")

# By the block's name: how many of its rows have each fingerprint.
_FingerprintsByBlock = dict[str, Counter[str]]


class OutOfStep(NamedTuple):
    """A program, and the names of the blocks or other things that its record does not bear out."""

    program: Program
    names: list[str]


def check_programs(progress: Progress) -> Iterator[OutOfStep]:
    """Yield each program that is out of step. Nothing is changed, and editing may go on."""
    programs = Program.objects.order_by("pk").defer("original")
    vocabularies = Vocabularies()
    total = programs.count()
    done = 0
    last_id = 0
    while page := list(programs.filter(pk__gt=last_id)[:_PAGE_SIZE]):
        for found in _check_page(page, vocabularies):
            same_program = programs.filter(pk=found.program.pk)
            is_unchanged = same_program.filter(revision=found.program.revision).exists()
            if is_unchanged:
                yield found
            else:
                # It was saved while we looked, so it is looked at again.
                yield from _check_page(list(same_program), vocabularies)
        last_id = page[-1].pk
        done += len(page)
        # Programs may have been added since they were counted.
        progress(done / max(total, done))


def _check_page(page: Sequence[Program], vocabularies: Vocabularies) -> Iterator[OutOfStep]:
    """Yield the page's faulty programs. What is stored is read for the whole page at once."""
    fingerprints = stored_fingerprints(page)
    entries = SearchEntry.objects.filter(program__in=page).values(*ENTRY_COLUMNS)
    entries_by_program = {entry["program_id"]: entry for entry in entries}
    latest = Revision.objects.filter(program__in=page, number=F("program__revision"))
    latest_records = dict(latest.values_list("program", "marc"))

    for program in page:
        derived = derive(program.record, program.profile, vocabularies)
        entry = entries_by_program.get(program.pk)
        names = blocks_out_of_step(program, derived, fingerprints[program.pk])
        names += _attributes_out_of_step(program, derived)
        if latest_records.get(program.pk) != program.marc:
            names.append("revision")
        if entry is None or not _has_right_facets(program, entry["facets"]):
            names.append("facets")
        if entry is None or not _has_right_text(entry, derived) or not is_indexed(entry):
            names.append("index")
        if names:
            yield OutOfStep(program, names)


def stored_fingerprints(page: Sequence[Program]) -> dict[int, _FingerprintsByBlock]:
    """Return the fingerprints of the stored rows, by program."""
    stored: dict[int, _FingerprintsByBlock] = {program.pk: defaultdict(Counter) for program in page}
    for name, block in BLOCKS.items():
        rows = block.model._default_manager.filter(program__in=page, **block.constants)
        for row in rows.values():
            of_its_program = stored[row["program_id"]]
            of_its_program[name][_fingerprint(block, row)] += 1
    return stored


def _fingerprint(block: Block, row: Values) -> str:
    """Return a text that is equal for two rows if they stand in one place and say the same."""
    attributes = ["tag", "occurrence", "part"]
    if block.name not in _FOLLOWING_VOCABULARIES:
        attributes += block.recorded_attributes
    return repr([row[attribute] for attribute in attributes])


def blocks_out_of_step(
    program: Program, derived: DerivedData, stored: _FingerprintsByBlock
) -> list[str]:
    """Return the names of the blocks whose stored rows are not those that the record gives."""
    names = []
    for name, block in BLOCKS.items():
        expected = Counter(_fingerprint(block, row) for row in derived.rows[name])
        if stored[name] == expected:
            continue
        # Whether a 307 is a note or names a tape's format depends on the vocabulary of its day.
        if name == "notes" and "307" in program.record:
            continue
        names.append(name)
    return names


def _attributes_out_of_step(program: Program, derived: DerivedData) -> list[str]:
    expected: Mapping[str, object] = derived.attributes
    return [name for name in _CHECKED_ATTRIBUTES if getattr(program, name) != expected[name]]


def _has_right_facets(program: Program, packed_facets: str) -> bool:
    """Return whether the facets agree with the program's verdict and its three flags."""
    facets = unpack_facets(packed_facets)
    return (
        ("verdict", program.verdict or "none") in facets
        and (WITHDRAWN in facets) == bool(program.withdrawn_at)
        and (PARTNERS in facets) == bool(program.partner)
        and (INTERNAL in facets) == program.is_internal
    )


def _has_right_text(entry: Mapping[str, Any], derived: DerivedData) -> bool:
    return all(entry[part] == text for part, text in derived.search_text.items())
