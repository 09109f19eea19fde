"""Giving the copies of some days the next episodes of their serials.

A serial moves on to the episode after the last one that the channel shows before the new days. So
a week with episodes 6 to 10, and morning repeats of 5 to 9, becomes 11 to 15 and 10 to 14. If a
serial also runs from its beginning in the afternoon, that is a run of its own, with its own step.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from archive.broadcast.models import Airing
from archive.broadcast.planning.proposals import Proposal
from archive.broadcast.planning.serials import missing_episodes
from archive.broadcast.planning.slots import is_same_time_of_day
from archive.broadcast.reconciling.as_run import start_of
from archive.broadcast.store.changes import altered
from archive.broadcast.timing import own_length, spelled
from archive.notation.episodes import renumbered, stated_episode, with_episode
from archive.notation.listed_titles import without_remarks
from archive.notation.messages import Message
from archive.programs.models import Program, ProgramSet
from archive.programs.sets.contents import LARGEST_COUNTED_EPISODE, contents_of, versions_to_air


class Episode(NamedTuple):
    """``serial`` is the id of a set, or the title of a serial that is not in the catalog."""

    serial: int | str
    number: int


@dataclass
class _Run:
    """Episodes of a serial that follow each other, and when the last of them starts."""

    first: int
    last: int
    last_start: datetime


def steps_for(
    sources: Sequence[Airing], before: Sequence[Airing], between: Sequence[Airing]
) -> dict[Episode, int]:
    """Return by how much each episode among the sources moves on. All three are in order.

    ``before`` is what the channel showed shortly before them, and ``between`` what it shows from
    their end to the new days.
    """
    shown_before = set(map(_episode_of, before))
    fresh = [each for each in sources if not each.is_marked_rerun]
    runs: dict[int | str, list[_Run]] = defaultdict(list)
    _follow([each for each in fresh if _episode_of(each) not in shown_before], runs, may_begin=True)
    # A serial that the channel only repeats moves on by its repeats.
    numbered = [(airing, episode) for airing in sources if (episode := _episode_of(airing))]
    _follow(
        [airing for airing, episode in numbered if episode.serial not in runs], runs, may_begin=True
    )

    episodes = {episode for _airing, episode in numbered}
    run_by_episode = {
        episode: _run_of(episode.number, runs[episode.serial]) for episode in episodes
    }
    _follow(between, runs, may_begin=False)
    return {episode: run.last + 1 - run.first for episode, run in run_by_episode.items()}


def _episode_of(airing: Airing) -> Episode | None:
    program = airing.program
    if program:
        is_counted = program.episode and program.episode <= LARGEST_COUNTED_EPISODE
        return (
            Episode(program.set_id, program.episode or 0) if program.set_id and is_counted else None
        )
    number = stated_episode(airing.listed_title)
    if not number:
        return None
    return Episode(without_remarks(renumbered(airing.listed_title, None)), number)


def _follow(
    airings: Sequence[Airing], runs: dict[int | str, list[_Run]], *, may_begin: bool
) -> None:
    """Let each episode continue a run of its serial: as the next, or as a later one in its slot."""
    for airing in airings:
        episode = _episode_of(airing)
        if episode is None:
            continue
        number, start = episode.number, start_of(airing)
        of_serial = runs.get(episode.serial, [])
        next_of = [run for run in of_serial if run.last + 1 == number]
        in_slot = [run for run in of_serial if is_same_time_of_day(run.last_start, start)]
        continued = next_of or [run for run in in_slot if run.last < number]
        is_repeat = any(run.first <= number <= run.last for run in of_serial)
        if continued and not is_repeat:
            continued[0].last, continued[0].last_start = number, start
        elif may_begin and not is_repeat:
            runs[episode.serial].append(_Run(number, number, start))


def _run_of(number: int, runs: Sequence[_Run]) -> _Run:
    """A repeat belongs to the run that has its episode, or else to the one that it trails."""
    reaching = [run for run in runs if run.last >= number]
    return min(reaching, key=lambda run: run.last) if reaching else runs[-1]


def moved_on(
    copies: Sequence[Airing], steps: dict[Episode, int], proposal: Proposal
) -> list[Airing]:
    """Return the copies with their next episodes. Those past a serial's end are left out."""
    sets = ProgramSet.objects.in_bulk(
        {each.serial for each in steps if isinstance(each.serial, int)}
    )
    programs = {pk: versions_to_air(program_set) for pk, program_set in sets.items()}
    contents = contents_of(sets)
    missing: dict[int, list[int]] = defaultdict(list)
    ended: Counter[int] = Counter()

    moved: list[Airing] = []
    previous: Airing | None = None
    for airing in copies:
        episode = _episode_of(airing)
        if episode is None:
            following = airing
        elif isinstance(episode.serial, str):
            title = renumbered(airing.listed_title, episode.number + steps[episode])
            following = altered(airing, listed_title=title, house_number="")
        else:
            pk, number = episode.serial, episode.number + steps[episode]
            if number > max(contents[pk].total or 0, *programs[pk], 0):
                ended[pk] += 1
                previous = None
                continue
            following = _as_episode(airing, sets[pk], number, programs[pk].get(number))
            if not following.program:
                missing[pk].append(number)
        if previous and _is_back_to_back(previous, airing) and moved[-1].end:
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
