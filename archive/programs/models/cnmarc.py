"""The blocks of ordinary CNMARC description."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from archive.programs.models.authorities import Heading
from archive.programs.models.rows import BlockRow, precision, text, texts


class StandardNumber(BlockRow):
    """010 and 011: an ISBN or ISSN."""

    number = text(_("number"))
    code = models.CharField(max_length=13, blank=True, default="", db_index=True)
    qualifier = text(_("qualifier"))
    terms = text(_("terms or price"))
    wrong_numbers = texts(_("wrong numbers"))

    class Meta(BlockRow.Meta):
        verbose_name = _("ISBN or ISSN")
        verbose_name_plural = _("ISBN and ISSN")


class Isrc(BlockRow):
    """015 in the Nanjing format, 016 in standard CNMARC. ``code`` is its twelve characters."""

    number = text(_("number"))
    code = models.CharField(max_length=12, blank=True, default="", db_index=True)
    qualifier = text(_("qualifier"))
    terms = text(_("terms or price"))
    wrong_numbers = texts(_("wrong numbers"))

    class Meta(BlockRow.Meta):
        verbose_name = _("ISRC")
        verbose_name_plural = _("ISRC")


class Language(BlockRow):
    """101: languages, as three-letter codes."""

    translation = text(_("translation"))
    languages = texts(_("spoken languages"))
    original_languages = texts(_("original languages"))
    subtitle_languages = texts(_("subtitle languages"))

    class Meta(BlockRow.Meta):
        verbose_name = _("language")
        verbose_name_plural = _("languages")


class Title(BlockRow):
    """200: the title and statements of responsibility."""

    title = text(_("title"))
    pinyin = text(_("pinyin"))
    further_titles = texts(_("further titles of a collection"))
    designation = text(_("general material designation"))
    parallel_titles = texts(_("parallel titles"))
    other_information = texts(_("other title information"))
    part_numbers = texts(_("part numbers"))
    part_names = texts(_("part names"))
    responsibility = texts(_("first responsibility"))
    other_responsibility = texts(_("other responsibility"))
    parallel_languages = texts(_("languages of parallel titles"))

    class Meta(BlockRow.Meta):
        verbose_name = _("title and responsibility")
        verbose_name_plural = _("title and responsibility")


class OtherTitle(BlockRow):
    """500 to 545: another title that the program goes by."""

    title = text(_("title"))
    pinyin = text(_("pinyin"))
    language = text(_("language"))

    class Meta(BlockRow.Meta):
        verbose_name = _("other title")
        verbose_name_plural = _("other titles")


class Version(BlockRow):
    """205: how the program was obtained, and which stage of production this is."""

    program_version = text(_("program version"))
    production_version = text(_("production version"))

    class Meta(BlockRow.Meta):
        verbose_name = _("version")
        verbose_name_plural = _("versions")


class Publication(BlockRow):
    """210: production and publication, with where and how it was shot."""

    places = texts(_("places"))
    publishers = texts(_("producers or publishers"))
    date = text(_("date"))
    shooting_places = texts(_("shooting places"))
    recording_forms = texts(_("forms of recording"))

    class Meta(BlockRow.Meta):
        verbose_name = _("production and publication")
        verbose_name_plural = _("production and publication")


class PhysicalDescription(BlockRow):
    """215: the carrier in words."""

    extent = text(_("extent"))
    details = text(_("other physical details"))
    dimensions = text(_("dimensions"))
    accompanying = texts(_("accompanying material"))

    class Meta(BlockRow.Meta):
        verbose_name = _("physical description")
        verbose_name_plural = _("physical description")


class Series(BlockRow):
    """225: the series that the program is issued in."""

    title = text(_("title"))
    pinyin = text(_("pinyin"))
    other_information = texts(_("other title information"))
    part_numbers = texts(_("part numbers"))
    part_names = texts(_("part names"))
    volume = text(_("volume"))

    class Meta(BlockRow.Meta):
        verbose_name = _("series")
        verbose_name_plural = _("series")


class SetLink(BlockRow):
    """461, 462 and 410: the set, subset or series above this program."""

    title = text(_("title"))
    number = text(_("record number"))
    volume = text(_("volume"))

    class Meta(BlockRow.Meta):
        verbose_name = _("link to a set")
        verbose_name_plural = _("links to sets")


class Note(BlockRow):
    """300 to 399: a note or summary."""

    paragraphs = texts(_("text"))

    class Meta(BlockRow.Meta):
        verbose_name = _("note")
        verbose_name_plural = _("notes and summary")


class Subject(BlockRow):
    """600 to 610: a subject heading with its subdivisions."""

    term = text(_("subject heading"))
    aspects = texts(_("aspects"))
    places = texts(_("places"))
    periods = texts(_("periods"))
    forms = texts(_("forms"))
    subordinate = text(_("given name or subordinate body"))
    additions = texts(_("additions to the name"))
    original_name = text(_("original name"))
    meeting_number = text(_("number of the meeting"))
    dates = text(_("dates"))
    meeting_place = text(_("place of the meeting"))

    class Meta(BlockRow.Meta):
        verbose_name = _("subject")
        verbose_name_plural = _("subjects")


class Classification(BlockRow):
    """690: a number of the Chinese Library Classification."""

    number = text(_("class number"))
    edition = text(_("edition of the classification"))

    class Meta(BlockRow.Meta):
        verbose_name = _("class number")
        verbose_name_plural = _("class numbers")


class Name(BlockRow):
    """700 to 722: a person or body responsible for the program."""

    name = text(_("name"))
    pinyin = text(_("pinyin"))
    subordinate = text(_("given name or subordinate body"))
    additions = texts(_("additions to the name"))
    dates = text(_("dates"))
    original_name = text(_("original name"))
    roles = texts(_("roles"))
    meeting_number = text(_("number of the meeting"))
    meeting_place = text(_("place of the meeting"))
    heading = models.ForeignKey(Heading, models.SET_NULL, null=True, related_name="name_rows")

    class Meta(BlockRow.Meta):
        verbose_name = _("person or body")
        verbose_name_plural = _("people and bodies")


class Source(BlockRow):
    """801: an agency that made or changed the record."""

    function = text(_("function"))
    country = text(_("country"))
    agency = text(_("agency"))
    date = text(_("date"))
    date_value = models.DateField(null=True)
    date_precision = precision()

    class Meta(BlockRow.Meta):
        verbose_name = _("record source")
        verbose_name_plural = _("record sources")


class Holding(BlockRow):
    """905: where the station keeps its copy."""

    agency = text(_("agency"))
    accession_numbers = texts(_("accession numbers"))
    class_number = text(_("class number"))
    item_number = text(_("item number"))
    shelf_mark = text(_("shelf mark"))

    class Meta(BlockRow.Meta):
        verbose_name = _("holding")
        verbose_name_plural = _("holdings")
