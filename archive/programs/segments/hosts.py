"""A segment that has become a program of its own, and the host that it lies in."""

from collections.abc import Collection
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db import transaction

from archive.marc.fields.levels import split_person
from archive.marc.records import insert_field, pack, unpack
from archive.notation.lengths import Length, Span, parse_span
from archive.notation.messages import ArchiveError, Message, attempt
from archive.programs.access import SubfieldPlace, redact
from archive.programs.blocks.registry import BLOCKS
from archive.programs.blocks.rows import Row, Values
from archive.programs.changes import Base, Changes, RowChange
from archive.programs.editing import blank_draft, create_program, refuse_withdrawn
from archive.programs.locks import lock_catalog, lock_program
from archive.programs.merging.finding import standing_merge
from archive.programs.models import HostLink, Program
from archive.programs.segments.cells import REPORTER

# The language, the version and the rights hold for every part of a program.
_INHERITED_TAGS = ("101", "205", "965")
_ANALYTIC_LEVEL = "a"


class Host(NamedTuple):
    """The program that another lies in, and where."""

    program: Program
    span: Span | None


def hosts_of(programs: Collection[Program]) -> dict[int, Host]:
    """Return the host of each program whose 463 names one that the catalog has, by its id."""
    links = list(HostLink.objects.filter(program__in=programs).exclude(key="").order_by("-pk"))
    if not links:
        return {}
    named = Program.objects.filter(number__in=[link.key for link in links])
    by_number = {}
    for host in named.defer("marc", "original"):
        standing = _as_it_stands(host)
        if not standing.withdrawn_at:
            by_number[host.number] = standing
    partners = {program.pk: program.partner for program in programs}
    return {
        link.program_id: Host(by_number[link.key], attempt(parse_span, link.volume))
        for link in links
        # A partner's numbers are their own.
        if link.key in by_number and by_number[link.key].partner == partners[link.program_id]
    }


def _as_it_stands(program: Program) -> Program:
    """A host that was merged into another has passed its file on."""
    while merge := standing_merge(program):
        program = merge.survivor
    return program


def parts_of(host: Program) -> dict[tuple[str, str], Program]:
    """Return the programs that were made from the host's 968s, by ``part_key``."""
    links = HostLink.objects.filter(key=host.number, program__withdrawn_at=None)
    links = links.select_related("program").defer("program__marc", "program__original")
    return {part_key(link.volume, link.program.title): link.program for link in links}


def part_key(span: str, title: str) -> tuple[str, str]:
    """Return what a 968 and the program made from it share: their times, or else their title."""
    return (span, "") if span else ("", title)


@transaction.atomic
def make_program_of(
    host: Program,
    row_id: int,
    hidden: Collection[SubfieldPlace] = (),
    *,
    author: User | None = None,
) -> Program:
    """Catalogue one of the host's 968s as a program, which can have its own airings and rights.

    The 968 stays. If it has been made a program before, that one is returned. Raises
    ``ArchiveError`` if the host has no such row, or the row has no title.
    """
    lock_catalog()
    host = lock_program(host.pk)
    refuse_withdrawn(host)
    values = BLOCKS["shots"].rows(host).filter(pk=row_id).values().first()
    if not values or not values["entry"]:
        raise ArchiveError(Message("Give the segment a title and save it first."))
    row = Row(values)
    existing = parts_of(host).get(part_key(row["span"], row["entry"]))
    if existing:
        return existing
    rows = [RowChange(block, values=values) for block, values in _rows_from(host, row)]
    changes = Changes(rows, {"level": _ANALYTIC_LEVEL, "record_type": host.record_type})
    return create_program(changes, draft=_draft_within(host, hidden), author=author)


def _draft_within(host: Program, hidden: Collection[SubfieldPlace]) -> Base:
    blank = blank_draft()
    record = unpack(blank.packed)
    # What was paid for the host was not paid again for its part.
    for field in redact(host.record, {*hidden, ("965", "c")}).get_fields(*_INHERITED_TAGS):
        insert_field(record, field)
    draft = Base(pack(record), blank.profile)
    draft.is_internal = host.is_internal
    return draft


def _rows_from(host: Program, row: Row) -> list[tuple[str, Values]]:
    (host_details, *_others) = BLOCKS["details"].stored_rows(host) or [Row()]
    shared = ("categories", "subcategories", "column", "column_2", "column_3")
    seconds = row["length_seconds"]
    details = {name: host_details[name] for name in shared if name in host_details}
    details |= {"shot": row["date"], "length": str(Length.of(seconds)) if seconds else ""}
    rows: list[tuple[str, Values]] = [
        ("titles", {"title": row["entry"]}),
        ("host_links", {"number": host.number, "title": host.title, "volume": row["span"]}),
        ("details", details),
        ("publications", {"date": (host.date or "")[:4], "shooting_places": [row["place"]]}),
        ("notes", {"tag": "330", "paragraphs": row["descriptions"]}),
        ("notes", {"tag": "300", "paragraphs": row["notes"]}),
    ]
    rows += [("subjects", {"tag": "610", "term": keyword}) for keyword in row["keywords"]]
    for name, role in map(split_person, [*row["people"], row["responsible"]]):
        if name:
            tag = "701" if role == REPORTER else "702"
            rows.append(("names", {"tag": tag, "name": name, "roles": [role]}))
    return rows
