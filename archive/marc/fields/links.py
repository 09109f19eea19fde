"""4xx links, which embed whole fields after ``$1`` or use flat ``$0``, ``$t`` and ``$v``.

Both are addressed here by the flat codes: ``0`` record number, ``t`` title, ``v`` volume.
"""

from itertools import pairwise

from pymarc import Field, Indicators, Subfield

from archive.marc.fields.subfields import set_subfield

# The subfield of the embedded 200 that each flat code stands for.
_EMBEDDED_CODES = {"t": "a", "v": "v"}


def read_link(field: Field, code: str) -> str:
    """Return the link's record number (``0``), title (``t``) or volume (``v``), or ``""``."""
    if _is_flat(field):
        return field.get(code, "")
    if code == "0":
        # An embedded control field is one subfield, which holds its tag and then its text.
        number = _find_embedded(field, "001")
        return field.subfields[number.start].value[3:] if number else ""
    title = _find_embedded(field, "200")
    if title is None:
        return ""
    for subfield in field.subfields[title]:
        if subfield.code == _EMBEDDED_CODES[code]:
            return subfield.value
    return ""


def write_link(field: Field, code: str, value: str) -> None:
    """Set one value, or remove it with ``""``, in the style that the field has.

    An empty field is filled by embedding.
    """
    if _is_flat(field):
        set_subfield(field, code, value, "0tv")
    elif code == "0":
        _write_embedded_number(field, value)
    else:
        _write_in_embedded_title(field, _EMBEDDED_CODES[code], value)


def host_link(number: str, title: str, span: str) -> Field:
    """Return a 463, by which a segment that is a program says where it lies in its host."""
    link = Field("463", Indicators(" ", "0"), [])
    for code, value in (("0", number), ("t", title), ("v", span)):
        write_link(link, code, value)
    return link


def _is_flat(field: Field) -> bool:
    return bool(field.subfields) and "1" not in field


def _find_embedded(field: Field, tag: str) -> slice | None:
    """Return where an embedded field lies among the subfields, from its ``$1`` up to the next."""
    starts = [index for index, (code, _) in enumerate(field.subfields) if code == "1"]
    for start, end in pairwise([*starts, len(field.subfields)]):
        if field.subfields[start].value.startswith(tag):
            return slice(start, end)
    return None


def _write_embedded_number(field: Field, number: str) -> None:
    place = _find_embedded(field, "001")
    if place and number:
        field.subfields[place.start] = Subfield("1", "001" + number)
    elif place:
        del field.subfields[place.start]
    elif number:
        field.subfields.insert(0, Subfield("1", "001" + number))


def _write_in_embedded_title(field: Field, code: str, value: str) -> None:
    place = _find_embedded(field, "200")
    if place:
        opening, *subfields = field.subfields[place]
    else:
        end = len(field.subfields)
        place = slice(end, end)
        opening, subfields = Subfield("1", "2001 "), []
    title = Field("200", subfields=subfields)
    set_subfield(title, code, value, "av")
    # An embedded field that is left empty goes, with its $1.
    field.subfields[place] = [opening, *title.subfields] if title.subfields else []
