"""Copying some days of a channel onto other days, with or without its serials moving on.

A serial moves on to the episode after the last one that the channel shows before the new days. So
a week with episodes 6 to 10, and morning repeats of 5 to 9, becomes 11 to 15 and 10 to 14.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import Q

from archive.broadcast.airtimes import listed_airings, with_programs
from archive.broadcast.models import Airing, Channel
from archive.broadcast.planning.proposals import Proposal
from archive.broadcast.planning.serials import missing_episodes
from archive.broadcast.planning.slots import REPEAT_REACH, days_later, span_text
from archive.broadcast.reconciling.as_run import start_of
from archive.broadcast.store.changes import Change, altered, new_airing
from archive.broadcast.timing import own_length, spelled
from archive.notation.episodes import renumbered, stated_episode, with_episode
from archive.notation.listed_titles import without_remarks
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Program, ProgramSet
from archive.programs.sets.contents import LARGEST_COUNTED_EPISODE, contents_of, versions_to_air

MOST_DAYS_COPIED = 62


@dataclass(frozen=True)
class Copying:
    """The broadcast days from ``first`` to ``last`` are to be copied to those from ``onto`` on."""

    channel: Channel
    first: date
    last: date
    onto: date
    advance: bool = False


class _Episode(NamedTuple):
    """``serial`` is the id of a set, or the title of a serial that is not in the catalog."""

    serial: int | str
    number: int


def propose_copy(copying: Copying) -> Proposal:
    """Return the copies, all planned. Raises ``ArchiveError`` if there is nothing to copy."""
    _check_days(copying)
    channel = copying.channel
    since, until = channel.window(copying.first)[0], channel.window(copying.last)[1]
    is_timed = Q(start__gte=since, start__lt=until)
    is_untimed = Q(time_precision="day", time_value__range=(copying.first, copying.last))
    sources = _shown(channel, days_later(since, -1), until, is_timed | is_untimed)
    if not sources:
        raise ArchiveError(Message("There is nothing to copy in those days."))

    days = (copying.onto - copying.first).days
    summary = Message(
        "Copy %(days)s of %(channel)s to %(onto)s",
        days=span_text(copying.first, copying.last),
        channel=channel.name,
        onto=str(copying.onto),
    )
    proposal = Proposal(summary, [])
    copies = [_copy_of(source, channel, days) for source in sources]
    if copying.advance:
        steps = _steps(copying, sources)
        copies = _moved_on(copies, steps, proposal)
    proposal.changes = [Change(None, airing) for airing in copies]
    return proposal


def _check_days(copying: Copying) -> None:
    if copying.last < copying.first:
        raise ArchiveError(Message("The span ends before it starts."))
    if (copying.last - copying.first).days >= MOST_DAYS_COPIED:
        raise ArchiveError(Message("At most %(count)s days can be copied.", count=MOST_DAYS_COPIED))
    if copying.first <= copying.onto <= copying.last:
        raise ArchiveError(Message("The days cannot be copied onto themselves."))


def _shown(channel: Channel, since: datetime, until: datetime, *conditions: Q) -> list[Airing]:
    airings = listed_airings().filter(*conditions, channel=channel)
    inside = airings.filter(period_start__gte=since, period_start__lt=until)
    return list(with_programs(inside).order_by("period_start", "pk"))


def _copy_of(source: Airing, channel: Channel, days: int) -> Airing:
    """What has aired is copied at the time for which it was planned, and as long as its program."""
    if source.start:
        time = spelled(days_later(source.planned_start or source.start, days))
    else:
        assert source.time_value is not None
        time = f"{date.fromordinal(source.time_value.toordinal() + days):%Y%m%d}"
    is_measured = source.planned_time and source.program and source.program.duration_seconds
    return new_airing(
        source.program,
        channel,
        time,
        listed_title=source.listed_title,
        column=source.column,
        length="" if is_measured else source.length,
        house_number=source.house_number,
        is_marked_rerun=source.is_marked_rerun,
        is_fixed=source.is_fixed,
        slot_weekdays=source.slot_weekdays if days % 7 == 0 else "",
        # A row that was left unlinked because it was not cleared must not pass for a sound one.
        overridden=source.overridden if source.is_uncleared else None,
    )


# Serials moving on.


def _episode_of(airing: Airing) -> _Episode | None:
    program = airing.program
    if program:
        is_counted = program.episode and program.episode <= LARGEST_COUNTED_EPISODE
        return (
            _Episode(program.set_id, program.episode or 0)
            if program.set_id and is_counted
            else None
        )
    number = stated_episode(airing.listed_title)
    if not number:
        return None
    return _Episode(without_remarks(renumbered(airing.listed_title, None)), number)


def _steps(copying: Copying, sources: Sequence[Airing]) -> dict[int | str, int]:
    """Return by how many episodes each serial moves on."""
    channel = copying.channel
    since, until = channel.window(copying.first)[0], channel.window(copying.last)[1]
    shown_before = {_episode_of(airing) for airing in _shown(channel, since - REPEAT_REACH, since)}

    shown: dict[int | str, set[int]] = defaultdict(set)
    fresh: dict[int | str, set[int]] = defaultdict(set)
    for airing in sources:
        if episode := _episode_of(airing):
            shown[episode.serial].add(episode.number)
            if not airing.is_marked_rerun and episode not in shown_before:
                fresh[episode.serial].add(episode.number)

    latest = {serial: max(fresh[serial] or numbers) for serial, numbers in shown.items()}
    for airing in _shown(channel, until, channel.window(copying.onto)[0]):
        episode = _episode_of(airing)
        if episode and episode.serial in latest:
            latest[episode.serial] = max(latest[episode.serial], episode.number)
    return {serial: latest[serial] + 1 - min(fresh[serial] or shown[serial]) for serial in shown}


def _moved_on(
    copies: Sequence[Airing], steps: dict[int | str, int], proposal: Proposal
) -> list[Airing]:
    """Return the copies with their next episodes. Those past a serial's end are left out."""
    sets = ProgramSet.objects.in_bulk([serial for serial in steps if isinstance(serial, int)])
    programs = {pk: versions_to_air(program_set) for pk, program_set in sets.items()}
    contents = contents_of(sets)
    missing: dict[int, list[int]] = defaultdict(list)
    ended: dict[int, int] = defaultdict(int)

    moved: list[Airing] = []
    previous: Airing | None = None
    for airing in copies:
        episode = _episode_of(airing)
        if episode is None:
            following = airing
        elif isinstance(episode.serial, str):
            title = renumbered(airing.listed_title, episode.number + steps[episode.serial])
            following = altered(airing, listed_title=title, house_number="")
        else:
            pk, number = episode.serial, episode.number + steps[episode.serial]
            if number > max(contents[pk].total or 0, *programs[pk], 0):
                ended[pk] += 1
                previous = None
                continue
            following = _as_episode(airing, sets[pk], number, programs[pk].get(number))
            if not following.program:
                missing[pk].append(number)
        if previous and episode and _is_back_to_back(previous, airing) and moved[-1].end:
            # The next episodes have other lengths, and are still to follow each other.
            following = altered(following, time=spelled(moved[-1].end))
        moved.append(following)
        previous = airing

    proposal.objections += [missing_episodes(sets[pk], numbers) for pk, numbers in missing.items()]
    for pk, count in ended.items():
        proposal.notes.append(
            Message(
                "%(title)s has no more episodes. Slots left empty: %(count)s.",
                title=str(sets[pk]),
                count=count,
            )
        )
    return moved


def _as_episode(
    airing: Airing, program_set: ProgramSet, number: int, program: Program | None
) -> Airing:
    is_measured = program and program.duration_seconds
    return altered(
        airing,
        program=program,
        listed_title="" if program else with_episode(program_set.title, number),
        length="" if is_measured else own_length(airing.length_seconds, None),
        house_number="",
    )


def _is_back_to_back(earlier: Airing, later: Airing) -> bool:
    one, other = _episode_of(earlier), _episode_of(later)
    if not (one and other and one.serial == other.serial and earlier.end):
        return False
    return abs((start_of(later) - earlier.end).total_seconds()) <= 1
