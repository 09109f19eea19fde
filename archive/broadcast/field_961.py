"""Reading and changing the airings in a record's 961 fields.

One field holds a first run and any number of reruns, which are its parts:

=================  ======  =======  ======
Part               Time    Channel  Column
=================  ======  =======  ======
0, the first run   ``$a``  ``$b``   ``$c``
1 and up, reruns   ``$d``  ``$e``   ``$f``
=================  ======  =======  ======

They all share the length in ``$g``, so an airing of another length needs another field.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from pymarc import Field, Record

from archive.broadcast.timing import ALREADY_LISTED, AiringKey, Period, airing_key, period_of
from archive.marc.dialects import is_partners
from archive.marc.fields.groups import append_parts, read_parts, remove_parts, write_part
from archive.marc.fields.subfields import set_subfield
from archive.marc.records import insert_field, make_field
from archive.notation.lengths import parse_length
from archive.notation.messages import ArchiveError, Message, attempt
from archive.programs.blocks.subfields import tidy_value

# The number of the part.
FIRST_RUN = 0

# The codes are in the order of the attributes.
_ATTRIBUTES = ("time", "channel_name", "column")
_FIRST_RUN_CODES = "abc"
_RERUN_CODES = "def"
_SUBFIELD_ORDER = "abcdefg"


class Part(NamedTuple):
    """One airing in a 961. ``texts`` holds its ``time``, ``channel_name`` and ``column``."""

    field: Field
    number: int
    texts: dict[str, str]


def own_961s(record: Record) -> list[Field]:
    """Return the 961s that tell of this station's airings, and not of a partner's."""
    return [field for field in record.get_fields("961") if not is_partners(field)]


def parts_of(field: Field) -> list[Part]:
    """Return the airings in a 961. An empty part is left out, but still takes up its number."""
    parts = [Part(field, FIRST_RUN, _read_texts(field, _FIRST_RUN_CODES))]
    for number, rerun in enumerate(read_parts(field, _RERUN_CODES), start=1):
        parts.append(Part(field, number, _read_texts(rerun, _RERUN_CODES)))
    return [part for part in parts if any(part.texts.values())]


def _read_texts(subfields: Field | Mapping[str, str], codes: str) -> dict[str, str]:
    return {
        attribute: tidy_value(subfields.get(code, ""))
        for attribute, code in zip(_ATTRIBUTES, codes, strict=True)
    }


def _all_parts(record: Record) -> list[Part]:
    parts = []
    for field in own_961s(record):
        parts += parts_of(field)
    return parts


def change_part(field: Field, number: int, values: Mapping[str, str]) -> None:
    """Write the given values into one part. A ``length`` changes that of the whole field."""
    codes = _FIRST_RUN_CODES if number == FIRST_RUN else _RERUN_CODES
    texts_by_code = {}
    for attribute, code in zip(_ATTRIBUTES, codes, strict=True):
        if attribute in values:
            texts_by_code[code] = values[attribute]

    if number == FIRST_RUN:
        for code, text in texts_by_code.items():
            set_subfield(field, code, text, _SUBFIELD_ORDER)
    elif texts_by_code:
        write_part(field, _RERUN_CODES, number - 1, texts_by_code)
    if "length" in values:
        set_subfield(field, "g", values["length"], _SUBFIELD_ORDER)


def remove_from(field: Field, numbers: Collection[int]) -> None:
    """Take the parts with these numbers out of a 961. That renumbers the reruns which stay."""
    if FIRST_RUN in numbers:
        change_part(field, FIRST_RUN, dict.fromkeys(_ATTRIBUTES, ""))
    reruns = {number - 1 for number in numbers if number != FIRST_RUN}
    if reruns:
        remove_parts(field, _RERUN_CODES, reruns)


def add_airings(record: Record, additions: Sequence[Mapping[str, str]]) -> None:
    """Put each airing in the last 961 that has its length and room for it, or else in a new one.

    Of those that state no ``kind``, the earliest is the first run if it is earlier than all others,
    and the former first run becomes a rerun. Raises ``ArchiveError`` if one is empty, or is in the
    record already. The time that this takes grows only linearly with their number.
    """
    if not additions:
        return
    held = [part.texts for part in _all_parts(record)]
    _refuse_empty_and_doubled(held, additions)
    earliest = _new_first_run(record, additions)
    if earliest is not None:
        _demote_first_run(record)

    reruns_by_length: dict[object, list[Mapping[str, str]]] = defaultdict(list)
    for values in additions:
        if values is earliest or values.get("kind") == "first":
            _add_first_run(record, values)
        else:
            reruns_by_length[_length_key(values.get("length", ""))].append(values)

    last_of_length = {_length_key(field.get("g", "")): field for field in own_961s(record)}
    new_fields = []
    for key, reruns in reruns_by_length.items():
        field = last_of_length.get(key)
        if field is None:
            field = _empty_field(reruns[0].get("length", ""))
            new_fields.append(field)
        _append_reruns(field, reruns)
    _insert_together(record, new_fields)


def promote_earliest_rerun(record: Record, marked: Collection[AiringKey] = ()) -> None:
    """Make the earliest rerun the first run, if it is clearly earlier than all other airings.

    One that is ``marked`` as a rerun stays one.
    """
    parts = _all_parts(record)
    rerun = _earliest([part for part in parts if part.number != FIRST_RUN])
    if rerun is None or airing_key(rerun.texts) in marked:
        return
    if _is_earliest(rerun.texts["time"], [part for part in parts if part is not rerun]):
        remove_from(rerun.field, [rerun.number])
        _demote_first_run(record)
        _add_first_run(record, {**rerun.texts, "length": rerun.field.get("g", "").strip()})


def remove_emptied(record: Record, fields: Iterable[Field]) -> None:
    """Remove those of the fields that now hold nothing but a length."""
    emptied = {id(field) for field in fields if _holds_only_a_length(field)}
    record.fields = [field for field in record.fields if id(field) not in emptied]


def _holds_only_a_length(field: Field) -> bool:
    return all(code == "g" for code, text in field.subfields if text)


def _texts_in(values: Mapping[str, str]) -> dict[str, str]:
    return {attribute: values.get(attribute, "") for attribute in _ATTRIBUTES}


def _refuse_empty_and_doubled(
    held: Sequence[Mapping[str, str]], additions: Sequence[Mapping[str, str]]
) -> None:
    taken = {airing_key(texts) for texts in held}
    for texts in map(_texts_in, additions):
        if not any(texts.values()):
            raise ArchiveError(Message("An airing needs a time or a channel."))
        key = airing_key(texts)
        if key.instant and key in taken:
            raise ArchiveError(ALREADY_LISTED)
        taken.add(key)


def _new_first_run(
    record: Record, additions: Sequence[Mapping[str, str]]
) -> Mapping[str, str] | None:
    """Return the addition that its time makes the first run, if there is one."""
    unstated = [values for values in additions if not values.get("kind")]
    if not unstated:
        return None
    dated = [(period, each) for each in unstated if (period := period_of(each.get("time", "")))]
    earliest = min(dated, key=itemgetter(0))[1] if dated else unstated[0]

    others = _all_parts(record)
    for values in additions:
        if values.get("kind"):
            number = FIRST_RUN if values["kind"] == "first" else FIRST_RUN + 1
            others.append(Part(_empty_field(""), number, _texts_in(values)))
    return earliest if _is_earliest(earliest.get("time", ""), others) else None


def _add_first_run(record: Record, values: Mapping[str, str]) -> None:
    length = values.get("length", "")
    for field in reversed(own_961s(record)):
        has_first_run = any(field.get(code, "").strip() for code in _FIRST_RUN_CODES)
        if not has_first_run and _length_key(field.get("g", "")) == _length_key(length):
            break
    else:
        field = _empty_field(length)
        insert_field(record, field)
    change_part(field, FIRST_RUN, _texts_in(values))


def _demote_first_run(record: Record) -> None:
    """Make the earliest first run, if there is one, a rerun in the same field."""
    first_run = _earliest([part for part in _all_parts(record) if part.number == FIRST_RUN])
    if first_run:
        remove_from(first_run.field, [FIRST_RUN])
        _append_reruns(first_run.field, [first_run.texts])


def _append_reruns(field: Field, reruns: Sequence[Mapping[str, str]]) -> None:
    parts = [dict(zip(_RERUN_CODES, _texts_in(each).values(), strict=True)) for each in reruns]
    append_parts(field, _RERUN_CODES, parts)


def _earliest(parts: list[Part]) -> Part | None:
    """Return the earliest of the parts that have a date."""
    earliest: Part | None = None
    earliest_period: Period | None = None
    for part in parts:
        period = period_of(part.texts["time"])
        if period and (earliest_period is None or period < earliest_period):
            earliest, earliest_period = part, period
    return earliest


def _is_earliest(time: str, others: Sequence[Part]) -> bool:
    """Return whether an airing at this time is clearly earlier than all the others."""
    if not others:
        return True
    period = period_of(time)
    if period is None:
        return False
    for part in others:
        other = period_of(part.texts["time"])
        if other is None:
            # A first run without a date keeps its place. A rerun without one is passed over.
            if part.number == FIRST_RUN:
                return False
        elif other.start < period.end or other.start == period.start:
            return False
    return True


def _empty_field(length: str) -> Field:
    return make_field("961", "  ", [("g", length)] if length else [])


def _insert_together(record: Record, fields: Sequence[Field]) -> None:
    if not fields:
        return
    insert_field(record, fields[0])
    after = 1 + next(index for index, field in enumerate(record.fields) if field is fields[0])
    record.fields[after:after] = fields[1:]


def _length_key(text: str) -> object:
    """Return what is equal for two spellings of one length."""
    length = attempt(parse_length, text.strip())
    return length.total_seconds if length else text.strip()
