"""The one mapping from a record to everything that is stored beside it."""

from dataclasses import dataclass
from typing import Any

from django.utils import timezone
from pymarc import Record

from archive.marc.identity import agency_of
from archive.marc.problems import Problem
from archive.marc.records import control_value, pack
from archive.marc.rules import validate
from archive.programs.blocks.base import BLOCKS, Row
from archive.programs.blocks.reading import Reading
from archive.programs.models import Program
from archive.programs.models.program import LONGEST_NUMBER
from archive.programs.search.facets import YES
from archive.programs.search.text import searchable_text
from archive.programs.summary import summarise
from archive.programs.vocabularies import Vocabularies


@dataclass(frozen=True, slots=True)
class Description:
    """``columns`` are the program's own; ``rows`` are by block name."""

    columns: dict[str, Any]
    rows: dict[str, list[Row]]
    search_text: dict[str, str]
    facets: list[tuple[str, str]]
    findings: list[Problem]


def findings_of(record: Record, profile: str, rules: str = "nanjing") -> list[Problem]:
    extended = profile == Program.Profile.NANJING
    return validate(record, rules, timezone.get_default_timezone(), extended=extended)


def describe(record: Record, profile: str, vocabularies: Vocabularies) -> Description:
    reading = Reading(record, profile, vocabularies)
    rows = {name: block.read(reading) for name, block in BLOCKS.items()}
    findings = findings_of(record, profile)
    columns = {
        **summarise(rows),
        "marc": pack(record),
        "profile": profile,
        "number": control_value(record, "001"),
        "agency": agency_of(record)[:LONGEST_NUMBER],
        "record_type": str(record.leader)[6],
        "duration_seconds": reading.duration.total_seconds if reading.duration else None,
        "warnings": [finding.to_json() for finding in findings],
    }
    facets = [
        ("type", columns["record_type"]),
        ("year", (columns["date"] or "")[:4]),
        ("verdict", columns["verdict"] or "none"),
        ("has_problems", YES if findings else ""),
        *(
            facet
            for name, block in BLOCKS.items()
            for row in rows[name]
            for facet in block.facets(row, vocabularies)
        ),
    ]
    return Description(columns, rows, searchable_text(reading.by_tag), facets, findings)
