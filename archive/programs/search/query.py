"""One search, the same for pages, the API and export."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import F, Q, QuerySet

from archive.notation.folding import fold, name_key
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Facet, Heading, Program
from archive.programs.models.search import title_key
from archive.programs.search.facets import FACETS, YES, count_facets, count_whole_catalog, having
from archive.programs.search.index import Way, matching
from archive.programs.search.text import PARTS, without_hyphens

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
        """Each word's other ways to match: as a number without hyphens, or as a variant name."""
        found: list[list[Way]] = []
        for word in self.words:
            plain = without_hyphens(word)
            found.append(
                [(plain, ["numbers", "local"])]
                if plain != word and _NUMBER.fullmatch(plain)
                else []
            )
            typed = (
                Q(typed__contains=f"\n{name_key(word)}\n") if len(name_key(word)) > 1 else Q(pk=0)
            )
            variants = Heading.objects.filter(typed, variants__gt="")
            for name in variants.values_list("name", flat=True).distinct()[:10]:
                if (text := "".join(fold(name).split()[:1])) and name_key(name) != name_key(word):
                    found[-1].append((text, ["names"]))
        return found

    def programs(self) -> QuerySet[Program]:
        """Every result, in no order."""
        programs = self._narrowed()
        return programs.filter(self._found_in(PARTS)) if self.words else programs

    def ids(self, limit: int) -> list[int]:
        """The first results in order. Ranking asks tier by tier and stops when it has enough."""
        found: dict[int, None] = {}
        for tier in self._tiers():
            found |= dict.fromkeys(tier.values_list("pk", flat=True)[:limit])
            if len(found) >= limit:
                break
        return list(found)[:limit]

    @cached_property
    def count(self) -> int:
        """At most ``MOST_COUNTED + 1``."""
        return self.programs().values("pk")[: MOST_COUNTED + 1].count()

    def facet_counts(self) -> dict[str, list[tuple[str, int]]]:
        if self.count > MOST_COUNTED and not (self.words or self.facets or self.withdrawn):
            return count_whole_catalog()
        counted = self.programs().order_by("-pk").values("pk")[:MOST_COUNTED]
        return count_facets(Facet.objects.filter(program__in=counted))

    def _narrowed(self) -> QuerySet[Program]:
        programs = Program.objects.filter(withdrawn_at__isnull=not self.withdrawn)
        for kind, value in self.facets:
            if FACETS[kind].is_flag and value != YES:
                programs = programs.exclude(pk__in=having(kind, YES))
            else:
                programs = programs.filter(pk__in=having(kind, FACETS[kind].resolve(value)))
        return programs

    def _found_in(self, parts: Sequence[str]) -> Q:
        words = [
            [(word, parts), *(way for way in others if set(way[1]) <= set(parts))]
            for word, others in zip(self.words, self.alternatives, strict=True)
        ]
        return Q(pk__in=matching(words))

    def _tiers(self) -> Iterator[QuerySet[Program]]:
        if self.sort != "relevance":
            column = F(_SORT_COLUMNS[self.sort.lstrip("-")])
            order: Any = column.desc if self.sort.startswith("-") else column.asc
            yield self.programs().order_by(order(nulls_last=True), "-pk")
            return
        if self.words:
            typed = " ".join(self.words)
            exact = Q(title_key=title_key(self.query)) | Q(
                number__in=[typed, without_hyphens(typed)]
            )
            yield self.programs().filter(exact).order_by("episode", "-pk")
            for parts in (("title",), ("title", "names")):
                yield self._narrowed().filter(self._found_in(parts)).order_by("-pk")
        yield self.programs().order_by("-pk")
