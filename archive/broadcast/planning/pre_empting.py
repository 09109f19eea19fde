"""Taking a night from a serial: each later sitting moves into the slot of the next.

The sittings that move are the pre-empted one, those that continue it, and their repeats. The
repeat of the night before stays, and so does a later run of the whole serial.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db.models import Q, QuerySet
from django.utils import timezone

from archive.broadcast.airtimes import listed_airings, with_programs
from archive.broadcast.models import Airing
from archive.broadcast.planning.proposals import Proposal
from archive.broadcast.planning.slots import (
    EVERY_DAY,
    REPEAT_REACH,
    Sitting,
    days_later,
    first_on,
    is_same_time_of_day,
    sittings_of,
)
from archive.broadcast.reconciling.as_run import start_of
from archive.broadcast.store.changes import Change, altered, new_airing
from archive.broadcast.timing import own_length, spelled
from archive.notation.episodes import split_episode
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import ProgramSet

_WEEKDAYS = (1, 2, 3, 4, 5)
# So far back, a slot's earlier sittings show on which weekdays it runs.
_LOOKED_BACK = timedelta(days=14)


def planned_sittings(program_set: ProgramSet) -> list[Sitting]:
    """Return the set's planned sittings on every channel, in order."""
    planned = _timed_airings().filter(status=Airing.Status.PLANNED)
    by_channel = defaultdict(list)
    for airing in _own(program_set, planned):
        by_channel[airing.channel_id].append(airing)
    sittings = [sitting for airings in by_channel.values() for sitting in sittings_of(airings)]
    return sorted(sittings, key=lambda sitting: sitting.start)


def propose_pre_emption(program_set: ProgramSet, airing_id: int, instead: str = "") -> Proposal:
    """Return the moves that free the sitting of this airing. ``instead`` is a title to put there.

    Raises ``ArchiveError`` if the airing is no planned episode of the set.
    """
    sittings = planned_sittings(program_set)
    holding = [each for each in sittings if airing_id in [airing.pk for airing in each.airings]]
    if not holding:
        raise ArchiveError(Message("Only a planned episode of a set can be pre-empted."))
    taken = holding[0]
    first = taken.airings[0]
    later = [sitting for sitting in sittings if sitting.start > taken.start]
    run = _run_from(taken, later)

    summary = Message("Pre-empt %(title)s at %(time)s", title=str(program_set), time=str(first))
    proposal = Proposal(summary, [])
    for strand in [run, *_repeats_of(run, later)]:
        slots = [sitting.start for sitting in strand[1:]] + [_slot_after(program_set, strand)]
        for sitting, slot in zip(strand, slots, strict=True):
            for airing in sitting.airings:
                time = spelled(slot + (start_of(airing) - sitting.start))
                proposal.changes.append(Change(airing, altered(airing, time=time)))
    if instead and first.channel:
        length = own_length((taken.end - taken.start).total_seconds(), None)
        special = new_airing(None, first.channel, first.time, listed_title=instead, length=length)
        proposal.changes.append(Change(None, special))
    return proposal


def _timed_airings() -> QuerySet[Airing]:
    return listed_airings().filter(start__isnull=False)


def _own(program_set: ProgramSet, airings: QuerySet[Airing]) -> list[Airing]:
    """Return those of the set's episodes, with the slots that are held for its missing ones."""
    linked = list(with_programs(airings.filter(program__set=program_set)))
    if not linked:
        return []
    starts = [start_of(airing) for airing in linked]
    near = Q(period_start__range=(min(starts) - _LOOKED_BACK, max(starts) + _LOOKED_BACK))
    channels = {airing.channel_id for airing in linked}
    titled = airings.filter(near, channel__in=channels, program=None)
    held = [
        airing
        for airing in with_programs(titled.filter(listed_title__startswith=program_set.title))
        if airing.episode and split_episode(airing.listed_title)[0] == program_set.title
    ]
    return linked + held


def _episodes(sitting: Sitting) -> set[int]:
    return {airing.episode or 0 for airing in sitting.airings}


def _run_from(taken: Sitting, later: Sequence[Sitting]) -> list[Sitting]:
    """Return the sitting, and those on its channel that go on with the next episodes."""
    first = taken.airings[0]
    shown = Airing.objects.filter(program=first.program_id or 0, channel=first.channel_id)
    just_shown = shown.filter(start__range=(taken.start - REPEAT_REACH, taken.start))
    is_repeat = just_shown.exclude(pk=first.pk).exclude(status=Airing.Status.CANCELLED).exists()

    run = [taken]
    for sitting in later:
        is_on_channel = sitting.airings[0].channel_id == first.channel_id
        # If it is a repeat that is pre-empted, only the repeats in its slot are pushed back.
        is_in_reach = not is_repeat or _share_a_slot(taken, sitting)
        if is_on_channel and is_in_reach and min(_episodes(sitting)) > max(_episodes(run[-1])):
            run.append(sitting)
    return run


def _repeats_of(run: Sequence[Sitting], later: Sequence[Sitting]) -> list[list[Sitting]]:
    """Return the sittings that repeat those of the run, in a list for each channel and slot."""
    shown_at = {episode: sitting.start for sitting in run for episode in _episodes(sitting)}
    strands: list[list[Sitting]] = []
    for sitting in later:
        delays = [sitting.start - shown_at[each] for each in _episodes(sitting) if each in shown_at]
        is_in_run = any(sitting is each for each in run)
        if is_in_run or not any(timedelta(0) < delay <= REPEAT_REACH for delay in delays):
            continue
        fitting = [strand for strand in strands if _share_a_slot(strand[-1], sitting)]
        if fitting:
            fitting[0].append(sitting)
        else:
            strands.append([sitting])
    return strands


def _share_a_slot(one: Sitting, other: Sitting) -> bool:
    is_on_one_channel = one.airings[0].channel_id == other.airings[0].channel_id
    return is_on_one_channel and is_same_time_of_day(one.start, other.start)


def _slot_after(program_set: ProgramSet, strand: Sequence[Sitting]) -> datetime:
    """Return the slot that follows a strand's last, on the weekdays that it was planned for."""
    last = strand[-1]
    stated = [int(digit) for digit in last.airings[0].slot_weekdays]
    return first_on(stated or _weekdays_seen(program_set, strand), days_later(last.start, 1))


def _weekdays_seen(program_set: ProgramSet, strand: Sequence[Sitting]) -> Sequence[int]:
    """For a serial that was imported or planned one by one, its sittings must tell the weekdays."""
    last = strand[-1]
    on_channel = _timed_airings().filter(channel=last.airings[0].channel_id)
    recent = on_channel.filter(period_start__range=(strand[0].start - _LOOKED_BACK, last.end))
    in_slot = [each for each in sittings_of(_own(program_set, recent)) if _share_a_slot(last, each)]
    days = sorted({timezone.localdate(sitting.start) for sitting in [*in_slot, *strand]})
    seen = sorted({day.isoweekday() for day in days})
    span = (days[-1] - days[0]).days + 1
    if span >= len(EVERY_DAY) or span > len(days):
        return seen
    # Less than a week of days in a row says nothing of the others, unless it is Monday to Friday.
    return _WEEKDAYS if tuple(seen) == _WEEKDAYS else EVERY_DAY
