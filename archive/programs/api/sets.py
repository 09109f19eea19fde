"""``/api/v1/sets/``."""

from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from archive.programs.api.serializers import ProgramSummarySerializer
from archive.programs.models import ProgramSet
from archive.programs.search.query import LONGEST_QUERY
from archive.programs.sets.contents import Contents, contents_of, episodes_of, find_sets
from archive.web.api_lists import FilterSerializer, KeysetPagination, Parameters
from archive.web.permissions import needs


class SetFilters(FilterSerializer):
    q = serializers.CharField(default="", allow_blank=True, max_length=LONGEST_QUERY)


# Its context holds the ``contents`` of each set, by id.
class SetSerializer(serializers.ModelSerializer[ProgramSet]):
    episodes = serializers.SerializerMethodField(help_text=_("The total that its records state."))
    held = serializers.SerializerMethodField()
    missing = serializers.SerializerMethodField()

    class Meta:
        model = ProgramSet
        fields = [
            "id",
            "title",
            "season",
            "subset",
            "year",
            "partner",
            "episodes",
            "held",
            "missing",
        ]

    def get_episodes(self, program_set: ProgramSet) -> int | None:
        return self._contents(program_set).total

    def get_held(self, program_set: ProgramSet) -> int:
        return self._contents(program_set).held

    def get_missing(self, program_set: ProgramSet) -> list[int]:
        return self._contents(program_set).missing

    def _contents(self, program_set: ProgramSet) -> Contents:
        contents: Contents = self.context["contents"][program_set.pk]
        return contents


class WholeSetSerializer(SetSerializer):
    programs = ProgramSummarySerializer(source="held_programs", many=True)

    class Meta(SetSerializer.Meta):
        fields = [*SetSerializer.Meta.fields, "programs"]


@extend_schema_view(
    list=extend_schema(parameters=[SetFilters], description=_("Serials and other sets.")),
    retrieve=extend_schema(responses=WholeSetSerializer, description=_("A set's episodes.")),
)
class SetViewSet(viewsets.GenericViewSet[ProgramSet]):
    serializer_class = SetSerializer
    pagination_class = KeysetPagination
    permission_classes = [needs("programs.view_program")]
    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> QuerySet[ProgramSet]:
        return ProgramSet.objects.all()

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(find_sets(SetFilters.read(request)["q"])) or []
        context = {"contents": contents_of(each.pk for each in page)}
        return self.get_paginated_response(SetSerializer(page, many=True, context=context).data)

    def retrieve(self, request: Request, pk: str) -> Response:
        Parameters.read(request)
        program_set: Any = self.get_object()
        program_set.held_programs = episodes_of(program_set)
        context = {"contents": contents_of([program_set.pk])}
        return Response(WholeSetSerializer(program_set, context=context).data)
