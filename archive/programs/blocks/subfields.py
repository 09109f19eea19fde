"""The base of the blocks whose attributes are subfields, with one row for each field."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

from pymarc import Field, Indicators, Record

from archive.marc.fields.subfields import pinyin_code, set_subfield, set_subfields
from archive.marc.records import insert_field, make_field, remove_field
from archive.notation.folding import NON_SORTING_MARKS
from archive.notation.lengths import parse_length
from archive.notation.messages import attempt
from archive.notation.moments import Moment
from archive.programs.blocks.base import Block
from archive.programs.blocks.pinyin import free_pinyin_code, respell
from archive.programs.blocks.record_view import RecordView
from archive.programs.blocks.rows import Patch, Row, Values
from archive.programs.station_time import read_moment

_BLANK_INDICATORS = "  "
# A place such as "$a". Pinyin ("$9") is not one, because a record may keep it in another subfield.
_PLAIN_SUBFIELD = re.compile(r"\$(?P<code>[^9])")


def tidy_value(value: str) -> str:
    """Return a subfield's text as a row holds it: without non-sorting marks or outer spaces."""
    # The marks are control characters, so this quick test spares most values the search.
    if not value.isprintable():
        value = NON_SORTING_MARKS.sub("", value)
    return value.strip()


def standard_spelling(parse: Callable[[str], object], text: str) -> str:
    """Return a time or length as the format spells it, or as typed if ``parse`` cannot read it.

    A two-digit year also stays as typed, so that the record goes on warning of its century.
    """
    parsed = attempt(parse, text)
    if parsed is None or (isinstance(parsed, Moment) and parsed.is_century_guessed):
        return text
    return str(parsed)


class SubfieldBlock(Block):
    """One row for each field.

    A place is a subfield (``$a``), an indicator (``ind1``, ``ind2``), the ``tag``, or ``$9`` for
    the pinyin of ``$a`` in whichever subfield the record keeps it. An attribute that holds a list
    takes every occurrence of its subfield. One that holds text takes the first, and an edit leaves
    the others alone.

    For each of its ``dates``, the model may also have ``NAME_value`` and ``NAME_precision``. For
    each of its ``lengths``, it has ``NAME_seconds``. These hold what the text means.
    """

    # The indicators of a new field, by tag, where they are not blank.
    indicators: Mapping[str, str] = {}
    # Attributes that hold a running time.
    lengths: Sequence[str] = ()

    def read(self, view: RecordView) -> list[Row]:
        """Return a row for each field, with its texts and what they mean."""
        rows = []
        for field, row in self.own_fields(view):
            self._read_subfields(field, row)
            self._read_other_places(field, row)
            self.add_meanings(row)
            rows.append(row)
        return rows

    def add_meanings(self, row: Row) -> None:
        """Fill the attributes that hold what the row's texts mean, such as a length in seconds."""
        for attribute in self._dates_with_meanings:
            moment = attempt(read_moment, row[attribute])
            row[f"{attribute}_value"] = moment.day if moment else None
            row[f"{attribute}_precision"] = moment.precision if moment else ""
        for attribute in self.lengths:
            length = attempt(parse_length, row[attribute])
            row[f"{attribute}_seconds"] = length.total_seconds if length else None

    def patch(self, record: Record, patches: Sequence[Patch], view: RecordView) -> None:
        """Add, change or remove a field for each patch. A field that is left empty goes too."""
        for patch in patches:
            self.patch_field(record, patch, view)

    def patch_field(self, record: Record, patch: Patch, view: RecordView) -> Field | None:
        """Apply one patch. Return its field, or ``None`` if the record no longer has it."""
        field = patch.field
        if patch.values is None:
            assert field is not None
            remove_field(record, field)
            return None

        asked_tag = patch.values.get("tag")
        if field is None:
            tag = asked_tag or self.default_tag(view)
            field = make_field(tag, self.indicators.get(tag, _BLANK_INDICATORS))
            insert_field(record, field)
        elif asked_tag:
            self._change_tag(record, field, asked_tag)

        self.write(field, self.standardised(patch.values))
        if not field.subfields:
            remove_field(record, field)
            return None
        return field

    def default_tag(self, view: RecordView) -> str:
        """Return the tag of a new field for which the edit names none: the first one offered."""
        offered = list(self.choices.get("tag") or self.tags)
        return offered[0]

    def standardised(self, values: Values) -> dict[str, Any]:
        """Return the values with their dates and lengths spelled as the format spells them."""
        standard = dict(values)
        for attribute, value in values.items():
            if attribute in self._dates_with_meanings:
                standard[attribute] = standard_spelling(read_moment, value)
            elif attribute in self.lengths:
                standard[attribute] = standard_spelling(parse_length, value)
        return standard

    def write(self, field: Field, values: Values) -> None:
        """Put the values into the field. Subfields that they do not name stay as they are."""
        pinyin_held_in = pinyin_code(field)
        had_text = bool(field.get("a"))
        order = self.order_in(field)
        for attribute, place in self.places.items():
            if attribute not in values:
                continue
            value = values[attribute]
            if place == "ind1":
                field.indicator1 = value or " "
            elif place == "ind2":
                field.indicator2 = value or " "
            elif attribute in self.codes and attribute in self.lists:
                set_subfields(field, self.codes[attribute], value, order)
            elif attribute in self.codes:
                set_subfield(field, self.codes[attribute], value, order)

        # Only titles, notes, links, subjects and names have pinyin.
        if "200" <= field.tag < "800":
            self._write_pinyin(field, values, pinyin_held_in, had_text=had_text)

    def order_in(self, field: Field) -> str:
        """Return the subfield codes in the order by which new ones are placed in this field."""
        return self.code_order

    @cached_property
    def codes(self) -> dict[str, str]:
        """Return the subfield code of each attribute that is one plain subfield."""
        codes = {}
        for attribute, place in self.places.items():
            subfield = _PLAIN_SUBFIELD.fullmatch(place)
            if subfield:
                codes[attribute] = subfield["code"]
        return codes

    @cached_property
    def code_order(self) -> str:
        """Return those codes as ``places`` lists them, which is where new subfields are put."""
        return "".join(self.codes.values())

    def _read_subfields(self, field: Field, row: Row) -> None:
        # An import reads millions of fields, so each is gone through once, not once for each code.
        texts_by_code: dict[str, list[str]] = {}
        for code, value in field.subfields:
            texts_by_code.setdefault(code, []).append(tidy_value(value))
        for attribute, code in self.codes.items():
            texts = texts_by_code.get(code, ())
            if attribute in self.lists:
                row[attribute] = [text for text in texts if text]
            else:
                row[attribute] = texts[0] if texts else ""

    def _read_other_places(self, field: Field, row: Row) -> None:
        for attribute, place in self._other_places.items():
            if place == "$9":
                held_in = pinyin_code(field)
                row[attribute] = tidy_value(field.get(held_in, "")) if held_in else ""
            elif place == "ind1":
                row[attribute] = field.indicator1.strip()
            else:
                row[attribute] = field.indicator2.strip()

    def _write_pinyin(
        self, field: Field, values: Values, held_in: str | None, *, had_text: bool
    ) -> None:
        """Spell each changed subfield again. Pinyin that the edit itself supplies wins.

        ``held_in`` is the subfield that spelled ``$a`` before the edit, if any did, and
        ``had_text`` says whether there was an ``$a`` then.
        """
        code_for_a = held_in or free_pinyin_code(field)
        changed_codes = [code for attribute, code in self.codes.items() if attribute in values]
        pinyin_codes = {}
        for code in changed_codes:
            has_calis_twin = code.isalpha() and code.upper() in field
            if has_calis_twin:
                pinyin_codes[code] = code.upper()

        # A field that came without pinyin is not given any, unless it had no text either.
        gets_first_pinyin = not had_text and "pinyin" in self.places
        if "a" in changed_codes and (held_in or gets_first_pinyin):
            pinyin_codes["a"] = code_for_a

        for code, its_pinyin_code in pinyin_codes.items():
            respell(field, code, its_pinyin_code)
        if "pinyin" in values:
            set_subfield(field, code_for_a, values["pinyin"], "a" + code_for_a, after="a")

    def _change_tag(self, record: Record, field: Field, tag: str) -> None:
        """Move the field to its new tag. Its indicators stay unless that tag has others."""
        remove_field(record, field)
        usual = self.indicators.get(tag, _BLANK_INDICATORS)
        if usual != self.indicators.get(field.tag, _BLANK_INDICATORS):
            field.indicators = Indicators(*usual)
        field.tag = tag
        insert_field(record, field)

    @cached_property
    def _other_places(self) -> dict[str, str]:
        """Return the places that are pinyin or an indicator, by attribute."""
        return {
            attribute: place
            for attribute, place in self.places.items()
            if place in ("$9", "ind1", "ind2")
        }

    @cached_property
    def _dates_with_meanings(self) -> list[str]:
        """Return the dates that have a ``NAME_value``. Any other is kept exactly as it is typed."""
        return [attribute for attribute in self.dates if f"{attribute}_value" in self.attributes]
