"""Inserting or dropping an airing, and moving what follows by its length.

The ripple stops before a fixed airing, one that has aired, a long gap, or the end of the day.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.utils import timezone

from archive.broadcast.days import day_of
from archive.broadcast.models import Airing, Channel
from archive.broadcast.planning.proposals import Proposal
from archive.broadcast.reconciling.as_run import start_of
from archive.broadcast.store.changes import Change, altered
from archive.broadcast.timing import spelled
from archive.notation.messages import ArchiveError, Message

# A shorter gap is taken to hold advertisements that are not listed, and so moves with the rest.
_LONG_GAP = timedelta(minutes=30)


def propose_insert(new: Airing, until: Airing | None = None) -> Proposal:
    """Return the airing ``new``, and what follows moved later. ``until`` stays as if fixed."""
    channel, start, end = _place_of(new)
    summary = Message("Insert %(title)s at %(time)s", title=new.title, time=str(new))
    proposal = Proposal(summary, [Change(None, new)])
    _ripple(proposal, following(channel, start), start, end - start, until)
    return proposal


def propose_drop(airing: Airing, until: Airing | None = None) -> Proposal:
    """Return the removal of a planned airing, and what follows moved earlier."""
    if airing.status != Airing.Status.PLANNED:
        raise ArchiveError(Message("Only a planned airing can be dropped."))
    channel, start, end = _place_of(airing)
    summary = Message("Drop %(title)s at %(time)s", title=airing.title, time=str(airing))
    proposal = Proposal(summary, [Change(airing, None)])
    later = [other for other in following(channel, start) if start_of(other) > start]
    # If it overlaps the next, that moves up only as far as its own start.
    freed_until = min(end, start_of(later[0])) if later else end
    _ripple(proposal, later, freed_until, start - freed_until, until)
    return proposal


def following(channel: Channel, instant: datetime) -> list[Airing]:
    """Return the airings that start from this instant to the end of its broadcast day, in order."""
    day = day_of(channel, channel.day_of(instant))
    return [airing for airing in day.airings if airing.start and airing.start >= instant]


def _place_of(airing: Airing) -> tuple[Channel, datetime, datetime]:
    if not (airing.channel and airing.start and airing.end):
        raise ArchiveError(
            Message("To move what follows, it needs a channel, a time and a length.")
        )
    return airing.channel, airing.start, airing.end


def _ripple(
    proposal: Proposal,
    airings: Sequence[Airing],
    since: datetime,
    shift: timedelta,
    until: Airing | None,
) -> None:
    """Add to the proposal a move by ``shift`` of each airing, up to where the ripple stops."""
    filled_until = since
    for airing in airings:
        start = start_of(airing)
        if airing.is_fixed or airing == until or airing.status != Airing.Status.PLANNED:
            proposal.notes.append(
                Message(
                    "The ripple stops before “%(title)s” at %(time)s, which stays.",
                    title=airing.title,
                    time=f"{timezone.localtime(start):%H:%M:%S}",
                )
            )
            return
        if until is None and start - filled_until > max(_LONG_GAP, shift):
            proposal.notes.append(
                Message(
                    "The ripple ends in the gap before “%(title)s” at %(time)s.",
                    title=airing.title,
                    time=f"{timezone.localtime(start):%H:%M:%S}",
                )
            )
            return
        proposal.changes.append(Change(airing, altered(airing, time=spelled(start + shift))))
        filled_until = max(filled_until, airing.end or start)
