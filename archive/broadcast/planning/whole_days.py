"""A channel's day as a traffic system posts it: a plan, a revised plan or an as-run log."""

from collections.abc import Sequence
from datetime import date

from archive.broadcast.models import Channel
from archive.broadcast.planning.proposals import Proposal
from archive.broadcast.reconciling.pairing import pair_rows, plans_in, unlogged_note
from archive.broadcast.reconciling.replacing import day_of_row
from archive.broadcast.reconciling.rows import Relation, ScheduleRow
from archive.broadcast.store.changes import Change
from archive.broadcast.store.states import state_of, stored_airings
from archive.notation.messages import ArchiveError, Message


def propose_day(
    channel: Channel, day: date, rows: Sequence[ScheduleRow], *, replace: bool
) -> Proposal:
    """Return what the rows add and change. Posting the same rows again proposes nothing.

    With ``replace``, the day's other plans are removed. Raises ``ArchiveError`` for a row that
    lies in another day.
    """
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
    for row in rows:
        before = held.get(row.counterpart_id or 0)
        if before is None:
            changes.append(Change(None, row.as_new_airing()))
        elif row.relation != Relation.KNOWN:
            after = row.applied_to(before)
            if state_of(after) != state_of(before):
                changes.append(Change(before, after))
    summary = Message("Post %(day)s of %(channel)s", day=str(day), channel=channel.name)
    return Proposal(summary, changes, [unlogged_note(plan) for plan in left_over.unlogged])
