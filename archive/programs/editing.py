"""The write path: every change that a person makes to a program is one of these operations.

Each is one transaction, and stores one revision. Each that changes an existing program takes the
``revision`` that its caller last saw, and raises ``StaleEditError`` if the program has moved on.
Each returns the program as it now is; the instance that was passed in is left as it was.
Records that arrive from files and partners take the same path through ``intake``.
"""

from collections.abc import Callable, Collection, Mapping

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from pymarc import Record

from archive.marc.dialects import extension_fields, is_marc21
from archive.marc.identity import says_the_same
from archive.marc.records import control_value, first_value, pack, unpack
from archive.notation.messages import ArchiveError, Message
from archive.notation.messages import ConflictError as ConflictError
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.registry import BLOCKS
from archive.programs.changes import (
    Base,
    Changes,
    PatchedRecord,
    apply_changes,
    may_hold_extension,
    refuse_other_use_of_extension,
)
from archive.programs.history.going_back import record_as_at, record_without
from archive.programs.locks import lock_catalog, lock_program
from archive.programs.merging.finding import standing_merge
from archive.programs.models import Cataloguing, Program, Revision
from archive.programs.search.facets import YES
from archive.programs.search.index import replace_facet
from archive.programs.sets.marks import MARKING_BLOCKS
from archive.programs.write.deriving import derive
from archive.programs.write.generated_fields import RecordStatus, complete_new_record, stamp
from archive.programs.write.numbering import issue_numbers
from archive.programs.write.storing import (
    Cause,
    RemovedRow,
    Version,
    store_new_programs,
    store_revision,
    store_unchanged_revision,
)

_NO_TITLE = Message("A program needs a title.")
_LEADER_OF_A_NEW_VIDEO = "00000ngm0 2200000   450 "


class StaleEditError(ConflictError):
    """The program has changed since the revision that the edit was based on."""

    def __init__(self, based_on: int, current: int) -> None:
        super().__init__(
            Message(
                "The program has changed since revision %(old)s; it is now at revision %(new)s.",
                old=based_on,
                new=current,
            )
        )
        self.based_on = based_on
        self.current = current

    def details(self) -> dict[str, object]:
        """Return the present revision, so that a client of the API can try again from it."""
        return {"revision": self.current}


def blank_draft() -> Base:
    """Return the draft of a video in the Nanjing format, with no fields yet."""
    return Base(_LEADER_OF_A_NEW_VIDEO, Program.Profile.NANJING.value)


@transaction.atomic
def create_program(
    changes: Changes, *, draft: Base | None = None, author: User | None = None, reason: str = ""
) -> Program:
    """Catalogue a new program: the changes applied to a ``draft``, by default a blank one.

    001 and 005 are generated, and so are 100, 101 and 801 unless they are given. With an
    ``author``, it is that person's draft until it is checked. Raises ``ArchiveError`` if the
    program would have no title.

    >>> create_program(Changes(values={"title": "江城记忆"})).revision
    1
    """
    vocabularies = Vocabularies()
    record, profile = apply_changes(draft or blank_draft(), changes, vocabularies)
    if not first_value(record, "200", "a"):
        raise ArchiveError(_NO_TITLE)
    (number,) = issue_numbers(1)
    complete_new_record(record, number)
    cause = Cause(Revision.Action.CREATED, author, reason)
    derived = derive(record, profile, vocabularies)
    is_internal = draft is not None and draft.is_internal
    (program,) = store_new_programs([Version(derived, cause, {"is_internal": is_internal})])
    if is_internal:
        replace_facet(program.pk, "is_internal", [YES])
    if author:
        template = draft.template if draft else ""
        Cataloguing.objects.create(program=program, cataloguer=author, template=template)
        replace_facet(program.pk, "stage", [Cataloguing.Stage.DRAFT])
    return Program.objects.get(pk=program.pk)


@transaction.atomic
def edit_program(
    program: Program,
    changes: Changes,
    *,
    revision: int,
    author: User | None = None,
    reason: str = "",
    action: str = Revision.Action.EDITED,
) -> Program:
    """Patch the record with the changes. Whatever they do not name stays exactly as it is.

    An edit that changes nothing stores nothing. Raises ``ArchiveError`` if the program is
    withdrawn, would lose its title, or cannot take one of the values.

    >>> edit_program(program, Changes(values={"title": "江城往事"}), revision=1).revision
    2
    """
    if _may_change_what_programs_share(program, changes):
        lock_catalog()
    program = _lock_at(program, revision)
    record, profile = apply_changes(Base.of(program), changes, Vocabularies())
    removed = {
        RemovedRow(change.block, change.row_id)
        for change in changes.rows
        if change.row_id and change.values is None
    }
    return _store_edit(program, record, profile, Cause(action, author, reason), removed)


@transaction.atomic
def replace_record(
    program: Program, record: Record, *, revision: int, author: User | None = None, reason: str = ""
) -> Program:
    """Store a whole record that was edited as MARC.

    Raises ``ArchiveError`` if it is MARC 21, or if its 001 is not the program's.
    """
    lock_catalog()
    program = _lock_at(program, revision)
    if is_marc21(record):
        raise ArchiveError(Message("This is a MARC 21 record, not CNMARC."))
    if control_value(record, "001") != program.number:
        raise ArchiveError(Message("001 must stay %(number)s.", number=program.number))
    profile = program.profile
    # Typing a first 96x into a plain CNMARC record makes it a Nanjing one.
    if may_hold_extension(program) and extension_fields(record):
        profile = Program.Profile.NANJING.value
    return _store_edit(program, record, profile, Cause(Revision.Action.EDITED, author, reason))


@transaction.atomic
def revert_program(
    program: Program,
    number: int,
    *,
    revision: int,
    author: User | None = None,
    reason: str = "",
    including: Collection[str] = (),
) -> Program:
    """Make the record what it was at revision ``number``. The revisions between are kept.

    If reviews or airings have changed since, they stay as they are, so that no ban
    is lifted by the way. To take them back too, name their blocks in ``including``.
    """
    lock_catalog()
    program = _lock_at(program, revision)
    earlier = record_as_at(program, program.revisions.get(number=number), including)
    cause = Cause(Revision.Action.REVERTED, author, reason or f"→ {number}")
    return _store_edit(program, earlier.record, earlier.profile, cause)


@transaction.atomic
def undo_revision(
    program: Program, number: int, *, revision: int, author: User | None = None, reason: str = ""
) -> Program:
    """Take back only what revision ``number`` did. A field that has changed since stays.

    Raises ``ArchiveError`` for the first revision, which has none before it.
    """
    if number < 2:
        raise ArchiveError(Message("The first revision cannot be undone. Withdraw the program."))
    lock_catalog()
    program = _lock_at(program, revision)
    earlier = record_without(program, program.revisions.get(number=number))
    cause = Cause(Revision.Action.REVERTED, author, reason or f"− {number}")
    return _store_edit(program, earlier.record, earlier.profile, cause)


def follow_list(program: Program, changes: Changes, *, author: User | None, reason: str) -> Program:
    """Write a renamed heading, column or term into a record, even if its program is withdrawn.

    The caller holds ``lock_catalog`` and ``lock_program``.
    """
    record, profile = apply_changes(Base.of(program), changes, Vocabularies())
    return _store_record(program, record, profile, Cause(Revision.Action.EDITED, author, reason))


def put_record(
    program: Program, patched: PatchedRecord, *, author: User | None, reason: str, action: str
) -> Program:
    """Store a record that a merge or a bulk edit has worked out. The caller holds both locks."""
    return _store_edit(program, patched.record, patched.profile, Cause(action, author, reason))


def put_back_revision(program: Program, number: int, *, author: User | None, reason: str) -> None:
    """Store the record of revision ``number`` again, even if its program is withdrawn.

    The caller holds both locks, and has made sure that this loses nobody's later work.
    """
    old = program.revisions.get(number=number)
    cause = Cause(Revision.Action.REVERTED, author, reason)
    _store_record(program, unpack(old.marc), old.profile, cause)


def rewrite_extension(
    program: Program, rewrite: Callable[[Record], None], *, author: User | None, reason: str
) -> Program:
    """Let ``rewrite`` change the Nanjing fields of the record itself, and store the result.

    It is for a block that changes thousands of rows at once. The caller holds ``lock_program``.
    Raises ``ArchiveError`` if the program is withdrawn, or uses 96x for something else.
    """
    record = program.record
    if program.profile != Program.Profile.NANJING:
        refuse_other_use_of_extension(record)
    rewrite(record)
    cause = Cause(Revision.Action.EDITED, author, reason)
    return _store_edit(program, record, Program.Profile.NANJING.value, cause)


@transaction.atomic
def mark_internal(
    program: Program, is_internal: bool, *, revision: int, author: User | None = None
) -> Program:
    """Keep a program from every partner, or share it again. If it is so already, do nothing."""
    program = _lock_at(program, revision)
    if program.is_internal == is_internal:
        return program
    program.is_internal = is_internal
    program.save(update_fields=["is_internal"])
    action = Revision.Action.INTERNAL if is_internal else Revision.Action.SHARED
    store_unchanged_revision(program, Cause(action, author))
    replace_facet(program.pk, "is_internal", [YES] if is_internal else [])
    return program


@transaction.atomic
def withdraw_program(
    program: Program,
    *,
    revision: int,
    author: User | None = None,
    reason: str = "",
    vacate: bool = False,
) -> Program:
    """Take a program out of lists, searches and exports. Nothing is erased.

    With ``vacate``, a later import treats it as never having been here, and may take its number.
    """
    program = _lock_at(program, revision)
    if program.withdrawn_at and not vacate:
        return program
    action = Revision.Action.UNDONE if vacate else Revision.Action.WITHDRAWN
    state = {"withdrawn_at": timezone.now(), "is_vacant": vacate}
    _store_status(program, RecordStatus.DELETED, Cause(action, author, reason), state)
    return program


@transaction.atomic
def restore_program(
    program: Program, *, revision: int, author: User | None = None, reason: str = ""
) -> Program:
    """Bring a withdrawn program back. One that is not withdrawn stays as it is.

    Raises ``ArchiveError`` for one that was merged into another, which only ``undo_merge`` parts.
    """
    lock_catalog()
    program = _lock_at(program, revision)
    if merge := standing_merge(program):
        raise ArchiveError(
            Message(
                "It was merged into %(number)s. Undo that merge to bring it back.",
                number=merge.survivor.number,
            )
        )
    if program.withdrawn_at:
        cause = Cause(Revision.Action.RESTORED, author, reason)
        _store_status(program, RecordStatus.CORRECTED, cause, {"withdrawn_at": None})
    return program


def refuse_withdrawn(program: Program) -> None:
    """Raise ``ArchiveError`` if the program is withdrawn, and so must not be changed."""
    if program.withdrawn_at:
        raise ArchiveError(Message("The program is withdrawn. Restore it before editing."))


def refuse_loss_of_title(program: Program, record: Record) -> None:
    """Raise ``ArchiveError`` if the record has no title. One imported without any is let pass."""
    if program.title and not first_value(record, "200", "a"):
        raise ArchiveError(_NO_TITLE)


def _may_change_what_programs_share(program: Program, changes: Changes) -> bool:
    """A heading is shared, and so is the set that the program may be the last to leave."""
    blocks = {change.block for change in changes.rows}
    if "title" in changes.values:
        blocks.add("titles")
    may_leave_its_set = bool(program.set_id and blocks.intersection(MARKING_BLOCKS))
    return may_leave_its_set or any(
        BLOCKS[change.block].may_change_what_is_shared(change.values) for change in changes.rows
    )


def _lock_at(program: Program, revision: int) -> Program:
    """Lock the program and return a fresh instance. Raise if it is no longer at ``revision``."""
    program = lock_program(program.pk)
    if program.revision != revision:
        raise StaleEditError(revision, program.revision)
    return program


def _store_edit(
    program: Program,
    record: Record,
    profile: str,
    cause: Cause,
    removed: Collection[RemovedRow] = (),
) -> Program:
    """Stamp the record and store it as the next revision, unless it says nothing new."""
    refuse_withdrawn(program)
    return _store_record(program, record, profile, cause, removed)


def _store_record(
    program: Program,
    record: Record,
    profile: str,
    cause: Cause,
    removed: Collection[RemovedRow] = (),
) -> Program:
    """Do the same for a program that may be withdrawn, and then stays so."""
    if says_the_same(pack(record), program.marc) and profile == program.profile:
        return program
    refuse_loss_of_title(program, record)
    stamp(record, RecordStatus.DELETED if program.withdrawn_at else RecordStatus.CORRECTED)
    derived = derive(record, profile, Vocabularies())
    store_revision(program, Version(derived, cause), removed)
    return program


def _store_status(
    program: Program, status: RecordStatus, cause: Cause, state: Mapping[str, object]
) -> None:
    """Store the same record under a new status. ``state`` holds attributes of ``Program``."""
    record = program.record
    stamp(record, status)
    derived = derive(record, program.profile, Vocabularies())
    store_revision(program, Version(derived, cause, state))
