"""Planning a set into a slot: so many episodes a day on some weekdays, with an optional rerun."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta

from django.utils import timezone

from archive.broadcast.clearance import Reason
from archive.broadcast.models import Airing, Channel
from archive.broadcast.planning.proposals import MOST_CHANGES, Proposal
from archive.broadcast.planning.slots import EVERY_DAY, Sitting, as_utc, days_later, first_on
from archive.broadcast.reconciling.as_run import start_of
from archive.broadcast.store.changes import Change, new_airing
from archive.broadcast.timing import own_length, spelled
from archive.notation.episodes import as_ranges, with_episode
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Program, ProgramSet
from archive.programs.sets.contents import (
    LARGEST_COUNTED_EPISODE,
    contents_of,
    episodes_of,
    versions_to_air,
)

MOST_PER_DAY = 48


@dataclass(frozen=True)
class SerialPlan:
    """Where a set is to go. Of ``weekdays``, 1 is Monday.

    Without ``first`` and ``last``, it runs from the first episode that is held to the last. Each
    day's episodes are shown again when it is next ``rerun_time``, on any day unless
    ``reruns_keep_weekdays``.
    """

    program_set: ProgramSet
    channel: Channel
    start: datetime
    weekdays: Collection[int] = EVERY_DAY
    per_day: int = 1
    first: int | None = None
    last: int | None = None
    # Between two episodes of one day.
    break_seconds: float = 0
    column: str = ""
    rerun_time: time | None = None
    rerun_channel: Channel | None = None
    reruns_keep_weekdays: bool = False


def propose_serial(plan: SerialPlan) -> Proposal:
    """Return the airings of the plan. Raises ``ArchiveError`` if it makes no sense.

    A missing episode is an objection. If that is overridden, its slot is held under its title.
    """
    if plan.rerun_channel and not plan.rerun_time:
        raise ArchiveError(Message("The rerun has a channel, but no time."))
    plan = _by_the_calendar(plan)
    programs = versions_to_air(plan.program_set)
    episodes = _episodes_to_plan(plan, programs)
    weekdays = "".join(map(str, sorted(set(plan.weekdays))))
    airings: list[Airing] = []
    slot = first_on(plan.weekdays, as_utc(plan.start))
    for offset in range(0, len(episodes), plan.per_day):
        of_day = episodes[offset : offset + plan.per_day]
        sitting = _sitting(plan, programs, of_day, slot, plan.channel, slot_weekdays=weekdays)
        airings += sitting.airings
        if plan.rerun_time:
            rerun_slot, rerun_weekdays = _rerun_slot(plan, plan.rerun_time, sitting)
            channel = plan.rerun_channel or plan.channel
            marks = {"is_marked_rerun": True, "slot_weekdays": rerun_weekdays}
            airings += _sitting(plan, programs, of_day, rerun_slot, channel, **marks).airings
        slot = first_on(plan.weekdays, days_later(slot, 1))

    summary = Message(
        "Plan %(title)s, episodes %(numbers)s, on %(channel)s",
        title=str(plan.program_set),
        numbers=as_ranges(episodes),
        channel=plan.channel.name,
    )
    proposal = Proposal(summary, [Change(None, airing) for airing in airings])
    if missing := [episode for episode in episodes if episode not in programs]:
        proposal.objections.append(missing_episodes(plan.program_set, missing))
    held = Counter(episodes_of(plan.program_set).values_list("episode", flat=True))
    if with_versions := [episode for episode in episodes if held[episode] > 1]:
        proposal.notes.append(
            Message(
                "The catalog has several programs for episode %(numbers)s. "
                "Check which are planned.",
                numbers=as_ranges(with_versions),
            )
        )
    if any(start_of(airing) < timezone.now() for airing in airings):
        proposal.notes.append(
            Message(
                "Some lie in the past. They stay planned until they are logged or marked aired."
            )
        )
    return proposal


def _by_the_calendar(plan: SerialPlan) -> SerialPlan:
    """A slot in the small hours belongs to the broadcast day before, as it does on the grid.

    That does not hold if only the calendar's weekday of the first slot is among those chosen.
    """
    calendar_day, broadcast_day = timezone.localdate(plan.start), plan.channel.day_of(plan.start)
    means_the_calendar = (
        calendar_day.isoweekday() in plan.weekdays
        and broadcast_day.isoweekday() not in plan.weekdays
    )
    if calendar_day == broadcast_day or means_the_calendar:
        return plan
    return replace(plan, weekdays=[weekday % 7 + 1 for weekday in plan.weekdays])


def missing_episodes(program_set: ProgramSet, episodes: Sequence[int]) -> Reason:
    """Return the objection to planning episodes that the catalog lacks."""
    message = Message(
        "%(title)s lacks episode %(numbers)s. An override holds the slot under its title.",
        title=str(program_set),
        numbers=as_ranges(episodes),
    )
    return Reason("missing-episode", message)


def usual_length(programs: Mapping[int, Program]) -> float | None:
    """Return the middle one of the episodes' known lengths."""
    lengths = sorted(each.duration_seconds for each in programs.values() if each.duration_seconds)
    return lengths[len(lengths) // 2] if lengths else None


def _episodes_to_plan(plan: SerialPlan, programs: Mapping[int, Program]) -> list[int]:
    if not plan.weekdays:
        raise ArchiveError(Message("Choose at least one weekday."))
    if not programs:
        raise ArchiveError(Message("The set has no numbered episode."))
    first, last = plan.first or min(programs), plan.last or max(programs)
    if first > last:
        raise ArchiveError(Message("The last episode comes before the first."))
    total = contents_of([plan.program_set.pk])[plan.program_set.pk].total or 0
    if last > max(total, *programs):
        raise ArchiveError(Message("The set has no episode %(number)s.", number=last))
    if max(programs) > LARGEST_COUNTED_EPISODE:
        # They are numbered by their dates, so the gaps between them are no episodes.
        return [episode for episode in sorted(programs) if first <= episode <= last]
    return list(range(first, min(last, first + MOST_CHANGES) + 1))


def _sitting(
    plan: SerialPlan,
    programs: Mapping[int, Program],
    episodes: Sequence[int],
    start: datetime,
    channel: Channel,
    **marks: object,
) -> Sitting:
    """Return the episodes back to back. One of unknown length is given the usual length."""
    airings: list[Airing] = []
    for episode in episodes:
        if airings and not airings[-1].end:
            raise ArchiveError(
                Message("The episodes have no length, so they cannot be planned back to back.")
            )
        if airings and airings[-1].end:
            start = airings[-1].end + timedelta(seconds=plan.break_seconds)
        program = programs.get(episode)
        is_measured = program and program.duration_seconds
        airing = new_airing(
            program,
            channel,
            spelled(start),
            listed_title="" if program else with_episode(plan.program_set.title, episode),
            length="" if is_measured else own_length(usual_length(programs), None),
            column=plan.column,
            **marks,
        )
        airings.append(airing)
    return Sitting(airings)


def _rerun_slot(plan: SerialPlan, rerun_time: time, sitting: Sitting) -> tuple[datetime, str]:
    """Return when the sitting is shown again, and the weekdays on which such reruns fall."""
    day = timezone.localdate(sitting.start)
    slot = as_utc(datetime.combine(day, rerun_time, timezone.get_default_timezone()))
    while slot < sitting.end or slot == sitting.start:
        slot = days_later(slot, 1)
    if plan.reruns_keep_weekdays:
        return first_on(plan.weekdays, slot), "".join(map(str, sorted(set(plan.weekdays))))
    days_after = (timezone.localdate(slot) - day).days
    weekdays = {(weekday - 1 + days_after) % 7 + 1 for weekday in plan.weekdays}
    return slot, "".join(map(str, sorted(weekdays)))
