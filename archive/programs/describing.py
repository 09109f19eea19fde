"""The one mapping from a record to everything that is stored beside it."""

from dataclasses import dataclass
from typing import Any

from pymarc import Record

from archive.marc.identity import agency_of
from archive.marc.problems import Problem
from archive.marc.records import control_value, first_value, pack
from archive.notation.messages import Message
from archive.programs.blocks.base import BLOCKS, Row
from archive.programs.blocks.reading import Reading
from archive.programs.blocks.subfields import shown
from archive.programs.models.program import LONGEST_NUMBER
from archive.programs.search import searchable_text
from archive.programs.vocabularies import Vocabularies


@dataclass(frozen=True, slots=True)
class Description:
    """``columns`` are the program's own; ``rows`` are by block name."""

    columns: dict[str, Any]
    rows: dict[str, list[Row]]
    search_text: str
    warnings: list[Problem]


def describe(record: Record, profile: str, vocabularies: Vocabularies) -> Description:
    reading = Reading(record, profile, vocabularies)
    rows = {name: block.read(reading) for name, block in BLOCKS.items()}
    title = shown(first_value(record, "200", "a"))
    if not title:
        reading.warn(Message("The record has no title."), "200$a")
    parts = [p for row in rows["titles"][:1] for p in row["part_numbers"] + row["part_names"]]
    columns = {
        "marc": pack(record),
        "profile": profile,
        "number": control_value(record, "001"),
        "agency": agency_of(record)[:LONGEST_NUMBER],
        "title": title,
        "part": " ".join(parts),
        "record_type": str(record.leader)[6],
        "duration_seconds": reading.duration.total_seconds if reading.duration else None,
        "warnings": [warning.to_json() for warning in reading.warnings],
    }
    return Description(columns, rows, searchable_text(reading), reading.warnings)
