"""Copying some days of a channel onto other days. ``moving_on`` advances their serials."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

from django.db.models import Q

from archive.broadcast.airtimes import listed_airings, with_programs
from archive.broadcast.days import overlaps_among
from archive.broadcast.models import Airing, Channel
from archive.broadcast.planning.moving_on import moved_on, steps_for
from archive.broadcast.planning.proposals import Proposal
from archive.broadcast.planning.slots import REPEAT_REACH, days_later, span_text
from archive.broadcast.reconciling.pairing import plans_in
from archive.broadcast.store.changes import Change, new_airing
from archive.broadcast.timing import spelled
from archive.notation.messages import ArchiveError, Message

MOST_DAYS_COPIED = 62


class Existing(StrEnum):
    """What becomes of the airings that the new days hold already."""

    # They stay, and stand in the way of a copy that overlaps them.
    REFUSE = "refuse"
    # They stay, and a copy that overlaps them is left out.
    KEEP = "keep"
    # The planned ones are removed.
    REPLACE = "replace"


@dataclass(frozen=True)
class Copying:
    """The broadcast days from ``first`` to ``last`` are to be copied to those from ``onto`` on."""

    channel: Channel
    first: date
    last: date
    onto: date
    advance: bool = False
    existing: Existing = Existing.REFUSE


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
        before = _shown(channel, since - REPEAT_REACH, since)
        between = _shown(channel, until, channel.window(copying.onto)[0])
        copies = moved_on(copies, steps_for(sources, before, between), proposal)

    new_days = [channel.window(copying.onto + (day - copying.first)) for day in _days_of(copying)]
    if copying.existing == Existing.REPLACE:
        proposal.changes += [Change(plan, None) for plan in plans_in(channel, new_days)]
    elif copying.existing == Existing.KEEP:
        there = _shown(channel, days_later(new_days[0][0], -1), new_days[-1][1])
        copies = _clear_of(there, copies, proposal)
    proposal.changes += [Change(None, airing) for airing in copies]
    return proposal


def _days_of(copying: Copying) -> list[date]:
    ordinals = range(copying.first.toordinal(), copying.last.toordinal() + 1)
    return [date.fromordinal(ordinal) for ordinal in ordinals]


def _clear_of(
    there: Sequence[Airing], copies: Sequence[Airing], proposal: Proposal
) -> list[Airing]:
    """Return the copies that neither overlap what is there, nor start with it."""
    # An unsaved airing has no hash, so each is known by its identity.
    clashing: set[int] = set()
    for overlap in overlaps_among([*there, *copies]):
        if any(airing.pk for airing in overlap.airings):
            clashing.update(map(id, overlap.airings))
    starts = {airing.period_start for airing in there}
    clear = [
        each for each in copies if id(each) not in clashing and each.period_start not in starts
    ]
    if len(clear) < len(copies):
        count = len(copies) - len(clear)
        proposal.notes.append(
            Message("Left out, since their time is taken: %(count)s.", count=count)
        )
    return clear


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
