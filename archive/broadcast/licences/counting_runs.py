"""How an airing uses a licence: each first run and each rerun takes one of the runs allowed.

No counter is stored, and an airing does not point to a licence. Whenever somebody asks, ``Usage``
counts the program's airings afresh, the planned ones as well as the aired. So removing an airing
gives its run back.

Suppose that a scheduler plans a rerun of a bought film:

1. ``airings.save_airing`` locks the program, so that nobody else can take its last run meanwhile,
   and asks ``clearance.reasons_against``.
2. Clearance gets the program's ``Usage`` from a ``ledger.Ledger``. Its other airings are already
   counted in it.
3. Clearance picks the licences that cover the rerun's channel and dates (``coverage``), and calls
   ``Usage.claim_run`` with them.
4. If the claim fits, the rerun is saved, and every later count includes it. If not, it is refused,
   unless the scheduler gives a reason to override.

An airing that is entered as already aired is never refused. It is counted all the same, so it can
overrun a licence.

A licence may allow a free rerun within some hours. Two airings that start at most so far apart
then use one run between them. A third counts again.
"""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from operator import attrgetter
from typing import NamedTuple

from archive.broadcast.licences.coverage import Run, covers_channel, covers_dates
from archive.broadcast.models import Licence

_START = attrgetter("start")


class RunCounts(NamedTuple):
    """How much of one licence is used."""

    aired: int
    planned: int
    # Negative if the licence is overrun, and ``None`` if it allows any number of runs.
    left: int | None
    # The reruns that count as no run. They are not among the aired and the planned.
    free: int = 0


class Usage:
    """One program's runs, each counted against one of the licences that cover it.

    A run that no licence covers is not counted. Nothing here is written to the database.
    """

    def __init__(self, licences: Iterable[Licence], runs: Iterable[Run]) -> None:
        # The licence that ends soonest is used first.
        self.licences = sorted(licences, key=lambda licence: licence.ends_on or date.max)
        self._runs_by_licence: dict[Licence, list[Run]] = {licence: [] for licence in self.licences}
        self._licences_open_to: dict[Run, Sequence[Licence]] = {}
        self._licence_of: dict[Run, Licence] = {}
        # Overruns are kept apart, so that they take no room from a run that fits.
        self._overruns: dict[Licence, list[Run]] = {licence: [] for licence in self.licences}
        self.overrunning_ids: set[int | None] = set()
        # The counted runs that have no free rerun yet, by their start, and those that have one.
        self._unpaired: list[Run] = []
        self._paired: set[Run] = set()
        for run in runs:
            self.count_run(run)

    def count_run(self, run: Run) -> bool:
        """Count a run whether or not it fits, and return whether it has overrun no licence."""
        covering = self._licences_covering(run)
        if not covering or self.claim_run(run, covering):
            return True
        self.overrunning_ids.add(run.airing_id)
        overruns = self._overruns[covering[0]]
        # The rerun of an overrun is no more allowed than that is, but it adds nothing to the debt.
        previous = overruns[-1] if overruns and overruns[-1] not in self._paired else None
        if previous and _allows_free_rerun(covering[0], previous, run):
            self._paired.add(previous)
        else:
            overruns.append(run)
        return False

    def runs_used(self) -> int:
        """Return how many runs are counted against all the licences together."""
        return sum(map(len, [*self._runs_by_licence.values(), *self._overruns.values()]))

    def claim_run(self, run: Run, licences: Sequence[Licence]) -> bool:
        """Count the run against one of the licences, moving other runs if that frees one.

        Return whether it fits. If it does not, the counts stay as they were.

        Say that licence A covers every channel, B covers only channel 1, and each allows one run.
        An airing on channel 1 has taken A. A rerun on channel 2 still fits: that airing moves to
        B, and the rerun takes A.
        """
        if self._pair_as_free_rerun(run, licences):
            return True
        self._licences_open_to[run] = licences
        if not self._find_room(run, tried=set()):
            return False
        if any(licence.free_rerun_hours for licence in licences):
            insort(self._unpaired, run, key=_START)
        return True

    def counts(self, licence: Licence) -> RunCounts:
        """Return how many of the licence's runs have aired, are planned, and are left."""
        runs = self._runs_by_licence[licence] + self._overruns[licence]
        planned = sum(run.is_planned for run in runs)
        left = None if licence.runs is None else licence.runs - len(runs)
        free = len(self._paired.intersection(runs))
        return RunCounts(aired=len(runs) - planned, planned=planned, left=left, free=free)

    def _pair_as_free_rerun(self, run: Run, licences: Sequence[Licence]) -> bool:
        """Let the run share a counted one that is near enough, and return whether there is one."""
        most_hours = max((licence.free_rerun_hours or 0 for licence in licences), default=0)
        reach = timedelta(hours=most_hours)
        first = bisect_left(self._unpaired, run.start - reach, key=_START)
        last = bisect_right(self._unpaired, run.start + reach, key=_START)
        for index in range(first, last):
            other = self._unpaired[index]
            open_to_both = [each for each in licences if each in self._licences_open_to[other]]
            allowing = [each for each in open_to_both if _allows_free_rerun(each, other, run)]
            if allowing and self._confine(other, allowing):
                self._paired.add(self._unpaired.pop(index))
                return True
        return False

    def _confine(self, counted: Run, licences: Sequence[Licence]) -> bool:
        """Keep a counted run to these licences, moving it if need be. Return whether it can be."""
        present, formerly_open = self._licence_of[counted], self._licences_open_to[counted]
        self._licences_open_to[counted] = licences
        if present in licences:
            return True
        self._runs_by_licence[present].remove(counted)
        if self._find_room(counted, tried=set()):
            return True
        self._runs_by_licence[present].append(counted)
        self._licences_open_to[counted] = formerly_open
        return False

    def _licences_covering(self, run: Run) -> list[Licence]:
        in_force = [licence for licence in self.licences if covers_dates(licence, run)]
        if run.channel_id is None:
            # An airing on an unknown channel may have been on any.
            return in_force
        return [licence for licence in in_force if covers_channel(licence, run.channel_id)]

    def _find_room(self, run: Run, tried: set[Licence]) -> bool:
        """Count the run against a licence that is not yet ``tried``, and return whether it fits.

        One claim tries each licence once, or two runs could make way for each other without end.
        """
        untried = [licence for licence in self._licences_open_to[run] if licence not in tried]
        tried.update(untried)

        for licence in untried:
            if self._has_runs_left(licence):
                self._runs_by_licence[licence].append(run)
                self._licence_of[run] = licence
                return True
        if len(tried) == len(self.licences):
            return False

        # All are full. Take the place of a run that can go to another licence.
        for licence in untried:
            counted = self._runs_by_licence[licence]
            for index, other in enumerate(counted):
                if self._find_room(other, tried):
                    counted[index] = run
                    self._licence_of[run] = licence
                    return True
        return False

    def _has_runs_left(self, licence: Licence) -> bool:
        return licence.runs is None or len(self._runs_by_licence[licence]) < licence.runs


def _allows_free_rerun(licence: Licence, one: Run, other: Run) -> bool:
    hours = licence.free_rerun_hours
    return bool(hours) and abs(one.start - other.start) <= timedelta(hours=hours or 0)
