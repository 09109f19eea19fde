"""The list of programs: its parameters, its order and its facet counts."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from archive.programs.api.serializers import ProgramSummarySerializer
from archive.programs.models import Program
from archive.programs.search.facets import FACETS, FacetKind
from archive.programs.search.highlights import MATCH_RELATIONS, matches_of
from archive.programs.search.query import LONGEST_QUERY, MOST_COUNTED, SORTS, Search
from archive.web.api_lists import FilterSerializer, KeysetPagination


# The parameters of the list: those below, and one for each facet.
class ProgramFilters(FilterSerializer):
    q = serializers.CharField(
        required=False,
        allow_blank=True,
        max_length=LONGEST_QUERY,
        help_text=_("Words that must all occur in the record."),
    )
    number = serializers.CharField(required=False, help_text=_("The program's 001."))
    sort = serializers.ChoiceField(SORTS, required=False)
    facets = serializers.BooleanField(
        required=False, help_text=_("Add the count and facet counts.")
    )

    def get_fields(self) -> dict[str, Any]:
        facet_fields = {name: _facet_field(name, kind) for name, kind in FACETS.items()}
        return super().get_fields() | facet_fields


def _facet_field(name: str, kind: FacetKind) -> "serializers.Field[Any, Any, Any, Any]":
    options: dict[str, Any] = {"required": False, "help_text": kind.label}
    if kind.is_flag:
        return serializers.BooleanField(**options)
    if name == "year":
        return serializers.RegexField(r"^[0-9]{4}$", **options)
    if name == "verdict":
        return serializers.ChoiceField(list(kind.labels()), **options)
    return serializers.CharField(**options)


def _search_for(asked: Mapping[str, Any]) -> Search:
    """Return the search that the parameters of ``ProgramFilters`` ask for."""
    facets = []
    for name, kind in FACETS.items():
        if name not in asked:
            continue
        if kind.is_flag:
            facets.append((name, "true" if asked[name] else "false"))
        else:
            facets.append((name, asked[name]))
    return Search(asked.get("q", ""), facets, asked.get("sort", "relevance"))


# A field or a caption in which some of the words were found.
class MatchSerializer(serializers.Serializer[Any]):
    field = serializers.CharField(source="tag")
    text = serializers.CharField()
    start_seconds = serializers.FloatField(allow_null=True)
    timecode = serializers.CharField()
    # Every field has an attribute of this name, which a serializer keeps apart from its fields.
    source = serializers.CharField()  # type: ignore[assignment]


# A program as the list shows it.
class FoundProgramSerializer(ProgramSummarySerializer):
    matches = serializers.SerializerMethodField(
        help_text=_("The shots and other fields in which the words were found.")
    )

    @extend_schema_field(MatchSerializer(many=True))
    def get_matches(self, program: Program) -> Any:
        search = self.context["view"].paginator.search
        return MatchSerializer(matches_of(program, search), many=True).data


class SearchPagination(KeysetPagination):
    """Runs the search that a request asks for, and pages its results.

    A plain list is paged by id, and a ranked or sorted one by position. The serializer reads
    ``search`` afterwards, to show where the words were found.
    """

    search: Search
    _wants_counts = False

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        asked = ProgramFilters.read(request)
        self.search = _search_for(asked)
        self._wants_counts = asked.get("facets", False)

        is_ranked_or_sorted = bool(self.search.words) or "sort" in asked
        if is_ranked_or_sorted and "number" not in asked:
            ids = self.by_position(self.search.ids, asked, request)
            programs = queryset.prefetch_related(*MATCH_RELATIONS).in_bulk(ids)
            return [programs[pk] for pk in ids]

        found = self.search.programs().defer("original", "warnings")
        if "number" in asked:
            found = found.filter(number=asked["number"])
        return super().paginate_queryset(found, request)

    def get_paginated_response(self, data: Any) -> Response:
        response = super().get_paginated_response(data)
        if self._wants_counts:
            response.data |= self._counts()
        return response

    def _counts(self) -> dict[str, Any]:
        counts = self.search.facet_counts()
        facets = {}
        for name in FACETS:
            counted = counts.get(name, [])
            facets[name] = [{"value": value, "count": count} for value, count in counted]
        return {
            "count": min(self.search.count, MOST_COUNTED),
            "count_is_exact": self.search.count <= MOST_COUNTED,
            "facets": facets,
        }

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        page = super().get_paginated_response_schema(schema)
        counted_value = {
            "type": "object",
            "properties": {"value": {"type": "string"}, "count": {"type": "integer"}},
        }
        page["properties"] |= {
            "count": {"type": "integer"},
            "count_is_exact": {"type": "boolean"},
            "facets": {
                "type": "object",
                "additionalProperties": {"type": "array", "items": counted_value},
            },
        }
        return page
