"""Running one change over many programs in the background, and undoing it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import F
from django.utils.translation import gettext_noop

from archive.jobs.batch_sql import insert_rows
from archive.jobs.kinds import JobKind, Progress
from archive.jobs.pacing import in_turns
from archive.jobs.queueing import latest_job, queue_job
from archive.marc.identity import says_the_same
from archive.notation.messages import ArchiveError, Message
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.changes import Base, Changes, PatchedRecord, RowChange, apply_changes
from archive.programs.editing import (
    edit_program,
    follow_list,
    put_back_revision,
    put_record,
    refuse_loss_of_title,
    refuse_withdrawn,
)
from archive.programs.history.foreseeing import ForeseenUndo
from archive.programs.locks import lock_catalog, lock_program
from archive.programs.models import BulkEdit, BulkEditItem, Program, Revision

BULK_EDIT = "bulk_edit"
Outcome = BulkEditItem.Outcome
Parameters = TypeVar("Parameters")

_MOST_EDITED_AT_ONCE = 60


@dataclass(frozen=True)
class Operation(Generic[Parameters]):
    """One kind of bulk edit. Its functions are given the parameters that the edit has stored."""

    # Returns what to do to one program, or raises ``ArchiveError`` to refuse that program.
    changes: Callable[[Program, Parameters], list[RowChange]] = lambda program, parameters: []
    # In place of ``changes``, for what no block knows: this returns the whole changed record.
    rewrite: Callable[[Program, Parameters], PatchedRecord] | None = None
    # When the edit is undone, this restores what lies outside the records, before they go back.
    undo: Callable[[Parameters], None] | None = None
    # And this runs after they have gone back.
    tidy: Callable[[Parameters], None] | None = None
    # Whether it follows a change to a list, which withdrawn programs must follow too.
    follows_list: Callable[[Parameters], bool] = lambda parameters: False
    # Returns the name of the list's entry if that has been renamed or merged again since, or "".
    changed_since: Callable[[Parameters], str] = lambda parameters: ""
    # What a person needs to follow or undo it.
    permission: str = "programs.change_program"


_operations: dict[str, Operation[Any]] = {}


def register_operation(name: str, operation: Operation[Any]) -> None:
    """Let bulk edits use an operation. The name is stored with each of them, so never change it."""
    _operations[name] = operation


@transaction.atomic
def queue_bulk_edit(
    operation: str,
    parameters: Mapping[str, object],
    program_ids: Iterable[int],
    *,
    summary: str,
    author: User | None,
) -> BulkEdit:
    """Store a bulk edit of these programs, queue the job that makes it, and return it.

    ``operation`` is a registered name, and ``parameters`` must be fit for JSON. ``summary`` becomes
    the reason of each revision.
    """
    edit = _store_edit(operation, parameters, program_ids, summary, author)
    queue_job(BULK_EDIT, edit.pk, summary)
    return edit


def start_bulk_edit(
    operation: str,
    parameters: Mapping[str, object],
    program_ids: Sequence[int],
    *,
    summary: str,
    author: User | None,
) -> BulkEdit:
    """Do as ``queue_bulk_edit`` does, but make an edit of few programs at once, without a job."""
    if len(program_ids) > _MOST_EDITED_AT_ONCE:
        return queue_bulk_edit(operation, parameters, program_ids, summary=summary, author=author)
    with transaction.atomic():
        edit = _store_edit(operation, parameters, program_ids, summary, author)
        run_bulk_edit(edit.pk, lambda fraction: None)
    return edit


def _store_edit(
    operation: str,
    parameters: Mapping[str, object],
    program_ids: Iterable[int],
    summary: str,
    author: User | None,
) -> BulkEdit:
    edit = BulkEdit.objects.create(
        operation=operation, parameters=parameters, summary=summary, author=author
    )
    ids = sorted(set(program_ids))
    insert_rows(BulkEditItem, [{"edit_id": edit.pk, "program_id": pk} for pk in ids])
    return edit


def foresee_edit(operation_name: str, parameters: object, program: Program) -> PatchedRecord:
    """Return the record that a bulk edit would give one program. Nothing is stored.

    Raises the ``ArchiveError`` with which the edit would refuse that program.
    """
    operation = _operations[operation_name]
    refuse_withdrawn(program)
    if operation.rewrite:
        patched = operation.rewrite(program, parameters)
    else:
        changes = Changes(operation.changes(program, parameters))
        patched = apply_changes(Base.of(program), changes, Vocabularies())
    refuse_loss_of_title(program, patched.record)
    return patched


def permission_for(edit: BulkEdit) -> str:
    """Return the permission that a person needs to follow or undo this edit."""
    return _operations[edit.operation].permission


@transaction.atomic
def queue_undo(edit: BulkEdit, author: User | None = None) -> None:
    """Restore what the edit changed outside the records, and queue the job that reverts them.

    Raises ``ArchiveError`` while its job is queued or running. An edit is undone only once.
    """
    lock_catalog()
    edit = BulkEdit.objects.select_for_update().get(pk=edit.pk)
    job = latest_job(BULK_EDIT, edit.pk)
    if job and job.is_pending:
        raise ArchiveError(Message("Wait until it has finished."))
    if edit.is_undone:
        return
    operation = _operations[edit.operation]
    edit.kept_entry = operation.changed_since(edit.parameters)
    if edit.kept_entry:
        # The records must go on saying what the list does.
        edit.items.filter(outcome=Outcome.CHANGED).update(outcome=Outcome.KEPT)
    elif operation.undo:
        operation.undo(edit.parameters)
    edit.is_undone = True
    edit.undone_by = author
    edit.save()
    queue_job(BULK_EDIT, edit.pk, edit.summary)


def foresee_undo(edit: BulkEdit) -> ForeseenUndo:
    """Return what undoing the edit would now take back and keep. Nothing is changed."""
    changed = edit.items.filter(outcome=Outcome.CHANGED)
    if entry := _operations[edit.operation].changed_since(edit.parameters):
        return ForeseenUndo(0, changed.count(), [entry])
    kept = []
    saved_since = changed.exclude(revision=F("program__revision")).select_related("program")
    for item in saved_since.order_by("pk").iterator():
        if not _can_go_back(edit, item, item.program):
            kept.append(f"{item.program.number} {item.program}")
    return ForeseenUndo(changed.count() - len(kept), len(kept), kept)


def is_untouched_since(program: Program, revision: int) -> bool:
    """Return whether the program still says what it did at this revision, and is not withdrawn.

    It goes by content, so that a later change which was itself undone does not count.
    """
    return _says_what_it_did(program, revision) and not program.withdrawn_at


def _says_what_it_did(program: Program, revision: int) -> bool:
    then = program.revisions.get(number=revision)
    return says_the_same(then.marc, program.marc) and then.profile == program.profile


def run_bulk_edit(edit_id: int, progress: Progress) -> None:
    """Change the programs that are waiting or, if the edit is undone, revert those it changed.

    Each program is its own transaction, so the job can stop and continue anywhere.
    """
    edit = BulkEdit.objects.get(pk=edit_id)
    if edit.is_undone:
        _work_through(edit, Outcome.CHANGED, _revert, progress)
        operation = _operations[edit.operation]
        if operation.tidy and not edit.kept_entry:
            operation.tidy(edit.parameters)
    else:
        _work_through(edit, Outcome.WAITING, _apply, progress)


def _work_through(
    edit: BulkEdit,
    outcome_so_far: Outcome,
    step: Callable[[BulkEdit, BulkEditItem, Program], Outcome],
    progress: Progress,
) -> None:
    """Take the step for each item that has this outcome so far, and store its new outcome."""
    pending = edit.items.filter(outcome=outcome_so_far)
    item_ids = list(pending.order_by("pk").values_list("pk", flat=True))
    for done, item_id in enumerate(in_turns(item_ids)):
        with transaction.atomic():
            lock_catalog()
            # It is no longer found if another worker has dealt with it meanwhile.
            item = pending.select_for_update().filter(pk=item_id).first()
            if item:
                item.outcome = step(edit, item, lock_program(item.program_id))
                item.save()
        progress(done / len(item_ids))


def _apply(edit: BulkEdit, item: BulkEditItem, program: Program) -> Outcome:
    """Edit one program, and note in its item the revision that it now has, or the refusal."""
    revision_before = program.revision
    try:
        with transaction.atomic():
            edited = _edit_one(edit, program)
    except ArchiveError as error:
        item.refusal = error.message.to_json()
        return Outcome.REFUSED
    item.revision = edited.revision
    return Outcome.UNCHANGED if edited.revision == revision_before else Outcome.CHANGED


def _edit_one(edit: BulkEdit, program: Program) -> Program:
    operation = _operations[edit.operation]
    author, reason = edit.author, edit.summary
    if operation.rewrite:
        patched = operation.rewrite(program, edit.parameters)
        action = Revision.Action.EDITED
        return put_record(program, patched, author=author, reason=reason, action=action)
    changes = Changes(operation.changes(program, edit.parameters))
    # A vacant program is only the place that an undone import has left.
    if operation.follows_list(edit.parameters) and not program.is_vacant:
        return follow_list(program, changes, author=author, reason=reason)
    return edit_program(program, changes, revision=program.revision, author=author, reason=reason)


def _revert(edit: BulkEdit, item: BulkEditItem, program: Program) -> Outcome:
    """Put back the revision before the edit's own, unless the program has changed since."""
    if item.revision is None or not _can_go_back(edit, item, program):
        return Outcome.KEPT
    put_back_revision(program, item.revision - 1, author=edit.undone_by, reason=edit.summary)
    return Outcome.REVERTED


def _can_go_back(edit: BulkEdit, item: BulkEditItem, program: Program) -> bool:
    if item.revision is None or program.is_vacant:
        return False
    if _operations[edit.operation].follows_list(edit.parameters):
        return _says_what_it_did(program, item.revision)
    return is_untouched_since(program, item.revision)


BULK_EDIT_JOB = JobKind(
    name=BULK_EDIT,
    label=gettext_noop("Bulk edit"),
    permission="programs.change_program",
    run=run_bulk_edit,
)
