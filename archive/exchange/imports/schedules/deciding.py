"""What becomes of each row of a schedule: a new airing, a change to one, or nothing."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from archive.broadcast.airtimes import listed_airings, with_programs
from archive.broadcast.clearance import Clearer, set_override
from archive.broadcast.models import Airing
from archive.broadcast.reconciling.rows import Relation, ScheduleRow
from archive.broadcast.schedules.listings import Listing
from archive.broadcast.store.changes import Change
from archive.broadcast.store.states import state_of
from archive.broadcast.store.traces import in_slices
from archive.broadcast.timing import own_length
from archive.exchange.models import ImportBatch, ImportOutcome
from archive.notation.episodes import with_episode
from archive.notation.messages import Message
from archive.programs.changes import may_hold_extension
from archive.programs.models import Program


@dataclass
class Step:
    """What becomes of one row. For an update, ``airing`` is a changed copy of ``before``."""

    listing: Listing
    outcome: ImportOutcome
    airing: Airing | None = None
    before: Airing | None = None

    @property
    def change(self) -> Change | None:
        """What is to be stored, if anything."""
        is_change = self.outcome in (ImportOutcome.CREATED, ImportOutcome.UPDATED)
        return Change(self.before, self.airing) if is_change else None


class Decider:
    """Decides the rows of one file, a chunk at a time. It stores nothing.

    ``leaving`` holds the ids of the plans that the file moves or removes.
    """

    def __init__(self, batch: ImportBatch, leaving: Collection[int]) -> None:
        self._batch = batch
        self._leaving = set(leaving)
        self._clearer = Clearer(self._leaving)
        self._seen: set[tuple[str, datetime, str]] = set()
        self._told_doubts: set[str] = set()
        self._may_hold_extension: dict[int, bool] = {}
        # By channel and start: what is stored, and what has been decided but is not stored.
        self._stored: dict[tuple[int | None, datetime | None], list[Airing]] = {}
        self._unsaved: dict[tuple[str, datetime], list[Airing]] = defaultdict(list)

    def forget_unsaved(self, steps: Sequence[Step]) -> None:
        """Call this when the steps so far have been stored, so that none counts twice."""
        self._unsaved.clear()
        self._leaving -= {step.before.pk for step in steps if step.before}
        self._clearer = Clearer(self._leaving)

    def steps_for(
        self, rows: Mapping[Listing, Sequence[ScheduleRow]], held: Mapping[int, Airing]
    ) -> list[Step]:
        """Return what becomes of each row, and add to its listing's problems what should be known.

        ``held`` has the rows' counterparts, by id.
        """
        all_rows = [row for of_listing in rows.values() for row in of_listing]
        self._read_around(all_rows)
        programs = [row.program for row in all_rows] + [each.program for each in held.values()]
        self._clearer.expect(program for program in programs if program)

        steps = []
        for listing, of_listing in rows.items():
            if not of_listing:
                # What has a start but no row is a further segment of another row.
                outcome = ImportOutcome.SKIPPED if listing.start else ImportOutcome.REJECTED
                steps.append(Step(listing, outcome))
            for row in of_listing:
                steps.append(self._step_for(listing, row, held.get(row.counterpart_id or 0)))
                self._seen.add((row.channel.name, row.start, row.title))
        return steps

    def _read_around(self, rows: Sequence[ScheduleRow]) -> None:
        """Another import may have added the same rows since they were paired."""
        self._stored = defaultdict(list)
        starts = list({row.start for row in rows})
        on_channels = listed_airings().filter(channel__in={row.channel.pk or 0 for row in rows})
        for some in in_slices(range(len(starts))):
            there = on_channels.filter(period_start__in=[starts[index] for index in some])
            for airing in with_programs(there):
                if airing.pk not in self._leaving:
                    self._stored[airing.channel_id, airing.period_start].append(airing)

    def _step_for(self, listing: Listing, row: ScheduleRow, held: Airing | None) -> Step:
        if held and row.relation == Relation.KNOWN:
            return self._known(listing, row, held)
        unsaved = self._unsaved[row.channel.name, row.start]
        there = [*unsaved, *self._stored.get((row.channel.pk, row.start), ())]
        rivals = [each for each in there if each.time_precision == row.moment.precision]
        rivals = [each for each in rivals if not (held and each.pk == held.pk)]
        for rival in rivals:
            if row.is_same_at_one_start(rival):
                return self._known(listing, row, rival)
        self._tell_of_doubt(listing, row, held)
        if row.doubles:
            listing.warn(
                Message(
                    "%(title)s is already planned for %(time)s. If this file is a revised plan, "
                    "let it replace the old one.",
                    title=row.doubles.title,
                    time=row.doubles.when,
                )
            )
        if rivals and row.moment.instant and not held:
            listing.warn(Message("“%(title)s” starts at the same time.", title=rivals[0].title))

        airing = row.applied_to(held) if held else row.as_new_airing()
        keeps_its_run = held and held.program and held.pk not in self._leaving
        if airing.program and not keeps_its_run:
            self._clear(listing, airing, airing.program)
        if Change(held, airing).touches_withdrawn:
            listing.warn(Message("Its program is withdrawn, so its plan was left as it is."))
            return Step(listing, ImportOutcome.SKIPPED, held)
        if held and _is_still_as_it_was(airing, held):
            return self._known(listing, row, held)
        if held:
            _tell_of_change(listing, row, held, airing)
        unsaved.append(airing)
        return Step(listing, ImportOutcome.UPDATED if held else ImportOutcome.CREATED, airing, held)

    def _known(self, listing: Listing, row: ScheduleRow, known: Airing) -> Step:
        if known.program_id:
            # Whatever was doubtful about it was reported when it first came.
            listing.problems = []
        self._tell_of_doubt(listing, row, known)
        if (row.channel.name, row.start, row.title) in self._seen:
            listing.warn(Message("The file has this row twice."))
        elif known.status == Airing.Status.PLANNED and row.has_aired:
            listing.warn(
                Message("That day has been logged without this airing, so it stays planned.")
            )
        if known.status == Airing.Status.CANCELLED:
            listing.warn(Message("This airing has been cancelled here, and stays so."))
        return Step(listing, ImportOutcome.UNCHANGED, known)

    def _tell_of_doubt(self, listing: Listing, row: ScheduleRow, held: Airing | None) -> None:
        """A title's doubt is told once, and not at all where a linked plan has settled it."""
        is_settled = held and held.program_id
        if row.doubt and not is_settled and str(row.doubt) not in self._told_doubts:
            self._told_doubts.add(str(row.doubt))
            listing.warn(row.doubt)

    def _clear(self, listing: Listing, airing: Airing, program: Program) -> None:
        """Leave the airing under its title alone if the program cannot be given it."""
        override = self._batch.options.get("override", "")
        reasons = self._clearer.clear(airing)
        if airing.status == Airing.Status.AIRED:
            # It has aired all the same, and so is linked.
            for reason in reasons:
                listing.warn(_outside_licence(program, reason.message))
            reasons = []
        answered = (airing.overridden or []) if airing.override_reason else []
        if reasons and all(reason.message.to_json() in answered for reason in reasons):
            # A plan that moves keeps the override that it has.
            return
        for reason in reasons:
            listing.warn(_not_cleared(program, reason.message, is_overridden=bool(override)))
        if program.pk not in self._may_hold_extension:
            self._may_hold_extension[program.pk] = may_hold_extension(program)
        is_foreign = not self._may_hold_extension[program.pk]
        if is_foreign:
            listing.warn(
                Message("Its 015 and 96x fields are kept, but not read as the Nanjing format.")
            )

        if is_foreign or (reasons and not override):
            set_override(airing, reasons, "", None)
            airing.program = None
            airing.listed_title = with_episode(airing.listed_title or str(program), listing.episode)
            airing.length = own_length(airing.length_seconds, None)
        else:
            set_override(airing, reasons, override, self._batch.author)


def _is_still_as_it_was(airing: Airing, held: Airing) -> bool:
    is_still_uncleared = held.is_uncleared and airing.is_uncleared and airing.time == held.time
    return is_still_uncleared or state_of(airing) == state_of(held)


def _tell_of_change(listing: Listing, row: ScheduleRow, held: Airing, airing: Airing) -> None:
    """An as-run time that differs from its plan is no news. The report of differences has it."""
    if airing.start == held.start:
        return
    named = {"title": airing.title, "old": held.when, "new": airing.when}
    if row.relation == Relation.REVISED:
        listing.warn(Message("%(title)s moves from %(old)s to %(new)s.", **named))
    elif held.status == Airing.Status.AIRED:
        listing.warn(Message("%(title)s, entered as aired at %(old)s, aired at %(new)s.", **named))


def _outside_licence(program: Program, cause: Message) -> Message:
    return Message(
        "%(title)s aired outside its licence: %(cause)s", title=str(program), cause=cause
    )


def _not_cleared(program: Program, cause: Message, *, is_overridden: bool) -> Message:
    if is_overridden:
        return Message(
            "%(title)s is planned by override: %(cause)s", title=str(program), cause=cause
        )
    return Message(
        "%(title)s is not cleared, so the row was left unlinked: %(cause)s",
        title=str(program),
        cause=cause,
    )
