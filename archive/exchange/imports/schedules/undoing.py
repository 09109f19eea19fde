"""Undoing a schedule's import. A row whose airing somebody has changed since is kept."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from django.db import transaction
from django.db.models import QuerySet

from archive.broadcast.models import Airing
from archive.broadcast.store.changes import Change, store_changes
from archive.broadcast.store.states import State, airings_in, reversible, state_of, stored_airings
from archive.broadcast.store.traces import in_slices
from archive.broadcast.timing import own_length
from archive.exchange.models import ImportBatch, ImportOutcome, ScheduleItem, UndoOutcome
from archive.exchange.models.import_items import PlanOutcome
from archive.jobs.kinds import Progress
from archive.jobs.pacing import in_turns
from archive.programs.history.foreseeing import ForeseenUndo
from archive.programs.locks import lock_catalog, lock_programs

_CHANGES = (
    ImportOutcome.CREATED,
    ImportOutcome.UPDATED,
    PlanOutcome.REMOVED,
    PlanOutcome.CANCELLED,
)
_ITEMS_PER_TRANSACTION = 100


def undo_schedule(batch: ImportBatch, progress: Progress | None) -> None:
    """Take back what the batch did to airings, and note in each item's ``undone`` how it went."""
    total = _waiting(batch).count()
    done = 0
    for ids in in_turns(list(_chunks(batch))):
        with transaction.atomic():
            lock_catalog()
            # Another worker may have dealt with some meanwhile.
            items = _items_with(batch, ids)
            lock_programs(item.program_id for item in items if item.program_id)
            changes, kept = _reversal_of(items, locked=True)
            store_changes(changes, author=batch.undone_by, reason=batch.name)
            _mark(batch, [item.pk for item in kept], UndoOutcome.KEPT)
            _mark(batch, ids, UndoOutcome.REVERTED)
        done += len(ids)
        if progress:
            progress(done / total)


def foresee_schedule_undo(batch: ImportBatch) -> ForeseenUndo:
    """Return what ``undo_schedule`` would now take back and keep. Nothing is changed."""
    total = 0
    kept: list[ScheduleItem] = []
    for ids in _chunks(batch):
        total += len(ids)
        kept += _reversal_of(_items_with(batch, ids), locked=False)[1]
    names = [str(item) for item in sorted(kept, key=lambda item: item.pk)]
    return ForeseenUndo(total - len(kept), len(kept), names)


def _waiting(batch: ImportBatch) -> QuerySet[ScheduleItem]:
    return batch.schedule_items.filter(outcome__in=_CHANGES, undone="")


def _chunks(batch: ImportBatch) -> Iterator[list[int]]:
    """Yield the ids of the waiting items. A program's stay together, for one revision of it."""
    in_order = _waiting(batch).order_by("program", "-pk").values_list("program", "pk")
    chunk: list[int] = []
    for _key, group in groupby(in_order, lambda item: item[0] or -item[1]):
        chunk += [pk for _program, pk in group]
        if len(chunk) >= _ITEMS_PER_TRANSACTION:
            yield chunk
            chunk = []
    if chunk:
        yield chunk


def _items_with(batch: ImportBatch, ids: Sequence[int]) -> list[ScheduleItem]:
    return [item for some in in_slices(ids) for item in _waiting(batch).filter(pk__in=some)]


def _mark(batch: ImportBatch, ids: Sequence[int], outcome: UndoOutcome) -> None:
    for some in in_slices(ids):
        _waiting(batch).filter(pk__in=some).update(undone=outcome)


def _reversal_of(
    items: Sequence[ScheduleItem], *, locked: bool
) -> tuple[list[Change], list[ScheduleItem]]:
    """Return the changes that take the items back, and the items that must be kept instead."""
    stored = stored_airings([item.airing_id or 0 for item in items], locked=locked)
    kept = []
    states: dict[ScheduleItem, State | None] = {}
    for item in items:
        current = stored.get(item.airing_id or 0)
        if current and not item.describes(current):
            kept.append(item)
        elif current:
            states[item] = _state_before(item, current)
        elif item.outcome == PlanOutcome.REMOVED:
            states[item] = item.previous
        # Otherwise, somebody has deleted it already.

    earlier = airings_in([(item.airing_id or 0, state) for item, state in states.items() if state])
    earlier_by_id = {airing.pk: airing for airing in earlier}
    wanted = [
        Change(stored.get(item.airing_id or 0), earlier_by_id.get(item.airing_id or 0))
        for item in states
    ]
    changes = []
    for item, change, is_possible in zip(states, wanted, reversible(wanted), strict=True):
        if is_possible:
            changes.append(change)
        else:
            kept.append(item)
    return changes, kept


def _state_before(item: ScheduleItem, current: Airing) -> State | None:
    if item.outcome == ImportOutcome.CREATED:
        return None
    if item.previous:
        return item.previous
    # An item of format 1 says only that it marked a plan as aired, or linked a row.
    state = {**state_of(current), "status": item.unlinked_status or Airing.Status.PLANNED}
    if item.unlinked_status:
        for name in ("program_id", "override_reason", "override_by_id"):
            state.pop(name, None)
        # It may have had its length from the program, and must now state it.
        state["length"] = own_length(current.length_seconds, None)
    return state
