"""The write path. Every change to a program, from anywhere, is one of these operations."""

from collections.abc import Collection

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from pymarc import Record

from archive.marc.dialects import extension_fields, is_marc21
from archive.marc.records import (
    control_value,
    first_value,
    pack,
    unpack,
)
from archive.notation.messages import ArchiveError, Message
from archive.programs.changes import Base, Changes, apply_changes, may_hold_extension
from archive.programs.describing import describe
from archive.programs.generated import complete, says_the_same, stamp
from archive.programs.models import Program, Revision
from archive.programs.numbering import issue_numbers
from archive.programs.search.facets import YES
from archive.programs.search.index import replace_facet
from archive.programs.storing import (
    Entry,
    lock_program,
    store_programs,
    store_revision,
    store_unchanged,
)
from archive.programs.vocabularies import Vocabularies

_NO_TITLE = Message("A program needs a title.")


class ConflictError(ArchiveError):
    """A sound request that the present state of the catalog forbids."""

    def details(self) -> dict[str, object]:
        """For programs, beside the message."""
        return {}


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
        return {"revision": self.current}


def blank_draft() -> Base:
    return Base("00000ngm0 2200000   450 ", Program.Profile.NANJING.value)


@transaction.atomic
def create_program(
    changes: Changes, *, draft: Base | None = None, author: User | None = None, reason: str = ""
) -> Program:
    """Catalogue a new program: the changes applied to a ``draft``, by default a blank one.

    001 and 005 are generated, and 100, 101 and 801 unless given.
    """
    vocabularies = Vocabularies()
    record, profile = apply_changes(draft or blank_draft(), changes, vocabularies)
    if not first_value(record, "200", "a"):
        raise ArchiveError(_NO_TITLE)
    complete(record, issue_numbers(1)[0])
    entry = Entry(Revision.Action.CREATED, author, reason)
    (program,) = store_programs([(describe(record, profile, vocabularies), entry)])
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
    """Patch the record as it was at ``revision``, and return the program as it now is.

    Raises ``StaleEditError`` if that is no longer the latest revision. An edit that changes
    nothing stores nothing.
    """
    program = _lock_at(program, revision)
    record, profile = apply_changes(Base.of(program), changes, Vocabularies())
    removed = {(c.block, c.row_id) for c in changes.rows if c.row_id and c.values is None}
    return _store_edit(program, record, profile, Entry(action, author, reason), removed)


@transaction.atomic
def replace_record(
    program: Program, record: Record, *, revision: int, author: User | None = None, reason: str = ""
) -> Program:
    """Store a whole record that was edited as MARC. Its 001 must stay the program's."""
    program = _lock_at(program, revision)
    if is_marc21(record):
        raise ArchiveError(Message("This is a MARC 21 record, not CNMARC."))
    if control_value(record, "001") != program.number:
        raise ArchiveError(Message("001 must stay %(number)s.", number=program.number))
    profile = program.profile
    if may_hold_extension(program) and extension_fields(record):
        profile = Program.Profile.NANJING.value
    return _store_edit(program, record, profile, Entry(Revision.Action.EDITED, author, reason))


@transaction.atomic
def revert_program(
    program: Program, number: int, *, revision: int, author: User | None = None, reason: str = ""
) -> Program:
    """Make the record what it was at revision ``number``, as a new revision."""
    program = _lock_at(program, revision)
    old = program.revisions.get(number=number)
    entry = Entry(Revision.Action.REVERTED, author, reason or f"→ {number}")
    return _store_edit(program, unpack(old.marc), old.profile, entry)


@transaction.atomic
def note_revision(
    program: Program, action: str, reason: str, *, revision: int, author: User | None = None
) -> Program:
    """A revision for a change outside the record, so that it is checked and remembered alike."""
    program = _lock_at(program, revision)
    refuse_withdrawn(program)
    store_unchanged(program, Entry(action, author, reason))
    return program


@transaction.atomic
def mark_internal(
    program: Program, is_internal: bool, *, revision: int, author: User | None = None
) -> Program:
    """Keep a program from every partner, or share it again."""
    program = _lock_at(program, revision)
    if program.is_internal != is_internal:
        program.is_internal = is_internal
        program.save(update_fields=["is_internal"])
        action = Revision.Action.INTERNAL if is_internal else Revision.Action.SHARED
        store_unchanged(program, Entry(action, author))
        replace_facet(program.pk, "is_internal", [YES] * is_internal)
    return program


def refuse_withdrawn(program: Program) -> None:
    if program.withdrawn_at:
        raise ArchiveError(Message("The program is withdrawn. Restore it before editing."))


def _store_edit(
    program: Program,
    record: Record,
    profile: str,
    entry: Entry,
    removed: Collection[tuple[str, int]] = (),
) -> Program:
    refuse_withdrawn(program)
    if says_the_same(pack(record), program.marc) and profile == program.profile:
        return program
    if program.title and not first_value(record, "200", "a"):
        raise ArchiveError(_NO_TITLE)
    stamp(record, "c")
    store_revision(program, describe(record, profile, Vocabularies()), entry, removed)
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

    With ``vacate``, a later import treats it as never having been here.
    """
    program = _lock_at(program, revision)
    if vacate or not program.withdrawn_at:
        action = Revision.Action.UNDONE if vacate else Revision.Action.WITHDRAWN
        columns = {"withdrawn_at": timezone.now(), "is_vacant": vacate}
        _store_status(program, "d", Entry(action, author, reason, columns=columns))
    return program


@transaction.atomic
def restore_program(
    program: Program, *, revision: int, author: User | None = None, reason: str = ""
) -> Program:
    program = _lock_at(program, revision)
    if program.withdrawn_at:
        entry = Entry(Revision.Action.RESTORED, author, reason, columns={"withdrawn_at": None})
        _store_status(program, "c", entry)
    return program


def _store_status(program: Program, status: str, entry: Entry) -> None:
    record = program.record
    stamp(record, status)
    store_revision(program, describe(record, program.profile, Vocabularies()), entry)


def _lock_at(program: Program, revision: int) -> Program:
    program = lock_program(program.pk)
    if program.revision != revision:
        raise StaleEditError(revision, program.revision)
    return program
