"""Asking the index. Its tokens narrow a search, and each entry's own text settles it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.db import connection
from django.db.models import BooleanField, Max, OuterRef, Subquery
from django.db.models.expressions import RawSQL

from archive.programs.models import Program, SearchEntry
from archive.programs.search.facets import Facet, facet_key, within_packed
from archive.programs.search.index import ANY, STRETCH
from archive.programs.search.tokens import facet_tokens, word_tokens

# One way for a word to match: this folded text, in one of these parts.
Way = tuple[str, Sequence[str]]
# A program's id and its packed facets. A search fetches 10,000, so they stay the cursor's tuples.
Hit = tuple[int, str]

_ENTRIES = SearchEntry._meta.db_table
# More words than this narrow no further.
_MOST_WORDS = 8
# How many stretches of ids PostgreSQL is asked for at first, and at most in one query.
_FIRST_STRETCHES = 2
_MOST_STRETCHES = 8
# Beyond every id and every count, and still within the databases' integers.
_UNBOUNDED = 2**62


class _Sql(NamedTuple):
    """A piece of SQL, and the values for its ``%s`` marks."""

    text: str
    values: list[str | float]


class Bound(NamedTuple):
    """A comparison that a program must pass, such as ``Bound("date", ">=", "1997")``.

    The attribute and the operator go into SQL as they are, so they must not come from a request.
    """

    attribute: str
    operator: str
    value: str | float | None


@dataclass(frozen=True)
class Lookup:
    """Programs that match each word in one of its ways, have ``facets`` and lack ``excluded``.

    ``Lookup([[("长江", ["title", "names"])]], facets=[("year", "1997")])`` stands for the programs
    of 1997 with 长江 in a title or a name. Withdrawn ones are among them unless they are excluded.
    """

    words: Sequence[Sequence[Way]] = ()
    facets: Sequence[Facet] = ()
    excluded: Sequence[Facet] = ()
    # Each is a list like ``words``. A program that matches all the words of one is no hit.
    without: Sequence[Sequence[Sequence[Way]]] = ()
    bounds: Sequence[Bound] = ()

    def ids(self) -> RawSQL:
        """Return a subquery of the hits' ids, for ``pk__in``. Its cost grows with the hits."""
        select = self._select("program_id", self._narrowing)
        return RawSQL(select.text, select.values)

    def holds(self, key: str = "pk") -> Subquery:
        """Return a test of whether the program that a row names in ``key`` is a hit.

        It does not use the index, so its cost grows with the rows that are tested.
        """
        # PostgreSQL would turn an EXISTS into a scan of every entry.
        test = RawSQL(self._settling.text, self._settling.values, output_field=BooleanField())
        return Subquery(SearchEntry.objects.filter(pk=OuterRef(key)).values(test=test))

    def latest(self, limit: int) -> list[Hit]:
        """Return the ids and packed facets of the hits that were entered last, the latest first."""
        if connection.vendor == "postgresql" and self._narrowing:
            return self._latest_by_stretches(limit)
        return self._fetch_latest(self._narrowing, limit)

    def _latest_by_stretches(self, limit: int) -> list[Hit]:
        """Go back through the ids, each time by as many stretches as promise to give enough hits.

        Each stretch slows the query, so where they are many it asks for all the rest instead.
        """
        last_id = SearchEntry.objects.aggregate(last=Max("pk"))["last"] or 0
        hits: list[Hit] = []
        # Stretches are numbered from 0. Those still to read hold the ids below ``below``.
        unread = last_id // STRETCH + 1
        below = _UNBOUNDED
        step = _FIRST_STRETCHES
        while step < unread and step <= _MOST_STRETCHES:
            stretches = " | ".join(str(stretch) for stretch in range(unread - step, unread))
            narrowing = f"({self._narrowing}) & ({stretches})"
            hits += self._fetch_latest(narrowing, limit - len(hits), below)
            if len(hits) >= limit:
                return hits
            unread -= step
            below = unread * STRETCH
            step = _stretches_needed(limit - len(hits), len(hits), ids_read=last_id + 1 - below)
        return hits + self._fetch_latest(self._narrowing, limit - len(hits), below)

    def _fetch_latest(self, narrowing: str, limit: int, below: int = _UNBOUNDED) -> list[Hit]:
        select = self._select("program_id, facets", narrowing, below, is_ordered=True)
        with connection.cursor() as cursor:
            cursor.execute(f"{select.text} LIMIT %s", [*select.values, min(limit, _UNBOUNDED)])
            return cursor.fetchall()

    def _select(
        self, columns: str, narrowing: str, below: int = _UNBOUNDED, *, is_ordered: bool = False
    ) -> _Sql:
        """Select from the entries that ``narrowing`` finds in the index, and that really match.

        ``below`` bounds the ids from PostgreSQL's index. ``is_ordered`` puts the latest first.
        """
        key = "program_id"
        if not narrowing:
            source = _Sql(_ENTRIES, [])
        elif connection.vendor == "postgresql":
            order = " ORDER BY 1 DESC" if is_ordered else ""
            # The inner SELECT, + 0 and OFFSET keep the planner from reading every tsvector.
            hits = (
                "SELECT program_id FROM search_index WHERE tokens @@ (SELECT %s::tsquery)"
                f" AND program_id + 0 < {below:d}{order} OFFSET 0"
            )
            source = _Sql(f"({hits}) AS hits JOIN {_ENTRIES} USING (program_id)", [narrowing])
        else:
            key = "hits.rowid"
            joined = f"search_index(%s) AS hits CROSS JOIN {_ENTRIES} ON program_id = {key}"
            source = _Sql(joined, [narrowing])

        text = f"SELECT {columns} FROM {source.text} WHERE {self._settling.text}"
        if is_ordered:
            text += f" ORDER BY {key} DESC"
        return _Sql(text, source.values + self._settling.values)

    @cached_property
    def _narrowing(self) -> str:
        """The tokens that a hit has, in the index's own query language. Empty if no token helps."""
        terms = list(facet_tokens(facet_key(kind, value) for kind, value in self.facets))
        longest_first = sorted(self.words, key=_typed_length, reverse=True)
        for ways in longest_first[:_MOST_WORDS]:
            choices = [word_tokens(text, part) for text, part in _places(ways)]
            # A way that has no tokens could match any entry, so its word narrows nothing.
            if all(choices):
                either = _any_of([f"({_all_of(tokens)})" for tokens in choices])
                terms.append(f"({either})")
        if terms and connection.vendor == "postgresql":
            return _any_of([_all_of(terms), ANY])
        return _all_of(terms)

    @cached_property
    def _settling(self) -> _Sql:
        """The exact condition on an entry, which looks for substrings of its text and facets."""
        position = "strpos" if connection.vendor == "postgresql" else "instr"
        tests = []
        values: list[str | float] = []
        for facet in self.facets:
            tests.append(f"{position}(facets, %s) > 0")
            values.append(within_packed(facet))
        for facet in self.excluded:
            # PostgreSQL expects "= 0" to be seldom true, and then plans badly.
            tests.append(f"{position}(facets, %s) < 1")
            values.append(within_packed(facet))
        if self.words:
            matching = _matching_all(self.words, position)
            tests.append(matching.text)
            values += matching.values
        for words in self.without:
            matching = _matching_all(words, position)
            tests.append(f"NOT ({matching.text})")
            values += matching.values
        if self.bounds:
            within = " AND ".join(f"{each.attribute} {each.operator} %s" for each in self.bounds)
            tests.append(f"program_id IN (SELECT id FROM {Program._meta.db_table} WHERE {within})")
            values += [bound.value or 0 for bound in self.bounds]
        return _Sql(" AND ".join(tests) or "TRUE", values)


def _matching_all(words: Sequence[Sequence[Way]], position: str) -> _Sql:
    """``position`` is the database's function that finds a substring."""
    tests = []
    values: list[str | float] = []
    for ways in words:
        places = _places(ways)
        choices = " OR ".join(f"{position}({part}, %s) > 0" for _text, part in places)
        tests.append(f"({choices})")
        values += [text for text, _part in places]
    return _Sql(" AND ".join(tests), values)


def having(kind: str, value: str) -> list[int]:
    """Return the ids of all programs with this stored facet, withdrawn ones too."""
    hits = Lookup(facets=[(kind, value)]).latest(_UNBOUNDED)
    return [pk for pk, _facets in hits]


def _stretches_needed(missing: int, found: int, ids_read: int) -> int:
    """Estimate how many more stretches hold the missing hits, if they lie as densely as so far."""
    # No hit at all counts as a hundredth of one, and a fifth is added to be on the safe side.
    hits_per_stretch = max(found, 0.01) * STRETCH / ids_read
    return int(1.2 * missing / hits_per_stretch) + 1


def _typed_length(ways: Sequence[Way]) -> int:
    """A word's first way is the word as it was typed."""
    text, _parts = ways[0]
    return len(text)


def _places(ways: Sequence[Way]) -> list[tuple[str, str]]:
    """Return each text that would match, with each part that it may be in."""
    places = []
    for text, parts in ways:
        places += [(text, part) for part in parts]
    return places


def _all_of(terms: Sequence[str]) -> str:
    operator = " & " if connection.vendor == "postgresql" else " AND "
    return operator.join(terms)


def _any_of(terms: Sequence[str]) -> str:
    operator = " | " if connection.vendor == "postgresql" else " OR "
    return operator.join(terms)
