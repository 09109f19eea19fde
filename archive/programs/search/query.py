"""One search, the same for pages, the API and export."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.db.models import F, Q, QuerySet

from archive.notation.folding import fold
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Program
from archive.programs.models.search import title_key
from archive.programs.search.facets import FACETS, WITHDRAWN, YES, Facet, by_kind, count_keys
from archive.programs.search.lookup import Lookup, Way
from archive.programs.search.text import PARTS, without_hyphens
from archive.programs.search.totals import catalog_totals
from archive.programs.search.variants import names_meant

LONGEST_QUERY = 200
# Results are counted, and their facets too, up to this many.
MOST_COUNTED = 10_000
_SORT_COLUMNS = {"date": "date", "length": "duration_seconds", "pinyin": "sort_title"}
SORTS = ("relevance", *(sign + name for name in _SORT_COLUMNS for sign in ("", "-")))
# A shorter one, such as 1-2, would be found inside most numbers.
_NUMBER = re.compile(r"(?=.*\d)[0-9a-z./]{6,}")


@dataclass(frozen=True)
class Search:
    """Programs that hold every word of ``query`` and have every ``(kind, value)`` of ``facets``."""

    query: str = ""
    facets: Sequence[tuple[str, str]] = ()
    sort: str = "relevance"
    withdrawn: bool = False

    def __post_init__(self) -> None:
        if len(self.query) > LONGEST_QUERY:
            raise ArchiveError(
                Message("A search can have at most %(count)s characters.", count=LONGEST_QUERY)
            )

    @cached_property
    def words(self) -> list[str]:
        return list(dict.fromkeys(fold(self.query).split()))

    @cached_property
    def alternatives(self) -> list[list[Way]]:
        """Each word's other ways to match: without hyphens, with v for ü, or as a variant name."""
        found: dict[str, list[Way]] = {word: [] for word in self.words}
        for word, ways in found.items():
            plain = without_hyphens(word)
            if plain != word and _NUMBER.fullmatch(plain):
                ways.append((plain, ["numbers", "local"]))
            if "ü" in word:
                ways.append((word.replace("ü", "v"), ["title", "names"]))
        for word, name in names_meant(fold(self.query).split()):
            found[word].append((name, ["names"]))
        return list(found.values())

    def programs(self) -> QuerySet[Program]:
        """Every result, in no order."""
        programs = Program.objects.filter(withdrawn_at__isnull=not self.withdrawn)
        if not (self.words or self.facets):
            return programs
        return programs.filter(self.condition())

    def condition(self, key: str = "pk") -> Q:
        """For rows of any table that name a result in their column ``key``."""
        lookup = self._lookup(PARTS)
        # Where hits abound, testing rows as they come is quicker than listing the hits.
        return Q(lookup.holds(key)) if self._abounds else Q((f"{key}__in", lookup.ids()))

    def ids(self, limit: int) -> list[int]:
        """The first results in order. Ranking asks tier by tier and stops when it has enough."""
        found: dict[int, None] = {}
        for tier in self._ranked(limit) if self.sort == "relevance" else self._sorted(limit):
            found |= dict.fromkeys(tier)
            if len(found) >= limit:
                break
        return list(found)[:limit]

    @property
    def count(self) -> int:
        """At most ``MOST_COUNTED + 1``."""
        return len(self._latest)

    @property
    def all_ids(self) -> list[int] | None:
        """Unranked, from the pass that counted them; ``None`` if they are too many."""
        return None if self._abounds else [pk for pk, _ in self._latest]

    def facet_counts(self) -> dict[str, list[tuple[str, int]]]:
        if not (self.words or self.facets or self.withdrawn):
            return by_kind(catalog_totals())
        return by_kind(count_keys(facets for _, facets in self._latest[:MOST_COUNTED]))

    @cached_property
    def _latest(self) -> list[tuple[int, str]]:
        return self._lookup(PARTS).latest(MOST_COUNTED + 1)

    @property
    def _abounds(self) -> bool:
        return self.count > MOST_COUNTED

    @cached_property
    def _facets(self) -> dict[bool, list[Facet]]:
        """Those to have, and those to lack."""
        facets: dict[bool, list[Facet]] = {self.withdrawn: [WITHDRAWN], not self.withdrawn: []}
        for kind, value in self.facets:
            if FACETS[kind].is_flag:
                facets[value == YES].append((kind, YES))
            else:
                facets[True].append((kind, FACETS[kind].resolve(value)))
        return facets

    def _lookup(self, parts: Sequence[str]) -> Lookup:
        words = [
            [(word, parts), *(way for way in others if set(way[1]) <= set(parts))]
            for word, others in zip(self.words, self.alternatives, strict=True)
        ]
        return Lookup(words, self._facets[True], self._facets[False])

    def _ranked(self, limit: int) -> Iterator[Iterable[int]]:
        if self.words and self.count:
            typed = " ".join(self.words)
            numbers = {self.query.strip(), typed, typed.upper()}
            numbers |= set(map(without_hyphens, numbers))
            exact = Program.objects.filter(
                Q(title_key=title_key(self.query)) | Q(number__in=numbers),
                self._lookup(PARTS).holds(),
            )
            order = (F("episode").asc(nulls_first=True), F("pk").desc())
            yield exact.order_by(*order).values_list("pk", flat=True)[:limit]
            for parts in (("title",), ("title", "names")):
                yield (pk for pk, _ in self._lookup(parts).latest(limit))
        yield (pk for pk, _ in self._latest)
        if self._abounds:
            yield (pk for pk, _ in self._lookup(PARTS).latest(limit))

    def _sorted(self, limit: int) -> Iterator[Iterable[int]]:
        """Ties go the same way as the sort, and unknown values come last, so an index serves."""
        sign, column = "-" * self.sort.startswith("-"), _SORT_COLUMNS[self.sort.lstrip("-")]
        ids = self.programs().values_list("pk", flat=True)
        known = ids.filter(**{f"{column}__isnull": False})
        yield known.order_by(sign + column, f"{sign}pk")[:limit]
        yield ids.filter(**{column: None}).order_by("-pk")[:limit]
