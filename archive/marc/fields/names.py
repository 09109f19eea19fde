"""The parts of a heading for a person, a body or a meeting (600 to 602, and 7xx).

CALIS writes a meeting as ``$a奥运会$d(第24届 :$f1988 :$e首尔)``, with its punctuation inside the
subfields. Here that punctuation is taken off for reading, and put on again for writing.
"""

import re
from collections.abc import Mapping, Sequence

from pymarc import Field, Subfield

from archive.marc.fields.subfields import set_subfield
from archive.notation.folding import NON_SORTING_MARKS

# A meeting's number, date and place, in their order.
MEETING_CODES = "dfe"
# Between the levels of a body: 国务院 / 办公厅.
LEVEL_SEPARATOR = " / "
_BODY_TAGS = ("601", "710", "711", "712")
_SUBDIVISION_CODES = "xyzj"

_TYPED_LEVEL_SEPARATOR = re.compile(r"\s+[/／]\s+|(?<=[㐀-鿿])[/／](?=[㐀-鿿])")
# Printed rules show the blank before the colon as "#".
_CLOSING_MARK = re.compile(r"(?:#?[:：]|[,，])$")
_NAME_OF_A_MEETING = re.compile("(?:会议|大会|讨会|论会|谈会|览会|运动会|运会|论坛|节|赛|展)$")
_JURISDICTION = re.compile(
    r"(?:.{1,3}国|.{1,12}[省市县区州旗盟镇乡](?<!同盟|联盟))(?: ?[(（].*[)）])?"
)


def names_a_body(field: Field) -> bool:
    """Return whether the field is for a body or a meeting."""
    return field.tag in _BODY_TAGS


def has_meeting(field: Field) -> bool:
    """Return whether the field names a meeting, or a body's meeting with its number or place."""
    return names_a_body(field) and (field.indicator1 == "1" or "d" in field or "e" in field)


def bare(text: str) -> str:
    """Return a part of a heading without the punctuation that joins it to the others.

    ``(第24届 :`` gives ``第24届``. Brackets that belong to the text stay, as in ``汉城(首尔)``.
    """
    text = _CLOSING_MARK.sub("", NON_SORTING_MARKS.sub("", text).strip()).strip()
    if text.startswith(("(", "（")):
        text = text[1:] if _depth(text) > 0 or _is_one_bracket(text) else text
    if text.endswith((")", "）")) and _depth(text) < 0:
        text = text[:-1]
    return text.strip()


def _depth(text: str) -> int:
    """Return how many more brackets the text opens than it closes."""
    return len(re.findall("[(（]", text)) - len(re.findall("[)）]", text))


def _is_one_bracket(text: str) -> bool:
    """Return whether the bracket that opens the text is closed only at its end."""
    depth = 0
    for character in text[:-1]:
        depth += _depth(character)
        if depth == 0:
            return False
    return True


def meeting_parts(field: Field) -> dict[str, str]:
    """Return the number, date and place without their punctuation, by subfield code."""
    return {code: bare(field.get(code, "")) for code in MEETING_CODES}


def write_meeting(field: Field, parts: Mapping[str, str], order: str) -> None:
    """Write the number, date and place with CALIS's punctuation. An empty one is removed."""
    stated = [code for code in MEETING_CODES if parts[code]]
    for code in MEETING_CODES:
        text = parts[code]
        if text:
            opening = "(" if code == stated[0] else ""
            closing = ")" if code == stated[-1] else " :"
            text = opening + text + closing
        set_subfield(field, code, text, order)
    # A received field may have them in another order, which the brackets would not fit.
    indexes = [
        index for index, subfield in enumerate(field.subfields) if subfield.code in MEETING_CODES
    ]
    in_order = sorted((field.subfields[index] for index in indexes), key=_place_in_meeting)
    for index, subfield in zip(indexes, in_order, strict=True):
        field.subfields[index] = subfield


def _place_in_meeting(subfield: Subfield) -> int:
    return MEETING_CODES.index(subfield.code)


def split_levels(text: str) -> list[str]:
    """Return the levels of a subordinate body: ``国务院/办公厅`` has two, ``A/V`` one."""
    levels = [level.strip() for level in _TYPED_LEVEL_SEPARATOR.split(text)]
    return [level for level in levels if level]


def is_called_a_meeting(name: str) -> bool:
    """Return whether the name ends as that of a conference, festival or contest does."""
    return bool(_NAME_OF_A_MEETING.search(name))


def is_jurisdiction(name: str) -> bool:
    """Return whether the name is like that of a country, province, city or district."""
    return bool(_JURISDICTION.fullmatch(name))


def heading_text(field: Field) -> str:
    """Return a name or subject as CALIS prints it, with its subdivisions in the field's order.

    For example ``奥运会 (第24届 : 1988 : 首尔) - 史料`` and ``马克·吐温 (Twain, Mark), 1835-1910``.
    """
    if names_a_body(field):
        name = _body_text(field)
    elif field.tag in ("600", "602") or field.tag.startswith("7"):
        name = _person_text(field)
    else:
        name = " ; ".join(_texts(field, "a"))
    return " - ".join(text for text in [name, *_texts(field, _SUBDIVISION_CODES)] if text)


def _person_text(field: Field) -> str:
    name = ", ".join(_texts(field, "ab"))
    additions = [bare(text) for text in _texts(field, "dcg")]
    dates = bare(field.get("f", ""))
    text = name + _in_brackets(additions, ", ")
    return f"{text}, {dates}" if dates else text


def _body_text(field: Field) -> str:
    """Each level is followed by its own additions, which for a meeting are its number and so on."""
    levels: list[tuple[str, list[str]]] = []
    for code, value in field.subfields:
        if code in "ab":
            levels.append((_without_closing_mark(value), []))
        elif code in "cdef" and levels:
            levels[-1][1].append(bare(value))
    return LEVEL_SEPARATOR.join(name + _in_brackets(added, " : ") for name, added in levels if name)


def _in_brackets(texts: Sequence[str], separator: str) -> str:
    joined = separator.join(text for text in texts if text)
    return f" ({joined})" if joined else ""


def _texts(field: Field, codes: str) -> list[str]:
    texts = [_without_closing_mark(value) for code, value in field.subfields if code in codes]
    return [text for text in texts if text]


def _without_closing_mark(text: str) -> str:
    return NON_SORTING_MARKS.sub("", text).strip().rstrip(",， ")
