"""The search page, and the selection that its buttons pass on."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet, prefetch_related_objects
from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.marc.codes import RECORD_TYPES
from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError
from archive.programs.admin.display import field_name
from archive.programs.admin.saved_searches import saved_searches
from archive.programs.admin.search_criteria import criteria_of, form_lines
from archive.programs.admin.search_sidebar import sidebar
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.segments import LEVELS
from archive.programs.models import Program
from archive.programs.pictures import Picture, posters_of
from archive.programs.search.criteria import FIELDS, JOINS
from archive.programs.search.facets import FACETS, Facet, facets_of
from archive.programs.search.highlights import (
    MATCH_RELATIONS,
    Marked,
    Match,
    marked_title,
    matches_of,
)
from archive.programs.search.no_hits import explain_no_hits
from archive.programs.search.query import MOST_COUNTED, Search
from archive.programs.search.set_hits import FoldedSearch
from archive.web.pages import render_page, show_refusal, whole_number
from archive.web.permissions import Person, require

PAGE_SIZE = 25
_ADVANCED = ("advanced", "words", "from", "to", "shortest", "longest")
_SORTS = {
    "relevance": _("Best match"),
    "-date": _("Newest first"),
    "date": _("Oldest first"),
    "length": _("Shortest first"),
    "-length": _("Longest first"),
    "pinyin": _("By pinyin"),
}
# Of one facet.
_MOST_VALUES_CHOSEN = 10
# The facets whose values stand under a result's title, in this order.
_FACETS_AS_FACTS = ("category", "column", "carrier", "production_version")
_MOST_FACTS = 6
# Of the episodes that are folded into one hit.
_EPISODES_WITH_MATCHES = 3
_EPISODES_LINKED = 60
# Video. A result names its type of material only if that is another.
_USUAL_RECORD_TYPE = "g"


def search_of(asked: QueryDict) -> Search:
    """Return the search that the page's parameters ask for, or raise ``ArchiveError``."""
    facets = []
    for name in FACETS:
        for value in asked.getlist(name)[:_MOST_VALUES_CHOSEN]:
            facets.append((name, clean_text(value)))
    sort = asked.get("sort", "")
    if sort not in _SORTS:
        sort = "relevance"
    return Search(
        asked.get("q", ""),
        facets,
        sort,
        withdrawn="withdrawn" in asked,
        criteria=criteria_of(asked),
    )


def search_view(request: HttpRequest) -> HttpResponse:
    """Show the search bar, a page of results, and the facets that narrow them."""
    require(request, "programs.view_program")
    context: dict[str, Any] = {
        "sorts": _SORTS.items(),
        "query": request.GET.get("q", ""),
        "clauses": form_lines(request.GET),
        "joins": JOINS.items(),
        "fields": FIELDS.items(),
        "is_advanced": any(any(request.GET.getlist(name)) for name in _ADVANCED),
        "is_gallery": request.GET.get("view") == "gallery",
        "saved_searches": saved_searches(request),
    }
    try:
        search = search_of(request.GET)
    except ArchiveError as error:
        show_refusal(request, error)
        return render_page(request, "programs/search.html", gettext("Programs"), **context)

    # The paginator only counts. A search gives its results from the first on, so ask for all up to
    # the end of this page, and drop those of the earlier pages.
    folded = None if search.withdrawn or "episodes" in request.GET else FoldedSearch(search)
    positions = range(folded.count if folded else min(search.count, MOST_COUNTED))
    page = Paginator(positions, PAGE_SIZE).get_page(request.GET.get("page"))
    end = page.number * PAGE_SIZE
    start = end - PAGE_SIZE
    hits = folded.hits(start, end) if folded else [[pk] for pk in search.ids(end)[start:]]
    return render_page(
        request,
        "programs/search.html",
        gettext("Programs"),
        search=search,
        is_capped=search.count > MOST_COUNTED,
        page=page,
        hits=_hits(hits, search, request.user),
        no_hits=None if hits else explain_no_hits(search),
        has_folded=any(len(hit) > 1 for hit in hits),
        facets=sidebar(request.GET, search),
        **context,
    )


# The selection.


@dataclass(frozen=True)
class Selection:
    """The ticked programs, or every result of a search.

    ``carried`` holds the name and value of each form field that passes it to the next request:
    ``ids`` for each ticked program, and ``all`` with the search's query string.
    """

    programs: QuerySet[Program]
    carried: list[tuple[str, str]]


def selection_of(request: HttpRequest) -> Selection:
    """Return the selection that was posted, or answer with 403 if the person may see no program."""
    require(request, "programs.view_program")
    carried = []
    for name in ("ids", "all"):
        carried += [(name, value) for value in request.POST.getlist(name)]
    return Selection(selected_programs(carried), carried)


def selected_programs(carried: Sequence[Sequence[str]]) -> QuerySet[Program]:
    """Return the programs that ``Selection.carried`` names. A whole search wins over ticks."""
    for name, value in carried:
        if name == "all":
            with suppress(ArchiveError):
                return search_of(QueryDict(value)).programs()
    # The tick of a folded set holds the ids of all its episodes that were found.
    ticks = [value for name, value in carried if name == "ids"]
    ids = [whole_number(text) for tick in ticks for text in tick.split(",")]
    return Program.objects.filter(pk__in=ids)


# The results.


@dataclass(frozen=True)
class _Result:
    program: Program
    title: Marked
    # Each with the name of its field.
    matches: list[tuple[str, Match]]
    facts: list[str]
    has_media: bool
    picture: Picture | None


@dataclass(frozen=True)
class _Hit:
    """One program, or the episodes of one set. ``results`` holds the first few in full."""

    ids: list[int]
    results: list[_Result]
    # For a set: those of its episodes that get a link, in order.
    episodes: list[Program]
    picture: Picture | None


def _hits(ids_by_hit: list[list[int]], search: Search, user: Person) -> list[_Hit]:
    shown = [pk for ids in ids_by_hit for pk in ids[:_EPISODES_WITH_MATCHES]]
    results = {result.program.pk: result for result in _results(shown, search, user)}
    linked = [pk for ids in ids_by_hit if len(ids) > 1 for pk in ids[:_EPISODES_LINKED]]
    episodes = Program.objects.select_related("set").defer("marc", "original").in_bulk(linked)
    hits = []
    for ids in ids_by_hit:
        of_set = [episodes[pk] for pk in ids[:_EPISODES_LINKED] if pk in episodes]
        of_set.sort(key=lambda program: program.episode or 0)
        # Episodes often match in the very same words, which need showing only once.
        distinct: dict[str, _Result] = {}
        for pk in ids[:_EPISODES_WITH_MATCHES]:
            matched = repr([match.pieces for _name, match in results[pk].matches])
            distinct.setdefault(matched, results[pk])
        pictures = [results[pk].picture for pk in ids[:_EPISODES_WITH_MATCHES]]
        hits.append(_Hit(ids, list(distinct.values()), of_set, next(filter(None, pictures), None)))
    return hits


def _results(ids: list[int], search: Search, user: Person) -> list[_Result]:
    """Return what the page shows of each program. All of it is fetched in bulk, for speed."""
    if search.spellings:
        programs = Program.objects.defer("original").in_bulk(ids)
        prefetch_related_objects(list(programs.values()), *MATCH_RELATIONS)
    else:
        # Without words there are no matches to look for, so the records need not be read.
        programs = Program.objects.defer("original", "marc").in_bulk(ids)
    facet_labels = {name: FACETS[name].labels() for name in _FACETS_AS_FACTS}
    facets_by_id = facets_of(ids)
    type_labels = Vocabularies().labels(RECORD_TYPES)

    pictures = posters_of(user, list(programs.values()))

    results = []
    for pk in ids:
        program = programs[pk]
        facets = facets_by_id[pk]
        facts = _facts(facets, facet_labels)
        if program.record_type != _USUAL_RECORD_TYPE:
            facts.insert(0, type_labels.get(program.record_type, ""))
        result = _Result(
            program=program,
            title=marked_title(program, search),
            matches=[(_name_of(match), match) for match in matches_of(program, search)],
            facts=facts,
            has_media=any(name == "has_media" for name, _value in facets),
            picture=pictures[pk],
        )
        results.append(result)
    return results


def _name_of(match: Match) -> str:
    if match.level:
        return Vocabularies().labels(LEVELS)[match.level]
    return field_name(match.tag)


def _facts(facets: list[Facet], facet_labels: Mapping[str, Mapping[str, str]]) -> list[str]:
    facts = []
    for wanted in _FACETS_AS_FACTS:
        labels = facet_labels[wanted]
        facts += [labels.get(value, value) for name, value in facets if name == wanted]
    return facts[:_MOST_FACTS]
