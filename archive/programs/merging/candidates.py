"""Going through the whole catalog for likely duplicates, a page at a time.

The database walks an index for the titles or marks that several programs share. ``likeness`` then
decides within each such group. A page goes on from where the last one stopped, and never counts.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from django.db.models import Count, F, Max, Min, Q
from django.db.models.functions import Length

from archive.programs.merging.likeness import (
    SHARED_MARKS,
    Likeness,
    fit_as_namesakes,
    fit_with_shared_mark,
)
from archive.programs.models import DistinctPair, Program

# The ground that is no ``SharedMark``.
TITLE = "title"
# One page looks at no more groups and programs than this, even if it has found nothing yet.
_MOST_GROUPS = 300
_MOST_PROGRAMS = 50_000
# Each program is tried against so many of those before it that have a fitting date.
_MOST_TRIED = 50
# A program with a vague date could be any issue of a daily. Beyond this, it is paired with none.
_MOST_FITTING_DATES = 3


class Position(NamedTuple):
    """Where a page starts: at this title or mark, after so many of its pairs or after all."""

    key: str = ""
    passed: int = 0
    is_done: bool = False


class PageOfPairs(NamedTuple):
    """Pairs of ids, the older first, and where the next page starts unless this is the last."""

    pairs: list[tuple[int, int]]
    following: Position | None


def likely_duplicates(ground: str, start: Position, size: int) -> PageOfPairs:
    """Return the next pairs that share their ``TITLE``, or the ``SharedMark`` of this name.

    Each program is paired with one other at most, so three alike make two pairs.
    """
    pairs: dict[tuple[int, int], None] = {}
    examined = 0
    keys = _shared_keys(ground, start)
    for key in dict.fromkeys(keys):
        if examined > _MOST_PROGRAMS:
            return PageOfPairs(list(pairs), Position(key))
        members = _members(ground, key)
        examined += len(members)
        skipped = start.passed if key == start.key else 0
        in_group = islice(_pairs_among(members, is_by_title=ground == TITLE), skipped, None)
        for passed, pair in enumerate(in_group, skipped):
            if len(pairs) == size:
                return PageOfPairs(list(pairs), Position(key, passed))
            pairs[pair] = None
    is_last_page = len(keys) < _MOST_GROUPS
    return PageOfPairs(list(pairs), None if is_last_page else Position(keys[-1], is_done=True))


def _shared_keys(ground: str, start: Position) -> list[str]:
    """Return the next titles or marks that several programs have. An empty one is none."""
    lookup = "gt" if start.is_done or not start.key else "gte"
    if ground != TITLE:
        mark = SHARED_MARKS[ground]
        rows = mark.rows().filter(**{f"{mark.attribute}__{lookup}": start.key})
        shared = rows.values(mark.attribute).annotate(rows=Count("*")).filter(rows__gt=1)
        in_order = shared.order_by(mark.attribute).values_list(mark.attribute, flat=True)
        return list(in_order[:_MOST_GROUPS])

    programs = Program.objects.filter(withdrawn_at=None, **{f"title_key__{lookup}": start.key})
    groups = programs.values("title_key", "episode").annotate(
        programs=Count("*"),
        dates=Count("date", distinct=True),
        vaguest=Min(Length("date")),
        most_precise=Max(Length("date")),
    )
    # Where all have dates that are equally precise and all differ, as a daily's do, none can fit.
    may_fit = Q(dates__lt=F("programs")) | Q(vaguest__lt=F("most_precise"))
    fitting = groups.filter(may_fit, programs__gt=1).order_by("title_key", "episode")
    # A title comes once for each of its episodes, so the repeats are left to the caller.
    return list(fitting.values_list("title_key", flat=True)[:_MOST_GROUPS])


def _members(ground: str, key: str) -> list[Likeness]:
    programs = Program.objects.filter(withdrawn_at=None)
    if ground == TITLE:
        programs = programs.filter(title_key=key)
    else:
        programs = programs.filter(pk__in=SHARED_MARKS[ground].holders_of([key]))
    rows = sorted(programs.values_list(*Likeness._fields))
    return [Likeness(*row) for row in rows]


def _pairs_among(members: Sequence[Likeness], *, is_by_title: bool) -> Iterator[tuple[int, int]]:
    """Sort the members by what must be equal, so that few are tried against each other."""
    fit = fit_as_namesakes if is_by_title else fit_with_shared_mark
    sorted_out: dict[object, dict[str, list[Likeness]]] = defaultdict(lambda: defaultdict(list))
    for member in members:
        part, date = (member.part_key, member.date) if is_by_title else ("", member.day)
        sorted_out[member.partner, member.episode, part][date or ""].append(member)
    for by_date in sorted_out.values():
        yield from _pairs_by_date(by_date, fit)


def _pairs_by_date(
    by_date: dict[str, list[Likeness]], fit: Callable[[Likeness, Likeness], bool]
) -> Iterator[tuple[int, int]]:
    more_precise: dict[str, list[str]] = defaultdict(list)
    for date in by_date:
        for vaguer in {"", date[: len("YYYY")], date[: len("YYYY-MM")]} - {date}:
            more_precise[vaguer].append(date)

    for date, alike in by_date.items():
        fitting_dates = more_precise[date] if len(more_precise[date]) <= _MOST_FITTING_DATES else []
        better_dated = [other for each in fitting_dates for other in by_date[each][:_MOST_TRIED]]
        for index, member in enumerate(alike):
            earlier = alike[max(0, index - _MOST_TRIED) : index]
            fitting = [other for other in (*reversed(earlier), *better_dated) if fit(member, other)]
            if pair := _first_undecided(member, fitting):
                yield pair


def _first_undecided(member: Likeness, others: Sequence[Likeness]) -> tuple[int, int] | None:
    if not others:
        return None
    its_own = DistinctPair.objects.filter(Q(first=member.pk) | Q(second=member.pk))
    distinct = set(its_own.values_list("first", "second"))
    for other in others:
        first, second = sorted([member.pk or 0, other.pk or 0])
        if (first, second) not in distinct:
            return first, second
    return None
