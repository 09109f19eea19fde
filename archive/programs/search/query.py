"""One search, the same for pages, the API and export."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from django.db.models import F, Q, QuerySet

from archive.notation.folding import fold
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Program
from archive.programs.models.search import title_key
from archive.programs.search.criteria import Criteria
from archive.programs.search.facets import FACETS, WITHDRAWN, YES, Facet, by_kind, count_keys
from archive.programs.search.lookup import Hit, Lookup, Way
from archive.programs.search.terms import Term, terms_of
from archive.programs.search.text import PARTS, RECORD_PARTS, without_hyphens
from archive.programs.search.totals import catalog_totals

LONGEST_QUERY = 200
# Results are counted, and their facets too, up to this many.
MOST_COUNTED = 10_000
# A minus sign reverses the order.
SORTS = ("relevance", "date", "-date", "length", "-length", "pinyin", "-pinyin")
_SORTED_ATTRIBUTES = {"date": "date", "length": "duration_seconds", "pinyin": "sort_title"}


class _AskedFacets(NamedTuple):
    """The stored facets that a result must have, and those that it must lack."""

    required: list[Facet]
    excluded: list[Facet]


@dataclass(frozen=True)
class Search:
    """Programs that hold every word of ``query`` and have every ``(kind, value)`` of ``facets``.

    ``sort`` is one of ``SORTS``. With ``withdrawn``, only withdrawn programs are found, and
    otherwise none of them. ``criteria`` narrow it further. Raises ``ArchiveError`` if the query
    is longer than ``LONGEST_QUERY``.
    """

    query: str = ""
    facets: Sequence[tuple[str, str]] = ()
    sort: str = "relevance"
    withdrawn: bool = False
    criteria: Criteria = field(default_factory=Criteria)

    def __post_init__(self) -> None:
        texts = [self.query, *(clause.text for clause in self.criteria.clauses)]
        if any(len(text) > LONGEST_QUERY for text in texts):
            raise ArchiveError(
                Message("A search can have at most %(count)s characters.", count=LONGEST_QUERY)
            )

    @cached_property
    def terms(self) -> list[Term]:
        """The words, episodes and dates of the query, each once."""
        return terms_of(self.query)

    @cached_property
    def words(self) -> list[str]:
        """The folded words of the query, each once."""
        return [term.word for term in self.terms]

    @cached_property
    def alternatives(self) -> list[list[Way]]:
        """Each word's other ways to match, such as without hyphens or as a variant name."""
        return [term.alternatives for term in self.terms]

    @cached_property
    def spellings(self) -> list[str]:
        """Every text that a result may have been found by."""
        terms = [*self.terms, *self.criteria.wanted_terms]
        return [text for term in terms for text in term.spellings]

    def programs(self) -> QuerySet[Program]:
        """Return every result, in no order."""
        programs = Program.objects.filter(withdrawn_at__isnull=not self.withdrawn)
        if not self._is_narrowed:
            return programs
        return programs.filter(self.condition())

    def condition(self, key: str = "pk") -> Q:
        """Return a filter for the rows, of any table, whose attribute ``key`` names a result."""
        lookup = self._lookup(PARTS)
        if self._has_uncounted_hits:
            # Where hits abound, testing rows as they come is quicker than listing the hits.
            return Q(lookup.holds(key))
        return Q((f"{key}__in", lookup.ids()))

    def ids(self, limit: int) -> list[int]:
        """Return the ids of the first results, in the order of ``sort``."""
        tiers = self._ranked_tiers(limit) if self.sort == "relevance" else self._sorted_tiers(limit)
        # A tier is asked for only if those before it gave too few. A program that is in several
        # keeps its first place, so the dict serves as an ordered set.
        found: dict[int, None] = {}
        for tier in tiers:
            found.update(dict.fromkeys(tier))
            if len(found) >= limit:
                break
        return list(found)[:limit]

    @property
    def count(self) -> int:
        """The number of results. ``MOST_COUNTED + 1`` means that some went uncounted."""
        return len(self._counted_hits)

    @property
    def all_ids(self) -> list[int] | None:
        """Every result's id, unranked, from the pass that counted them. ``None`` if too many."""
        if self._has_uncounted_hits:
            return None
        return _ids_of(self._counted_hits)

    def facet_counts(self) -> dict[str, list[tuple[str, int]]]:
        """Return, for each kind of facet, its values with how many results have each.

        They cover the ``MOST_COUNTED`` results that were entered last, or the whole catalog if
        nothing narrows the search.
        """
        if not (self._is_narrowed or self.withdrawn):
            return by_kind(catalog_totals())
        packed = [facets for _pk, facets in self._counted_hits[:MOST_COUNTED]]
        return by_kind(count_keys(packed))

    @property
    def _is_narrowed(self) -> bool:
        return bool(self.words or self.facets or self.criteria)

    @cached_property
    def _counted_hits(self) -> list[Hit]:
        return self._lookup(PARTS).latest(MOST_COUNTED + 1)

    @property
    def _has_uncounted_hits(self) -> bool:
        return self.count > MOST_COUNTED

    @cached_property
    def _asked_facets(self) -> _AskedFacets:
        required, excluded = [], []
        if self.withdrawn:
            required.append(WITHDRAWN)
        else:
            excluded.append(WITHDRAWN)
        for kind, value in self.facets:
            if not FACETS[kind].is_flag:
                required.append((kind, FACETS[kind].resolve(value)))
            elif value == YES:
                required.append((kind, YES))
            else:
                excluded.append((kind, YES))
        return _AskedFacets(required, excluded)

    def _lookup(self, parts: Sequence[str]) -> Lookup:
        """Return this search, with its words looked for only in these parts."""
        return Lookup(
            [term.ways(parts) for term in self.terms] + self.criteria.required(),
            self._asked_facets.required,
            self._asked_facets.excluded,
            self.criteria.unwanted(),
            self.criteria.bounds,
        )

    def _ranked_tiers(self, limit: int) -> Iterator[Iterable[int]]:
        """Yield exact matches, then hits in titles, in names, in the record, and in captions."""
        if self.words and self.count:
            yield self._exact_matches(limit)
            yield _ids_of(self._lookup(["title"]).latest(limit))
            yield _ids_of(self._lookup(["title", "names"]).latest(limit))
            yield _ids_of(self._lookup(RECORD_PARTS).latest(limit))
        yield _ids_of(self._counted_hits)
        if self._has_uncounted_hits:
            yield _ids_of(self._lookup(PARTS).latest(limit))

    def _exact_matches(self, limit: int) -> Iterable[int]:
        """Return the results whose title, episode or number is the whole query, by episode."""
        folded = " ".join(fold(self.query).split())
        numbers = {self.query.strip(), folded, folded.upper()}
        numbers |= {without_hyphens(number) for number in numbers}
        titles = {title_key(self.query), title_key("".join(self.words))}
        is_exact = Q(title_key__in=titles) | Q(number__in=numbers)
        episodes = [term.episode for term in self.terms if term.episode]
        if episodes:
            set_title = "".join(term.title for term in self.terms)
            is_exact |= Q(set_key=title_key(set_title), set__isnull=False, episode=episodes[-1])
        exact = Program.objects.filter(is_exact, self._lookup(PARTS).holds())
        in_order = exact.order_by(F("episode").asc(nulls_first=True), F("pk").desc())
        return in_order.values_list("pk", flat=True)[:limit]

    def _sorted_tiers(self, limit: int) -> Iterator[Iterable[int]]:
        """Yield the results that have the sorted value, and then those where it is unknown.

        They are asked for apart, and ties go the same way as the sort, so that an index serves.
        """
        sign = "-" if self.sort.startswith("-") else ""
        attribute = _SORTED_ATTRIBUTES[self.sort.lstrip("-")]
        ids = self.programs().values_list("pk", flat=True)
        known = ids.filter(**{f"{attribute}__isnull": False})
        yield known.order_by(f"{sign}{attribute}", f"{sign}pk")[:limit]
        unknown = ids.filter(**{attribute: None})
        yield unknown.order_by("-pk")[:limit]


def _ids_of(hits: Iterable[Hit]) -> list[int]:
    return [pk for pk, _facets in hits]
