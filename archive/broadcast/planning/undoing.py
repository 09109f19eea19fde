"""Undoing a change of plan. An airing that somebody has changed since is kept, and listed."""

from django.contrib.auth.models import User
from django.db import transaction

from archive.broadcast.linking.remembering import forget
from archive.broadcast.models import PlanChange, PlanChangeItem
from archive.broadcast.store.changes import Change, store_changes
from archive.broadcast.store.states import airings_in, reversible, state_of, stored_airings
from archive.notation.messages import ConflictError, Message
from archive.programs.history.foreseeing import ForeseenUndo
from archive.programs.locks import lock_catalog, lock_programs


def foresee_undo(plan_change: PlanChange) -> ForeseenUndo:
    """Return what undoing the change would now take back and keep. Nothing is changed."""
    items = list(plan_change.items.order_by("pk"))
    _changes, kept = _reversal_of(items, locked=False)
    return ForeseenUndo(len(items) - len(kept), len(kept), names_of(kept))


@transaction.atomic
def undo_plan_change(plan_change: PlanChange, *, author: User | None) -> ForeseenUndo:
    """Take the change back, and return what went back and what was kept.

    Raises ``ConflictError`` if it has been undone already, or if a later change of plan has built
    on it. Undoing only the rest would leave a plan that nobody has meant.
    """
    lock_catalog()
    if not PlanChange.objects.filter(pk=plan_change.pk, is_undone=False).exists():
        raise ConflictError(Message("This has already been done."))
    if later := later_change(plan_change):
        raise ConflictError(
            Message(
                "Change %(number)s has changed these airings again. Undo that first.",
                number=later.pk,
            )
        )
    items = list(plan_change.items.order_by("pk"))
    states = [state for item in items for state in (item.before, item.after) if state]
    lock_programs(state["program_id"] for state in states if "program_id" in state)

    changes, kept = _reversal_of(items, locked=True)
    store_changes(changes, author=author)
    for linked, unlinked, _is_first_run in changes:
        if linked and unlinked and linked.program and not unlinked.program:
            forget(unlinked, linked.program)
    plan_change.items.filter(pk__in=[item.pk for item in kept]).update(is_kept=True)
    plan_change.is_undone, plan_change.undone_by = True, author
    plan_change.save()
    return ForeseenUndo(len(items) - len(kept), len(kept), names_of(kept))


def later_change(plan_change: PlanChange) -> PlanChange | None:
    """Return the latest change that still stands and has touched any of the same airings."""
    later = PlanChange.objects.filter(pk__gt=plan_change.pk, is_undone=False)
    touching = later.filter(items__airing_id__in=plan_change.items.values("airing_id"))
    return touching.order_by("-pk").first()


def names_of(items: list[PlanChangeItem]) -> list[str]:
    """Return the time, channel and title that the change had left each airing with."""
    airings = airings_in([(item.airing_id, item.after or item.before or {}) for item in items])
    return [f"{airing} {airing.title}" for airing in airings]


def _reversal_of(
    items: list[PlanChangeItem], *, locked: bool
) -> tuple[list[Change], list[PlanChangeItem]]:
    """Return the changes that take the items back, and the items that must be kept instead."""
    stored = stored_airings([item.airing_id for item in items], locked=locked)
    earlier = airings_in([(item.airing_id, item.before) for item in items if item.before])
    earlier_by_id = {airing.pk: airing for airing in earlier}

    wanted: dict[PlanChangeItem, Change] = {}
    kept = []
    for item in items:
        current = stored.get(item.airing_id)
        if (state_of(current) if current else None) == item.after:
            wanted[item] = Change(current, earlier_by_id.get(item.airing_id))
        elif current or item.before:
            kept.append(item)
    changes = []
    for item, is_possible in zip(wanted, reversible(list(wanted.values())), strict=True):
        if is_possible:
            changes.append(wanted[item])
        else:
            kept.append(item)
    return changes, kept
