"""A record as an ISBD card, with the areas and punctuation of the CALIS rules."""

from dataclasses import dataclass

from pymarc import Field, Record

from archive.notation.folding import NON_SORTING_MARKS

# The mark before each subfield, by tag. "[]" puts it in brackets.
_MARKS = {
    "200": {"a": " ; ", "b": "[]", "c": " . ", "d": " = ", "e": " : ", "f": " / ", "g": " ; ",
            "h": " . ", "i": " . "},
    "205": {"a": ", ", "b": ", ", "d": " = ", "f": " / ", "g": " ; "},
    "210": {"a": " ; ", "c": " : ", "d": ", "},
    "215": {"a": ", ", "c": " : ", "d": " ; ", "e": " + "},
    "225": {"a": " . ", "d": " = ", "e": " : ", "f": " / ", "h": " . ", "i": " . ", "x": ", ",
            "v": " ; "},
    "number": {"a": " ", "b": "()", "d": " : "},
}  # fmt: skip
_AREA = ". -- "


@dataclass(frozen=True)
class Card:
    """``title`` and ``physical`` are the two paragraphs of the description."""

    title: str
    physical: str
    notes: list[str]
    numbers: list[str]


def card_of(record: Record, *, extended: bool) -> Card:
    def areas(*tags: str) -> list[str]:
        return [text for tag in tags for f in record.get_fields(tag) if (text := _area(f, tag))]

    series = " ".join(f"({text})" for text in areas("225"))
    names = {"010": "ISBN", "011": "ISSN", "016": "ISRC"} | ({"015": "ISRC"} if extended else {})
    numbers = [
        text if text.startswith(names[f.tag]) or not f.get("a") else f"{names[f.tag]} {text}"
        for f in record.get_fields(*names)
        if (text := _area(f, "number"))
    ]
    notes = [
        _plain(text)
        for field in record.fields
        if field.tag.startswith("3") and field.tag != "330"
        for text in field.get_subfields("a")
    ]
    physical = _join([*areas("215"), series])
    return Card(_join(areas("200", "205", "210")), physical, list(filter(None, notes)), numbers)


def _join(areas: list[str]) -> str:
    return _AREA.join(filter(None, areas)).replace("." + _AREA, _AREA)


def _plain(value: str) -> str:
    return NON_SORTING_MARKS.sub("", value).strip()


def _area(field: Field, kind: str) -> str:
    text, previous = "", ""
    for code, value in field.subfields:
        mark, value = _MARKS[kind].get(code), _plain(value)
        if mark is None or not value:
            continue
        if mark in ("[]", "()"):
            text += f" {mark[0]}{value.strip(mark)}{mark[1]}"
        else:
            # A part's name follows its number after a comma. Some records type the "=" themselves.
            mark = ", " if previous + code == "hi" else mark
            text += (mark if text else "") + value.removeprefix(mark.strip()).lstrip()
        previous = code
    return text.strip()
