"""Each row's counterpart among the stored airings, and the plans that a file does not hold.

A row is paired, in this order, with:

1. the same airing at the very same start, or one that had been planned for that start;
2. if it is past, the plan that it is the as-run of;
3. if the file replaces the plan, a plan that it has moved.

Nothing is stored here.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from django.db.models import Q

from archive.broadcast.airtimes import listed_airings, with_programs
from archive.broadcast.models import Airing, Channel
from archive.broadcast.reconciling.as_run import pair_as_run, start_of
from archive.broadcast.reconciling.replacing import Span, day_of_row, days_covered, pair_moved
from archive.broadcast.reconciling.rows import Relation, ScheduleRow
from archive.notation.messages import Message

# A plan that began so long before a row may still be on air.
_LOOKED_BACK = timedelta(hours=2)


@dataclass
class LeftOver:
    """The planned airings for which a file has no row."""

    # They lie in a stretch that the file logs, and so seem not to have aired.
    unlogged: list[Airing] = field(default_factory=list)
    # They lie in a day whose plan the file replaces.
    replaced: list[Airing] = field(default_factory=list)


def pair_rows(
    rows: Sequence[ScheduleRow], *, replace: bool = False, spans: Sequence[Span] = ()
) -> LeftOver:
    """Give each row its counterpart, if it has one, and return the plans that are left over.

    With ``replace``, the rows are the whole plan of ``spans``, or else of their own days.
    """
    by_channel: dict[Channel, list[ScheduleRow]] = defaultdict(list)
    for row in rows:
        # A channel that a preview has not created holds nothing.
        if row.channel.pk:
            by_channel[row.channel].append(row)

    left_over = LeftOver()
    for channel, of_channel in by_channel.items():
        of_channel.sort(key=lambda row: row.start)
        taken: set[int] = set()
        unlogged = _pair_day_by_day(channel, of_channel, taken, replace=replace)
        if replace:
            plans = plans_in(channel, spans or days_covered(channel, of_channel))
            new_plans = [row for row in of_channel if not row.has_aired]
            left_over.replaced += pair_moved(new_plans, [p for p in plans if p.pk not in taken])
        else:
            left_over.unlogged += unlogged
    return left_over


def unlogged_note(plan: Airing) -> Message:
    """Return what a report says of a plan that the log covers but does not contain."""
    return Message(
        "%(name)s was planned, but is not in the log. It stays planned until you cancel it.",
        name=f"{plan} {plan.title}",
    )


def plans_in(channel: Channel, spans: Sequence[Span]) -> list[Airing]:
    """Return what is planned to start on the channel in these spans, in order."""
    planned = with_programs(Airing.objects.filter(channel=channel, status=Airing.Status.PLANNED))
    plans: list[Airing] = []
    for start, end in spans:
        is_timed = Q(start__gte=start, start__lt=end)
        is_of_the_day = Q(
            time_precision="day", time_value=channel.day_of(end - timedelta(seconds=1))
        )
        nearby = planned.filter(period_start__range=(start - timedelta(days=1), end))
        plans += nearby.filter(is_timed | is_of_the_day).order_by("period_start", "pk")
    return plans


def _pair_day_by_day(
    channel: Channel, rows: Sequence[ScheduleRow], taken: set[int], *, replace: bool
) -> list[Airing]:
    """Take the first two steps, and return the plans that the log covers but does not contain."""
    tolerance = timedelta(minutes=channel.tolerance_minutes)
    by_day: dict[date, list[ScheduleRow]] = defaultdict(list)
    for row in rows:
        by_day[day_of_row(row)].append(row)
    listed = with_programs(listed_airings(with_cancelled=not replace).filter(channel=channel))
    starts_of_rows = {row.start for row in rows}

    covered: dict[int, Airing] = {}
    for of_day in by_day.values():
        reach = (
            of_day[0].start - max(tolerance, _LOOKED_BACK),
            max(row.end for row in of_day) + tolerance,
        )
        held = list(listed.filter(period_start__range=reach).order_by("period_start", "pk"))
        _pair_at_same_start(of_day, held, taken, replace=replace)

        if not replace:
            _note_doubles(of_day, [airing for airing in held if airing.pk not in taken])

        logged = [row for row in of_day if row.has_aired and row.moment.instant]
        if not logged:
            continue
        # One that another day's row states exactly is that row's.
        elsewhere = starts_of_rows.intersection(map(start_of, held)) - {r.start for r in of_day}
        timed = [airing for airing in held if airing.start and airing.start not in elsewhere]
        pair_as_run([row for row in logged if not row.relation], timed, tolerance, taken)
        first, last = logged[0].start, max(row.end for row in logged)
        for airing in timed:
            # A plan just before the log's first row is covered if it would have run into that row.
            is_near = start_of(airing) >= first - tolerance
            reaches_in = start_of(airing) >= first or (is_near and (airing.end or first) > first)
            if airing.status == Airing.Status.PLANNED and reaches_in and start_of(airing) < last:
                covered[airing.pk] = airing
    return [airing for pk, airing in covered.items() if pk not in taken]


def _pair_at_same_start(
    rows: Sequence[ScheduleRow], held: Sequence[Airing], taken: set[int], *, replace: bool
) -> None:
    by_start: dict[datetime | None, list[Airing]] = defaultdict(list)
    # One that still stands goes before a cancelled one at the same start.
    for airing in sorted(held, key=lambda each: each.status == Airing.Status.CANCELLED):
        by_start[airing.period_start].append(airing)
    for airing in held:
        if airing.planned_time and airing.planned_time != airing.time:
            by_start[airing.planned_start].append(airing)

    pairs = []
    for row in rows:
        for airing in by_start.get(row.start, ()):
            if airing.time_precision == row.moment.precision and row.is_same_at_one_start(airing):
                pairs.append((row, airing))
                break
    # A file that gives a logged airing its planned time is the plan again, and confirms nothing.
    is_the_plan = any(airing.period_start != row.start for row, airing in pairs)
    for row, airing in pairs:
        says_nothing = airing.pk in taken or (is_the_plan and row.has_aired)
        relation = _relation_at_same_start(row, airing, replace=replace)
        row.pair_with(airing, Relation.KNOWN if says_nothing else relation)
        taken.add(airing.pk)


def _note_doubles(rows: Sequence[ScheduleRow], held: Sequence[Airing]) -> None:
    """A revised plan that is imported without replacing the old would air everything twice."""
    plans = [airing for airing in held if airing.status == Airing.Status.PLANNED and airing.end]
    for row in rows:
        if row.relation or row.has_aired:
            continue
        overlapping = [p for p in plans if p.end and start_of(p) < row.end and row.start < p.end]
        row.doubles = next((plan for plan in overlapping if row.is_same_as(plan)), None)


def _relation_at_same_start(row: ScheduleRow, airing: Airing, *, replace: bool) -> Relation:
    if airing.status != Airing.Status.PLANNED:
        return Relation.KNOWN
    if row.has_aired:
        return Relation.AS_RUN
    can_be_linked_now = airing.is_uncleared and row.program is not None
    return Relation.REVISED if replace or can_be_linked_now else Relation.KNOWN
