"""The plans that a file lacks: those that it replaces, and those that its log does not contain."""

from collections.abc import Collection, Sequence

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet

from archive.broadcast.models import Airing
from archive.broadcast.reconciling.pairing import unlogged_note
from archive.broadcast.store.changes import Change, altered, store_changes
from archive.broadcast.store.states import state_of, stored_airings
from archive.exchange.imports.batches import BatchRun
from archive.exchange.models import ImportBatch, ScheduleItem
from archive.exchange.models.import_items import PlanOutcome
from archive.jobs.pacing import in_turns
from archive.notation.messages import Message
from archive.programs.locks import lock_catalog, lock_programs

# They are of no row of the file.
_NO_POSITION = 0
_PLANS_PER_TRANSACTION = 500


def remove_replaced(run: BatchRun, name: str, plans: Sequence[Airing]) -> None:
    """Remove the plans that the file replaces, unless the run is dry, and report each."""
    for first in in_turns(range(0, len(plans), _PLANS_PER_TRANSACTION)):
        with transaction.atomic():
            some = plans[first : first + _PLANS_PER_TRANSACTION]
            if not run.is_dry:
                some = _lock_if_planned([plan.pk for plan in some])
                changes = [Change(plan, None) for plan in some]
                store_changes(changes, author=run.batch.author, reason=name)
            _note(run, PlanOutcome.REMOVED, some)
            run.warn_about_file(name, map(_removal_note, some))


def offer_unlogged(run: BatchRun, name: str, plans: Sequence[Airing]) -> None:
    """Note the plans that the log covers but does not contain. Cancel them if that was asked."""
    _note(run, PlanOutcome.UNLOGGED, plans)
    if not run.batch.options.get("cancel_missing"):
        run.warn_about_file(name, map(unlogged_note, plans))
        return
    run.warn_about_file(name, map(_cancellation_note, plans))
    if not run.is_dry:
        cancel_unlogged(run.batch, [plan.pk for plan in plans], run.batch.author)


def offered_items(batch: ImportBatch) -> QuerySet[ScheduleItem]:
    """Return the items of the plans that the batch's log lacks, and that are still planned."""
    unlogged = batch.schedule_items.filter(outcome=PlanOutcome.UNLOGGED)
    planned = Airing.objects.filter(
        pk__in=unlogged.values("airing_id"), status=Airing.Status.PLANNED
    )
    return unlogged.filter(airing_id__in=planned.values("pk")).order_by("pk")


@transaction.atomic
def cancel_unlogged(batch: ImportBatch, airing_ids: Collection[int], author: User | None) -> int:
    """Cancel those of the offered plans, as part of the import, and return how many they are.

    One that somebody has changed since the import is left alone.
    """
    wanted = set(airing_ids)
    items = {item.airing_id: item for item in offered_items(batch) if item.airing_id in wanted}
    plans = _lock_if_planned([pk for pk in items if pk])
    plans = [plan for plan in plans if items[plan.pk].describes(plan)]
    changes = [Change(plan, altered(plan, status=Airing.Status.CANCELLED)) for plan in plans]
    store_changes(changes, author=author, reason=batch.name)
    for plan in plans:
        item = items[plan.pk]
        item.outcome, item.status = PlanOutcome.CANCELLED, Airing.Status.CANCELLED
        item.previous = state_of(plan)
        item.save()
    return len(plans)


def _lock_if_planned(ids: Collection[int]) -> list[Airing]:
    lock_catalog()
    lock_programs(each.program_id for each in stored_airings(ids).values() if each.program_id)
    current = stored_airings(ids, locked=True)
    return [current[pk] for pk in ids if pk in current and current[pk].status == "planned"]


def _note(run: BatchRun, outcome: PlanOutcome, plans: Sequence[Airing]) -> None:
    if run.batch.pk:
        was_changed = outcome == PlanOutcome.REMOVED
        ScheduleItem.objects.bulk_create(
            ScheduleItem.of(
                run.batch, _NO_POSITION, outcome, plan, before=plan if was_changed else None
            )
            for plan in plans
        )


def _removal_note(plan: Airing) -> Message:
    return Message("%(name)s is not in the new plan, and goes.", name=f"{plan} {plan.title}")


def _cancellation_note(plan: Airing) -> Message:
    return Message("%(name)s is not in the log, and is cancelled.", name=f"{plan} {plan.title}")
