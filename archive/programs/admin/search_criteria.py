"""The advanced form of the search page."""

from itertools import zip_longest

from django.http import QueryDict

from archive.marc.received import clean_text
from archive.notation.lengths import parse_length
from archive.notation.messages import ArchiveError, Message
from archive.programs.search.criteria import FIELDS, JOINS, Clause, Criteria
from archive.programs.station_time import day_range

MOST_CLAUSES = 8
_LINES_OFFERED = 3


def criteria_of(asked: QueryDict) -> Criteria:
    """Return what the form asks for. Raises ``ArchiveError`` for a range that cannot be read."""
    first_day, last_day = day_range(asked.get("from", ""), asked.get("to", ""))
    least, most = (_seconds(asked.get(name, "")) for name in ("shortest", "longest"))
    if least is not None and most is not None and most < least:
        raise ArchiveError(Message("The range ends before it begins."))
    criteria = Criteria(_clauses(asked), first_day, last_day, least, most)
    # This refuses too many combinations now, and not in the middle of the page.
    criteria.required()
    return criteria


def form_lines(asked: QueryDict) -> list[Clause]:
    """Return the lines to show: those that were filled in, and at least one more."""
    clauses = _clauses(asked)
    count = min(max(_LINES_OFFERED, len(clauses) + 1), MOST_CLAUSES)
    return clauses + [Clause("and", "any", "")] * (count - len(clauses))


def _clauses(asked: QueryDict) -> list[Clause]:
    lines = zip_longest(*(asked.getlist(name) for name in ("join", "in", "words")), fillvalue="")
    return [
        Clause(
            join if join in JOINS else "and", field if field in FIELDS else "any", clean_text(text)
        )
        for join, field, text in lines
        if text.strip()
    ][:MOST_CLAUSES]


def _seconds(text: str) -> float | None:
    """The form says that a bare number counts minutes."""
    text = text.strip()
    if not text:
        return None
    is_bare = text.replace(".", "", 1).isdecimal() and len(text) < len("HHMMSS")
    return parse_length(f"{text}min" if is_bare else text).total_seconds
