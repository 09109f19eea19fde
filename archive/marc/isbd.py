"""A record as an ISBD card, with the areas and punctuation of the CALIS rules."""

from dataclasses import dataclass

from pymarc import Field, Record

from archive.marc.fields.standard_numbers import with_small_codes
from archive.notation.folding import NON_SORTING_MARKS

# The mark before each subfield, by tag. "[]" and "()" put it in those brackets instead.
_MARKS = {
    "200": {"a": " ; ", "b": "[]", "c": " . ", "d": " = ", "e": " : ", "f": " / ", "g": " ; ",
            "h": " . ", "i": " . "},
    "205": {"a": ", ", "b": ", ", "d": " = ", "f": " / ", "g": " ; "},
    "210": {"a": " ; ", "c": " : ", "d": ", "},
    "manufacture": {"e": " ; ", "g": " : ", "h": ", "},
    "215": {"a": ", ", "c": " : ", "d": " ; ", "e": " + "},
    "225": {"a": " . ", "d": " = ", "e": " : ", "f": " / ", "h": " . ", "i": " . ", "x": ", ",
            "v": " ; "},
    "number": {"a": " ", "b": "()", "d": " : "},
}  # fmt: skip
_AREA_SEPARATOR = ". -- "
_NUMBER_NAMES = {"010": "ISBN", "011": "ISSN", "016": "ISRC"}


@dataclass(frozen=True)
class Card:
    """The text of a card. ``title`` and ``physical`` are the two paragraphs of its description."""

    title: str
    physical: str
    notes: list[str]
    numbers: list[str]


def card_of(record: Record, *, extended: bool) -> Card:
    """Return the record's card. ``extended`` says that 015 is the Nanjing format's ISRC."""
    series = " ".join(f"({text})" for text in _areas(record, "225"))
    return Card(
        title=_join(_areas(record, "200", "205", "210")),
        physical=_join([*_areas(record, "215"), series]),
        notes=_notes(record),
        numbers=_numbers(record, extended),
    )


def _areas(record: Record, *tags: str) -> list[str]:
    areas = []
    for tag in tags:
        for field in record.get_fields(tag):
            text = _punctuate(field, _MARKS[tag])
            if tag == "210":
                text = f"{text} {_manufacture(field)}".strip()
            if text:
                areas.append(text)
    return areas


def _manufacture(field: Field) -> str:
    """Return the place, name and date of manufacture in 210, which stand in round brackets."""
    text = _punctuate(field, _MARKS["manufacture"])
    return f"({text})" if text and not text.startswith("(") else text


def _notes(record: Record) -> list[str]:
    """Return the text of each 3xx but the summary, 330."""
    notes: list[str] = []
    for field in record.fields:
        if field.tag.startswith("3") and field.tag != "330":
            notes.extend(_plain(text) for text in field.get_subfields("a"))
    return [note for note in notes if note]


def _numbers(record: Record, extended: bool) -> list[str]:
    names = dict(_NUMBER_NAMES)
    if extended:
        names["015"] = "ISRC"
    numbers = []
    for field in map(with_small_codes, record.get_fields(*names)):
        text = _punctuate(field, _MARKS["number"])
        if not text:
            continue
        # A field without $a holds only a price or the like, which is not to be called an ISBN.
        name = names[field.tag]
        if field.get("a") and not text.startswith(name):
            text = f"{name} {text}"
        numbers.append(text)
    return numbers


def _join(areas: list[str]) -> str:
    text = _AREA_SEPARATOR.join(area for area in areas if area)
    # An area that ends in a full stop does not get a second one.
    return text.replace("." + _AREA_SEPARATOR, _AREA_SEPARATOR)


def _plain(value: str) -> str:
    return NON_SORTING_MARKS.sub("", value).strip()


def _punctuate(field: Field, marks: dict[str, str]) -> str:
    """Return the subfields that ``marks`` lists as one text, each after its mark."""
    text = ""
    previous_code = ""
    for subfield in field.subfields:
        mark = marks.get(subfield.code)
        value = _plain(subfield.value)
        if mark is None or not value:
            continue
        if mark in ("[]", "()"):
            text += f" {mark[0]}{value.strip(mark)}{mark[1]}"
        else:
            # A part's name follows its number after a comma.
            if previous_code == "h" and subfield.code == "i":
                mark = ", "
            # Any element may have a parallel one, which is typed with its "=".
            if value.startswith("="):
                mark = " = "
            if text:
                text += mark
            # Some records type the "=" themselves.
            text += value.removeprefix(mark.strip()).lstrip()
        previous_code = subfield.code
    return text.strip()
