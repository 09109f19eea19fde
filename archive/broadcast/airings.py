"""Adding, changing and removing one airing, as a person or the API asks for it.

These check what is asked, and clear a plan. ``store.changes`` then stores it.
"""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from archive.broadcast.airtimes import with_programs
from archive.broadcast.channels import channel_ids
from archive.broadcast.clearance import UnclearedError, reasons_against, set_override
from archive.broadcast.linking.remembering import forget, remember
from archive.broadcast.models import Airing, Channel
from archive.broadcast.reconciling.pairing import pair_rows
from archive.broadcast.reconciling.rows import Relation, ScheduleRow
from archive.broadcast.store.changes import Change, altered, store_changes
from archive.broadcast.store.traces import mark_as_changed
from archive.broadcast.timing import (
    ALREADY_LISTED,
    is_future,
    refuse_future,
    with_standard_spelling,
)
from archive.marc.received import clean_text
from archive.notation.listed_titles import is_marked_as_rerun
from archive.notation.messages import ArchiveError, ConflictError, Message
from archive.programs.changes import Changes, RowChange
from archive.programs.editing import StaleEditError, edit_program
from archive.programs.locks import lock_catalog, lock_programs
from archive.programs.models import Program
from archive.programs.station_time import read_moment

AIRED, PLANNED, CANCELLED = Airing.Status.AIRED, Airing.Status.PLANNED, Airing.Status.CANCELLED
CHANGED_MEANWHILE = Message("Somebody has changed this airing meanwhile. Check it and try again.")


@transaction.atomic
def save_airing(
    program: Program | None,
    airing: Airing | None,
    values: Mapping[str, str],
    *,
    revision: int | None = None,
    author: User | None = None,
    override: str = "",
    is_fixed: bool | None = None,
) -> Airing:
    """Add an airing (``airing`` is ``None``) or change one, link it to ``program``, and return it.

    ``values`` may hold ``time``, ``channel_name``, ``column``, ``length``, ``kind``,
    ``listed_title``, ``house_number`` and ``status``. Without a status, a new one is planned if it
    lies in the future. A new one that has aired is the as-run of its plan, if it has one.

    Planning what is not cleared raises ``UnclearedError``, unless ``override`` says why. Raises
    ``ConflictError`` if the program is past ``revision``, or ``airing`` is out of date.
    """
    program, before = _lock(program, airing, revision)
    texts = with_standard_spelling(
        {name: clean_text(text).strip() for name, text in values.items()}
    )
    status = texts.pop("status", "") or _default_status(before, texts.get("time", ""))
    if before and before.is_in_record and before.program == program and status == AIRED:
        return _change_in_record(before, texts, author)

    kind = texts.pop("kind", "")
    after = _with_values(before, program, {**texts, "status": status}, kind)
    if is_fixed is not None:
        after.is_fixed = is_fixed
    if status == AIRED:
        refuse_future(after.time)
    _refuse_if_incomplete(after)
    if before is None and (as_run := _as_run_of_a_plan(after)):
        before, after = as_run
    elif status == PLANNED and _needs_clearance(before, after):
        _require_clearance(after, author, clean_text(override).strip())
    _refuse_if_doubled(after)

    store_changes([Change(before, after, is_first_run=kind == "first")], author=author)
    if before and before.program and before.program != after.program:
        forget(before, before.program)
    if before and after.program and not before.program:
        remember(before, after.program)
    return Airing.objects.get(pk=after.pk)


@transaction.atomic
def remove_airing(
    airing: Airing, *, revision: int | None = None, author: User | None = None
) -> None:
    """Delete an airing, and take it out of its program's record if it has aired.

    Raises ``ConflictError`` if the program is past ``revision``, or ``airing`` is out of date.
    """
    _program, stored = _lock(None, airing, revision)
    store_changes([Change(stored, None)], author=author)


@transaction.atomic
def mark_aired(channel: Channel, day: date, *, author: User | None = None) -> int:
    """Mark as aired what was planned for a broadcast day and has begun. Return how many that is."""
    start, end = channel.window(day)
    planned = Airing.objects.filter(channel=channel, status=PLANNED, program__withdrawn_at=None)
    due = planned.filter(period_start__range=(start, min(end, timezone.now())), start__lt=end)

    lock_catalog()
    lock_programs(due.exclude(program=None).values_list("program", flat=True))
    # The airings are read only now, when nobody else can change them.
    airings = with_programs(due).select_for_update(of=["self"]).order_by("start", "pk")
    changes = [Change(airing, altered(airing, status=AIRED)) for airing in airings]
    store_changes(changes, author=author)
    return len(changes)


# Getting ready to save.


def _lock(
    program: Program | None, airing: Airing | None, revision: int | None
) -> tuple[Program | None, Airing | None]:
    """Lock ``program``, the airing and its present program, and return the first two as they are.

    The lock is what keeps two people from taking a licence's last run. Raises ``ConflictError``
    if somebody has changed or removed the airing since it was read.
    """
    # The program whose revision the caller has seen comes first.
    ids = [pk for pk in (airing and airing.program_id, program and program.pk) if pk]
    locked = lock_programs(ids)
    if ids and revision and revision != locked[ids[0]].revision:
        raise StaleEditError(revision, locked[ids[0]].revision)

    stored = None
    if airing:
        stored = Airing.objects.select_for_update().filter(pk=airing.pk).first()
        if stored is None or stored.revision != airing.revision or _slot(stored) != _slot(airing):
            raise ConflictError(CHANGED_MEANWHILE)
        stored.program = locked.get(stored.program_id or 0)
    return (locked[program.pk] if program else None), stored


def _slot(airing: Airing) -> tuple[object, ...]:
    """Return what clearance depends on."""
    return (airing.program_id, airing.time, airing.channel_name, airing.length, airing.status)


def _default_status(airing: Airing | None, time: str) -> str:
    if airing:
        return airing.status
    return PLANNED if is_future(time) else AIRED


def _with_values(
    before: Airing | None, program: Program | None, texts: Mapping[str, str], kind: str
) -> Airing:
    """Return an unsaved airing with the new values, and the channel and times that they mean."""
    values: dict[str, Any] = {**texts, "program": program}
    if kind:
        values.update(is_marked_rerun=kind == "rerun", kind=kind)
    elif is_marked_as_rerun(texts.get("listed_title", "")):
        values["is_marked_rerun"] = True
    changed = altered(before or Airing(tag="961", status=texts["status"]), **values)
    changed.channel_id = channel_ids([changed.channel_name])[changed.channel_name]
    return changed


def _as_run_of_a_plan(new: Airing) -> tuple[Airing, Airing] | None:
    """Return the planned airing that a new aired one is, and what that plan becomes."""
    if new.status != AIRED or not new.start or not new.channel:
        return None
    row = ScheduleRow(
        new.channel,
        read_moment(new.time),
        new.program,
        new.listed_title,
        seconds=new.length_seconds,
        has_own_length=bool(new.length),
        column=new.column,
        house_number=new.house_number,
        is_rerun=new.is_marked_rerun,
    )
    pair_rows([row])
    plan = Airing.objects.filter(pk=row.counterpart_id or 0, status=PLANNED).first()
    if plan is None or row.relation != Relation.AS_RUN:
        return None
    _program, locked = _lock(new.program, plan, None)
    return (locked, row.applied_to(locked)) if locked else None


# What can refuse an airing.


def _needs_clearance(before: Airing | None, plan: Airing) -> bool:
    """A plan is checked when it is new, was no plan until now, or has moved."""
    return before is None or _slot(before) != _slot(plan)


def _require_clearance(plan: Airing, author: User | None, override: str) -> None:
    if plan.program is None or plan.period_start is None:
        return
    reasons = reasons_against(
        plan.program, plan.channel, plan.period_start, plan.length_seconds, ignoring=plan.pk
    )
    if reasons and not override:
        raise UnclearedError(reasons)
    set_override(plan, reasons, override, author)


def _refuse_if_incomplete(airing: Airing) -> None:
    if not airing.program and not airing.listed_title:
        raise ArchiveError(Message("Choose a program, or give a title."))
    # Only an airing in a record may lack a date.
    if not airing.period_start and not airing.is_in_record:
        raise ArchiveError(Message("The airing needs a date, such as 2026-07-01 19:30."))


def _refuse_if_doubled(airing: Airing) -> None:
    if not airing.start or airing.status == CANCELLED:
        return
    others = Airing.objects.filter(
        program=airing.program,
        channel=airing.channel,
        period_start=airing.start,
        start=airing.start,
    )
    if not airing.program:
        others = others.filter(listed_title=airing.listed_title)
    if others.exclude(pk=airing.pk or 0).exclude(status=CANCELLED).exists():
        raise ArchiveError(ALREADY_LISTED)


def _change_in_record(airing: Airing, texts: Mapping[str, str], author: User | None) -> Airing:
    """Change the airing where it stands in its 961, so that the rest of the field is untouched."""
    assert airing.program is not None
    stored = Airing.objects.filter(pk=airing.pk)
    beside = {name: texts[name] for name in ("listed_title", "house_number") if name in texts}
    if texts.get("kind"):
        stored.update(is_marked_rerun=texts["kind"] == "rerun")
    if beside:
        stored.update(**beside)
        mark_as_changed(stored)
    in_record = {name: text for name, text in texts.items() if name not in beside}
    changes = Changes([RowChange("airings", airing.pk, in_record)])
    edit_program(airing.program, changes, revision=airing.program.revision, author=author)
    return stored.get()
