"""A channel's day as a traffic system posts it: a plan, a revised plan or an as-run log."""

from collections.abc import Sequence
from datetime import date

from archive.broadcast.models import Airing, Channel
from archive.broadcast.planning.proposals import Proposal
from archive.broadcast.reconciling.pairing import pair_rows, plans_in, unlogged_note
from archive.broadcast.reconciling.replacing import day_of_row
from archive.broadcast.reconciling.rows import Relation, ScheduleRow
from archive.broadcast.schedules.channels import ChannelKey
from archive.broadcast.schedules.listings import Listing
from archive.broadcast.schedules.rows import rows_of
from archive.broadcast.store.changes import Change
from archive.broadcast.store.states import state_of, stored_airings
from archive.notation.messages import ArchiveError, Message


def propose_day(
    channel: Channel, day: date, listings: Sequence[Listing], *, replace: bool
) -> Proposal:
    """Return what the listings add and change. They are linked and paired as those of a file are.

    With ``replace``, the day's other plans are removed. Raises ``ArchiveError`` for a row that
    lies in another day.
    """
    linked = rows_of(listings, {ChannelKey.of(listing): channel for listing in listings})
    rows = [row for of_listing in linked.values() for row in of_listing]
    for row in rows:
        if day_of_row(row) != day:
            raise ArchiveError(
                Message(
                    "%(time)s does not lie in the broadcast day %(day)s.",
                    time=row.moment.readable(),
                    day=str(day),
                )
            )
    spans = [channel.window(day)]
    left_over = pair_rows(rows, replace=replace, spans=spans)
    removed = plans_in(channel, spans) if replace and not rows else left_over.replaced
    held = stored_airings([row.counterpart_id for row in rows if row.counterpart_id])

    changes = [Change(plan, None) for plan in removed]
    changed_ids = set()
    notes = [problem.message for listing in listings for problem in listing.problems]
    for row in rows:
        before = held.get(row.counterpart_id or 0)
        if row.doubt and not (before and before.program_id):
            notes.append(row.doubt)
        if before and before.pk in changed_ids:
            continue
        if before is None:
            changes.append(Change(None, row.as_new_airing()))
        elif row.relation != Relation.KNOWN or _restates_a_plan(row, before):
            after = row.applied_to(before)
            if state_of(after) != state_of(before):
                changes.append(Change(before, after))
                changed_ids.add(before.pk)
    summary = Message("Post %(day)s of %(channel)s", day=str(day), channel=channel.name)
    notes += map(unlogged_note, left_over.unlogged)
    return Proposal(summary, changes, list({str(note): note for note in notes}.values()))


def _restates_a_plan(row: ScheduleRow, held: Airing) -> bool:
    """A traffic system that posts a plan again with another length or column means that."""
    return held.status == Airing.Status.PLANNED and not row.has_aired
