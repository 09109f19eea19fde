"""Which rows differ between two states of a record, and which changes no row accounts for."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import zip_longest
from typing import NamedTuple, Protocol

from pymarc import Field, Subfield

from archive.marc.fields.places import may_hold_other_fields
from archive.marc.fields.subfields import pinyin_code
from archive.marc.formats.text_syntax import format_field
from archive.marc.records import FIELD_END, indicators_of, make_field, make_record, unpack_field
from archive.programs.access import SubfieldPlace
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.base import Block
from archive.programs.blocks.positions import PositionBlock
from archive.programs.blocks.record_view import RecordView
from archive.programs.blocks.registry import BLOCKS, block_for
from archive.programs.blocks.rows import Row
from archive.programs.blocks.subfields import tidy_value
from archive.programs.history.comparing import redacted

# A block may read a field in the light of another, as 115 is read with 307. So unchanged fields
# are read too, but only where their tag has no more characters than this.
_MOST_CONTEXT = 1000
# A changed row's new state is looked for among so many of the next new rows.
_MOST_TRIED = 20


class RecordState(Protocol):
    """Anything that has a packed record and its profile, such as a program or a revision."""

    @property
    def marc(self) -> str:
        """The packed record."""

    @property
    def profile(self) -> str:
        """The format by which it is read."""


class PackedRecord(NamedTuple):
    """A ``RecordState`` that is stored nowhere."""

    marc: str
    profile: str


class ChangedRow(NamedTuple):
    """A row before and after. ``None`` means that it was added, or removed."""

    block: Block
    old: Row | None
    new: Row | None


class ChangedField(NamedTuple):
    """What no row shows of a changed field, as MARC text. An empty text stands for none."""

    tag: str
    old: str
    new: str


class _Side:
    """One state of the record: its rows, and the fields that the other state lacks."""

    def __init__(
        self,
        state: RecordState,
        other: RecordState,
        hidden: Collection[SubfieldPlace],
        vocabularies: Vocabularies,
    ) -> None:
        leader, *fields = state.marc.split(FIELD_END)
        own = Counter(fields) - Counter(other.marc.split(FIELD_END))
        sizes: Counter[str] = Counter()
        for packed in {*fields, *other.marc.split(FIELD_END)}:
            sizes[packed[:3]] += len(packed)

        to_read = []
        changed = []
        for packed in fields:
            is_changed = own[packed] > 0 and not packed.startswith("005")
            if is_changed:
                own[packed] -= 1
                changed.append(packed)
            if is_changed or sizes[packed[:3]] <= _MOST_CONTEXT:
                to_read.append(packed)
        self.changed = redacted(changed, hidden)

        record = make_record(leader, map(unpack_field, redacted(to_read, hidden)))
        view = RecordView(record, state.profile, vocabularies)
        self.rows = {block: block.read(view) for block in BLOCKS.values()}

    def texts_in_rows(self) -> set[str]:
        texts = set()
        for block, rows in self.rows.items():
            for row in rows:
                texts.update(block.written_texts(row))
        return texts


def find_changes(
    old: RecordState,
    new: RecordState,
    hidden: Collection[SubfieldPlace],
    vocabularies: Vocabularies,
) -> tuple[list[ChangedRow], list[ChangedField]]:
    """Return the rows that differ, and the rest of what differs as MARC text.

    005 and the ``hidden`` subfields are in neither. Only the changed ones of many shots are read.
    """
    before = _Side(old, new, hidden, vocabularies)
    after = _Side(new, old, hidden, vocabularies)
    rows = []
    for block in BLOCKS.values():
        rows += _changed_rows(block, before.rows[block], after.rows[block])
    tags_of_rows = {row.tag for change in rows for row in (change.old, change.new) if row}
    return rows, _changed_fields(before, after, tags_of_rows)


def _changed_rows(block: Block, before: Sequence[Row], after: Sequence[Row]) -> list[ChangedRow]:
    removed, added = _lacking(block, before, after), _lacking(block, after, before)
    is_one_edit = len(removed) == len(added) == 1 and removed[0].tag == added[0].tag
    changes = []
    for old in removed:
        likeness = [_values_shared(block, old, new) for new in added[:_MOST_TRIED]]
        if is_one_edit or any(likeness):
            changes.append(ChangedRow(block, old, added.pop(likeness.index(max(likeness)))))
        else:
            changes.append(ChangedRow(block, old, None))
    return changes + [ChangedRow(block, None, new) for new in added]


def _lacking(block: Block, rows: Sequence[Row], others: Sequence[Row]) -> list[Row]:
    """Return those of the rows that the others have no equal of."""
    unmatched = Counter(_content(block, row) for row in others)
    lacking = []
    for row in rows:
        content = _content(block, row)
        if unmatched[content]:
            unmatched[content] -= 1
        else:
            lacking.append(row)
    return lacking


def _content(block: Block, row: Row) -> str:
    return repr([row.get(attribute) for attribute in block.places])


def _values_shared(block: Block, old: Row, new: Row) -> int:
    """Count the values that they agree in, or give 0 if they differ in more than that."""
    stated = [name for name in block.recorded_attributes if old[name] and new[name]]
    telling = [name for name in stated if name not in ("tag", "pinyin")]
    shared = sum(old[name] == new[name] for name in telling)
    return shared if 2 * shared >= len(telling) else 0


def _changed_fields(before: _Side, after: _Side, tags_of_rows: set[str]) -> list[ChangedField]:
    # A field whose secret alone has changed is the same on both sides by now.
    removed = _by_tag((Counter(before.changed) - Counter(after.changed)).elements())
    added = _by_tag((Counter(after.changed) - Counter(before.changed)).elements())
    old_texts, new_texts = before.texts_in_rows(), after.texts_in_rows()
    changes = []
    for tag in sorted(removed.keys() | added.keys()):
        old, new = removed[tag], added[tag]
        block = block_for(tag)
        if block:
            old_words, new_words = _worded(block, old), _worded(block, new)
            # Otherwise only an indicator or the like has changed, and the whole fields show that.
            if tag in tags_of_rows or old_words != new_words:
                old = _unread(block, old, old_words - new_words, old_texts)
                new = _unread(block, new, new_words - old_words, new_texts)
        lines = zip_longest(map(format_field, old), map(format_field, new), fillvalue="")
        changes += [ChangedField(tag, old_line, new_line) for old_line, new_line in lines]
    return changes


def _by_tag(packed_fields: Iterable[str]) -> defaultdict[str, list[Field]]:
    fields = defaultdict(list)
    for packed in packed_fields:
        fields[packed[:3]].append(unpack_field(packed))
    return fields


def is_worded(block: Block, field: Field, subfield: Subfield) -> bool:
    """Return whether a subfield says something in words: it is no pinyin, coding or link head."""
    code = subfield.code
    is_twin = code.isupper() and code.lower() in field and "200" <= field.tag < "800"
    is_pinyin = is_twin or (code == "9" and pinyin_code(field) == "9")
    is_coding = code == "a" and isinstance(block, PositionBlock)
    is_link_head = code == "1" and may_hold_other_fields(field.tag)
    return not (is_pinyin or is_coding or is_link_head)


def _worded(block: Block, fields: Sequence[Field]) -> Counter[Subfield]:
    return Counter(
        subfield
        for field in fields
        for subfield in field.subfields
        if is_worded(block, field, subfield)
    )


def _unread(
    block: Block, fields: Sequence[Field], changed: Counter[Subfield], texts_in_rows: set[str]
) -> list[Field]:
    """Return the fields cut down to their changed subfields that are in no row."""
    cut = []
    for field in fields:
        unread = []
        for subfield in field.subfields:
            is_known = block.known_code(subfield.code) or may_hold_other_fields(field.tag)
            is_read = is_known and tidy_value(subfield.value) in texts_in_rows
            if changed[subfield] and not is_read:
                unread.append(subfield)
        if unread:
            cut.append(make_field(field.tag, indicators_of(field), unread))
    return cut
