"""``/api/v1/segments/``."""

from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request

from archive.marc.fields.levels import LEVEL_WORDS
from archive.notation.messages import ArchiveError
from archive.programs.api.serializers import PartialDateField
from archive.programs.models import Shot
from archive.programs.search.query import LONGEST_QUERY
from archive.programs.segments.finding import SegmentSearch
from archive.programs.station_time import day_range
from archive.web.api_lists import FilterSerializer, KeysetPagination
from archive.web.permissions import needs

_DATE_HELP = _("A year, month or day. It is compared with its own date, and with its program’s.")


class SegmentFilters(FilterSerializer):
    q = serializers.CharField(default="", allow_blank=True, max_length=LONGEST_QUERY)
    level = serializers.ChoiceField(list(LEVEL_WORDS), required=False)
    number = serializers.CharField(default="", help_text=_("The program's 001."))

    def get_fields(self) -> dict[str, Any]:
        # Python has no attribute named "from".
        dates = {
            name: serializers.CharField(default="", help_text=_DATE_HELP) for name in ("from", "to")
        }
        return super().get_fields() | dates

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for name, last in (("from", ""), ("to", attrs["to"])):
            try:
                attrs["days"] = day_range(attrs["from"], last)
            except ArchiveError as error:
                raise serializers.ValidationError({name: [error.message.render(gettext)]}) from None
        return attrs


class SegmentSerializer(serializers.ModelSerializer[Shot]):
    """A segment, scene or shot. Its `id` is that of its row in the program's `shots`."""

    number = serializers.CharField(source="program.number", help_text=_("The program's 001."))
    program_title = serializers.CharField(source="program")
    program_date = serializers.CharField(source="program.date", allow_null=True)
    date_value = PartialDateField(allow_null=True)

    class Meta:
        model = Shot
        fields = [
            "id", "program", "number", "program_title", "program_date", "level", "entry", "span",
            "start_seconds", "end_seconds", "length_seconds", "descriptions", "keywords", "place",
            "date", "date_value", "people", "responsible", "shot_size", "camera_motion", "angle",
            "natural_sound", "materials", "notes",
        ]  # fmt: skip


class SegmentPagination(KeysetPagination):
    """Runs the search that a request asks for, and pages its results by position."""

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        asked = SegmentFilters.read(request)
        levels = [asked["level"]] if "level" in asked else []
        found = SegmentSearch(asked["q"], levels, asked["number"], *asked["days"]).results()
        ids = found.values_list("pk", flat=True)
        page = self.by_position(lambda count: list(ids[:count]), asked, request)
        shots = queryset.in_bulk(page)
        return [shots[pk] for pk in page if pk in shots]


@extend_schema_view(list=extend_schema(parameters=[SegmentFilters]))
class SegmentViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[Shot]):
    """Segments, scenes and shots: those of the program entered last first, and then by time."""

    permission_classes = [needs("programs.view_program")]
    queryset = Shot.objects.select_related("program").defer("program__marc", "program__original")
    serializer_class = SegmentSerializer
    pagination_class = SegmentPagination
