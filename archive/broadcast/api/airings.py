"""``/api/v1/airings/``."""

from collections.abc import Collection, Sequence
from typing import Any, cast

from django.contrib.auth.models import User
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import OpenApiResponse, extend_schema, extend_schema_view
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from archive.broadcast.airings import remove_airing, save_airing
from archive.broadcast.airtimes import (
    listed_airings,
    of_column,
    of_set,
    on_air,
    with_programs,
    within,
)
from archive.broadcast.api.fields import (
    ChannelField,
    InstantField,
    OptionalRevision,
    ParsedField,
    SinceField,
    revision_field,
)
from archive.broadcast.models import Airing, RemovedAiring
from archive.broadcast.revisions import refuse_if_stale
from archive.broadcast.store.traces import as_cancelled, changed_since
from archive.broadcast.trouble import Standing, standings_of
from archive.notation.lengths import Length
from archive.notation.moments import format_day
from archive.programs.models import Program
from archive.web.api_lists import FilterSerializer, KeysetPagination, StrictSerializer
from archive.web.permissions import needs

_UNCLEARED = OpenApiResponse(description=_("Not cleared: see “reasons”, or send “override”."))
_ATTRIBUTES_BY_KEY = {
    "title": "listed_title",
    "channel": "channel_name",
    "start": "time",
    "column": "column",
    "status": "status",
    "house_number": "house_number",
    "kind": "kind",
}


class AiringFilters(FilterSerializer):
    channel = ChannelField(required=False)
    at = InstantField(required=False, help_text=_("On air at this instant."))
    to = ParsedField(
        required=False, help_text=_("End of a span, excluded. A date alone includes that day.")
    )
    number = serializers.CharField(required=False, help_text=_("The program's 001."))
    column = serializers.CharField(required=False, help_text=_("The column that it aired in."))
    kind = serializers.ChoiceField(Airing.Kind.choices, required=False)
    status = serializers.ChoiceField(Airing.Status.choices, required=False)
    since = SinceField(
        required=False, help_text=_("Only what was added, changed or removed from then on.")
    )
    linked = serializers.BooleanField(required=False, help_text=_("In the catalog"))

    def get_fields(self) -> dict[str, Any]:
        # These names mean something else in Python, so they are not declared above.
        return {
            "from": ParsedField(required=False, help_text=_("Start of a span.")),
            "set": serializers.CharField(
                required=False, help_text=_("The title or the id of a set.")
            ),
            **super().get_fields(),
        }

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        # A day, month or year is included whole, at either end of the span.
        zone = timezone.get_default_timezone()
        if "from" in attrs:
            start, _end = attrs["from"].bounds(zone)
            attrs["from"] = start
        if "to" in attrs:
            _start, end = attrs["to"].bounds(zone)
            attrs["to"] = end
        if "from" in attrs and "to" in attrs and attrs["to"] < attrs["from"]:
            raise serializers.ValidationError({"to": _("The span ends before it starts.")})
        return attrs


# Its context holds the ``standings`` of the airings by id, and the ids of the ``removed`` ones.
class AiringSerializer(serializers.ModelSerializer[Airing]):
    number = serializers.CharField(source="program.number", allow_null=True)
    title = serializers.SerializerMethodField()
    part = serializers.CharField(source="program.part", default="")
    channel = serializers.CharField(source="channel.name", allow_null=True)
    date = serializers.SerializerMethodField(
        help_text=_("The day, month or year, as far as it is known.")
    )
    broadcast_day = serializers.SerializerMethodField()
    time = serializers.CharField(help_text=_("The airtime as the record spells it."))
    duration_seconds = serializers.FloatField(source="length_seconds", allow_null=True)
    override = serializers.CharField(source="override_reason")
    episode = serializers.IntegerField(allow_null=True)
    planned_start = serializers.DateTimeField(allow_null=True)
    fixed = serializers.BooleanField(source="is_fixed")
    cleared = serializers.SerializerMethodField(
        help_text=_("Null if there is no program to clear.")
    )
    codes = serializers.SerializerMethodField()
    reasons = serializers.SerializerMethodField()
    removed = serializers.SerializerMethodField(help_text=_("Only “since” lists what is removed."))

    class Meta:
        model = Airing
        fields = [
            "id", "program", "number", "title", "part", "listed_title", "channel", "column",
            "start", "end", "date", "broadcast_day", "time", "duration_seconds", "kind", "status",
            "override", "revision", "episode", "planned_start", "cleared", "codes", "reasons",
            "fixed", "house_number", "changed_at", "removed",
        ]  # fmt: skip

    def get_title(self, airing: Airing) -> str:
        return airing.program.title if airing.program else airing.listed_title

    def get_date(self, airing: Airing) -> str | None:
        return format_day(airing.time_value, airing.time_precision) if airing.time_value else None

    def get_broadcast_day(self, airing: Airing) -> str | None:
        return str(airing.channel.day_of(airing.start)) if airing.channel and airing.start else None

    def get_cleared(self, airing: Airing) -> bool | None:
        return self._standing(airing).is_cleared

    def get_codes(self, airing: Airing) -> list[str]:
        return [finding.code for finding in self._standing(airing).findings]

    def get_reasons(self, airing: Airing) -> list[str]:
        return [str(finding) for finding in self._standing(airing).findings]

    def get_removed(self, airing: Airing) -> bool:
        return airing.pk in self.context.get("removed", ())

    def _standing(self, airing: Airing) -> Standing:
        standing: Standing = self.context["standings"][airing.pk]
        return standing


def described(airings: Sequence[Airing], removed: Collection[int] = ()) -> Any:
    """Return stored airings as the API gives them."""
    context = {"standings": standings_of(airings), "removed": removed}
    return AiringSerializer(airings, many=True, context=context).data


# What a request says of one airing, whether it comes alone or with the rest of its day.
class AiringValues(StrictSerializer):
    number = serializers.CharField(
        required=False, allow_null=True, help_text=_("The program's 001.")
    )
    title = serializers.CharField(required=False, help_text=_("For what is not in the catalog."))
    start = ParsedField()
    duration_seconds = serializers.FloatField(
        required=False, allow_null=True, min_value=1, max_value=604_800
    )
    column = serializers.CharField(required=False, allow_blank=True)
    status = serializers.ChoiceField(Airing.Status.choices, required=False)
    kind = serializers.ChoiceField(Airing.Kind.choices, required=False)
    house_number = serializers.CharField(required=False, allow_blank=True)

    def validate_number(self, number: str | None) -> Program | None:
        program = Program.objects.filter(number=number).first()
        if number and program is None:
            raise serializers.ValidationError(
                _("No program has the number %(number)s.") % {"number": number}
            )
        return program


class AiringRequest(AiringValues):
    channel = ChannelField()
    fixed = serializers.BooleanField(required=False, help_text=_("A ripple stops before it."))
    override = serializers.CharField(
        required=False, help_text=_("reason for planning what is not cleared")
    )
    revision = revision_field()

    def texts(self) -> dict[str, str]:
        """Return what was sent as the values that ``save_airing`` takes."""
        asked = self.validated_data
        texts = {}
        for key, attribute in _ATTRIBUTES_BY_KEY.items():
            if key in asked:
                texts[attribute] = str(asked[key])
        if "duration_seconds" in asked:
            seconds = asked["duration_seconds"]
            texts["length"] = str(Length.of(seconds)) if seconds else ""
        return texts


class AiringPagination(KeysetPagination):
    instant_column = "period_start"


class ChangePagination(KeysetPagination):
    instant_column = "changed_at"


def _filtered(airings: QuerySet[Any], asked: dict[str, Any]) -> QuerySet[Any]:
    """Apply the filters that airings and the traces of removed ones share."""
    for name in ("channel", "kind"):
        if name in asked:
            airings = airings.filter(**{name: asked[name]})
    if "number" in asked:
        airings = airings.filter(program__number=asked["number"])
    if "at" in asked:
        airings = on_air(airings, asked["at"])
    if "column" in asked:
        airings = of_column(airings, asked["column"])
    if "set" in asked:
        airings = of_set(airings, asked["set"])
    if "linked" in asked:
        airings = airings.filter(program__isnull=not asked["linked"])
    if "from" in asked or "to" in asked:
        airings = within(airings, asked.get("from"), asked.get("to"))
    return with_programs(airings)


@extend_schema_view(
    list=extend_schema(parameters=[AiringFilters], description=_("Airings, earliest first.")),
    retrieve=extend_schema(description=_("One airing.")),
)
class AiringViewSet(viewsets.GenericViewSet[Airing]):
    serializer_class = AiringSerializer
    pagination_class = AiringPagination
    permission_classes = [needs("broadcast.view_airing", to_write="broadcast.change_airing")]
    lookup_value_regex = "[0-9]{1,18}"

    def get_queryset(self) -> QuerySet[Airing]:
        return with_programs(listed_airings(with_cancelled=True))

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        if self.action == "destroy":
            return queryset
        asked = AiringFilters.read(self.request)
        if "status" in asked:
            queryset = queryset.filter(status=asked["status"])
        elif self.action == "list":
            queryset = queryset.exclude(status=Airing.Status.CANCELLED)
        return _filtered(queryset, asked)

    def list(self, request: Request) -> Response:
        asked = AiringFilters.read(request)
        if "since" in asked:
            return self._list_changes(asked)
        page = self.paginate_queryset(self.filter_queryset(self.get_queryset())) or []
        return self.get_paginated_response(described(page))

    def _list_changes(self, asked: dict[str, Any]) -> Response:
        """List in the order of the changes. What is gone is shown as cancelled and ``removed``."""
        airings, traces = changed_since(asked["since"])
        if "status" in asked:
            airings = airings.filter(status=asked["status"])
            traces = traces if asked["status"] == Airing.Status.CANCELLED else traces.none()
        paginator = ChangePagination()
        page = paginator.merged([_filtered(airings, asked), _filtered(traces, asked)], self.request)

        shown = [as_cancelled(each) if isinstance(each, RemovedAiring) else each for each in page]
        removed = {each.pk for each in page if isinstance(each, RemovedAiring)}
        for airing in shown:
            is_withdrawn = airing.program and airing.program.withdrawn_at
            if is_withdrawn and airing.status != Airing.Status.PLANNED:
                airing.status = Airing.Status.CANCELLED
                removed.add(airing.pk)
        return paginator.get_paginated_response(described(shown, removed))

    def retrieve(self, request: Request, pk: str) -> Response:
        return Response(described([self.get_object()])[0])

    @extend_schema(
        description=_("Plan an airing, or record one that has aired."),
        request=AiringRequest,
        responses={201: AiringSerializer, 409: _UNCLEARED},
    )
    def create(self, request: Request) -> Response:
        return Response(self._save(None), status=201)

    @extend_schema(
        description=_("Move an airing, link it to a program, or mark it as aired."),
        request=AiringRequest,
        responses={200: AiringSerializer, 409: _UNCLEARED},
    )
    def partial_update(self, request: Request, pk: str) -> Response:
        return Response(self._save(self.get_object()))

    @extend_schema(
        description=_("Remove an airing."), parameters=[OptionalRevision], responses={204: None}
    )
    def destroy(self, request: Request, pk: str) -> Response:
        airing = self.get_object()
        refuse_if_stale(airing, OptionalRevision.read(request).get("revision"))
        remove_airing(airing, author=cast("User", request.user))
        return Response(status=204)

    def _save(self, airing: Airing | None) -> Any:
        asked = AiringRequest(data=self.request.data, partial=airing is not None)
        asked.is_valid(raise_exception=True)
        if airing:
            refuse_if_stale(airing, asked.validated_data.get("revision"))
        program = airing.program if airing else None
        if "number" in asked.validated_data:
            # ``validate_number`` has made it the program, or ``None`` to unlink the airing.
            program = asked.validated_data["number"]
        saved = save_airing(
            program,
            airing,
            asked.texts(),
            author=cast("User", self.request.user),
            override=asked.validated_data.get("override", ""),
            is_fixed=asked.validated_data.get("fixed"),
        )
        return described([saved])[0]
