"""The blocks of ordinary CNMARC description."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from pymarc import Field, Record
from stdnum import isbn

from archive.marc import codes
from archive.marc.identifiers import isrc_code, plain_number
from archive.marc.links import read_link, write_link
from archive.marc.subfields import set_subfields
from archive.programs import models
from archive.programs.blocks.base import Patch, Row, register
from archive.programs.blocks.carriers import format_notes
from archive.programs.blocks.reading import Reading
from archive.programs.blocks.subfields import SubfieldBlock, shown
from archive.programs.headings import link_headings
from archive.programs.series import follow_series, links_wanted

_NUMBER_PLACES = {"number": "$a", "qualifier": "$b", "terms": "$d", "wrong_numbers": "$z"}


def _tags(first: int, last: int) -> list[str]:
    return [str(tag) for tag in range(first, last + 1)]


@register
class TitleBlock(SubfieldBlock):
    name, model, tags, section = "titles", models.Title, ["200"], "title"
    rank = 0
    repeatable = False
    indicators = {"200": "1 "}
    places = {
        "title": "$a",
        "pinyin": "$9",
        "designation": "$b",
        "parallel_titles": "$d",
        "other_information": "$e",
        "part_numbers": "$h",
        "part_names": "$i",
        "responsibility": "$f",
        "other_responsibility": "$g",
        "parallel_languages": "$z",
        "further_titles": "$a…",
    }

    def read(self, reading: Reading) -> list[Row]:
        return [
            row | {"further_titles": list(filter(None, map(shown, field.get_subfields("a")[1:])))}
            for row, field in zip(super().read(reading), reading.fields("200"), strict=True)
        ]

    def write(self, field: Field, values: Mapping[str, Any]) -> None:
        super().write(field, values)
        if "further_titles" in values and (first := field.get("a", "").strip()):
            set_subfields(field, "a", [first, *values["further_titles"]], "a")
            # They must not part the first title from its pinyin.
            if match := re.match("a(a+)([9A])", "".join(code for code, _ in field.subfields)):
                field.subfields.insert(match.start(1), field.subfields.pop(match.start(2)))


@register
class OtherTitleBlock(SubfieldBlock):
    name, model, tags, section = "other_titles", models.OtherTitle, _tags(500, 545), "title"
    indicators = dict.fromkeys(tags, "1 ") | {"500": "10"}
    places = {"tag": "tag", "title": "$a", "pinyin": "$9", "language": "$z"}
    choices = {"tag": codes.TITLE_TAGS}


@register
class SeriesBlock(SubfieldBlock):
    name, model, tags, section = "series", models.Series, ["225"], "title"
    indicators = {"225": "2 "}
    places = {
        "title": "$a",
        "pinyin": "$9",
        "other_information": "$e",
        "part_numbers": "$h",
        "part_names": "$i",
        "volume": "$v",
    }

    def patch(self, record: Record, patches: Sequence[Patch], reading: Reading) -> None:
        for patch in patches:
            before, held = links_wanted(patch.field), record.get_fields("225")
            super().patch(record, [patch], reading)
            now = (f for f in record.get_fields("225") if f is patch.field or f not in held)
            follow_series(record, before, links_wanted(next(now, None)))


@register
class SetLinkBlock(SubfieldBlock):
    name, model, tags, section = "set_links", models.SetLink, ["410", "461", "462"], "title"
    indicators = dict.fromkeys(tags, " 0")
    places = {"tag": "tag", "title": "$t", "number": "$0", "volume": "$v"}
    choices = {"tag": codes.LINK_TAGS}

    def read(self, reading: Reading) -> list[Row]:
        return [
            row | {column: shown(read_link(field, code)) for column, code in self.codes.items()}
            for field, row in self.fields(reading)
        ]

    def write(self, field: Field, values: Mapping[str, Any]) -> None:
        for column, code in self.codes.items():
            if column in values:
                write_link(field, code, values[column])


@register
class NoteBlock(SubfieldBlock):
    name, model, tags, section = "notes", models.Note, _tags(300, 399), "content"
    indicators = {"327": "1 "}
    places = {"tag": "tag", "paragraphs": "$a"}
    rank, prose = 0, ["paragraphs"]
    choices = {"tag": codes.NOTE_TAGS}

    def read(self, reading: Reading) -> list[Row]:
        # A 307 that names a tape format is edited with its 115.
        taken = [field for field, _ in format_notes(reading).values()]
        return [
            row
            for row in super().read(reading)
            if row["tag"] != "307" or reading.fields("307")[row["occurrence"]] not in taken
        ]


@register
class SubjectBlock(SubfieldBlock):
    name, model, tags, section = "subjects", models.Subject, _tags(600, 610), "content"
    indicators = {"600": " 0", "601": "02", "606": "0 ", "610": "0 "}
    places = {
        "tag": "tag",
        "term": "$a",
        "aspects": "$x",
        "places": "$y",
        "periods": "$z",
        "forms": "$j",
    }
    choices = {"tag": codes.SUBJECT_TAGS}


@register
class ClassificationBlock(SubfieldBlock):
    name, model, tags, section = "classifications", models.Classification, ["690"], "content"
    places = {"number": "$a", "edition": "$v"}
    suggestions = {"number": "class_number"}


@register
class NameBlock(SubfieldBlock):
    name, model, tags, section = "names", models.Name, _tags(700, 722), "content"
    indicators = dict.fromkeys(_tags(700, 702), " 0") | dict.fromkeys(_tags(710, 712), "02")
    places = {
        "tag": "tag",
        "name": "$a",
        "pinyin": "$9",
        "subordinate": "$b",
        "additions": "$c",
        "dates": "$f",
        "original_name": "$g",
        "roles": "$4",
    }
    choices = {"tag": codes.NAME_TAGS}
    suggestions = {"roles": "role"}
    rank = 5

    def link(self, rows: Sequence[Row]) -> None:
        link_headings(rows)


@register
class LanguageBlock(SubfieldBlock):
    name, model, tags, section = "languages", models.Language, ["101"], "content"
    repeatable = False
    indicators = {"101": "0 "}
    places = {
        "translation": "ind1",
        "languages": "$a",
        "original_languages": "$c",
        "subtitle_languages": "$j",
    }
    choices = {"translation": codes.TRANSLATIONS}


@register
class VersionBlock(SubfieldBlock):
    name, model, tags, section = "versions", models.Version, ["205"], "carrier"
    rank, is_usually_single = 0, True
    places = {"program_version": "$a", "production_version": "$b"}
    suggestions = {column: column for column in places}
    faceted = suggestions


@register
class PublicationBlock(SubfieldBlock):
    name, model, tags, section = "publications", models.Publication, ["210"], "carrier"
    places = {
        "places": "$a",
        "publishers": "$c",
        "date": "$d",
        "shooting_places": "$i",
        "recording_forms": "$j",
    }


@register
class PhysicalDescriptionBlock(SubfieldBlock):
    name, model, tags = "physical_descriptions", models.PhysicalDescription, ["215"]
    section = "carrier"
    places = {"extent": "$a", "details": "$c", "dimensions": "$d", "accompanying": "$e"}


@register
class IsrcBlock(SubfieldBlock):
    name, model, tags, section = "isrcs", models.Isrc, ["015", "016"], "record"
    places = _NUMBER_PLACES

    def derive(self, row: Row) -> None:
        row["code"] = isrc_code(row["number"])

    def default_tag(self, reading: Reading) -> str:
        return "015" if reading.is_nanjing else "016"


@register
class StandardNumberBlock(SubfieldBlock):
    name, model, tags, section = "standard_numbers", models.StandardNumber, ["010", "011"], "record"
    places = {"tag": "tag", **_NUMBER_PLACES}
    choices = {"tag": codes.NUMBER_TAGS}

    def derive(self, row: Row) -> None:
        plain = plain_number(row["number"])
        row["code"] = isbn.to_isbn13(plain) if isbn.is_valid(plain) else ""


@register
class HoldingBlock(SubfieldBlock):
    name, model, tags, section = "holdings", models.Holding, ["905"], "record"
    places = {
        "agency": "$a",
        "accession_numbers": "$b",
        "class_number": "$d",
        "item_number": "$e",
        "shelf_mark": "$f",
    }


@register
class SourceBlock(SubfieldBlock):
    name, model, tags, section = "sources", models.Source, ["801"], "record"
    indicators = {"801": " 0"}
    places = {"function": "ind2", "country": "$a", "agency": "$b", "date": "$c"}
    choices = {"function": codes.SOURCE_FUNCTIONS}
    dates = ["date"]
