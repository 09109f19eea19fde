"""Undoing a merge. What has been changed or used since stays with the survivor, and is listed."""

from collections import Counter
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q
from pymarc import Record

from archive.marc.dialects import is_partners
from archive.marc.identity import says_the_same
from archive.marc.merging import merge as merge_changes
from archive.marc.records import FIELD_END, insert_fields, pack, unpack
from archive.notation.messages import ArchiveError, ConflictError, Message
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.base import Block
from archive.programs.blocks.record_view import RecordView
from archive.programs.blocks.registry import BLOCKS
from archive.programs.changes import PatchedRecord
from archive.programs.editing import mark_internal, put_record, restore_program
from archive.programs.locks import lock_catalog, lock_program, lock_programs
from archive.programs.merging.moves import MOVES, MoveBack, Parting, blocks_of_moves
from archive.programs.models import Merge, Program, Revision


@dataclass(frozen=True)
class ForeseenParting:
    """What undoing a merge would do. The airings of the two records are left to their move."""

    survivor: PatchedRecord
    duplicate: PatchedRecord
    moves_back: list[MoveBack]
    is_shared_again: bool
    kept: list[Message]

    @property
    def count(self) -> int:
        """How many airings, licences, tapes, files and the like go back."""
        return sum(move.count for move in self.moves_back)


def foresee_parting(merge: Merge) -> ForeseenParting:
    """Return what ``undo_merge`` would now do, or raise its refusal. Nothing is stored."""
    programs = Program.objects.in_bulk([merge.survivor_id, merge.duplicate_id])
    survivor, duplicate = programs[merge.survivor_id], programs[merge.duplicate_id]
    _refuse_if_built_upon(merge, survivor)
    ours, kept_tags = _taken_back(survivor, merge.survivor_before, merge.survivor_after)
    theirs, _tags = _taken_back(duplicate, merge.duplicate_before, merge.duplicate_after)
    before = unpack(survivor.revisions.get(number=merge.survivor_before).marc)
    parting = Parting(survivor, duplicate, before, ours.record)
    moves_back = [MOVES[name].move_back(parting, moved) for name, moved in merge.moved.items()]

    kept = [line for move in moves_back for line in move.kept]
    if kept_tags:
        kept.insert(
            0, Message("Fields that were changed since: %(tags)s", tags=", ".join(kept_tags))
        )
    is_marked = merge.made_internal and survivor.is_internal
    # What stays came from an internal program, so it must not reach partners.
    if is_marked and kept:
        kept.append(Message("The mark as internal, because of what stays"))
    return ForeseenParting(ours, theirs, moves_back, is_marked and not kept, kept)


@transaction.atomic
def undo_merge(merge: Merge, *, author: User | None = None) -> list[Message]:
    """Bring the duplicate back with what it had, and return what had to stay with the survivor.

    Raises ``ArchiveError`` if the merge is undone already, if the survivor is withdrawn, or if it
    has been merged again since.
    """
    lock_catalog()
    locked = lock_programs([merge.survivor_id, merge.duplicate_id])
    merge = Merge.objects.get(pk=merge.pk)
    foreseen = foresee_parting(merge)
    merge.is_undone, merge.undone_by = True, author
    merge.kept = [line.to_json() for line in foreseen.kept]
    merge.save()

    survivor, duplicate = locked[merge.survivor_id], locked[merge.duplicate_id]
    reason = f"− ({duplicate.number} → {survivor.number})"
    restore_program(duplicate, revision=duplicate.revision, author=author, reason=reason)
    for move in foreseen.moves_back:
        move.carry_out(author, reason)
    _store(duplicate.pk, foreseen.duplicate, author, reason)
    survivor = _store(survivor.pk, foreseen.survivor, author, reason)
    if foreseen.is_shared_again:
        mark_internal(survivor, is_internal=False, revision=survivor.revision, author=author)
    return foreseen.kept


def _refuse_if_built_upon(merge: Merge, survivor: Program) -> None:
    """A later merge has left out whatever this one had brought already, and so depends on it."""
    if merge.is_undone:
        raise ConflictError(Message("This has already been done."))
    standing = Merge.objects.filter(pk__gt=merge.pk, is_undone=False)
    later = standing.filter(Q(survivor=survivor) | Q(duplicate=survivor)).order_by("pk").last()
    if later:
        raise ConflictError(
            Message(
                "Since then, %(duplicate)s has been merged into %(survivor)s. Undo that first.",
                duplicate=later.duplicate.number,
                survivor=later.survivor.number,
            )
        )
    if survivor.withdrawn_at:
        raise ArchiveError(
            Message("%(number)s is withdrawn. Restore it first.", number=survivor.number)
        )


def _taken_back(program: Program, before: int, after: int) -> tuple[PatchedRecord, list[str]]:
    """Return the record without what these revisions did, and the tags that were changed since."""
    old, new = (program.revisions.get(number=number) for number in (before, after))
    old_fields, new_fields, fields_now = (
        Counter(each.marc.split(FIELD_END)[1:]) for each in (old, new, program)
    )
    # Where the merge only added fields, one that was edited since need not hold up the others.
    rewritten_tags = {packed[:3] for packed in old_fields - new_fields}
    edited = {
        each for each in new_fields - old_fields - fields_now if each[:3] not in rewritten_tags
    }
    base = FIELD_END.join(each for each in new.marc.split(FIELD_END) if each not in edited)
    record, clashing_tags = merge_changes(base, program.marc, old.marc, prefer="ours")

    # A field that has only been removed since leaves nothing behind.
    written_tags = {packed[:3] for packed in fields_now - new_fields}
    kept_tags = written_tags.intersection(packed[:3] for packed in edited).union(clashing_tags)
    moved_tags = [tag for name in blocks_of_moves() for tag in BLOCKS[name].tags]
    profile = old.profile if says_the_same(pack(record), old.marc) else program.profile
    return PatchedRecord(record, profile), sorted(kept_tags.difference(["005"], moved_tags))


def _store(program_id: int, patched: PatchedRecord, author: User | None, reason: str) -> Program:
    """Store the record. Fields that a move has rewritten go back only if they then say the same."""
    program = lock_program(program_id)
    record, stored = patched.record, program.record
    for block in (BLOCKS[name] for name in blocks_of_moves()):
        if _said(block, record, patched.profile) != _said(block, stored, program.profile):
            own = [field for field in stored.get_fields(*block.tags) if not is_partners(field)]
            record.fields = [
                field
                for field in record.fields
                if field.tag not in block.tags or is_partners(field)
            ]
            insert_fields(record, own)
            patched = PatchedRecord(record, program.profile)
    action = Revision.Action.REVERTED
    return put_record(program, patched, author=author, reason=reason, action=action)


def _said(block: Block, record: Record, profile: str) -> Counter[str]:
    rows = block.read(RecordView(record, profile, Vocabularies()))
    return Counter(repr([row[name] for name in block.recorded_attributes]) for row in rows)
