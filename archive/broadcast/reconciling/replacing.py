"""Pairing the rows of a revised plan with the plan that it replaces."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, datetime, time

from django.utils import timezone

from archive.broadcast.models import Airing, Channel
from archive.broadcast.reconciling.as_run import start_of
from archive.broadcast.reconciling.rows import Name, Relation, ScheduleRow, names_of

Span = tuple[datetime, datetime]


def days_covered(channel: Channel, rows: Sequence[ScheduleRow]) -> list[Span]:
    """Return the broadcast days in which the rows lie, each as its start and its end.

    A file that begins in the small hours goes by calendar days. It then covers nothing before its
    first midnight or after its last, although the broadcast days reach further.
    """
    days = sorted({day_of_row(row) for row in rows})
    spans = [channel.window(day) for day in days]
    first_date = min(row.moment.day for row in rows)
    if first_date > days[0]:
        spans[0] = (_midnight(first_date), spans[0][1])
        last_date = max(row.moment.day for row in rows)
        if last_date == days[-1]:
            spans[-1] = (spans[-1][0], _midnight(date.fromordinal(last_date.toordinal() + 1)))
    return spans


def day_of_row(row: ScheduleRow) -> date:
    """Return its broadcast day, or its date if it has no time of day."""
    return row.channel.day_of(row.start) if row.moment.instant else row.moment.day


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time(), timezone.get_default_timezone())


def pair_moved(rows: Sequence[ScheduleRow], plans: Sequence[Airing]) -> list[Airing]:
    """Pair one channel's new rows with its left-over plans, and return the plans that stay alone.

    Both are in order. A row takes a plan of its own day if there is one, and else any other.
    """
    by_name: dict[Name | int, list[Airing]] = defaultdict(list)
    for plan in plans:
        for key in _keys(plan.program_id, names_of(plan.listed_title, plan.program)):
            by_name[key].append(plan)

    alone = dict.fromkeys(plans)
    for within_its_day in (True, False):
        for row in rows:
            if row.relation:
                continue
            keys = _keys(row.program.pk if row.program else None, names_of(row.title, row.program))
            alike = (plan for key in keys for plan in by_name.get(key, ()) if plan in alone)
            day_start, day_end = row.channel.window(day_of_row(row))
            for plan in alike:
                is_in_reach = not within_its_day or day_start <= start_of(plan) < day_end
                if is_in_reach and row.is_same_as(plan):
                    row.pair_with(plan, Relation.REVISED)
                    del alone[plan]
                    break
    return list(alone)


def _keys(program_id: int | None, names: frozenset[Name]) -> list[Name | int]:
    return [program_id, *sorted(names, key=str)] if program_id else [*sorted(names, key=str)]
