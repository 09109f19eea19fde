"""The one mapping from a record to everything that is stored beside it."""

from dataclasses import dataclass

from pymarc import Record

from archive.marc.identity import agency_of
from archive.marc.problems import Problem
from archive.marc.records import control_value, pack
from archive.marc.rules import validate
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.record_view import RecordView
from archive.programs.blocks.registry import BLOCKS
from archive.programs.models import Program
from archive.programs.models.program import LONGEST_NUMBER
from archive.programs.search.facets import YES, Facet
from archive.programs.search.text import Standing, searchable_text
from archive.programs.station_time import station_zone
from archive.programs.write.leader import RECORD_TYPE_POSITION
from archive.programs.write.summary import RowsByBlock, Summary, summarise


class DerivedAttributes(Summary):
    """Every attribute of ``Program`` that follows from its record."""

    marc: str
    profile: str
    number: str
    agency: str
    record_type: str
    duration_seconds: float | None
    # The findings, as JSON.
    warnings: list[object]


@dataclass(frozen=True, slots=True)
class DerivedData:
    """Everything that follows from one record, ready to be stored."""

    attributes: DerivedAttributes
    rows: RowsByBlock
    # By part of the search text.
    search_text: dict[str, str]
    facets: list[Facet]
    # What the Nanjing rules find wrong.
    findings: list[Problem]


def findings_of(record: Record, profile: str, rules: str = "nanjing") -> list[Problem]:
    """Return what a rule set finds wrong with a record of this profile."""
    is_nanjing = profile == Program.Profile.NANJING
    return validate(record, rules, station_zone(), extended=is_nanjing)


def derive(record: Record, profile: str, vocabularies: Vocabularies) -> DerivedData:
    """Work out all that is stored beside a record. This stores nothing and refuses nothing.

    Edits and imports both use it, so a record gives the same rows however it came.
    """
    view = RecordView(record, profile, vocabularies)
    rows = {name: block.read(view) for name, block in BLOCKS.items()}
    findings = findings_of(record, profile)
    attributes: DerivedAttributes = {
        **summarise(rows),
        "marc": pack(record),
        "profile": profile,
        "number": control_value(record, "001"),
        "agency": agency_of(record)[:LONGEST_NUMBER],
        "record_type": str(record.leader)[RECORD_TYPE_POSITION],
        "duration_seconds": view.duration.total_seconds if view.duration else None,
        "warnings": [finding.to_json() for finding in findings],
    }
    title = attributes["set_title"] or attributes["title"]
    standing = Standing(title, attributes["episode"], attributes["date"])
    return DerivedData(
        attributes=attributes,
        rows=rows,
        search_text=searchable_text(view.by_tag, standing),
        facets=_facets(attributes, rows, vocabularies),
        findings=findings,
    )


def _facets(
    attributes: DerivedAttributes, rows: RowsByBlock, vocabularies: Vocabularies
) -> list[Facet]:
    """Return the facets that the record alone decides. ``storing`` adds the others."""
    facets = [("type", attributes["record_type"]), ("verdict", attributes["verdict"] or "none")]
    if attributes["date"]:
        facets.append(("year", attributes["date"][: len("YYYY")]))
    if attributes["warnings"]:
        facets.append(("has_problems", YES))
    for name, block in BLOCKS.items():
        for row in rows[name]:
            facets += block.facets(row, vocabularies)
    return facets
