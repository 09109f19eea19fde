"""The 96x blocks that the Nanjing format adds."""

from collections.abc import Mapping, Sequence
from typing import Any

from archive.notation.lengths import parse_span
from archive.notation.messages import attempt
from archive.notation.ordinals import read_ordinal
from archive.notation.verdicts import read_verdict
from archive.programs import models
from archive.programs.blocks.base import Row, register
from archive.programs.blocks.subfields import PartBlock, SubfieldBlock, standard_spelling
from archive.programs.columns import add_columns, column_names
from archive.programs.search.facets import YES
from archive.programs.vocabularies import Vocabularies


@register
class DetailsBlock(SubfieldBlock):
    name, model, tags, section = "details", models.Details, ["960"], "title"
    rank, is_usually_single = 5, True
    places = {
        "categories": "$a",
        "subcategories": "$b",
        "shot": "$c",
        "length": "$d",
        "column": "$e",
        "column_2": "$f",
        "column_3": "$g",
        "episodes": "$h",
        "episode": "$i",
    }
    suggestions = {
        "categories": "category",
        "column": "level_1",
        "column_2": "level_2",
        "column_3": "level_3",
    }
    faceted = {"categories": "category", "column": "column"}
    dates, lengths = ["shot"], ["length"]

    def derive(self, row: Row) -> None:
        super().derive(row)
        for column in ("episodes", "episode"):
            row[f"{column}_value"] = read_ordinal(row[column])

    def link(self, rows: Sequence[Row]) -> None:
        add_columns((row["column"], row["column_2"], row["column_3"]) for row in rows)

    def options(self, column: str, vocabularies: Vocabularies) -> dict[str, str]:
        if column.startswith("column"):
            return column_names(self.suggestions[column])
        return super().options(column, vocabularies)


@register
class ReviewBlock(PartBlock):
    name, model, tags, section = "reviews", models.Review, ["962"], "rights"
    places = {"reviewer": "$a", "date": "$b", "opinion": "$c"}
    dates = ["date"]
    permission = "programs.change_review"
    restricted = {"opinion": "programs.view_review_opinion"}

    def derive(self, row: Row) -> None:
        super().derive(row)
        row["verdict"] = read_verdict(row["opinion"])


@register
class AwardBlock(PartBlock):
    name, model, tags, section = "awards", models.Award, ["963"], "rights"
    places = {"name": "$a", "date": "$b", "level": "$c"}
    dates = ["date"]

    def facets(self, row: Row, vocabularies: Vocabularies) -> list[tuple[str, str]]:
        return [("award", row["name"]), ("has_awards", YES)]


@register
class CopyrightBlock(SubfieldBlock):
    name, model, tags, section = "copyright", models.Copyright, ["965"], "rights"
    repeatable = False
    places = {"holder": "$a", "statement": "$b", "amount": "$c", "supplier": "$z"}
    restricted = {"amount": "programs.view_purchase_amount"}


@register
class AttachmentBlock(SubfieldBlock):
    name, model, tags, section = "attachments", models.Attachment, ["967"], "carrier"
    places = {"names": "$a", "types": "$b", "call_number": "$c", "notes": "$d", "quantity": "$e"}


@register
class ShotBlock(SubfieldBlock):
    name, model, tags = "shots", models.Shot, ["968"]
    places = {
        "entry": "$a",
        "materials": "$b",
        "responsible": "$c",
        "span": "$d",
        "length": "$e",
        "descriptions": "$f",
        "notes": "$g",
    }
    lengths, prose = ["length"], ["descriptions"]

    def derive(self, row: Row) -> None:
        super().derive(row)
        span = attempt(parse_span, row["span"])
        start = span.start.seconds_beside(span.end or span.start) if span else None
        end = span.end.seconds_beside(span.start) if span and span.end else None
        if start is not None and end is not None and row["length_seconds"] is None:
            row["length_seconds"] = round(end - start, 3)
        if start is not None and end is None and row["length_seconds"] is not None:
            end = round(start + row["length_seconds"], 3)
        row["start_seconds"], row["end_seconds"] = start, end

    def spelled(self, values: Mapping[str, Any]) -> dict[str, Any]:
        spelled = super().spelled(values)
        if "span" in spelled:
            spelled["span"] = standard_spelling(parse_span, spelled["span"])
        return spelled
