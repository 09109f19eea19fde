"""What every outgoing conversion needs to know of one of our records."""

import re
from collections.abc import Mapping
from typing import Literal, NamedTuple

from pymarc import Field, Record

from archive.marc.codes import VIDEO_FORMATS
from archive.marc.crosswalks.coded_fields import (
    DISC_TYPES,
    FILM,
    NOT_CODED,
    PROJECTION,
    VIDEO,
    VIDEODISC,
    In115,
    In195,
    coded_115,
)
from archive.marc.crosswalks.conversion import Conversion
from archive.marc.fields.groups import read_parts
from archive.marc.fields.standard_numbers import with_numbers_as_meant
from archive.notation.lengths import Length, parse_length
from archive.notation.messages import attempt

# The station's Chinese labels for the codes of 195, by vocabulary and then by code.
DiscTerms = Mapping[str, Mapping[str, str]]
CarrierKind = Literal["tape", "disc", "film", "projection"]

NAME_TAGS = ("700", "701", "702", "710", "711", "712")
# Short, with a Latin letter and no punctuation: "DVCAM", but not a sentence about the tape.
_FORMAT_NAME = re.compile(r"(?=.*[A-Za-z])[^，。；,;]{1,30}")
# The codes in 115 of LaserDisc, CED and DVD-Video.
_DISC_FORMATS = "ghk"
# From the video format in 195 to the standard in 115: PAL, NTSC and SECAM.
_STANDARDS_OF_DISCS = {"a": "c", "b": "b", "c": "d"}


class Carrier(NamedTuple):
    """A tape, disc, film or projection (such as slides). ``name`` is its format's, or empty.

    ``coded`` is its 115 ``$a``, which is made up for a disc that has only a 195.
    """

    kind: CarrierKind
    name: str
    coded: str

    @property
    def minutes(self) -> int:
        """How long it runs, or 0 if that is not stated."""
        digits = self.coded[In115.MINUTES].strip()
        return int(digits) if digits.isdecimal() else 0


class Airing(NamedTuple):
    """A first airing or a rerun, as 961 spells it."""

    is_rerun: bool
    time: str
    channel: str
    column: str


class Award(NamedTuple):
    """An award, as 963 spells it."""

    name: str
    date: str
    level: str


class Credit(NamedTuple):
    """A person or body in 7xx. It ``is_secondary`` in 702 and 712."""

    name: str
    roles: list[str]
    is_secondary: bool


class Outgoing(Conversion):
    """A conversion of one of our records. It is ``extended`` if that is in the Nanjing format."""

    def __init__(self, source: Record, disc_terms: DiscTerms, *, extended: bool) -> None:
        super().__init__(with_numbers_as_meant(source))
        self.disc_terms = disc_terms
        self.extended = extended
        # The 307s that ``read_carriers`` has taken as the names of formats.
        self._format_notes: list[Field] = []

    def understands(self, tag: str) -> bool:
        """Return whether the field means what the crosswalks take it to mean.

        Outside the Nanjing format, 015 and 96x mean something else, and have no home.
        """
        return self.extended or not (tag == "015" or tag.startswith("96"))

    def fields(self, *tags: str) -> list[Field]:
        """Return the fields with these tags, but for those not understood or already taken."""
        understood = [tag for tag in tags if self.understands(tag)]
        if not understood:
            # Given no tags, pymarc would return every field.
            return []
        return [field for field in super().fields(*understood) if field not in self._format_notes]

    def read_length(self) -> Length | None:
        """Return the first readable length above zero in 960, 127, 961, 115 or 195, in turn."""
        texts = self.read_all("960", "d") + self.read_all("127", "a") + self.read_all("961", "g")
        texts += [f"{coded[In115.MINUTES]}min" for coded in self.read_all("115", "a")]
        texts += [f"{coded[In195.MINUTES]}min" for coded in self.read_all("195", "a")]
        for text in texts:
            length = attempt(parse_length, text)
            if length and length.seconds:
                return length
        return None

    def read_carriers(self) -> list[Carrier]:
        """Return the carriers that 115 and 195 describe.

        Call it once, before reading the notes. It takes the 307s that name a format, which
        ``fields`` then no longer returns.
        """
        naming_notes = [
            note for note in self.fields("307") if _FORMAT_NAME.fullmatch(note.get("a", ""))
        ]
        carriers = []
        for field in self.fields("115"):
            self.mark_read(field, "a")
            coded = field.get("a", "").lower().ljust(In115.LENGTH)
            name = VIDEO_FORMATS.get(coded[In115.FORMAT], "")
            if coded[In115.FORMAT] == "z" and naming_notes:
                note = naming_notes.pop(0)
                self._format_notes.append(note)
                name = self.read_text(note, "a")
            carriers.append(Carrier(_kind_of(coded), name, coded))

        for field in self.fields("195"):
            disc = self._read_disc(field)
            # A DVD is often stated in both 115 and 195.
            is_listed = any(
                other.kind == "disc" and other.name.startswith(disc.name) for other in carriers
            )
            if not is_listed:
                carriers.append(disc)
        return carriers

    def _read_disc(self, field: Field) -> Carrier:
        self.mark_read(field, "a")
        coded = field.get("a", "").ljust(In195.LENGTH)
        disc_type = coded[In195.DISC_TYPE]
        names = self.disc_terms.get("disc_type", DISC_TYPES)
        # "Unknown" and "other" have labels too, but those name no format.
        name = "" if disc_type in "uz" else names.get(disc_type, "")
        minutes = int(coded[In195.MINUTES]) if coded[In195.MINUTES].isdecimal() else 0
        codes = {
            In115.COLOUR: coded[In195.COLOUR],
            In115.SOUND_CARRIER: "i",  # on the videodisc
            In115.TECHNIQUE: coded[In195.TECHNIQUE],
            In115.VIDEO_FORM: VIDEODISC,
            In115.STANDARD: _STANDARDS_OF_DISCS.get(coded[In195.VIDEO_FORMAT], NOT_CODED),
        }
        return Carrier("disc", name, coded_115(VIDEO, minutes, codes))

    def read_airings(self) -> list[Airing]:
        """Return each first airing and rerun in 961 that has a time or a channel."""
        airings = []
        for field in self.fields("961"):
            self.mark_read(field, "abcdefg")
            first_airing = Airing(
                is_rerun=False,
                time=self.read_text(field, "a"),
                channel=self.read_text(field, "b"),
                column=self.read_text(field, "c"),
            )
            airings.append(first_airing)
            for part in read_parts(field, "def"):
                rerun = Airing(
                    is_rerun=True,
                    time=part.get("d", ""),
                    channel=part.get("e", ""),
                    column=part.get("f", ""),
                )
                airings.append(rerun)
        return [airing for airing in airings if airing.time or airing.channel]

    def read_awards(self) -> list[Award]:
        """Return the awards in 963, of which one field may hold several."""
        awards = []
        for field in self.fields("963"):
            self.mark_read(field, "abc")
            for part in read_parts(field, "abc"):
                if part:
                    awards.append(Award(part.get("a", ""), part.get("b", ""), part.get("c", "")))
        return awards

    def read_credits(self) -> list[Credit]:
        """Return the people and bodies in 7xx that have a name."""
        credits = []
        for field in self.fields(*NAME_TAGS):
            # "Surname, forename", but "Body. Subdivision".
            name = self.read_text(field, "ab", ", " if names_a_person(field) else ". ")
            roles = self.read_values(field, "4")
            if name:
                credits.append(Credit(name, roles, is_secondary=field.tag.endswith("2")))
        return credits


def names_a_person(field: Field) -> bool:
    """Return whether one of our 7xx fields names a person (70x) rather than a body (71x)."""
    return field.tag.startswith("70")


def names_a_meeting(field: Field) -> bool:
    """Return whether one of our 601 or 71x fields names a meeting rather than a body."""
    return (field.tag == "601" or field.tag.startswith("71")) and field.indicator1 == "1"


def _kind_of(coded: str) -> CarrierKind:
    if coded[In115.MATERIAL] == FILM:
        return "film"
    if coded[In115.MATERIAL] == PROJECTION:
        return "projection"
    if coded[In115.VIDEO_FORM] == VIDEODISC or coded[In115.FORMAT] in _DISC_FORMATS:
        return "disc"
    return "tape"
