"""The rundown: one channel's day as a list."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from archive.broadcast.admin.links import gap_url
from archive.broadcast.clearance import Reason
from archive.broadcast.days import Day, Stretch
from archive.broadcast.models import Airing
from archive.broadcast.trouble import standings_of


@dataclass(frozen=True)
class Entry:
    """One line: an ``airing`` and the ``reasons`` against it, or a gap or overlap (``stretch``)."""

    at: datetime
    airing: Airing | None = None
    reasons: Sequence[Reason] = ()
    stretch: Stretch | None = None
    url: str = ""


def rundown_of(day: Day, back: str) -> list[Entry]:
    """Return the day's airings, gaps and overlaps in order.

    Each is checked again, since its review, its licence or its material may have changed.
    """
    standings = standings_of(day.airings)
    entries = []
    for airing in day.airings:
        # One without a time of day comes last.
        at = airing.start or day.end
        entries.append(Entry(at, airing=airing, reasons=standings[airing.pk].findings))
    for gap in day.gaps:
        entries.append(Entry(gap.start, stretch=gap, url=gap_url(day.channel, gap, back)))
    for overlap in day.overlaps:
        entries.append(Entry(overlap.start, stretch=overlap))
    return sorted(entries, key=lambda entry: entry.at)
