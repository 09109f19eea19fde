"""A scheduler's questions: a channel's day, whether a program may air, and what fits a gap."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from archive.broadcast.api.airings import AiringSerializer
from archive.broadcast.api.fields import ChannelField, DayField, InstantField
from archive.broadcast.api.planning import ANSWERS, DayRequest, post_day
from archive.broadcast.candidates import DEFAULT_TOLERANCE, Wish
from archive.broadcast.clearance import describe_reasons, reasons_against
from archive.broadcast.days import Stretch, day_of
from archive.broadcast.trouble import standings_of
from archive.programs.api.serializers import ProgramSummarySerializer
from archive.programs.models import Program
from archive.programs.search.query import LONGEST_QUERY
from archive.web.api_lists import FilterSerializer, KeysetPagination, Parameters
from archive.web.permissions import needs

_READERS = [needs("broadcast.view_airing")]


class DayParameters(Parameters):
    channel = ChannelField()
    date = DayField(help_text=_("The broadcast day."))


class GapSerializer(serializers.Serializer[Stretch]):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    seconds = serializers.FloatField()


class OverlapSerializer(GapSerializer):
    airings = serializers.SerializerMethodField()

    def get_airings(self, overlap: Stretch) -> list[int]:
        return [airing.pk for airing in overlap.airings]


class DaySerializer(serializers.Serializer[Any]):
    channel = serializers.CharField()
    date = serializers.DateField()
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    airings = AiringSerializer(many=True)
    gaps = GapSerializer(many=True)
    overlaps = OverlapSerializer(many=True)


class ScheduleView(APIView):
    permission_classes = [needs("broadcast.view_airing", to_write="broadcast.change_airing")]

    @extend_schema(
        description=_("One channel's broadcast day, with its gaps and overlaps."),
        parameters=[DayParameters],
        responses=DaySerializer,
    )
    def get(self, request: Request) -> Response:
        asked = DayParameters.read(request)
        day = day_of(asked["channel"], asked["date"])
        return Response(DaySerializer(day, context={"standings": standings_of(day.airings)}).data)

    @extend_schema(
        description=_("Post a channel's day at once: a plan, a revised plan or an as-run log."),
        request=DayRequest,
        responses=ANSWERS,
    )
    def post(self, request: Request) -> Response:
        return post_day(request)


class SlotParameters(Parameters):
    channel = ChannelField()
    at = InstantField(help_text=_("start time"))


class ClearanceSerializer(serializers.Serializer[Any]):
    cleared = serializers.BooleanField()
    reasons = serializers.ListField(child=serializers.CharField())
    codes = serializers.ListField(child=serializers.CharField())


class ClearanceView(APIView):
    permission_classes = _READERS

    @extend_schema(
        description=_("Whether the program may air on a channel at a time."),
        parameters=[SlotParameters],
        responses=ClearanceSerializer,
    )
    def get(self, request: Request, id: int) -> Response:
        program = get_object_or_404(Program, pk=id)
        asked = SlotParameters.read(request)
        reasons = reasons_against(program, asked["channel"], asked["at"])
        return Response({"cleared": not reasons, **describe_reasons(reasons)})


class WishParameters(SlotParameters, FilterSerializer):
    seconds = serializers.FloatField(required=False, min_value=0, max_value=604_800)
    tolerance = serializers.FloatField(default=DEFAULT_TOLERANCE, min_value=0, max_value=604_800)
    rested_days = serializers.IntegerField(default=0, min_value=0, max_value=36_500)
    q = serializers.CharField(default="", allow_blank=True, max_length=LONGEST_QUERY)


class WishPagination(KeysetPagination):
    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any]:
        asked = WishParameters.read(request)
        wish = Wish(
            channel=asked["channel"],
            at=asked["at"],
            seconds=asked.get("seconds"),
            tolerance=asked["tolerance"],
            rested_days=asked["rested_days"],
            query=asked["q"],
        )
        return self.by_position(wish.candidates, asked, request)


@extend_schema_view(
    get=extend_schema(
        description=_("Cleared programs that fit a gap, closest first."),
        parameters=[WishParameters],
    )
)
class CandidatesView(generics.ListAPIView[Program]):
    permission_classes = _READERS
    serializer_class = ProgramSummarySerializer
    pagination_class = WishPagination

    def get_queryset(self) -> QuerySet[Program]:
        # ``WishPagination`` finds the programs, since no query can say which are cleared.
        return Program.objects.none()
