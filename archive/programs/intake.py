"""The write path for records that arrive from a file or a partner.

Unlike an edit, an arriving record is stored as it came: it is not stamped, and it needs no title.
An import stores hundreds in one transaction, so the caller opens that transaction and takes the
locks that each operation names.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TypedDict

from django.contrib.auth.models import User
from pymarc import Record

from archive.marc.problems import Problem
from archive.marc.records import unpack
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.editing import mark_internal
from archive.programs.locks import lock_program
from archive.programs.models import Program, Revision
from archive.programs.write import generated_fields, numbering
from archive.programs.write.deriving import derive
from archive.programs.write.storing import Cause, Version, store_new_programs, store_revision


class Provenance(TypedDict, total=False):
    """Where a record came from, in attributes of ``Program``. The model explains each.

    An attribute that is left out keeps its value, except that the two for the ``original`` are
    cleared, because those bytes belong to the record that is being replaced.
    """

    source_agency: str
    source_number: str
    source_digest: str
    source_identifier: str
    source_marc: str
    foreign_form: str
    foreign_record: str
    partner: str
    original: bytes | None
    original_encoding: str
    withdrawn_at: datetime | None


class PreparedRecord:
    """A record with everything that follows from it worked out. Preparing one stores nothing."""

    def __init__(self, record: Record, profile: str, vocabularies: Vocabularies) -> None:
        # Only this module reads it, so that other apps do not depend on what ``write`` derives.
        self._derived = derive(record, profile, vocabularies)
        self.profile = profile
        self.marc: str = self._derived.attributes["marc"]
        # What the Nanjing rules find wrong with it.
        self.findings: list[Problem] = self._derived.findings


@dataclass(frozen=True, slots=True)
class ImportedRecord:
    """A record to store, and where it came from."""

    prepared: PreparedRecord
    provenance: Provenance
    # The bytes that it came as, if reading it changed anything. Its revision keeps them.
    received_bytes: bytes | None = None


def add_imported_programs(
    records: Sequence[ImportedRecord], *, author: User | None, reason: str
) -> list[Program]:
    """Add a program for each record, and return them in order.

    The caller holds ``lock_catalog``, and has made sure under it that each 001 is free.
    """
    return store_new_programs([_version(record, author, reason) for record in records])


def update_from_import(
    program: Program, record: ImportedRecord, *, author: User | None, reason: str
) -> None:
    """Make the record the program's next revision, and bring ``program`` up to date.

    The caller holds ``lock_program``.
    """
    store_revision(program, _version(record, author, reason))


def refill_vacant_program(
    program_id: int, record: ImportedRecord, *, author: User | None, reason: str
) -> Program:
    """Store the record in the place that an undone import left, and return that program."""
    program = lock_program(program_id)
    program = mark_internal(program, is_internal=False, revision=program.revision)
    program.withdrawn_at = None
    update_from_import(program, record, author=author, reason=reason)
    return program


def take_back_update(
    program: Program, number: int, provenance: Provenance, *, author: User | None, reason: str
) -> None:
    """Undo an import's update: put back revision ``number`` exactly, with its old provenance.

    The caller holds ``lock_program``.
    """
    old = program.revisions.get(number=number)
    derived = derive(unpack(old.marc), old.profile, Vocabularies())
    cause = Cause(Revision.Action.UNDONE, author, reason)
    store_revision(program, Version(derived, cause, provenance))


def set_source_digest(program: Program, digest: str) -> None:
    """Change what the program's source is known to say. This makes no revision."""
    Program.objects.filter(pk=program.pk).update(source_digest=digest)


def issue_numbers(count: int, avoid: Collection[str]) -> list[str]:
    """Return new 001s, none of them in ``avoid``, for records that this transaction will store."""
    return numbering.issue_numbers(count, avoid)


def complete_as_new(record: Record, number: str) -> None:
    """Give a record that was made from a spreadsheet's row what a newly catalogued one gets."""
    # The list says where its items stand, so no shelf mark is made up for them.
    generated_fields.complete_new_record(record, number, may_shelve=False)


def mark_as_corrected(record: Record) -> None:
    """Give a record that was patched or merged on arrival the status and time of an edit."""
    generated_fields.stamp(record, generated_fields.RecordStatus.CORRECTED)


def _version(record: ImportedRecord, author: User | None, reason: str) -> Version:
    cause = Cause(Revision.Action.IMPORTED, author, reason, record.received_bytes)
    return Version(record.prepared._derived, cause, record.provenance)
