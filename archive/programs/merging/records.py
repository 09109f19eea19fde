"""The record that a merge gives: the survivor's, with what it lacks of the duplicate's."""

from collections.abc import Collection
from typing import NamedTuple

from pymarc import Field

from archive.marc.dialects import NANJING_SUBFIELDS, extension_fields
from archive.marc.fields.places import may_hold_other_fields
from archive.marc.identity import former_number
from archive.marc.records import insert_fields, make_field, pack_field
from archive.notation.folding import name_key
from archive.programs.authorities.columns import DETAILS_COLUMNS
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.base import Block
from archive.programs.blocks.record_view import RecordView
from archive.programs.blocks.registry import BLOCKS
from archive.programs.blocks.rows import Patch, Row, Value
from archive.programs.blocks.tape_formats import format_notes
from archive.programs.changes import PatchedRecord, refuse_other_use_of_extension
from archive.programs.history.changed_rows import is_worded
from archive.programs.merging.moves import Pair
from archive.programs.merging.rows import Meaning, contradictions, meaning_of, says_all_of
from archive.programs.models import Program

# These tell of the record itself.
_OWN_TAGS = ("001", "005", "801")
# A program has one of these, although the format lets the field repeat.
_SINGLE_BLOCKS = ("details",)
# A program may have one of these for each copy. Two rows that do not contradict are one.
_JOINED_BLOCKS = ("versions", "video_carriers", "disc_carriers", "publications")
# A fuller row of these is another thing, and not the same one told better.
_WHOLE_BLOCKS = ("subjects", "reviews", "awards", "shots")
_SET_BLOCKS = ("series", "set_links")
# If one of a group clashes, the others are not taken either.
_GOING_TOGETHER = {"details": DETAILS_COLUMNS, "general_data": ("date_type", "date_1", "date_2")}
_OTHER_TITLE_TAG = "517"


class Clash(NamedTuple):
    """A value of the duplicate that stays on its withdrawn record, and the survivor's for it.

    Without a ``block``, the two are packed fields, and the survivor's may be empty.
    """

    block: str
    attribute: str
    ours: Value
    theirs: Value


def combine(pair: Pair, left_out: Collection[str]) -> tuple[PatchedRecord, list[Clash]]:
    """Put what it lacks into ``pair.survivor_record``. Return that, and what could not go in.

    The blocks that are ``left_out`` are not touched. Raises ``ArchiveError`` if the survivor uses
    96x for something else, and so cannot take the duplicate's.
    """
    combiner = _Combiner(pair)
    for block in BLOCKS.values():
        combiner.take_block(block, is_left_out=block.name in left_out)
    combiner.take_other_fields()
    return PatchedRecord(pair.survivor_record, combiner.profile), combiner.clashes


class _Combiner:
    """Changes the survivor's record, one block after another."""

    def __init__(self, pair: Pair) -> None:
        self._pair = pair
        self._record = pair.survivor_record
        self._vocabularies = Vocabularies()
        self._theirs = RecordView(pair.duplicate_record, pair.duplicate.profile, self._vocabularies)
        # By ``id()``: the duplicate's fields that a block has dealt with.
        self._dealt_with = {id(note.field) for note in format_notes(self._theirs).values()}
        self.clashes: list[Clash] = []
        self.profile = pair.survivor.profile
        brings_extension = self._theirs.is_nanjing and extension_fields(pair.duplicate_record)
        if brings_extension and self.profile != Program.Profile.NANJING:
            refuse_other_use_of_extension(self._record)
            self.profile = Program.Profile.NANJING.value

    def take_block(self, block: Block, *, is_left_out: bool) -> None:
        their_rows = block.read(self._theirs)
        self._dealt_with.update(id(self._their_field(row)) for row in their_rows)
        if is_left_out or block.tags[0] in _OWN_TAGS or not their_rows:
            return
        if block.name in _WHOLE_BLOCKS:
            held = {_key(meaning_of(block, row)) for row in block.read(self._view())}
            lacking = [row for row in their_rows if _key(meaning_of(block, row)) not in held]
            self._add_rows(block, lacking, their_rows)
            return
        for row in their_rows:
            self._take_row(block, row)

    def take_other_fields(self) -> None:
        """Take the fields that no block reads, and note the duplicate's number in 035."""
        duplicate = self._pair.duplicate
        former = make_field("035", "  ", [("a", former_number(duplicate.agency, duplicate.number))])
        held = set(map(pack_field, self._record.fields))
        first_of_tag = {field.tag: field for field in reversed(self._record.fields)}
        added = []
        for field in [former, *self._pair.duplicate_record.fields]:
            packed = pack_field(field)
            if field.tag in _OWN_TAGS or id(field) in self._dealt_with or packed in held:
                continue
            held.add(packed)
            is_single = field.control_field or field.tag.startswith("1")
            if is_single and field.tag in first_of_tag:
                self.clashes.append(Clash("", "", pack_field(first_of_tag[field.tag]), packed))
            elif self._would_be_misread(field):
                self.clashes.append(Clash("", "", "", packed))
            else:
                added.append(field)
        insert_fields(self._record, added)

    def _take_row(self, block: Block, theirs: Row) -> None:
        view = self._view()
        their_meaning = meaning_of(block, theirs)
        ours = [(row, meaning_of(block, row)) for row in block.read(view)]
        twin = _twin_among(block, ours, their_meaning)
        if twin is not None:
            self._complete(block, twin, theirs, view)
        elif block.name in _SET_BLOCKS and self._are_in_different_sets():
            # Taking it could move the survivor out of its set, and away from that set's licences.
            self.clashes.append(
                Clash(block.name, "title", self._pair.survivor.set_title, theirs["title"])
            )
        else:
            self._add_rows(block, [theirs], [theirs])

    def _complete(self, block: Block, ours: Row, theirs: Row, view: RecordView) -> None:
        """Give our row the values that it lacks, and note those in which the two clash."""
        our_meaning, their_meaning = meaning_of(block, ours), meaning_of(block, theirs)
        values = {name: theirs[name] for name in their_meaning if name not in our_meaning}
        clashing = []
        for name in contradictions(our_meaning, their_meaning):
            if their_meaning[name] <= our_meaning[name]:
                continue
            # The lists of a title are parts of one statement, which must not be mixed.
            if name in block.lists and block.name != "titles":
                further = [text for text in theirs[name] if name_key(text) not in our_meaning[name]]
                values[name] = ours[name] + further
            else:
                clashing.append(name)
        group = _GOING_TOGETHER.get(block.name, ())
        if set(group).intersection(clashing):
            clashing += [name for name in group if name in values]
        self.clashes += [Clash(block.name, name, ours[name], theirs[name]) for name in clashing]

        field = view.fields(ours.tag)[ours.occurrence]
        values = {name: value for name, value in values.items() if name not in clashing}
        if values:
            block.patch(self._record, [Patch(field, ours, values)], view)
        self._take_unknown_subfields(block, field, self._their_field(theirs))
        if block.name == "titles" and "title" in clashing:
            self._keep_as_other_title(theirs["title"])

    def _take_unknown_subfields(self, block: Block, ours: Field, theirs: Field) -> None:
        # The subfields of a link belong to the fields that it embeds, and the block has read them.
        if may_hold_other_fields(theirs.tag):
            return
        held = list(ours.subfields)
        for subfield in theirs.subfields:
            is_unknown = not block.known_code(subfield.code) and is_worded(block, theirs, subfield)
            if not is_unknown or subfield in held:
                continue
            rivals = [other for other in held if other.code == subfield.code]
            if rivals:
                both = (make_field(ours.tag, "  ", each) for each in (rivals, [subfield]))
                self.clashes.append(Clash("", "", *map(pack_field, both)))
            else:
                ours.subfields.append(subfield)

    def _keep_as_other_title(self, title: str) -> None:
        block, view = BLOCKS["other_titles"], self._view()
        held = {name_key(row["title"]) for row in block.read(view) + block.read(self._theirs)}
        if name_key(title) not in held:
            values = {"tag": _OTHER_TITLE_TAG, "title": title}
            block.patch(self._record, [Patch(None, Row(), values)], view)

    def _add_rows(self, block: Block, rows: list[Row], all_rows: list[Row]) -> None:
        """Copy a row's field as it is, unless it holds another row too that is not wanted."""
        wanted = set(map(id, rows))
        in_part = {id(self._their_field(row)) for row in all_rows if id(row) not in wanted}
        whole = {}
        for row in rows:
            field = self._their_field(row)
            # A tape's format lies in two fields, which only its block can keep paired.
            if id(field) in in_part or block.name == "video_carriers":
                values = {name: row[name] for name in block.recorded_attributes if row[name]}
                block.patch(self._record, [Patch(None, Row(), values)], self._view())
                self._take_unknown_subfields(block, self._record.get_fields(row.tag)[-1], field)
            else:
                whole[id(field)] = field
        insert_fields(self._record, whole.values())

    def _would_be_misread(self, field: Field) -> bool:
        is_foreign = field.tag in NANJING_SUBFIELDS and not self._theirs.is_nanjing
        return is_foreign and self.profile == Program.Profile.NANJING

    def _are_in_different_sets(self) -> bool:
        ours, theirs = self._pair.survivor.set_id, self._pair.duplicate.set_id
        return bool(ours and theirs and ours != theirs)

    def _their_field(self, row: Row) -> Field:
        return self._theirs.fields(row.tag)[row.occurrence]

    def _view(self) -> RecordView:
        return RecordView(self._record, self.profile, self._vocabularies)


def _twin_among(block: Block, ours: list[tuple[Row, Meaning]], theirs: Meaning) -> Row | None:
    """Return our row that tells of the same thing as theirs, if there is one."""
    # Ours says it all already.
    for row, meaning in ours:
        if says_all_of(meaning, theirs):
            return row
    # Theirs says the same and more, or the two can be read as one.
    for row, meaning in ours:
        is_joinable = block.name in _JOINED_BLOCKS and not contradictions(meaning, theirs)
        if is_joinable or says_all_of(theirs, meaning):
            return row
    # There is room for only one.
    if ours and (not block.repeatable or block.name in _SINGLE_BLOCKS):
        return ours[0][0]
    return None


def _key(meaning: Meaning) -> frozenset[tuple[str, frozenset[str]]]:
    return frozenset(meaning.items())
