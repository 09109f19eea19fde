"""The blocks of ordinary CNMARC description."""

from collections.abc import Sequence

from pymarc import Field, Record
from stdnum import isbn

from archive.marc import codes
from archive.marc.dialects import is_published_disc
from archive.marc.fields.links import read_link, write_link
from archive.marc.fields.standard_numbers import isrc_code, plain_number
from archive.marc.fields.subfields import set_subfields
from archive.programs.authorities.headings import link_headings
from archive.programs.blocks.declarations import Overview, Searched
from archive.programs.blocks.name_parts import NamePartsBlock
from archive.programs.blocks.numbers import NumberBlock
from archive.programs.blocks.pinyin import keep_pinyin_beside_first_title
from archive.programs.blocks.record_view import RecordView
from archive.programs.blocks.rows import Patch, Row, Values
from archive.programs.blocks.series_links import follow_series, links_wanted
from archive.programs.blocks.subfields import SubfieldBlock, tidy_value
from archive.programs.blocks.tape_formats import format_notes
from archive.programs.models import cnmarc as models

_NUMBER_PLACES = {"number": "$a", "qualifier": "$b", "terms": "$d", "wrong_numbers": "$z"}
_BODY_TAGS = ("710", "711", "712")


def _tags(first: int, last: int) -> list[str]:
    """Return the tags from ``first`` to ``last``, both included."""
    return [str(tag) for tag in range(first, last + 1)]


class TitleBlock(SubfieldBlock):
    """200: the title and the statements of responsibility."""

    name = "titles"
    model = models.Title
    tags = ["200"]
    section = "title"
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
    is_always_offered = True

    def read(self, view: RecordView) -> list[Row]:
        """Return a row for each 200. Every ``$a`` after the first is in ``further_titles``."""
        rows = super().read(view)
        for row, field in zip(rows, view.fields("200"), strict=True):
            # A collection without a title of its own repeats $a for each work in it.
            titles = [tidy_value(title) for title in field.get_subfields("a")[1:]]
            row["further_titles"] = [title for title in titles if title]
        return rows

    def write(self, field: Field, values: Values) -> None:
        """Put the values into the field. Further titles are written only behind a first one."""
        super().write(field, values)
        first_title = field.get("a", "").strip()
        if "further_titles" in values and first_title:
            set_subfields(field, "a", [first_title, *values["further_titles"]], "a")
            keep_pinyin_beside_first_title(field)

    def order_in(self, field: Field) -> str:
        """Foshan names a disc's part before its designation, which is like [电子资源.DVD]."""
        return "ahibdefgz" if "电子资源." in field.get("b", "") else self.code_order


class OtherTitleBlock(SubfieldBlock):
    """500 to 545: another title that the program goes by."""

    name = "other_titles"
    model = models.OtherTitle
    tags = _tags(500, 545)
    section = "title"
    indicators = dict.fromkeys(tags, "1 ") | {"500": "10"}
    places = {"tag": "tag", "title": "$a", "pinyin": "$9", "language": "$z"}
    choices = {"tag": codes.TITLE_TAGS}


class SeriesBlock(SubfieldBlock):
    """225: the series statement. The links in 410, 461 and 462 follow each edit of it."""

    name = "series"
    model = models.Series
    tags = ["225"]
    section = "title"
    indicators = {"225": "2 "}
    places = {
        "title": "$a",
        "pinyin": "$9",
        "other_information": "$e",
        "part_numbers": "$h",
        "part_names": "$i",
        "volume": "$v",
    }

    def patch(self, record: Record, patches: Sequence[Patch], view: RecordView) -> None:
        """Patch each 225, and then the links that it implies."""
        for patch in patches:
            links_before = links_wanted(patch.field)
            field = self.patch_field(record, patch, view)
            follow_series(record, links_before, links_wanted(field))


class SetLinkBlock(SubfieldBlock):
    """410, 461 and 462: a link to the series, set or subset above the program."""

    name = "set_links"
    model = models.SetLink
    tags = ["410", "461", "462"]
    section = "title"
    indicators = dict.fromkeys(tags, " 0")
    places = {"tag": "tag", "title": "$t", "number": "$0", "volume": "$v"}
    choices = {"tag": codes.LINK_TAGS}

    def read(self, view: RecordView) -> list[Row]:
        """Return a row for each link, whether it has plain subfields or embeds whole fields."""
        rows = []
        for field, row in self.own_fields(view):
            for attribute, code in self.codes.items():
                row[attribute] = tidy_value(read_link(field, code))
            rows.append(row)
        return rows

    def write(self, field: Field, values: Values) -> None:
        """Put the values into the link, in whichever of the two styles it already has."""
        for attribute, code in self.codes.items():
            if attribute in values:
                write_link(field, code, values[attribute])


class NoteBlock(SubfieldBlock):
    """300 to 399: a note or summary."""

    name = "notes"
    model = models.Note
    tags = _tags(300, 399)
    section = "content"
    indicators = {"327": "1 "}
    places = {"tag": "tag", "paragraphs": "$a"}
    rank = 0
    prose = ["paragraphs"]
    choices = {"tag": codes.NOTE_TAGS}
    is_always_offered = True

    def read(self, view: RecordView) -> list[Row]:
        """Return a row for each note.

        A 307 that names a tape format is edited with its 115, and is no note.
        """
        naming_formats = [note.field for note in format_notes(view).values()]
        rows = []
        for row in super().read(view):
            field = view.fields(row.tag)[row.occurrence]
            if field not in naming_formats:
                rows.append(row)
        return rows


class SubjectBlock(NamePartsBlock):
    """600 to 610: a subject heading with its subdivisions."""

    name = "subjects"
    model = models.Subject
    tags = _tags(600, 610)
    section = "content"
    indicators = {"600": " 0", "601": "02", "606": "0 ", "610": "0 "}
    places = {
        "tag": "tag",
        "term": "$a",
        "aspects": "$x",
        "places": "$y",
        "periods": "$z",
        "forms": "$j",
        "subordinate": "$b",
        "additions": "$c",
        "original_name": "$g",
        "meeting_number": "$d",
        "dates": "$f",
        "meeting_place": "$e",
    }
    only_in = {
        "subordinate": ("600", "601"),
        "additions": ("600", "601", "602"),
        "original_name": ("600",),
        "meeting_number": ("601",),
        "dates": ("600", "601", "602"),
        "meeting_place": ("601",),
    }
    choices = {"tag": codes.SUBJECT_TAGS}


class ClassificationBlock(SubfieldBlock):
    """690: a number of the Chinese Library Classification."""

    name = "classifications"
    model = models.Classification
    tags = ["690"]
    section = "content"
    places = {"number": "$a", "edition": "$v"}
    suggestions = {"number": "class_number"}


class NameBlock(NamePartsBlock):
    """700 to 722: a person or body responsible. Each row is linked to a shared heading."""

    name = "names"
    needs_catalog_lock = True
    model = models.Name
    tags = _tags(700, 722)
    section = "content"
    indicators = dict.fromkeys(_tags(700, 702), " 0") | dict.fromkeys(_tags(710, 712), "02")
    places = {
        "tag": "tag",
        "name": "$a",
        "pinyin": "$9",
        "subordinate": "$b",
        "additions": "$c",
        "original_name": "$g",
        "dates": "$f",
        "roles": "$4",
        "meeting_number": "$d",
        "meeting_place": "$e",
    }
    only_in = {"meeting_number": _BODY_TAGS, "meeting_place": _BODY_TAGS}
    choices = {"tag": codes.NAME_TAGS}
    suggestions = {"roles": "role"}
    rank = 5
    is_always_offered = True

    def link(self, rows: Sequence[Row]) -> None:
        """Give each row the id of its heading, and add the headings that do not exist yet."""
        link_headings(rows)


class LanguageBlock(SubfieldBlock):
    """101: the languages spoken and subtitled."""

    name = "languages"
    model = models.Language
    tags = ["101"]
    section = "content"
    repeatable = False
    indicators = {"101": "0 "}
    places = {
        "translation": "ind1",
        "languages": "$a",
        "original_languages": "$c",
        "subtitle_languages": "$j",
    }
    choices = {"translation": codes.TRANSLATIONS}
    examples = {"languages": "chi"}


class VersionBlock(SubfieldBlock):
    """205: how the program was obtained, and which stage of production this is."""

    name = "versions"
    model = models.Version
    tags = ["205"]
    section = "carrier"
    rank = 0
    is_usually_single = True
    places = {"program_version": "$a", "production_version": "$b"}
    suggestions = {"program_version": "program_version", "production_version": "production_version"}
    faceted = {"program_version": "program_version", "production_version": "production_version"}
    is_always_offered = True
    overview = Overview("carriers", rank=10)


class PublicationBlock(SubfieldBlock):
    """210: production and publication, with where and how it was shot."""

    name = "publications"
    model = models.Publication
    tags = ["210"]
    section = "carrier"
    places = {
        "places": "$a",
        "publishers": "$c",
        "date": "$d",
        "shooting_places": "$i",
        "recording_forms": "$j",
    }
    dates = ["date"]
    overview = Overview("details", rank=20, attributes=["shooting_places", "recording_forms"])


class PhysicalDescriptionBlock(SubfieldBlock):
    """215: the carrier in words."""

    name = "physical_descriptions"
    model = models.PhysicalDescription
    tags = ["215"]
    section = "carrier"
    places = {"extent": "$a", "details": "$c", "dimensions": "$d", "accompanying": "$e"}


class IsrcBlock(NumberBlock):
    """An ISRC: 015 in the Nanjing format, and 016 in standard CNMARC."""

    name = "isrcs"
    model = models.Isrc
    tags = ["015", "016"]
    section = "record"
    places = _NUMBER_PLACES
    is_copied = False
    is_patched_last = True

    def add_meanings(self, row: Row) -> None:
        """Fill ``code`` with the ISRC in its plain spelling, to compare by."""
        row["code"] = isrc_code(row["number"])

    def default_tag(self, view: RecordView) -> str:
        """Return the tag that the record's format uses, or Foshan's 016 for a published disc."""
        return "015" if view.is_nanjing and not is_published_disc(view.record) else "016"


class StandardNumberBlock(NumberBlock):
    """010 and 011: an ISBN or ISSN."""

    name = "standard_numbers"
    model = models.StandardNumber
    tags = ["010", "011"]
    section = "record"
    places = {"tag": "tag", **_NUMBER_PLACES}
    choices = {"tag": codes.NUMBER_TAGS}

    def add_meanings(self, row: Row) -> None:
        """Fill ``code`` with the ISBN in its 13 digits, to compare by. An ISSN gets none."""
        plain = plain_number(row["number"])
        row["code"] = isbn.to_isbn13(plain) if isbn.is_valid(plain) else ""


class HoldingBlock(SubfieldBlock):
    """905: where the station keeps its copy."""

    name = "holdings"
    needs_catalog_lock = True
    model = models.Holding
    tags = ["905"]
    section = "record"
    places = {
        "agency": "$a",
        "accession_numbers": "$b",
        "class_number": "$d",
        "item_number": "$e",
        "shelf_mark": "$f",
    }
    is_copied = False
    partner_setting = "shelf_marks"
    searched = Searched(default_part="local", skipped="", has_shelf_marks=True)
    overview = Overview("carriers", rank=40)


class SourceBlock(SubfieldBlock):
    """801: an agency that made or changed the record."""

    name = "sources"
    model = models.Source
    tags = ["801"]
    section = "record"
    indicators = {"801": " 0"}
    places = {"function": "ind2", "country": "$a", "agency": "$b", "date": "$c"}
    choices = {"function": codes.SOURCE_FUNCTIONS}
    dates = ["date"]
    is_copied = False
