"""The blocks of ordinary CNMARC description."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from pymarc import Field

from archive.marc import codes
from archive.marc.links import read_link, write_link
from archive.notation.messages import Message
from archive.notation.pinyin import name_pinyin
from archive.programs import models
from archive.programs.blocks.base import Row, register
from archive.programs.blocks.carriers import format_notes
from archive.programs.blocks.reading import Reading
from archive.programs.blocks.subfields import SubfieldBlock, shown

_ISRC = re.compile(r"(?:ISRC:?)?([A-Z]{2}[A-Z0-9]{3}[0-9]{7})(?:/.*)?")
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
    }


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

    def write(self, field: Field, values: Mapping[str, Any], *, is_new: bool) -> None:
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

    def pinyin(self, field: Field, text: str, *, capitals: bool) -> str:
        if field.tag < "710":
            return name_pinyin(text, capitals=capitals)
        return super().pinyin(field, text, capitals=capitals)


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
    rank = 0
    places = {"program_version": "$a", "production_version": "$b"}
    suggestions = {column: column for column in places}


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

    def derive(self, row: Row, reading: Reading) -> None:
        plain = re.sub(r"[\s\-–—]", "", unicodedata.normalize("NFKC", row["number"])).upper()
        match = _ISRC.fullmatch(plain)
        row["code"] = match[1] if match else ""
        if plain and not match:
            message = Message(
                "“%(text)s” is not an ISRC. Write it like CN-E01-95-0070-0.", text=row["number"]
            )
            reading.warn(Message("Kept as text: %(cause)s", cause=message), row["tag"] + "$a")

    def default_tag(self, reading: Reading) -> str:
        return "015" if reading.is_nanjing else "016"


@register
class StandardNumberBlock(SubfieldBlock):
    name, model, tags, section = "standard_numbers", models.StandardNumber, ["010", "011"], "record"
    places = {"tag": "tag", **_NUMBER_PLACES}
    choices = {"tag": codes.NUMBER_TAGS}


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
