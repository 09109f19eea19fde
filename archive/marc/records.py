"""pymarc records, and the packed text they are stored as.

The packed form is ISO 2709 without the directory: the leader, then for each field 0x1E, its tag
and its content. It keeps every order, and export needs only to count bytes.
"""

from collections.abc import Iterable
from itertools import groupby

from pymarc import Field, Indicators, Leader, Record, Subfield

FIELD_END = "\x1e"
SUBFIELD_START = "\x1f"


def is_control_tag(tag: str) -> bool:
    """Return whether the tag is 000 to 009, whose fields have no indicators or subfields."""
    return tag < "010" and tag.isdigit()


def make_record(leader: str, fields: Iterable[Field]) -> Record:
    """Return a record with exactly this leader and these fields."""
    record = Record(fields=list(fields))
    # Given to the constructor, a leader would have its "450 " turned into MARC 21's "4500".
    record.leader = Leader(leader)
    return record


def make_field(tag: str, indicators: str, subfields: Iterable[tuple[str, str]] = ()) -> Field:
    """Return a data field, from its two indicators and its pairs of code and value.

    >>> make_field("200", "1 ", [("a", "长江")])["a"]
    '长江'
    """
    return Field(tag, Indicators(*indicators), [Subfield(*pair) for pair in subfields])


def indicators_of(field: Field) -> str:
    """Return the field's two indicators as one string."""
    return field.indicator1 + field.indicator2


def pack_field(field: Field) -> str:
    """Return one field in packed form: its tag, and then its content as in ISO 2709."""
    if field.control_field:
        return field.tag + (field.data or "")
    head = field.tag + "".join(field.indicators or ())
    subfields = [code + value for code, value in field.subfields]
    return SUBFIELD_START.join([head, *subfields])


def pack(record: Record) -> str:
    """Return the record as the packed text that the catalog stores and a ``Writer`` takes."""
    return FIELD_END.join([str(record.leader), *map(pack_field, record.fields)])


def unpack_field(packed: str) -> Field:
    """Return the field that ``pack_field`` packed."""
    tag = packed[:3]
    if is_control_tag(tag):
        return Field(tag, data=packed[3:])
    parts = packed[5:].split(SUBFIELD_START)[1:]
    subfields = [Subfield(part[0], part[1:]) for part in parts]
    return Field(tag, Indicators(packed[3], packed[4]), subfields)


def unpack(packed: str) -> Record:
    """Return the record that ``pack`` packed."""
    leader, *fields = packed.split(FIELD_END)
    return make_record(leader, map(unpack_field, fields))


def first_value(record: Record, tag: str, code: str) -> str:
    """Return the first value of this subfield that is not blank, stripped, or else ``""``."""
    for field in record.fields:
        if field.tag == tag:
            for found, value in field.subfields:
                if found == code and value.strip():
                    return value.strip()
    return ""


def control_value(record: Record, tag: str) -> str:
    """Return the text of the first control field with this tag, stripped, or else ``""``."""
    field = record.get(tag)
    return (field.data or "").strip() if field is not None else ""


def set_control(record: Record, tag: str, data: str) -> None:
    """Set the text of the first control field with this tag, adding the field if there is none."""
    field = record.get(tag)
    if field is None:
        insert_field(record, Field(tag, data=data))
    else:
        field.data = data


def set_leader(record: Record, position: int, code: str) -> None:
    """Put a code at one position of the leader, counted from 0."""
    leader = str(record.leader)
    record.leader = Leader(leader[:position] + code + leader[position + 1 :])


def insert_field(record: Record, field: Field) -> None:
    """Add a field after its namesakes, or else in tag order, without moving any other."""
    record.fields.insert(_place_for(field.tag, record.fields), field)


def insert_fields(record: Record, fields: Iterable[Field]) -> None:
    """Add each field as ``insert_field`` would, but quickly even if thousands have one tag."""
    for tag, namesakes in groupby(fields, key=lambda field: field.tag):
        place = _place_for(tag, record.fields)
        record.fields[place:place] = namesakes


def _place_for(tag: str, fields: list[Field]) -> int:
    namesakes = [index for index, field in enumerate(fields) if field.tag == tag]
    if namesakes:
        return namesakes[-1] + 1
    for index, field in enumerate(fields):
        # A local tag such as FMT may stand anywhere, and says nothing about the order.
        if field.tag.isdigit() and field.tag > tag:
            return index
    return len(fields)


def remove_field(record: Record, field: Field) -> None:
    """Remove this very field from the record, and no other that is equal to it."""
    record.fields = [other for other in record.fields if other is not field]


def standard_leader(leader: str) -> str:
    """Return the leader with the digits that describe the ISO 2709 structure put right."""
    length = leader[:5] if leader[:5].isdigit() else "00000"
    base_address = leader[12:17] if leader[12:17].isdigit() else "00000"
    # "22" gives the lengths of indicators and subfield codes, and "450" those of a directory entry.
    return f"{length}{leader[5:10]}22{base_address}{leader[17:20]}450{leader[23]}"
