"""Reading the licences and airings of many programs at once, so that their runs can be counted."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

from django.db.models import Q

from archive.broadcast.licences.counting_runs import RunCounts, Usage
from archive.broadcast.licences.coverage import Run
from archive.broadcast.models import Airing, Licence
from archive.programs.models import Program

# SQLite limits the number of values in one query.
_PROGRAMS_PER_READ = 5000


class Ledger:
    """The licences and airings of some programs, read in four queries when first needed.

    A list makes one ledger for all its rows. It does not see what changes after it was read.
    """

    def __init__(self, program_ids: Iterable[int]) -> None:
        self._unread_ids = sorted(set(program_ids))
        # All three are by the program's id.
        self._licences: dict[int, list[Licence]] = {pk: [] for pk in self._unread_ids}
        self._runs: dict[int, list[Run]] = defaultdict(list)
        self._usages: dict[int, Usage] = {}

    def usage_of(self, program_id: int, *, ignoring: Collection[int | None] = ()) -> Usage:
        """Return a fresh count of one program's runs. Raises ``KeyError`` for any other program.

        ``ignoring`` holds the ids of airings to leave out, such as one that is being moved.
        """
        while self._unread_ids:
            self._read(self._unread_ids[:_PROGRAMS_PER_READ])
            del self._unread_ids[:_PROGRAMS_PER_READ]
        stored = [run for run in self._runs[program_id] if run.airing_id not in ignoring]
        return Usage(self._licences[program_id], stored)

    def as_stored(self, program_id: int) -> Usage:
        """Return the count of all stored runs. It is made once, so claim nothing from it."""
        if program_id not in self._usages:
            self._usages[program_id] = self.usage_of(program_id)
        return self._usages[program_id]

    def _read(self, program_ids: Sequence[int]) -> None:
        members: dict[int | None, list[int]] = defaultdict(list)
        in_sets = Program.objects.filter(pk__in=program_ids, set__licences__isnull=False)
        for program_id, set_id in in_sets.values_list("pk", "set").distinct():
            members[set_id].append(program_id)
        licences = Licence.objects.filter(Q(program__in=program_ids) | Q(set__in=members))
        for licence in licences.prefetch_related("channels"):
            for program_id in (
                [licence.program_id] if licence.program_id else members[licence.set_id]
            ):
                self._licences[program_id].append(licence)

        licensed_ids = [pk for pk in program_ids if self._licences[pk]]
        airings = Airing.objects.filter(program__in=licensed_ids)
        # What has aired has the first claim on the runs, and "aired" sorts before "planned".
        in_order = airings.exclude(status="cancelled").order_by("status", "period_start", "pk")
        rows = in_order.values_list("pk", "program", "period_start", "channel", "status")
        for airing_id, program_id, start, channel_id, status in rows:
            # An airing without a date falls under no licence.
            if start is None:
                continue
            # A saved airing counts under the day on which it starts, however long it is.
            run = Run(
                start=start,
                end=start,
                channel_id=channel_id,
                is_planned=status == Airing.Status.PLANNED,
                airing_id=airing_id,
            )
            self._runs[program_id].append(run)


def counts_by_program(licences: Sequence[Licence]) -> dict[Licence, dict[Program, RunCounts]]:
    """Return, for each licence, what each program that it covers has used, by episode."""
    is_covered = Q(pk__in={licence.program_id for licence in licences} - {None})
    is_covered |= Q(set__in={licence.set_id for licence in licences} - {None})
    covered = Program.objects.filter(is_covered, withdrawn_at=None).order_by("episode", "pk")
    programs = list(covered.defer("marc", "original", "warnings"))
    ledger = Ledger(program.pk for program in programs)

    counts: dict[Licence, dict[Program, RunCounts]] = {licence: {} for licence in licences}
    for program in programs:
        usage = ledger.usage_of(program.pk)
        for licence in usage.licences:
            if licence in counts:
                counts[licence][program] = usage.counts(licence)
    return counts


def fewest_left(licence: Licence, counts: Iterable[RunCounts]) -> int | None:
    """Return how often all that the licence covers can still air, or ``None`` for no limit."""
    return min((each.left for each in counts if each.left is not None), default=licence.runs)
