"""The facets beside the search page's results."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.http import QueryDict

from archive.programs.search.facets import FACETS, FacetKind
from archive.programs.search.query import Search
from archive.web.labels import Label

# Of one facet: how many values the sidebar offers, and how many of those it shows before "More".
_MOST_VALUES_OFFERED = 100
_VALUES_SHOWN = 6


@dataclass(frozen=True)
class _FacetLink:
    """A value of a facet. ``query`` asks for the same search with it switched on or off."""

    label: Label
    count: int
    is_on: bool
    query: str


@dataclass(frozen=True)
class _FacetGroup:
    label: Label
    first: list[_FacetLink]
    more: list[_FacetLink]


def sidebar(asked: QueryDict, search: Search) -> list[_FacetGroup]:
    """Return a group for each facet that has values. The flags share one, which has no label."""
    counts = search.facet_counts()
    links_by_label: dict[Label, list[_FacetLink]] = {}
    for name in sorted(FACETS, key=lambda each: FACETS[each].rank):
        kind = FACETS[name]
        counted = dict(counts.get(name, [])[:_MOST_VALUES_OFFERED])
        links = _facet_links(name, kind, counted, asked, search)
        if links:
            label = "" if kind.is_flag else kind.label
            links_by_label.setdefault(label, []).extend(links)
    return [
        _FacetGroup(label, first=links[:_VALUES_SHOWN], more=links[_VALUES_SHOWN:])
        for label, links in links_by_label.items()
    ]


def _facet_links(
    name: str, kind: FacetKind, counted: Mapping[str, int], asked: QueryDict, search: Search
) -> list[_FacetLink]:
    """Return a link for each value of one facet: the chosen ones first, then the counted ones."""
    chosen = [value for facet, value in search.facets if facet == name]
    values = list(dict.fromkeys([*chosen, *counted]))
    if not values:
        # The labels may cost a query.
        return []

    labels = kind.labels()
    links = []
    for value in values:
        is_on = value in chosen
        switched = set(chosen) - {value} if is_on else {*chosen, value}
        parameters = asked.copy()
        parameters.pop("page", None)
        parameters.setlist(name, sorted(switched))
        link = _FacetLink(
            label=kind.label if kind.is_flag else labels.get(value, value),
            # Every result has a value that is chosen.
            count=counted.get(value, search.count),
            is_on=is_on,
            query=parameters.urlencode(),
        )
        links.append(link)
    return links
