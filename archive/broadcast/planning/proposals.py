"""Previewing a proposed change of plan, and carrying it out, all or nothing.

Three things can stand in its way:

- an airing that is not cleared, or an episode that is missing. An override answers these;
- a new overlap with an airing that the proposal leaves alone. An override or a person's consent
  answers that;
- the same airing twice, or one of a withdrawn program. Nothing answers these.

What stood against an airing before it was moved is shown, but does not stand in the way.
"""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Min
from django.utils import timezone

from archive.broadcast.airtimes import listed_airings, with_programs, within
from archive.broadcast.clearance import Clearer, Reason, describe_reasons, set_override
from archive.broadcast.days import Stretch, overlaps_among
from archive.broadcast.models import Airing, PlanChange, PlanChangeItem
from archive.broadcast.reconciling.as_run import start_of
from archive.broadcast.store.changes import Change, program_ids_of, retime, store_changes
from archive.broadcast.store.states import state_of, stored_airings
from archive.broadcast.timing import ALREADY_LISTED
from archive.broadcast.trouble import lacking_material, standings_of
from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError, ConflictError, Message
from archive.programs.changes import may_hold_extension
from archive.programs.locks import lock_catalog, lock_programs

MOST_CHANGES = 10_000
PLAN_HAS_CHANGED = Message("The plan has changed since the preview. Look at it again.")

_BEYOND_OVERRIDE = ("doubled", "withdrawn", "format")


@dataclass
class Proposal:
    """Changes that are not yet made. ``notes`` tell of what was left out or assumed."""

    summary: Message
    changes: list[Change]
    notes: list[Message] = field(default_factory=list)
    # What stands against it as a whole, such as a missing episode.
    objections: list[Reason] = field(default_factory=list)


@dataclass
class Line:
    """One change, with all ``reasons`` against it and those of them that are ``new``."""

    change: Change
    reasons: list[Reason] = field(default_factory=list)
    new: list[Reason] = field(default_factory=list)
    lacks_material: bool = False

    @property
    def airing(self) -> Airing:
        """The airing as it is to be, or as it was if it is to go."""
        return self.change.airings[-1]


@dataclass
class Preview:
    """What a proposal would do. ``clashes`` are those ``overlaps`` that stand in its way."""

    proposal: Proposal
    lines: list[Line]
    overlaps: list[Stretch]
    clashes: list[Stretch]
    # How many more runs of licences it uses. If it gives runs back, this is negative.
    runs_used: int

    @property
    def objections(self) -> list[Reason]:
        """What stands against it apart from overlaps, each naming its airing."""
        named = [_about(line.airing, reason) for line in self.lines for reason in line.new]
        return self.proposal.objections + named

    @property
    def is_impossible(self) -> bool:
        """Whether no override can let it through."""
        return any(reason.code in _BEYOND_OVERRIDE for reason in self.objections)

    @property
    def fingerprint(self) -> str:
        """A text that differs whenever the preview would look different."""
        states = [[state_of(each) for each in line.change.airings] for line in self.lines]
        reasons = [reason.message.to_json() for reason in self.refusals("", False)]
        return hashlib.sha256(repr([states, reasons]).encode()).hexdigest()[:32]

    def refusals(self, override: str, accept_overlaps: bool) -> list[Reason]:
        """Return what still stands in the way, given this override and this consent."""
        if override:
            return [reason for reason in self.objections if reason.code in _BEYOND_OVERRIDE]
        return self.objections + ([] if accept_overlaps else list(map(_clash, self.clashes)))


class RefusedPlanError(ConflictError):
    """Raised when something stands in the way of a proposal. Nothing has been changed."""

    def __init__(self, reasons: Sequence[Reason]) -> None:
        super().__init__(Message("Nothing was changed, because something stands against it."))
        self.reasons = reasons

    def details(self) -> dict[str, object]:
        return describe_reasons(self.reasons)


def preview(proposal: Proposal) -> Preview:
    """Clear the proposal's airings and find its overlaps. Nothing is stored."""
    if len(proposal.changes) > MOST_CHANGES:
        raise ArchiveError(
            Message("At most %(count)s airings can be changed at once.", count=MOST_CHANGES)
        )
    lines = sorted(map(Line, proposal.changes), key=lambda line: start_of(line.airing))
    runs_used = _clear(lines)
    _foresee_kinds(lines)
    overlaps: list[Stretch] = []
    clashes: list[Stretch] = []
    for of_channel, neighbours in _with_neighbours(lines):
        _find_doubles(of_channel, neighbours)
        for overlap, is_clash in _overlaps(of_channel, neighbours):
            overlaps.append(overlap)
            if is_clash:
                clashes.append(overlap)
    return Preview(proposal, lines, overlaps, clashes, runs_used)


@transaction.atomic
def carry_out(
    propose: Callable[[], Proposal],
    *,
    author: User | None,
    override: str = "",
    previewed: str = "",
) -> tuple[PlanChange, Preview]:
    """Make the proposal afresh, and store all of it. Return what can undo it, and what it was.

    ``previewed`` is the fingerprint of a preview that a person has agreed to, overlaps and all.
    Raises ``RefusedPlanError``, or ``ConflictError`` if the plan is no longer as previewed.
    """
    lock_catalog()
    proposal = propose()
    _lock(proposal.changes)
    seen = preview(proposal)
    override = clean_text(override).strip()
    if previewed and previewed != seen.fingerprint:
        raise ConflictError(PLAN_HAS_CHANGED)
    if refusals := seen.refusals(override, accept_overlaps=bool(previewed)):
        raise RefusedPlanError(refusals)

    for line in seen.lines:
        after = line.change.after
        is_plan = after and after.program and after.status == Airing.Status.PLANNED
        if after and is_plan and (line.new or not line.reasons):
            set_override(after, line.reasons, override, author)
    changes = [line.change for line in seen.lines]
    store_changes(changes, author=author)
    return _note_for_undo(proposal.summary, changes, author), seen


def _lock(changes: Sequence[Change]) -> None:
    """Lock what the changes concern, and make sure that it is as it was when they were proposed."""
    programs = lock_programs(program_ids_of(changes))
    befores = [change.before for change in changes if change.before]
    stored = stored_airings([before.pk for before in befores], locked=True)
    if any(each.pk not in stored or stored[each.pk].revision != each.revision for each in befores):
        raise ConflictError(PLAN_HAS_CHANGED)
    for change in changes:
        if change.after and change.after.program_id:
            change.after.program = programs[change.after.program_id]
            retime(change.after)


def _note_for_undo(summary: Message, changes: Sequence[Change], author: User | None) -> PlanChange:
    noted = PlanChange.objects.create(summary=summary.to_json(), author=author)
    # Entering a record may have respelled an airing's texts, so they are read as stored.
    stored = stored_airings([change.after.pk for change in changes if change.after])
    PlanChangeItem.objects.bulk_create(
        PlanChangeItem(
            change=noted,
            airing_id=change.airings[-1].pk,
            before=state_of(change.before) if change.before else None,
            after=state_of(stored[change.after.pk]) if change.after else None,
        )
        for change in changes
    )
    return noted


# Clearance.


def _clear(lines: Sequence[Line]) -> int:
    """Give each line its reasons, and return how many more runs of licences they use together."""
    befores = [line.change.before for line in lines if line.change.before]
    programs = {line.airing.program for line in lines if line.airing.program}
    clearer = Clearer(leaving={before.pk for before in befores})
    clearer.expect(programs)
    as_it_is = Clearer()
    as_it_is.expect(programs)
    standings = standings_of(befores)
    lacking = lacking_material({program.pk for program in programs})

    # What has aired has the first claim on a licence's runs.
    for line in sorted(lines, key=lambda each: each.airing.status != Airing.Status.AIRED):
        before, after, _is_first_run = line.change
        if after is None:
            continue
        line.reasons = clearer.clear(after)
        is_moved = before and before.program_id == after.program_id
        old_codes = (
            {each.code for each in standings[before.pk].reasons} if before and is_moved else ()
        )
        # Nothing stops what has aired from being recorded.
        if after.status == Airing.Status.PLANNED:
            line.new = [reason for reason in line.reasons if reason.code not in old_codes]
        line.lacks_material = after.program_id in lacking and after.status == Airing.Status.PLANNED
        if after.program and after.is_in_record and not may_hold_extension(after.program):
            message = Message(
                "Its 015 and 96x fields are kept, but not read as the Nanjing format."
            )
            line.reasons.append(Reason("format", message))
            line.new.append(line.reasons[-1])
    return clearer.runs_used() - as_it_is.runs_used()


def _foresee_kinds(lines: Sequence[Line]) -> None:
    """Call each new airing a rerun if its program has an earlier one, as storing it will."""
    added = [line.airing for line in lines if line.airing.program_id and not line.change.before]
    standing = Airing.objects.filter(program__in={airing.program_id for airing in added})
    by_program = standing.exclude(status=Airing.Status.CANCELLED).values_list("program")
    earliest = dict(by_program.annotate(Min("period_start")).order_by())
    for airing in added:
        # A stored airing without a date is taken to be earlier.
        other = earliest.setdefault(airing.program_id, start_of(airing))
        if other is None or other < start_of(airing):
            airing.kind = Airing.Kind.RERUN
        else:
            earliest[airing.program_id] = start_of(airing)


def _about(airing: Airing, reason: Reason) -> Reason:
    name = f"{airing.when} {airing.title}"
    return Reason(reason.code, Message("%(name)s: %(cause)s", name=name, cause=reason.message))


# Neighbours on the same channel.


def _with_neighbours(lines: Sequence[Line]) -> Iterator[tuple[list[Line], list[Airing]]]:
    """Yield each channel's lines that put something on air, with the airings around them."""
    changing = {line.change.before.pk for line in lines if line.change.before}
    by_channel: dict[int | None, list[Line]] = defaultdict(list)
    for line in lines:
        after = line.change.after
        if after and after.start and after.status != Airing.Status.CANCELLED:
            by_channel[after.channel_id].append(line)
    for channel_id, of_channel in by_channel.items():
        first = start_of(of_channel[0].airing)
        last = max(_end_of(line.airing) for line in of_channel)
        around = within(
            listed_airings().filter(channel=channel_id), first, last + timedelta(seconds=1)
        )
        yield of_channel, [each for each in with_programs(around) if each.pk not in changing]


def _end_of(airing: Airing) -> datetime:
    return airing.end or start_of(airing)


def _find_doubles(lines: Sequence[Line], neighbours: Sequence[Airing]) -> None:
    def place(airing: Airing) -> tuple[object, ...]:
        return (airing.start, airing.program_id or airing.listed_title)

    taken = {place(airing) for airing in neighbours}
    for line in lines:
        if place(line.airing) in taken:
            line.reasons.append(Reason("doubled", ALREADY_LISTED))
            line.new.append(line.reasons[-1])
        taken.add(place(line.airing))


def _overlaps(
    lines: Sequence[Line], neighbours: Sequence[Airing]
) -> Iterator[tuple[Stretch, bool]]:
    """Yield each overlap of a proposed airing, and whether it is a new one with a neighbour."""
    # An unsaved airing has no hash, so each is known by its identity.
    lines_by_airing = {id(line.airing): line for line in lines}
    for overlap in overlaps_among([*neighbours, *(line.airing for line in lines)]):
        ours = [
            lines_by_airing[id(each)] for each in overlap.airings if id(each) in lines_by_airing
        ]
        others = [each for each in overlap.airings if id(each) not in lines_by_airing]
        if ours:
            before = ours[0].change.before
            is_old = bool(before and others and overlaps_among([before, others[0]]))
            is_plan = ours[0].airing.status == Airing.Status.PLANNED
            yield overlap, bool(others) and is_plan and not is_old


def _clash(overlap: Stretch) -> Reason:
    earlier, later = overlap.airings
    message = Message(
        "“%(one)s” and “%(other)s” overlap from %(time)s.",
        one=earlier.title,
        other=later.title,
        time=f"{timezone.localtime(overlap.start):%Y-%m-%d %H:%M:%S}",
    )
    return Reason("overlap", message)
