"""Merging two programs: working out what that would do, and doing it."""

import hashlib
from dataclasses import dataclass

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction

from archive.notation.messages import ArchiveError, ConflictError, Message
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.changes import PatchedRecord
from archive.programs.editing import StaleEditError, mark_internal, put_record, withdraw_program
from archive.programs.locks import lock_program, lock_programs
from archive.programs.merging.likeness import ONLY_ONE_PROGRAM
from archive.programs.merging.moves import MOVES, Move, Pair, blocks_of_moves
from archive.programs.merging.records import Clash, combine
from archive.programs.models import Merge, Program, Revision
from archive.programs.models.program import Verdict
from archive.programs.write.deriving import derive

_OBJECTIONS = (Verdict.REJECTED, Verdict.REVISE)
_VERDICTS = {
    Verdict.APPROVED.value: Message("Approved"),
    Verdict.REJECTED.value: Message("Not approved"),
    Verdict.REVISE.value: Message("Air after changes"),
    Verdict.UNDETERMINED.value: Message("Undetermined"),
}


@dataclass(frozen=True)
class ForeseenMerge:
    """What merging two programs would do."""

    patched: PatchedRecord
    clashes: list[Clash]
    moves: dict[str, Move]
    warnings: list[Message]
    # If a later review of the other program would overrule an objection, this says so.
    lifted_ban: Message | None
    # A digest of all that it was worked out from.
    seen: str

    @property
    def moved_things(self) -> list[Message]:
        """A line for each kind of thing that moves."""
        return [line for move in self.moves.values() for line in move.moves]


def foresee_merge(survivor: Program, duplicate: Program) -> ForeseenMerge:
    """Return what ``merge_programs`` would do, or raise its refusal. Nothing is stored."""
    if survivor.pk == duplicate.pk:
        raise ArchiveError(ONLY_ONE_PROGRAM)
    for program in (survivor, duplicate):
        if program.withdrawn_at:
            raise ArchiveError(
                Message("%(number)s is withdrawn, and cannot be merged.", number=program.number)
            )
    pair = Pair(survivor, duplicate, survivor.record, duplicate.record)
    moves = {name: kind.move(pair) for name, kind in MOVES.items()}
    patched, clashes = combine(pair, left_out=blocks_of_moves())
    verdict = derive(patched.record, patched.profile, Vocabularies()).attributes["verdict"]

    warnings = _warnings(survivor, duplicate, verdict)
    warnings += [warning for move in moves.values() for warning in move.warnings]
    facts = [(each.pk, each.revision) for each in (survivor, duplicate)]
    seen = hashlib.sha256(repr([facts, *(move.facts for move in moves.values())]).encode())
    lifted_ban = _lifted_ban(survivor, verdict) or _lifted_ban(duplicate, verdict)
    return ForeseenMerge(patched, clashes, moves, warnings, lifted_ban, seen.hexdigest())


@transaction.atomic
def merge_programs(
    survivor: Program,
    duplicate: Program,
    *,
    revision: int,
    duplicate_revision: int,
    author: User | None = None,
    lift_ban: bool = False,
    seen: str = "",
) -> Merge:
    """Give the survivor all that it lacks of the duplicate, withdraw that, and return the merge.

    Raises ``StaleEditError`` if either program is past the revision given for it. With ``seen``,
    from ``foresee_merge``, it also refuses if their plans, licences, tapes or files have changed.
    Without ``lift_ban``, it refuses to let one's later review overrule the other's objection.
    """
    locked = lock_programs([survivor.pk, duplicate.pk])
    survivor, duplicate = locked[survivor.pk], locked[duplicate.pk]
    for program, based_on in ((survivor, revision), (duplicate, duplicate_revision)):
        if program.revision != based_on:
            raise StaleEditError(based_on, program.revision)
    foreseen = foresee_merge(survivor, duplicate)
    if seen and seen != foreseen.seen:
        raise ConflictError(Message("One of the two has changed since the preview. Look again."))
    if foreseen.lifted_ban and not lift_ban:
        raise ArchiveError(foreseen.lifted_ban)

    reason = f"{duplicate.number} → {survivor.number}"
    makes_internal = duplicate.is_internal and not survivor.is_internal
    # ``put_record`` changes the instance that it is given, and the moves still hold this one.
    merged = put_record(
        lock_program(survivor.pk),
        foreseen.patched,
        author=author,
        reason=reason,
        action=Revision.Action.EDITED,
    )
    if makes_internal:
        merged = mark_internal(merged, is_internal=True, revision=merged.revision, author=author)
    moved = {name: move.carry_out(merged, author, reason) for name, move in foreseen.moves.items()}
    emptied = lock_program(duplicate.pk)
    withdrawn = withdraw_program(emptied, revision=emptied.revision, author=author, reason=reason)

    merged = lock_program(survivor.pk)
    warnings = [foreseen.lifted_ban] if foreseen.lifted_ban else []
    return Merge.objects.create(
        survivor=merged,
        duplicate=withdrawn,
        survivor_before=revision,
        survivor_after=merged.revision,
        duplicate_before=duplicate_revision,
        duplicate_after=withdrawn.revision,
        made_internal=makes_internal,
        moved=moved,
        moves=[line.to_json() for line in foreseen.moved_things],
        warnings=[warning.to_json() for warning in warnings + foreseen.warnings],
        clashes=[list(clash) for clash in foreseen.clashes],
        author=author,
    )


def _lifted_ban(program: Program, verdict: str) -> Message | None:
    if program.verdict not in _OBJECTIONS or verdict in (program.verdict, Verdict.REJECTED):
        return None
    return Message(
        "The verdict on %(number)s is “%(old)s”. The other program's review counts as later, "
        "so merging would make it “%(new)s”.",
        number=program.number,
        old=_VERDICTS[program.verdict],
        new=_VERDICTS[verdict],
    )


def _warnings(survivor: Program, duplicate: Program, verdict: str) -> list[Message]:
    warnings = []
    if verdict != survivor.verdict:
        warnings.append(Message("The verdict becomes “%(new)s”.", new=_VERDICTS[verdict]))
    if duplicate.is_internal and not survivor.is_internal:
        warnings.append(Message("The program that stays becomes internal, as the other is."))
    if survivor.partner != duplicate.partner:
        warnings.append(
            Message(
                "One of them is a partner's record. All will count as the record of %(agency)s.",
                agency=survivor.partner or settings.ARCHIVE_AGENCY,
            )
        )
    if survivor.record_type != duplicate.record_type:
        warnings.append(Message("They are different types of material."))
    if survivor.episode and duplicate.episode and survivor.episode != duplicate.episode:
        warnings.append(Message("They are different episodes."))
    if survivor.set_id and duplicate.set_id and survivor.set_id != duplicate.set_id:
        warnings.append(
            Message(
                "They are in different sets. The licences of “%(set)s” will not cover the "
                "program that stays.",
                set=str(duplicate.set),
            )
        )
    return warnings
