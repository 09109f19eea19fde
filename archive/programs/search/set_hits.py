"""Folding the episodes of a set into one hit, which stands where its best episode does."""

from collections import defaultdict
from collections.abc import Sequence

from django.db.models import QuerySet

from archive.programs.models import Program
from archive.programs.search.query import MOST_COUNTED, Search


class FoldedSearch:
    """A search's results as hits. Only numbered episodes fold: each bulletin stays a hit."""

    def __init__(self, search: Search) -> None:
        self._search = search
        all_ids = search.all_ids
        # The set of each result that folds. For uncounted results, it is read as far as needed.
        self._set_ids = _set_ids_of(all_ids or [])
        self._is_complete = all_ids is not None

    @property
    def count(self) -> int:
        """The number of hits, or ``MOST_COUNTED`` if some results went uncounted."""
        if not self._is_complete:
            return MOST_COUNTED
        return self._search.count - len(self._set_ids) + len(set(self._set_ids.values()))

    def hits(self, start: int, end: int) -> list[list[int]]:
        """Return these hits, each as the ids of its results. The best of them comes first."""
        leaders = self._leaders(end)[start:end]
        set_ids = {self._set_ids[pk] for pk in leaders if pk in self._set_ids}
        members = defaultdict(list)
        if set_ids:
            found = _episodes(self._search.programs()).filter(set__in=set_ids)
            for pk, set_id in found.order_by("episode", "pk").values_list("pk", "set"):
                members[set_id].append(pk)
        hits = []
        for leader in leaders:
            others = members[self._set_ids[leader]] if leader in self._set_ids else []
            hits.append([leader, *(pk for pk in others if pk != leader)])
        return hits

    def _leaders(self, count: int) -> list[int]:
        """Return the best result of each of the first hits, asking for more until they suffice."""
        limit = count
        while True:
            ids = self._search.ids(limit)
            if not self._is_complete:
                self._set_ids = _set_ids_of(ids)
            leaders: dict[object, int] = {}
            for pk in ids:
                leaders.setdefault(("set", self._set_ids[pk]) if pk in self._set_ids else pk, pk)
            if len(leaders) >= count or len(ids) < limit or limit >= MOST_COUNTED:
                return list(leaders.values())
            limit = min(8 * limit, MOST_COUNTED)


def _episodes(programs: QuerySet[Program]) -> QuerySet[Program]:
    return programs.filter(set__isnull=False, episode__isnull=False)


def _set_ids_of(ids: Sequence[int]) -> dict[int, int]:
    return dict(_episodes(Program.objects.filter(pk__in=ids)).values_list("pk", "set"))
