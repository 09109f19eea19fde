"""What follows by itself when a whole record is edited as text, as it does in the editor."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from pymarc import Field, Record

from archive.marc.fields.subfields import pinyin_code
from archive.marc.records import insert_fields, pack_field
from archive.notation.messages import Message
from archive.programs.blocks.pinyin import free_pinyin_code, respell
from archive.programs.blocks.registry import block_for
from archive.programs.blocks.series_links import follow_series, links_wanted
from archive.programs.write.coded_dates import DatesOfRecord, follow_dates


class _TypedField(NamedTuple):
    """A field that was changed, with what it was before, or one that is new."""

    field: Field
    former: Field | None


def follow_typed_changes(before: Record, record: Record, profile: str) -> list[Message]:
    """Bring pinyin, the order of new fields, links to sets and the dates in 100 up to date.

    Whatever the person typed in those places stays. Return a notice for each thing that was done.
    """
    typed = list(_typed_fields(before, record))
    notices = []

    respelled = [each.field for each in typed if _refresh_pinyin(each, before)]
    if respelled:
        notices.append(
            Message("The pinyin in %(tags)s was brought up to date.", tags=_tags(respelled))
        )

    moved = _put_in_order(record, [each.field for each in typed if each.former is None])
    if moved:
        notices.append(Message("New fields were put in order: %(tags)s.", tags=_tags(moved)))

    if _follow_series(before, record, typed):
        notices.append(Message("The link to the set follows 225."))
    if follow_dates(record, profile, DatesOfRecord.of(before, profile)):
        notices.append(Message("The date in 100 follows the corrected date."))
    return notices


def _tags(fields: Sequence[Field]) -> str:
    return ", ".join(sorted({field.tag for field in fields}))


def _typed_fields(before: Record, record: Record) -> Iterator[_TypedField]:
    """Yield the fields that differ. One that was only moved is not among them."""
    old_lines = [pack_field(field) for field in before.fields]
    new_lines = [pack_field(field) for field in record.fields]
    known, kept = set(old_lines), set(new_lines)
    differences = SequenceMatcher(None, old_lines, new_lines).get_opcodes()
    for action, old_start, old_end, new_start, new_end in differences:
        if action == "equal":
            continue
        # A line was changed if it stands where one with its tag has gone.
        gone = defaultdict(list)
        for index in range(old_start, old_end):
            if old_lines[index] not in kept:
                gone[before.fields[index].tag].append(before.fields[index])
        for index in range(new_start, new_end):
            field = record.fields[index]
            if new_lines[index] not in known:
                yield _TypedField(field, gone[field.tag].pop(0) if gone[field.tag] else None)


def _refresh_pinyin(typed: _TypedField, before: Record) -> bool:
    """Spell again what has changed under an unchanged pinyin, and spell a new title or name."""
    field = typed.field
    if not "200" <= field.tag < "800" or field.tag.startswith("4"):
        return False
    as_typed = pack_field(field)
    for code, its_pinyin_code in _spelled_codes(field).items():
        if _is_stale(field, code, its_pinyin_code, before):
            respell(field, code, its_pinyin_code)
    block = block_for(field.tag)
    if typed.former is None and block and "pinyin" in block.places and not pinyin_code(field):
        respell(field, "a", free_pinyin_code(field))
    return pack_field(field) != as_typed


def _spelled_codes(field: Field) -> dict[str, str]:
    """Return the code of each subfield that has pinyin, with the code that holds it."""
    spelled = {code.lower(): code for code, _value in field.subfields if code.isupper()}
    held_in = pinyin_code(field)
    if held_in:
        spelled["a"] = held_in
    return {code: twin for code, twin in spelled.items() if code in field}


def _is_stale(field: Field, code: str, its_pinyin_code: str, before: Record) -> bool:
    """Return whether this pinyin stood beside other text before. The line may be a copy."""
    pinyin = field.get_subfields(its_pinyin_code)
    texts_before = [
        old.get_subfields(code)[: len(pinyin)]
        for old in before.fields
        if not old.control_field and old.get_subfields(its_pinyin_code) == pinyin
    ]
    return bool(texts_before) and field.get_subfields(code)[: len(pinyin)] not in texts_before


def _put_in_order(record: Record, new_fields: Sequence[Field]) -> list[Field]:
    """Move the new fields that stand out of the order of tags, and return them."""
    # A local tag such as OWN may stand anywhere.
    new = {id(field) for field in new_fields if field.tag.isdigit()}
    # For each field, the tag of the next one that is not new.
    next_tags = []
    next_tag = "999"
    for field in reversed(record.fields):
        next_tags.append(next_tag)
        if id(field) not in new and field.tag.isdigit():
            next_tag = field.tag

    staying, misplaced = [], []
    previous_tag = "000"
    for field, next_tag in zip(record.fields, reversed(next_tags), strict=True):
        is_in_order = previous_tag <= field.tag <= next_tag or field.tag == previous_tag
        if id(field) in new and not is_in_order:
            misplaced.append(field)
            continue
        staying.append(field)
        if field.tag.isdigit():
            previous_tag = field.tag
    record.fields = staying
    insert_fields(record, sorted(misplaced, key=lambda field: field.tag))
    return misplaced


def _follow_series(before: Record, record: Record, typed: Sequence[_TypedField]) -> bool:
    """Make the links follow each new or changed 225, unless the person has edited a link too."""
    links = _packed_links(record)
    if links != _packed_links(before):
        return False
    for field, former in typed:
        if field.tag == "225":
            follow_series(record, links_wanted(former), links_wanted(field))
    return _packed_links(record) != links


def _packed_links(record: Record) -> list[str]:
    return [pack_field(field) for field in record.get_fields("410", "461", "462")]
