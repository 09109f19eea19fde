"""Asking the index. Its tokens narrow a search, and each entry's own text settles it."""

from collections.abc import Iterator, Sequence, Sized
from dataclasses import dataclass
from functools import cached_property

from django.db import connection
from django.db.models import BooleanField, Max, OuterRef, Subquery
from django.db.models.expressions import RawSQL

from archive.programs.models import SearchEntry
from archive.programs.search.facets import Facet, facet_key, within_packed
from archive.programs.search.index import ANY, STRETCH
from archive.programs.search.tokens import facet_tokens, word_tokens

# One way for a word to match: this folded text, in one of these parts.
Way = tuple[str, Sequence[str]]

_ENTRIES = SearchEntry._meta.db_table
# More words than this narrow no further.
_MOST_WORDS = 8
_MOST_STRETCHES = 8
_ALL = 2**62


@dataclass(frozen=True)
class Lookup:
    """Programs that match each word in one of its ways, have ``facets`` and lack ``excluded``."""

    words: Sequence[Sequence[Way]] = ()
    facets: Sequence[Facet] = ()
    excluded: Sequence[Facet] = ()

    def ids(self) -> RawSQL:
        """For ``pk__in``. It costs as much as there are hits."""
        return RawSQL(*self._select("program_id", self._narrowing))

    def holds(self, key: str = "pk") -> Subquery:
        """A test of the program that each row names in ``key``. It costs as much as the rows."""
        # PostgreSQL would turn an EXISTS into a scan of every entry.
        test = RawSQL(*self._settling, output_field=BooleanField())
        return Subquery(SearchEntry.objects.filter(pk=OuterRef(key)).values(test=test))

    def latest(self, limit: int) -> list[tuple[int, str]]:
        """The ids and packed facets of those entered last, the latest first."""
        found: list[tuple[int, str]] = []
        with connection.cursor() as cursor:
            for narrowing, below in self._stages(found, limit):
                sql, values = self._select("program_id, facets", narrowing, below, is_ordered=True)
                cursor.execute(f"{sql} LIMIT %s", [*values, min(limit - len(found), _ALL)])
                found += cursor.fetchall()
                if len(found) >= limit:
                    break
        return found

    def _stages(self, found: Sized, limit: int) -> Iterator[tuple[str, int]]:
        """Queries to the index, each with the id that its hits must lie below.

        PostgreSQL goes back by as many stretches as the hits ``found`` so far promise to need.
        Each stretch slows the query, so where they are many it asks for all the rest instead.
        """
        below = _ALL
        if connection.vendor == "postgresql" and self._narrowing:
            last = SearchEntry.objects.aggregate(last=Max("pk"))["last"] or 0
            top, size = last // STRETCH + 1, 2
            while size < top and size <= _MOST_STRETCHES:
                stretches = " | ".join(map(str, range(top - size, top)))
                yield f"({self._narrowing}) & ({stretches})", below
                top -= size
                below = top * STRETCH
                per_stretch = max(len(found), 0.01) * STRETCH / (last + 1 - below)
                size = int(1.2 * (limit - len(found)) / per_stretch) + 1
        yield self._narrowing, below

    def _select(
        self, columns: str, narrowing: str, below: int = _ALL, *, is_ordered: bool = False
    ) -> tuple[str, list[str]]:
        settling, values = self._settling
        key, source = "program_id", _ENTRIES
        if narrowing and connection.vendor == "postgresql":
            # The inner SELECT, + 0 and OFFSET keep the planner from reading every tsvector.
            source = (
                "(SELECT program_id FROM search_index WHERE tokens @@ (SELECT %s::tsquery)"
                f" AND program_id + 0 < {below:d}{' ORDER BY 1 DESC' * is_ordered} OFFSET 0)"
                f" AS hits JOIN {_ENTRIES} USING (program_id)"
            )
        elif narrowing:
            key = "hits.rowid"
            source = f"search_index(%s) AS hits CROSS JOIN {_ENTRIES} ON program_id = {key}"
        order = f" ORDER BY {key} DESC" * is_ordered
        sql = f"SELECT {columns} FROM {source} WHERE {settling}{order}"
        return sql, [narrowing, *values] if narrowing else values

    @cached_property
    def _narrowing(self) -> str:
        """In the database's own query language; empty if no token helps."""
        both, either = (" & ", " | ") if connection.vendor == "postgresql" else (" AND ", " OR ")
        terms = list(facet_tokens(facet_key(*facet) for facet in self.facets))
        for ways in sorted(self.words, key=lambda ways: -len(ways[0][0]))[:_MOST_WORDS]:
            choices = [word_tokens(text, part) for text, parts in ways for part in parts]
            if all(choices):
                terms.append(f"({either.join(f'({both.join(tokens)})' for tokens in choices)})")
        if terms and connection.vendor == "postgresql":
            return f"{both.join(terms)} | {ANY}"
        return both.join(terms)

    @cached_property
    def _settling(self) -> tuple[str, list[str]]:
        find = "strpos" if connection.vendor == "postgresql" else "instr"
        tests = [f"{find}(facets, %s) > 0"] * len(self.facets)
        # PostgreSQL expects "= 0" to be seldom true, and then plans badly.
        tests += [f"{find}(facets, %s) < 1"] * len(self.excluded)
        values = [within_packed(facet) for facet in (*self.facets, *self.excluded)]
        for ways in self.words:
            places = [(part, text) for text, parts in ways for part in parts]
            tests.append(f"({' OR '.join(f'{find}({part}, %s) > 0' for part, _ in places)})")
            values += [text for _, text in places]
        return " AND ".join(tests) or "TRUE", values


def having(kind: str, value: str) -> list[int]:
    """The ids of all programs with this stored facet, withdrawn ones too."""
    return [pk for pk, _ in Lookup(facets=[(kind, value)]).latest(_ALL)]
