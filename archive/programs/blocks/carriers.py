"""The blocks of fixed positions: 100, 115 with its 307, and 195."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from pymarc import Field, Record

from archive.marc import codes
from archive.marc.records import insert_field, make_field, remove_field
from archive.marc.subfields import set_subfield
from archive.notation.folding import name_key
from archive.notation.messages import ArchiveError, Message
from archive.programs import models
from archive.programs.blocks.base import Block, Patch, Row, register
from archive.programs.blocks.reading import Reading, read_minutes
from archive.programs.generated import GENERAL_DATA
from archive.programs.vocabularies import Vocabularies

_FORMAT_POSITION = 16
_STANDARD_FORMATS = {name_key(name): code for code, name in codes.VIDEO_FORMATS.items()}
# The list of formats is open, so a short 307 with a Latin letter in it is taken for a name.
_LIKE_A_FORMAT = re.compile(r"(?=.*[A-Za-z])[^，。；,;]{1,30}")


class CodedBlock(Block):
    """One row for each field. A place is a position or range of ``$a``: ``/4``, ``/1-3``."""

    # A new field, before the edit's values go in. "|" means not coded.
    blank: str
    is_usually_single = True

    @cached_property
    def slices(self) -> dict[str, slice]:
        bounds = {column: place[1:].split("-") for column, place in self.places.items()}
        return {column: slice(int(b[0]), int(b[-1]) + 1) for column, b in bounds.items()}

    def read(self, reading: Reading) -> list[Row]:
        rows = []
        for field, row in self.fields(reading):
            coded = field.get("a", "")
            row.update({column: coded[where].rstrip() for column, where in self.slices.items()})
            self.derive(row, coded)
            rows.append(row)
        return rows

    def derive(self, row: Row, coded: str) -> None:
        row["minutes"] = read_minutes(coded)

    def patch(self, record: Record, patches: Sequence[Patch], reading: Reading) -> None:
        for patch in patches:
            self.patch_field(record, patch.field, patch.values)

    def patch_field(
        self, record: Record, field: Field | None, values: Mapping[str, Any] | None
    ) -> Field:
        if field is None:
            field = make_field(self.tags[0], "  ", [("a", self.blank)])
            insert_field(record, field)
        if values is None:
            remove_field(record, field)
            return field
        coded = list(field.get("a", "").ljust(len(self.blank)))
        for column, value in values.items():
            where = self.slices[column]
            width = where.stop - where.start
            if column == "minutes":
                value = f"{value if value < 1000 else 0:03}" if value else ""
            if len(value) > width or not value.isascii():
                raise ArchiveError(
                    Message(
                        "“%(text)s” does not fit %(place)s, "
                        "which holds %(width)s ASCII characters.",
                        text=value,
                        place=f"{field.tag}$a{self.places[column]}",
                        width=width,
                    )
                )
            coded[where] = value.ljust(width)
        set_subfield(field, "a", "".join(coded), "a")
        return field


def format_notes(reading: Reading) -> dict[int, tuple[Field, str]]:
    """The 307 and format name of each 115 that has ``z`` at position 16, by its occurrence."""
    notes = reading.fields("307")
    carriers = [
        occurrence
        for occurrence, field in enumerate(reading.fields("115") if notes else [])
        if field.get("a", "")[_FORMAT_POSITION : _FORMAT_POSITION + 1] in ("z", "Z")
    ]
    if not carriers:
        return {}
    known = [(note, _known_format(note.get("a", ""), reading.vocabularies)) for note in notes]
    spare = len(carriers) - sum(1 for _, name in known if name)
    named = []
    for note, name in known:
        text = note.get("a", "").strip()
        if not name and spare > 0 and _LIKE_A_FORMAT.fullmatch(text):
            name, spare = text, spare - 1
        if name:
            named.append((note, name))
    return dict(zip(carriers, named, strict=False))


def _known_format(text: str, vocabularies: Vocabularies) -> str | None:
    plain = re.sub(r"\(.*\)|盒式|录像带|磁带|[。.]\s*$", "", unicodedata.normalize("NFKC", text))
    return vocabularies.recognise("tape_format", text) or vocabularies.recognise(
        "tape_format", plain
    )


@register
class VideoCarrierBlock(CodedBlock):
    name, model, tags, section = "video_carriers", models.VideoCarrier, ["115"], "carrier"
    blank = "c   |||||||    |||||"
    faceted = {"format": "carrier"}
    places = {
        "material": "/0",
        "minutes": "/1-3",
        "format": f"/{_FORMAT_POSITION}",
        "colour": "/4",
        "sound": "/5",
        "sound_carrier": "/6",
        "size": "/7",
        "video_form": "/15",
        "standard": "/19",
        "technique": "/9",
        "film_form": "/8",
        "presentation": "/10",
        "projection_base": "/17",
        "projection_mount": "/18",
        "accompanying": "/11-14",
    }
    choices = {
        "material": codes.MATERIALS,
        "format": "tape_format",
        "colour": codes.COLOURS,
        "sound": codes.SOUNDS,
        "sound_carrier": codes.SOUND_CARRIERS,
        "size": codes.SIZES,
        "video_form": codes.VIDEO_FORMS,
        "standard": codes.STANDARDS,
        "technique": codes.TECHNIQUES,
        "film_form": codes.FILM_FORMS,
        "presentation": codes.PRESENTATIONS,
        "projection_base": codes.PROJECTION_BASES,
        "projection_mount": codes.PROJECTION_MOUNTS,
        "accompanying": codes.ACCOMPANYING,
    }

    def options(self, column: str, vocabularies: Vocabularies) -> dict[str, str]:
        options = super().options(column, vocabularies)
        if column == "format":
            options |= {name: name for name in codes.VIDEO_FORMATS.values()}
        return options

    def read(self, reading: Reading) -> list[Row]:
        rows, notes = super().read(reading), format_notes(reading)
        for row in rows:
            named = notes.get(row["occurrence"])
            row["format"] = named[1] if named else codes.VIDEO_FORMATS.get(row["format"], "")
        return rows

    def patch(self, record: Record, patches: Sequence[Patch], reading: Reading) -> None:
        carriers = reading.fields("115")
        notes = {id(carriers[i]): note for i, (note, _) in format_notes(reading).items()}
        for patch in patches:
            values = None if patch.values is None else dict(patch.values)
            if values is not None and "format" not in values:
                self.patch_field(record, patch.field, values)
                continue
            name = ""
            if values is not None:
                values["format"], name = _code_and_name(values["format"], reading.vocabularies)
            field = self.patch_field(record, patch.field, values)
            note = notes.pop(id(field), None)
            if name:
                notes[id(field)] = note = note or _add_note(record, field, notes)
                set_subfield(note, "a", name, "a")
            elif note:
                remove_field(record, note)


def _code_and_name(spelling: str, vocabularies: Vocabularies) -> tuple[str, str]:
    """What position 16 and 307 say for a format."""
    if not spelling or name_key(spelling) in _STANDARD_FORMATS:
        return _STANDARD_FORMATS.get(name_key(spelling), "u"), ""
    name = _known_format(spelling, vocabularies)
    if not name and not _LIKE_A_FORMAT.fullmatch(spelling):
        raise ArchiveError(
            Message("“%(text)s” is no tape format. Add it to the vocabulary first.", text=spelling)
        )
    return "z", name or spelling


def _add_note(record: Record, carrier: Field, notes: Mapping[int, Field]) -> Field:
    """Formats pair with carriers in order, so a new 307 goes before those of later carriers."""
    note = make_field("307", "  ")
    carriers = record.get_fields("115")
    index = carriers.index(carrier)
    for earlier in carriers[:index]:
        # A "z" that names nothing would take this 307 for its own.
        coded = earlier.get("a", "")
        if id(earlier) not in notes and coded[_FORMAT_POSITION:].lower().startswith("z"):
            unknown = f"{coded[:_FORMAT_POSITION]}u{coded[_FORMAT_POSITION + 1 :]}"
            set_subfield(earlier, "a", unknown, "a")
    later = [notes[id(field)] for field in carriers[index + 1 :] if id(field) in notes]
    if later:
        record.fields.insert(record.fields.index(later[0]), note)
    else:
        insert_field(record, note)
    return note


@register
class DiscCarrierBlock(CodedBlock):
    name, model, tags, section = "disc_carriers", models.DiscCarrier, ["195"], "carrier"
    blank = "|   ||    ||||||"
    places = {
        "disc_type": "/0",
        "minutes": "/1-3",
        "colour": "/4",
        "size": "/5",
        "video_format": "/10",
        "technique": "/11",
        "file_system": "/12",
        "structure": "/13",
        "use": "/14",
        "compression": "/15",
        "accompanying": "/6-9",
    }
    choices = {
        "disc_type": "disc_type",
        "colour": codes.COLOURS,
        "size": "disc_size",
        "video_format": "disc_video",
        "technique": codes.TECHNIQUES,
        "file_system": "disc_file_system",
        "structure": "disc_structure",
        "use": "disc_use",
        "compression": "disc_compression",
        "accompanying": codes.ACCOMPANYING,
    }

    def facets(self, row: Row, vocabularies: Vocabularies) -> list[tuple[str, str]]:
        code = row["disc_type"]
        # The English label is the same in every language for a real format: DVD, VCD.
        term = vocabularies.term("disc_type", code) if code not in ("u", "z") else None
        return [("carrier", term.label_en or term.label_zh)] if term else []


@register
class GeneralDataBlock(CodedBlock):
    name, model, tags, section = "general_data", models.GeneralData, ["100"], "record"
    rank = 90
    repeatable = False
    blank = GENERAL_DATA
    places = {
        "entered": "/0-7",
        "date_type": "/8",
        "date_1": "/9-12",
        "date_2": "/13-16",
        "government": "/20",
        "modified": "/21",
        "language": "/22-24",
        "transliteration": "/25",
        "script": "/34-35",
        "audience": "/17-19",
    }
    choices = {
        "date_type": codes.DATE_TYPES,
        "government": codes.GOVERNMENT_LEVELS,
        "modified": codes.MODIFIED,
        "transliteration": codes.TRANSLITERATIONS,
        "script": codes.SCRIPTS,
        "audience": codes.AUDIENCES,
    }

    def derive(self, row: Row, coded: str) -> None:
        # Not editable: export declares whichever encoding it writes.
        row["character_sets"] = coded[26:34].rstrip()
