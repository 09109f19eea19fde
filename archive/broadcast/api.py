"""``/api/v1/airings/``."""

import re
from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, serializers, viewsets

from archive.broadcast.airtimes import listed_airings, on_air, within
from archive.broadcast.channels import find_channel
from archive.broadcast.models import Airing, Channel
from archive.notation.messages import NotationError
from archive.notation.moments import Moment, format_day
from archive.programs.api.listing import FilterSerializer, KeysetPagination, needs
from archive.programs.blocks.reading import read_moment


class AiringFilters(FilterSerializer):
    channel = serializers.CharField(required=False, help_text=_("Code, name or alias."))
    at = serializers.CharField(required=False, help_text=_("On air at this instant."))
    to = serializers.CharField(
        required=False, help_text=_("End of a span, excluded. A date alone includes that day.")
    )
    number = serializers.CharField(required=False, help_text=_("The program's 001."))
    column = serializers.CharField(required=False, help_text=_("The column that it aired in."))
    kind = serializers.ChoiceField(Airing.Kind.choices, required=False)
    status = serializers.ChoiceField(Airing.Status.choices, required=False)

    def get_fields(self) -> dict[str, Any]:
        since = serializers.CharField(required=False, help_text=_("Start of a span."))
        return {"from": since, **super().get_fields()}

    def validate_channel(self, name: str) -> Channel:
        channel = find_channel(name)
        if channel is None:
            raise serializers.ValidationError(_("There is no channel “%(name)s”.") % {"name": name})
        return channel

    def validate_at(self, text: str) -> datetime:
        instant = _moment(text).instant
        if instant is None:
            raise serializers.ValidationError(_("Give a time of day too, or use from and to."))
        return instant

    def validate_from(self, text: str) -> datetime:
        return _moment(text).bounds(timezone.get_default_timezone())[0]

    def validate_to(self, text: str) -> datetime:
        return _moment(text).bounds(timezone.get_default_timezone())[1]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if "from" in attrs and "to" in attrs and attrs["to"] < attrs["from"]:
            raise serializers.ValidationError({"to": _("The span ends before it starts.")})
        return attrs


def _moment(text: str) -> Moment:
    try:
        # An offset's "+" arrives as a space unless the caller escaped it.
        return read_moment(re.sub(r"(T[\d:.]+) (\d\d:?\d\d)$", r"\1+\2", text))
    except NotationError as error:
        raise serializers.ValidationError(error.message.render(gettext)) from None


class AiringSerializer(serializers.ModelSerializer[Airing]):
    number = serializers.CharField(source="program.number", allow_null=True)
    title = serializers.CharField(source="program.title")
    part = serializers.CharField(source="program.part")
    channel = serializers.CharField(source="channel.name", allow_null=True)
    date = serializers.SerializerMethodField(
        help_text=_("The day, month or year, as far as it is known.")
    )
    time = serializers.CharField(help_text=_("The airtime as the record spells it."))
    duration_seconds = serializers.FloatField(source="length_seconds", allow_null=True)

    class Meta:
        model = Airing
        fields = [
            "id", "program", "number", "title", "part", "channel", "column", "start", "end",
            "date", "time", "duration_seconds", "kind", "status",
        ]  # fmt: skip

    def get_date(self, airing: Airing) -> str | None:
        return format_day(airing.time_value, airing.time_precision) if airing.time_value else None


class AiringPagination(KeysetPagination):
    instant_column = "period_start"


@extend_schema_view(
    list=extend_schema(parameters=[AiringFilters], description=_("Airings, earliest first.")),
    retrieve=extend_schema(description=_("One airing.")),
)
class AiringViewSet(
    mixins.ListModelMixin, mixins.RetrieveModelMixin, viewsets.GenericViewSet[Airing]
):
    serializer_class = AiringSerializer
    pagination_class = AiringPagination
    permission_classes = [needs("broadcast.view_airing")]
    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> QuerySet[Airing]:
        airings = listed_airings().select_related("program", "channel")
        return airings.defer("program__marc", "program__original", "program__warnings")

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        asked = AiringFilters.read(self.request)
        exact = {
            name: asked[name] for name in ("channel", "column", "kind", "status") if name in asked
        }
        airings = queryset.filter(**exact)
        if "number" in asked:
            airings = airings.filter(program__number=asked["number"])
        if "at" in asked:
            airings = on_air(airings, asked["at"])
        if "from" in asked or "to" in asked:
            airings = within(airings, asked.get("from"), asked.get("to"))
        return airings
