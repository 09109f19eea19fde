"""Blocks whose columns are subfields."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

from django.conf import settings
from pymarc import Field, Indicators, Record

from archive.marc.groups import read_parts, write_part
from archive.marc.records import insert_field, make_field, remove_field
from archive.marc.subfields import pinyin_code, set_subfield, set_subfields
from archive.notation.folding import NON_SORTING_MARKS
from archive.notation.lengths import parse_length
from archive.notation.messages import attempt
from archive.notation.pinyin import Readings, has_hanzi, name_pinyin, title_pinyin
from archive.programs.blocks.base import Block, Patch, Row
from archive.programs.blocks.reading import Reading, read_moment


def shown(value: str) -> str:
    return (value if value.isprintable() else NON_SORTING_MARKS.sub("", value)).strip()


def standard_spelling(parse: Callable[[str], object], text: str) -> str:
    """An edited time is written the standard way; one that cannot be read stays as typed."""
    parsed = attempt(parse, text)
    return text if parsed is None else str(parsed)


def is_personal_name(tag: str) -> bool:
    return tag.startswith(("70", "72")) or tag in ("600", "602")


def proposed_pinyin(tag: str, text: str, code: str, readings: Readings | None = None) -> str:
    """For a subfield ``$9``, or for an upper-case twin such as ``$A``."""
    if is_personal_name(tag):
        return name_pinyin(text, readings=readings)
    return title_pinyin(text, capitals=code != "9", readings=readings)


class SubfieldBlock(Block):
    """One row for each field.

    A place is a subfield (``$a``), an indicator (``ind1``, ``ind2``), the ``tag``, or ``$9`` for
    the pinyin of ``$a`` in whichever subfield the record keeps it. A list column takes every
    occurrence of its subfield; a text column takes the first and leaves the others alone.
    """

    # For new fields: the indicators, by tag where they differ. The first tag is the default.
    indicators: Mapping[str, str] = {}
    # Text columns with typed companions: NAME_value and NAME_precision, or NAME_seconds.
    dates: Sequence[str] = ()
    lengths: Sequence[str] = ()

    def read(self, reading: Reading) -> list[Row]:
        rows = []
        for field, row in self.fields(reading):
            found: dict[str, list[str]] = {}
            for code, value in field.subfields:
                found.setdefault(code, []).append(shown(value))
            for column, code in self.codes.items():
                values = found.get(code) or [""]
                row[column] = list(filter(None, values)) if column in self.lists else values[0]
            for column, place in self._special_places.items():
                if place == "$9":
                    row[column] = shown(field.get(pinyin_code(field) or "", ""))
                else:
                    row[column] = (
                        field.indicator1 if place == "ind1" else field.indicator2
                    ).strip()
            self.derive(row)
            rows.append(row)
        return rows

    def derive(self, row: Row) -> None:
        """Fill the typed columns from the text ones."""
        for column in self.dates:
            moment = attempt(read_moment, row[column])
            row[f"{column}_value"] = moment.day if moment else None
            row[f"{column}_precision"] = moment.precision if moment else ""
        for column in self.lengths:
            length = attempt(parse_length, row[column])
            row[f"{column}_seconds"] = length.total_seconds if length else None

    def patch(self, record: Record, patches: Sequence[Patch], reading: Reading) -> None:
        for patch in patches:
            field = patch.field
            if field is None:
                tag = (patch.values or {}).get("tag") or self.default_tag(reading)
                field = make_field(tag, self.indicators.get(tag, "  "))
                insert_field(record, field)
            elif patch.values and patch.values.get("tag"):
                self._retag(record, field, patch.values["tag"])
            if patch.values is not None:
                self.write(field, self.spelled(patch.values))
            if patch.values is None or not field.subfields:
                remove_field(record, field)

    def default_tag(self, reading: Reading) -> str:
        table = self.choices.get("tag")
        return next(iter(table or self.tags))

    def spelled(self, values: Mapping[str, Any]) -> dict[str, Any]:
        parsers: dict[str, Callable[[str], object]] = {
            **dict.fromkeys(self.dates, read_moment),
            **dict.fromkeys(self.lengths, parse_length),
        }
        return {
            column: standard_spelling(parsers[column], value) if column in parsers else value
            for column, value in values.items()
        }

    def write(self, field: Field, values: Mapping[str, Any]) -> None:
        held = pinyin_code(field)
        is_new, order = not field.get("a"), "".join(self.codes.values())
        for column, place in self.places.items():
            if column not in values:
                continue
            value = values[column]
            if place == "ind1":
                field.indicator1 = value or " "
            elif place == "ind2":
                field.indicator2 = value or " "
            elif column in self.lists and column in self.codes:
                set_subfields(field, place[1], value, order)
            elif column in self.codes:
                set_subfield(field, place[1], value, order)
        self._write_pinyin(field, values, held, is_new=is_new)

    def _write_pinyin(
        self, field: Field, values: Mapping[str, Any], held: str | None, *, is_new: bool
    ) -> None:
        """Pinyin follows the text that it spells, unless the edit supplies it."""
        if not "200" <= field.tag < "800":
            return
        changed = {code for column, code in self.codes.items() if column in values}
        twins = {code: code.upper() for code in changed if code.isalpha() and code.upper() in field}
        own = held or ("A" if "9" in field else settings.ARCHIVE_PINYIN_SUBFIELD)
        # A field that came without pinyin is not given any, unless it had no text either.
        if "a" in changed and (held or (is_new and "pinyin" in self.places)):
            twins["a"] = own
        for code, twin in twins.items():
            texts = field.get_subfields(code)[: max(1, len(field.get_subfields(twin)))]
            spelled = [proposed_pinyin(field.tag, t, twin) for t in texts if has_hanzi(t)]
            if twin not in field or twin == "9":
                set_subfield(field, twin, "".join(spelled[:1]), code + twin, after=code)
            else:
                set_subfields(field, twin, spelled, code + twin)
        if "pinyin" in values:
            set_subfield(field, own, values["pinyin"], "a" + own, after="a")

    def _retag(self, record: Record, field: Field, tag: str) -> None:
        remove_field(record, field)
        usual = self.indicators.get(tag, "  ")
        if usual != self.indicators.get(field.tag, "  "):
            field.indicators = Indicators(*usual)
        field.tag = tag
        insert_field(record, field)

    @cached_property
    def codes(self) -> dict[str, str]:
        """Subfield codes by column."""
        return {c: p[1] for c, p in self.places.items() if re.fullmatch(r"\$[^9]", p)}

    @cached_property
    def _special_places(self) -> dict[str, str]:
        return {c: p for c, p in self.places.items() if p in ("$9", "ind1", "ind2")}


class PartBlock(SubfieldBlock):
    """One row for each set of repeated subfields, such as each review in a 962."""

    def read(self, reading: Reading) -> list[Row]:
        rows = []
        for field, address in self.fields(reading):
            for number, part in enumerate(read_parts(field, "".join(self.codes.values()))):
                if part:
                    row = {column: shown(part.get(code, "")) for column, code in self.codes.items()}
                    rows.append({**address, "part": number, **row})
                    self.derive(rows[-1])
        return rows

    def patch(self, record: Record, patches: Sequence[Patch], reading: Reading) -> None:
        codes = "".join(self.codes.values())
        for patch in last_part_first(patches):
            field = patch.field
            if field is None:
                field = make_field(self.tags[0], "  ")
                insert_field(record, field)
            values = None
            if patch.values is not None:
                values = {self.codes[c]: value for c, value in self.spelled(patch.values).items()}
            write_part(field, codes, patch.before.get("part", 0), values)
            if not field.subfields:
                remove_field(record, field)


def last_part_first(patches: Sequence[Patch]) -> list[Patch]:
    """An order in which removing one part does not renumber those still to be patched."""
    return sorted(patches, key=lambda patch: -patch.before.get("part", -1))
