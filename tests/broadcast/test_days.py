from datetime import UTC, date, datetime, timedelta
from itertools import combinations, groupby
from zoneinfo import ZoneInfo

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from archive.broadcast.airings import save_airing
from archive.broadcast.airtimes import on_air, within
from archive.broadcast.days import day_of
from archive.broadcast.models import Airing, Channel

ZONE = ZoneInfo("Asia/Shanghai")
STEP = timedelta(minutes=30)


def runs(steps):
    """Consecutive numbers as (first, one past the last)."""
    groups = [
        [n for _, n in g] for _, g in groupby(enumerate(sorted(steps)), lambda p: p[1] - p[0])
    ]
    return [(group[0], group[-1] + 1) for group in groups]


@settings(max_examples=60)
@given(
    # An ordinary day, the one on which summer time began, and the one on which it ended.
    day=st.sampled_from([date(2001, 5, 1), date(1988, 4, 16), date(1988, 9, 10)]),
    day_start=st.sampled_from([0, 4, 6]),
    rows=st.lists(st.tuples(st.integers(-12, 72), st.integers(1, 14) | st.just(60)), max_size=7),
    span=st.tuples(st.integers(-4, 66), st.integers(1, 12)),
)
def test_queries_agree_with_a_scan_of_every_half_hour(db, day, day_start, rows, span):
    midnight = datetime.combine(day, datetime.min.time(), ZONE)
    origin = midnight.astimezone(UTC)

    def step(clock):
        return (clock.astimezone(UTC) - origin) // STEP

    with transaction.atomic():
        channel = Channel.objects.create(name="一套", day_start=day_start)
        covers = {}
        for n, (start, length) in enumerate(rows):
            clock = midnight + start * STEP
            values = {
                "time": f"{clock:%Y%m%d%H%M}",
                "length": f"{30 * length}分",
                "listed_title": str(n),
            }
            airing = save_airing(None, None, values | {"channel_name": "一套"})
            covers[airing.pk] = set(range(step(clock), step(clock) + length))

        def scan(steps):
            return {pk for pk, covered in covers.items() if covered & set(steps)}

        first, count = span
        since, until = origin + first * STEP, origin + (first + count) * STEP
        assert {a.pk for a in on_air(Airing.objects.all(), since)} == scan([first])
        assert {a.pk for a in within(Airing.objects.all(), since, until)} == scan(
            range(first, first + count)
        )

        window = set(range(*(step(midnight + timedelta(days=n, hours=day_start)) for n in (0, 1))))
        found = day_of(channel, day)
        assert {airing.pk for airing in found.airings} == scan(window)
        assert [(step(g.start), step(g.end)) for g in found.gaps] == runs(
            window.difference(*covers.values())
        )
        assert {
            frozenset(a.pk for a in o.airings): [(step(o.start), step(o.end))]
            for o in found.overlaps
        } == {
            frozenset(pair): runs(shared)
            for pair in combinations(covers, 2)
            if (shared := covers[pair[0]] & covers[pair[1]] & window)
        }
        transaction.set_rollback(True)


@pytest.mark.parametrize(
    ("day", "times"), [("1999-02-16", ["1999-02-16 25:00", "19990216"]), ("1999-02-17", [])]
)
def test_25_00_and_a_bare_date_belong_to_their_day(gala, archivist, day, times):
    found = archivist.get("/api/v1/schedule/", {"channel": "二套", "date": day}).json()
    assert [airing["time"] for airing in found["airings"]] == times
    assert sum(gap["seconds"] for gap in found["gaps"]) == 86_400 - 5400 * bool(times)
    assert (found["start"], found["overlaps"]) == (f"{day}T06:00:00+08:00", [])
