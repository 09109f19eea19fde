"""``/api/v1/licences/``."""

from typing import Any, cast

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from archive.broadcast.api.fields import (
    ChannelField,
    OptionalRevision,
    StoredDayField,
    revision_field,
)
from archive.broadcast.licences.editing import current_licences, remove_licence, save_licence
from archive.broadcast.licences.ledger import counts_by_program, fewest_left
from archive.broadcast.models import Licence
from archive.broadcast.models.licences import MOST_FREE_RERUN_HOURS, MOST_RUNS
from archive.marc.received import clean_text
from archive.programs.models import Program, ProgramSet
from archive.web.api_lists import FilterSerializer, KeysetPagination, StrictSerializer
from archive.web.permissions import needs

_LARGEST_ID = 10**18


class LicenceFilters(FilterSerializer):
    number = serializers.CharField(required=False, help_text=_("The program's 001."))
    set = serializers.IntegerField(required=False, min_value=1, max_value=_LARGEST_ID)


class LicenceSerializer(StrictSerializer):
    id = serializers.IntegerField(read_only=True)
    number: Any = serializers.SlugRelatedField(
        "number", source="program", queryset=Program.objects.all(), required=False, allow_null=True
    )
    set: Any = serializers.PrimaryKeyRelatedField(
        queryset=ProgramSet.objects.all(),
        pk_field=serializers.IntegerField(min_value=1, max_value=_LARGEST_ID),
        required=False,
        allow_null=True,
        help_text=_("The id of a set, instead of a number. The runs count for each episode."),
    )
    starts_on = StoredDayField()
    ends_on = StoredDayField(required=False, allow_null=True)
    channels = serializers.ListField(source="channels.all", child=ChannelField(), required=False)
    runs = serializers.IntegerField(
        required=False, allow_null=True, min_value=0, max_value=MOST_RUNS
    )
    free_rerun_hours = serializers.IntegerField(
        required=False,
        allow_null=True,
        min_value=0,
        max_value=MOST_FREE_RERUN_HOURS,
        help_text=_("One rerun within so many hours counts as no run."),
    )
    runs_left = serializers.SerializerMethodField(
        help_text=_("For a set, those of the episode that has the fewest.")
    )
    reference = serializers.CharField(required=False, allow_blank=True, max_length=200)
    revision = revision_field()

    def get_runs_left(self, licence: Licence) -> int | None:
        # A list brings the counts of its whole page. Asked for a number, it counts for that.
        counts = (self.context.get("counts") or counts_by_program([licence]))[licence]
        number = self.context.get("number")
        asked = [each for program, each in counts.items() if number in (None, "", program.number)]
        return fewest_left(licence, asked)

    def create(self, validated_data: dict[str, Any]) -> Licence:
        return self.update(Licence(), validated_data)

    def update(self, instance: Licence, validated_data: dict[str, Any]) -> Licence:
        if "channels" in validated_data:
            # The source "channels.all" nests what was sent under "all".
            channels = validated_data.pop("channels")["all"]
        elif instance.pk:
            channels = list(instance.channels.all())
        else:
            channels = []
        for name, value in validated_data.items():
            setattr(instance, name, clean_text(value) if isinstance(value, str) else value)
        if (instance.program is None) == (instance.set is None):
            raise serializers.ValidationError({"number": _("Give either a number or a set.")})
        save_licence(instance, channels, author=self.context["request"].user)
        return instance


@extend_schema_view(
    list=extend_schema(parameters=[LicenceFilters]),
    destroy=extend_schema(parameters=[OptionalRevision]),
)
class LicenceViewSet(viewsets.ModelViewSet[Licence]):
    serializer_class = LicenceSerializer
    pagination_class = KeysetPagination
    permission_classes = [needs("broadcast.view_airing", to_write="broadcast.change_licence")]
    http_method_names = ["get", "post", "patch", "delete", "head", "options"]
    lookup_value_regex = "[0-9]{1,18}"
    queryset = current_licences().select_related("program")

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.action == "destroy":
            return queryset
        asked = LicenceFilters.read(self.request)
        if "number" in asked:
            sets = Program.objects.filter(number=asked["number"]).values("set")
            queryset = queryset.filter(Q(program__number=asked["number"]) | Q(set__in=sets))
        return queryset.filter(set=asked["set"]) if "set" in asked else queryset

    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        licences = self.filter_queryset(self.get_queryset()).prefetch_related("channels")
        page = self.paginate_queryset(licences) or []
        context = {
            **self.get_serializer_context(),
            "counts": counts_by_program(page),
            "number": request.query_params.get("number", "").strip(),
        }
        return self.get_paginated_response(
            self.get_serializer(page, many=True, context=context).data
        )

    def perform_destroy(self, instance: Licence) -> None:
        instance.revision = OptionalRevision.read(self.request).get("revision", instance.revision)
        remove_licence(instance, author=cast("User", self.request.user))
