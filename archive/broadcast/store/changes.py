"""Storing changes to any number of airings, with at most one revision of each program.

What a change involves depends on what the airing is, before and after:

=====================  ============================================================================
aired, of a program    It is in the record's 961, which is rewritten once for all such changes.
planned, of a program  It is only a row, and is noted in the program's history. The program keeps
                       its revision, so that planning makes nobody's open edit stale.
under a title alone    It is only a row.
=====================  ============================================================================

Nothing is cleared here. That is for the callers, who know whom to ask for an override.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from copy import copy
from functools import partial
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from pymarc import Record

from archive.broadcast import field_961
from archive.broadcast.channels import channel_ids
from archive.broadcast.models import Airing, Channel
from archive.broadcast.store.following import follow_planned
from archive.broadcast.store.traces import delete_airings
from archive.broadcast.timing import AiringKey, airing_key, timing
from archive.jobs.batch_sql import update_rows
from archive.programs.blocks.subfields import tidy_value
from archive.programs.editing import refuse_withdrawn, rewrite_extension
from archive.programs.history.notes import add_notes
from archive.programs.locks import lock_programs
from archive.programs.models import Program, Revision

_MOST_CHANGES_NOTED = 10
_STORED = [field.attname for field in Airing._meta.concrete_fields]


class Change(NamedTuple):
    """An airing as it is stored and as it is to be. ``None`` stands for none at all.

    ``is_first_run`` makes an airing that enters the record a first run, whatever its time.
    """

    before: Airing | None
    after: Airing | None
    is_first_run: bool = False

    @property
    def airings(self) -> list[Airing]:
        """Those of the two that exist."""
        return [airing for airing in (self.before, self.after) if airing]

    @property
    def changes_a_record(self) -> bool:
        """Whether an airing enters a 961, leaves one, or says something else there."""
        return _as_recorded(self.before) != _as_recorded(self.after)

    @property
    def touches_withdrawn(self) -> bool:
        """Whether it changes the record of a withdrawn program, or gives one a new airing."""
        had_program = self.before and self.after and self.before.program_id == self.after.program_id
        touched = [each for each in self.airings if each.is_in_record and self.changes_a_record]
        if self.after and not had_program:
            touched.append(self.after)
        return any(airing.program and airing.program.withdrawn_at for airing in touched)


def new_airing(program: Program | None, channel: Channel, time: str, **others: Any) -> Airing:
    """Return an unsaved airing, which is planned unless ``others`` gives another ``status``."""
    stated = {"status": Airing.Status.PLANNED, **others}
    airing = Airing(tag="961", program=program, time=time, channel_name=channel.name, **stated)
    if channel.pk:
        airing.channel = channel
    retime(airing)
    return airing


def altered(airing: Airing, **values: Any) -> Airing:
    """Return an unsaved copy with these values. One that becomes aired keeps its planned time."""
    changed = copy(airing)
    for name, value in values.items():
        setattr(changed, name, value)
    if changed.status != Airing.Status.AIRED:
        changed.planned_time = ""
    elif airing.status != Airing.Status.AIRED:
        changed.planned_time = airing.time
    retime(changed)
    return changed


def retime(airing: Airing) -> None:
    """Work out an unsaved airing's instants from its time, its length and its program."""
    program_seconds = airing.program.duration_seconds if airing.program else None
    for name, value in timing(airing.time, airing.length, program_seconds).items():
        setattr(airing, name, value)
    # For an airing of a program, storing it settles this.
    if airing.is_marked_rerun:
        airing.kind = Airing.Kind.RERUN
    airing.kind = airing.kind or Airing.Kind.FIRST


def program_ids_of(changes: Iterable[Change]) -> set[int]:
    """Return the ids of all programs that the changes concern."""
    airings = (airing for change in changes for airing in change.airings)
    return {airing.program_id for airing in airings if airing.program_id}


@transaction.atomic
def store_changes(changes: Sequence[Change], *, author: User | None, reason: str = "") -> None:
    """Make the changes, and give each new airing its id.

    The caller has read each ``before`` under the lock of its program. Raises ``ArchiveError`` if a
    withdrawn program is touched, or if a record cannot take an airing.
    """
    programs = lock_programs(program_ids_of(changes))
    for change in changes:
        if change.touches_withdrawn:
            for program_id in program_ids_of([change]):
                refuse_withdrawn(programs[program_id])
    _write_rows(changes)

    by_program: dict[int, list[Change]] = defaultdict(list)
    for change in changes:
        for program_id in program_ids_of([change]):
            by_program[program_id].append(change)

    notes = {}
    for program_id, its_changes in by_program.items():
        program = programs[program_id]
        recorded = [change for change in its_changes if _changes_record_of(program, change)]
        if recorded:
            rewrite = partial(_rewrite_961, program, recorded)
            program = rewrite_extension(program, rewrite, author=author, reason=reason)
        follow_planned(program)
        planned = [change for change in its_changes if _changes_plan_of(program, change)]
        if planned:
            notes[program] = _describe(program, planned, reason)
    add_notes(notes, Revision.Action.PLANNED, author)


def _write_rows(changes: Sequence[Change]) -> None:
    """The rows are written first. Storing the record then pairs each with its part of 961."""
    afters = [change.after for change in changes if change.after]
    ids_by_name = channel_ids(airing.channel_name for airing in afters)
    now = timezone.now()
    added, changed, removed_ids = [], [], []
    for before, after, _is_first_run in changes:
        if after:
            after.changed_at = now
            after.channel_id = ids_by_name[after.channel_name]
        if before and after:
            after.pk, after.revision = before.pk, before.revision + 1
            after.occurrence, after.part = before.occurrence, before.part
            changed.append({name: getattr(after, name) for name in _STORED})
        elif after:
            added.append(after)
        elif before:
            removed_ids.append(before.pk)
    delete_airings(removed_ids)
    update_rows(Airing, changed)
    Airing.objects.bulk_create(added)


# The record.


class _Recorded(NamedTuple):
    """What a 961 says of an airing."""

    time: str
    channel_name: str
    column: str
    length: str


def _recorded(airing: Airing) -> _Recorded:
    return _Recorded(airing.time, airing.channel_name, airing.column, airing.length)


def _as_recorded(airing: Airing | None) -> tuple[int | None, _Recorded] | None:
    return (airing.program_id, _recorded(airing)) if airing and airing.is_in_record else None


def _is_in_record_of(program: Program, airing: Airing) -> bool:
    return airing.is_in_record and airing.program_id == program.pk


def _changes_record_of(program: Program, change: Change) -> bool:
    is_its_own = any(_is_in_record_of(program, airing) for airing in change.airings)
    return is_its_own and change.changes_a_record


def _rewrite_961(program: Program, changes: Sequence[Change], record: Record) -> None:
    leaving: Counter[_Recorded] = Counter()
    entering = []
    for before, after, is_first_run in changes:
        if before and _is_in_record_of(program, before):
            leaving[_recorded(before)] += 1
        if after and _is_in_record_of(program, after):
            kind = "first" if is_first_run else "rerun" if after.is_marked_rerun else ""
            entering.append({**_recorded(after)._asdict(), "kind": kind})

    touched_fields = []
    loses_first_run = False
    for field in field_961.own_961s(record) if leaving else ():
        numbers = set()
        length = tidy_value(field.get("g", ""))
        for part in field_961.parts_of(field):
            said = _Recorded(**part.texts, length=length)
            if leaving[said]:
                leaving[said] -= 1
                numbers.add(part.number)
        if numbers:
            field_961.remove_from(field, numbers)
            touched_fields.append(field)
            loses_first_run |= field_961.FIRST_RUN in numbers

    field_961.add_airings(record, entering)
    if loses_first_run:
        field_961.promote_earliest_rerun(record, _marked_reruns(program))
    field_961.remove_emptied(record, touched_fields)


def _marked_reruns(program: Program) -> set[AiringKey]:
    marked = Airing.objects.filter(program=program, is_marked_rerun=True)
    texts = marked.values_list("time", "channel_name")
    return {airing_key({"time": time, "channel_name": name}) for time, name in texts}


# The history.


def _changes_plan_of(program: Program, change: Change) -> bool:
    """A plan that has aired needs no note, since the record's revision shows it."""
    if change.after and _is_in_record_of(program, change.after):
        return False
    return any(each.program_id == program.pk and not each.is_in_record for each in change.airings)


def _describe(program: Program, changes: Sequence[Change], reason: str) -> str:
    """Return the changes in signs that need no translation: ``+ 2040-01-01 20:00:00 一套``."""
    texts = []
    for change in changes[:_MOST_CHANGES_NOTED]:
        before, after = (
            airing if airing and airing.program_id == program.pk else None
            for airing in (change.before, change.after)
        )
        if after is None or after.status == Airing.Status.CANCELLED:
            texts.append(f"{before or after} → ∅")
            continue
        text = f"{before} → {after}" if before else f"+ {after}"
        texts.append(f"{text} ({after.override_reason})" if after.override_reason else text)
    if len(changes) > _MOST_CHANGES_NOTED:
        texts.append(f"… ×{len(changes)}")
    return "; ".join([*texts, reason] if reason else texts)
