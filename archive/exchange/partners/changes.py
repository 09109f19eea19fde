"""A partner's updates and deletions, against what has been done here to the same programs."""

from collections.abc import Collection
from typing import NamedTuple

from django.contrib.auth.models import User
from django.db import transaction
from pymarc import Field

from archive.broadcast.models import Licence
from archive.exchange.models import Conflict
from archive.marc.dialects import is_nanjing
from archive.marc.identity import says_the_same
from archive.marc.merging import Side, merge
from archive.marc.records import pack, unpack
from archive.media.models import Recording
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.registry import BLOCKS
from archive.programs.editing import StaleEditError, withdraw_program
from archive.programs.intake import (
    ImportedRecord,
    PreparedRecord,
    mark_as_corrected,
    set_source_digest,
    update_from_import,
)
from archive.programs.locks import lock_catalog, lock_program
from archive.programs.models import Program, Revision

# In place of a source digest, once the partner has deleted the record.
DELETED = "deleted"
_LEADER_LENGTH = 24


class MergedChanges(NamedTuple):
    """A packed record with both sides' changes, and the tags that both sides have changed."""

    marc: str
    clashing_tags: list[str]


def has_local_edits(program: Program) -> bool:
    """Return whether the program's record has been changed here since it was last imported."""
    return not says_the_same(_as_last_received(program), program.marc)


def reviews_made_here(program: Program) -> list[Field]:
    """Return the 962s that have been added or changed here since it was last imported."""
    received = {str(field) for field in unpack(_as_last_received(program)).get_fields("962")}
    return [field for field in program.record.get_fields("962") if str(field) not in received]


def is_in_use(program: Program, apart_from_recordings: Collection[int] = ()) -> bool:
    """Return whether somebody has given the program something that is not in its record.

    That is a media file, a document, a copy, a licence, or a row such as a planned airing.
    """
    on_tapes = Recording.objects.filter(program=program).exclude(pk__in=apart_from_recordings)
    for belongings in (program.media_files, program.documents, on_tapes, program.licences):
        if belongings.exists():
            return True
    if Licence.objects.filter(set=program.set_id or 0).exists():
        return True
    return any(block.unrecorded().filter(program=program).exists() for block in BLOCKS.values())


def has_local_work(program: Program) -> bool:
    """Return whether the program has been edited or put to use here."""
    return has_local_edits(program) or is_in_use(program)


def merge_with_ours(program: Program, their_marc: str, prefer: Side) -> MergedChanges:
    """Merge a partner's packed record with our edits to the program. Nothing is stored.

    ``prefer`` decides the fields that both sides have changed. If we have made no edits, the
    result is their record exactly.
    """
    base = _as_last_received(program)
    if says_the_same(base, program.marc):
        return MergedChanges(their_marc, [])
    record, clashing_tags = merge(base, program.marc, their_marc, prefer)
    mark_as_corrected(record)
    return MergedChanges(pack(record), clashing_tags)


def follow_deletion(program: Program, author: User | None, reason: str) -> None:
    """Withdraw a program that its partner has deleted. It returns if they send it again."""
    withdraw_program(program, revision=program.revision, author=author, reason=reason)
    set_source_digest(program, DELETED)


@transaction.atomic
def settle_conflict(conflict: Conflict, prefer: Side, *, revision: int, author: User) -> None:
    """Decide a conflict for one side, and delete it.

    Where only one side changed a field, that change stands, whichever is preferred. Raises
    ``StaleEditError`` if the program is past ``revision``, or the conflict no longer exists.
    """
    lock_catalog()
    program = lock_program(conflict.program_id)
    reason = conflict.batch.name
    if program.revision != revision:
        raise StaleEditError(revision, program.revision)
    deleted_count, _ = Conflict.objects.filter(pk=conflict.pk).delete()
    if not deleted_count:
        raise StaleEditError(revision, program.revision)

    if not conflict.is_deletion:
        imported = _settled_record(program, conflict, prefer)
        update_from_import(program, imported, author=author, reason=reason)
    elif prefer == "theirs":
        follow_deletion(program, author, reason)
    else:
        # The program stays. Noting their deletion keeps it from becoming a conflict again.
        set_source_digest(program, DELETED)


def _settled_record(program: Program, conflict: Conflict, prefer: Side) -> ImportedRecord:
    record = unpack(merge_with_ours(program, conflict.marc, prefer).marc)
    profile = Program.Profile.NANJING.value if is_nanjing(record) else program.profile
    prepared = PreparedRecord(record, profile, Vocabularies())
    return ImportedRecord(prepared, provenance=conflict.columns)


def _as_last_received(program: Program) -> str:
    """Return the packed record as it was last imported, or a bare leader if it never was."""
    if program.source_marc:
        return program.source_marc
    imports = program.revisions.filter(action=Revision.Action.IMPORTED)
    last_import = imports.order_by("number").last()
    return last_import.marc if last_import else program.marc[:_LEADER_LENGTH]
