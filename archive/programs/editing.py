"""The write path. Every change to a program, from anywhere, is one of these operations."""

import re

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from pymarc import Field, Record

from archive.marc.received import clean_text
from archive.marc.records import (
    first_value,
    insert_field,
    make_field,
    make_record,
    pack,
    set_control,
    set_leader,
)
from archive.notation.messages import ArchiveError, Message
from archive.programs.changes import Changes, apply_changes
from archive.programs.describing import describe
from archive.programs.models import Program, Revision
from archive.programs.numbering import issue_numbers
from archive.programs.storing import Entry, lock_program, store_programs, store_revision
from archive.programs.vocabularies import Vocabularies

_NO_TITLE = Message("A program needs a title.")


class StaleEditError(ArchiveError):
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


@transaction.atomic
def create_program(changes: Changes, *, author: User | None = None, reason: str = "") -> Program:
    """Catalogue a new program. 001 and 005 are generated, and 100, 101 and 801 unless given."""
    vocabularies = Vocabularies()
    record = make_record("00000ngm0 2200000   450 ", [])
    profile = apply_changes(record, None, changes, vocabularies)
    if not first_value(record, "200", "a"):
        raise ArchiveError(_NO_TITLE)
    _complete(record)
    insert_field(record, Field("001", data=issue_numbers(1)[0]))
    _stamp(record, "n")
    description = describe(record, profile, vocabularies)
    entry = Entry(description, Revision.Action.CREATED, author, clean_text(reason))
    return store_programs([entry])[0]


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
    if program.withdrawn_at:
        raise ArchiveError(Message("The program is withdrawn. Restore it before editing."))
    vocabularies, record = Vocabularies(), program.record
    profile = apply_changes(record, program, changes, vocabularies)
    if pack(record) == program.marc and profile == program.profile:
        return program
    if program.title and not first_value(record, "200", "a"):
        raise ArchiveError(_NO_TITLE)
    _stamp(record, "c")
    entry = Entry(describe(record, profile, vocabularies), action, author, clean_text(reason))
    removed = {(c.block, c.row_id) for c in changes.rows if c.row_id and c.values is None}
    store_revision(program, entry, removed)
    return program


def withdraw_program(
    program: Program, *, revision: int, author: User | None = None, reason: str = ""
) -> Program:
    """Take a program out of lists, searches and exports. Nothing is erased."""
    return _set_withdrawn(program, True, revision, author, reason)


def restore_program(
    program: Program, *, revision: int, author: User | None = None, reason: str = ""
) -> Program:
    return _set_withdrawn(program, False, revision, author, reason)


@transaction.atomic
def _set_withdrawn(
    program: Program, withdrawn: bool, revision: int, author: User | None, reason: str
) -> Program:
    program = _lock_at(program, revision)
    if bool(program.withdrawn_at) != withdrawn:
        record = program.record
        _stamp(record, "d" if withdrawn else "c")
        entry = Entry(
            describe(record, program.profile, Vocabularies()),
            Revision.Action.WITHDRAWN if withdrawn else Revision.Action.RESTORED,
            author,
            clean_text(reason),
            columns={"withdrawn_at": timezone.now() if withdrawn else None},
        )
        store_revision(program, entry)
    return program


def _lock_at(program: Program, revision: int) -> Program:
    program = lock_program(program.pk)
    if program.revision != revision:
        raise StaleEditError(revision, program.revision)
    return program


def _stamp(record: Record, status: str) -> None:
    now = timezone.localtime()
    set_leader(record, 5, status)
    set_control(record, "005", f"{now:%Y%m%d%H%M%S}.{now.microsecond // 100_000}")


def _complete(record: Record) -> None:
    today = f"{timezone.localdate():%Y%m%d}"
    if general := record.get("100"):
        if not general["a"][:8].strip():
            general["a"] = today + general["a"][8:]
    else:
        stated = first_value(record, "210", "d") + " " + first_value(record, "960", "c")
        year = re.search(r"(?<!\d)(?:19|20)\d\d", stated, re.A)
        dates = f"d{year[0]}    " if year else "u        "
        coded = f"{today}{dates}em y0chiy50      ea"
        insert_field(record, make_field("100", "  ", [("a", coded)]))
    if "101" not in record:
        insert_field(record, make_field("101", "0 ", [("a", "chi")]))
    if "801" not in record:
        source = [("a", "CN"), ("b", settings.ARCHIVE_AGENCY), ("c", today)]
        insert_field(record, make_field("801", " 0", source))
