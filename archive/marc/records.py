"""pymarc records, and the packed text they are stored as.

The packed form is ISO 2709 without the directory: the leader, then for each field 0x1E, its tag
and its content. It keeps every order, and export needs only to count bytes.
"""

from collections.abc import Iterable

from pymarc import Field, Indicators, Leader, Record, Subfield

FIELD_END = "\x1e"
SUBFIELD_START = "\x1f"


def is_control_tag(tag: str) -> bool:
    return tag < "010" and tag.isdigit()


def make_record(leader: str, fields: Iterable[Field]) -> Record:
    record = Record(fields=list(fields))
    # Given to the constructor, a leader would have its "450 " turned into MARC 21's "4500".
    record.leader = Leader(leader)
    return record


def make_field(tag: str, indicators: str, subfields: Iterable[tuple[str, str]] = ()) -> Field:
    return Field(tag, Indicators(*indicators), [Subfield(*pair) for pair in subfields])


def indicators_of(field: Field) -> str:
    return field.indicator1 + field.indicator2


def pack_field(field: Field) -> str:
    if field.control_field:
        return field.tag + (field.data or "")
    head = field.tag + "".join(field.indicators or ())
    return SUBFIELD_START.join([head, *map("".join, field.subfields)])


def pack(record: Record) -> str:
    return FIELD_END.join([str(record.leader), *map(pack_field, record.fields)])


def unpack_field(packed: str) -> Field:
    tag = packed[:3]
    if is_control_tag(tag):
        return Field(tag, data=packed[3:])
    parts = packed[5:].split(SUBFIELD_START)[1:]
    return Field(tag, Indicators(packed[3], packed[4]), [Subfield(p[0], p[1:]) for p in parts])


def unpack(packed: str) -> Record:
    leader, *fields = packed.split(FIELD_END)
    return make_record(leader, map(unpack_field, fields))


def first_value(record: Record, tag: str, code: str) -> str:
    """The first value of a subfield that is not blank, stripped; else ``""``."""
    for field in record.fields:
        if field.tag == tag:
            for found, value in field.subfields:
                if found == code and value.strip():
                    return value.strip()
    return ""


def control_value(record: Record, tag: str) -> str:
    field = record.get(tag)
    return (field.data or "").strip() if field is not None else ""


def set_control(record: Record, tag: str, data: str) -> None:
    field = record.get(tag)
    if field is None:
        insert_field(record, Field(tag, data=data))
    else:
        field.data = data


def set_leader(record: Record, position: int, code: str) -> None:
    leader = str(record.leader)
    record.leader = Leader(leader[:position] + code + leader[position + 1 :])


def insert_field(record: Record, field: Field) -> None:
    """Add a field after its namesakes, or else in tag order, without moving any other."""
    tags = [other.tag for other in record.fields]
    if field.tag in tags:
        index = len(tags) - tags[::-1].index(field.tag)
    else:
        later = (i for i, tag in enumerate(tags) if tag.isdigit() and tag > field.tag)
        index = next(later, len(tags))
    record.fields.insert(index, field)


def remove_field(record: Record, field: Field) -> None:
    record.fields = [other for other in record.fields if other is not field]


def standard_leader(leader: str) -> str:
    """The leader with the digits that describe the ISO 2709 structure put right."""
    length, base = (part if part.isdigit() else "00000" for part in (leader[:5], leader[12:17]))
    return f"{length}{leader[5:10]}22{base}{leader[17:20]}450{leader[23]}"
