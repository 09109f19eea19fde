"""Changing the plan in bulk: a set into a slot, a copy of some days, a whole day, and the undo."""

import re
from collections.abc import Callable
from datetime import date, timedelta
from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from archive.broadcast.api.airings import AiringSerializer, AiringValues, described
from archive.broadcast.api.fields import ChannelField, DayField, InstantField, read_iso
from archive.broadcast.models import Airing, Channel, PlanChange
from archive.broadcast.planning.copying import Copying, Existing, propose_copy
from archive.broadcast.planning.proposals import (
    MOST_CHANGES,
    Line,
    Preview,
    Proposal,
    RefusedPlanError,
    carry_out,
    preview,
)
from archive.broadcast.planning.serials import MOST_PER_DAY, SerialPlan, propose_serial
from archive.broadcast.planning.slots import EVERY_DAY
from archive.broadcast.planning.undoing import undo_plan_change
from archive.broadcast.planning.whole_days import propose_day
from archive.broadcast.schedules.listings import Listing
from archive.broadcast.store.states import stored_airings
from archive.broadcast.timing import refuse_future
from archive.broadcast.trouble import Standing
from archive.marc.received import clean_text
from archive.notation.messages import Message
from archive.notation.moments import Moment
from archive.programs.models import ProgramSet
from archive.web.api_lists import StrictSerializer
from archive.web.permissions import needs, user_of

_SCHEDULERS = [needs("broadcast.change_airing")]
_LARGEST_EPISODE = 999_999


class ProposalRequest(StrictSerializer):
    override = serializers.CharField(
        default="", allow_blank=True, help_text=_("reason for planning what is not cleared")
    )
    dry_run = serializers.BooleanField(default=False, help_text=_("Report, but store nothing."))


class ProposedOverlapSerializer(serializers.Serializer[Any]):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField()
    seconds = serializers.FloatField()
    titles = serializers.SerializerMethodField()

    def get_titles(self, overlap: Any) -> list[str]:
        return [airing.title for airing in overlap.airings]


# It only describes what ``_answer`` sends.
class ProposalAnswer(serializers.Serializer[Any]):
    change = serializers.IntegerField(allow_null=True, help_text=_("The id by which to undo it."))
    airings = AiringSerializer(many=True)
    runs_used = serializers.IntegerField()
    removed = serializers.ListField(child=serializers.IntegerField())
    overlaps = ProposedOverlapSerializer(many=True)
    notes = serializers.ListField(child=serializers.CharField())


ANSWERS = {
    200: ProposalAnswer,
    201: ProposalAnswer,
    409: OpenApiResponse(description=_("Not cleared: see “reasons”, or send “override”.")),
}


def _read(body: type[ProposalRequest], request: Request) -> dict[str, Any]:
    asked = body(data=request.data)
    asked.is_valid(raise_exception=True)
    return dict(asked.validated_data)


def _respond(request: Request, asked: dict[str, Any], propose: Callable[[], Proposal]) -> Response:
    """Answer 201 with what was stored, or 200 with what a dry run would store, or else 409."""
    if asked["dry_run"]:
        seen = preview(propose())
        if refusals := seen.refusals(asked["override"].strip(), accept_overlaps=False):
            raise RefusedPlanError(refusals)
        airings = [_foreseen(line) for line in seen.lines if line.change.after]
        return Response(_answer(None, airings, seen))
    change, seen = carry_out(propose, author=user_of(request), override=asked["override"])
    ids = [line.airing.pk for line in seen.lines if line.change.after]
    stored = stored_airings(ids)
    return Response(_answer(change.pk, described([stored[pk] for pk in ids]), seen), status=201)


def _foreseen(line: Line) -> Any:
    is_cleared = not line.reasons if line.airing.program else None
    standing = Standing(is_cleared, line.reasons, lacks_material=line.lacks_material)
    return AiringSerializer(line.airing, context={"standings": {line.airing.pk: standing}}).data


def _answer(change_id: int | None, airings: Any, seen: Preview) -> dict[str, Any]:
    return {
        "change": change_id,
        "airings": airings,
        "runs_used": seen.runs_used,
        "removed": [line.airing.pk for line in seen.lines if not line.change.after],
        "overlaps": ProposedOverlapSerializer(seen.overlaps, many=True).data,
        "notes": [note.render(gettext) for note in seen.proposal.notes],
    }


class SerialRequest(ProposalRequest):
    channel = ChannelField()
    start = InstantField(help_text=_("The first slot."))
    weekdays = serializers.ListField(
        child=serializers.IntegerField(min_value=1, max_value=7),
        default=list(EVERY_DAY),
        allow_empty=False,
        help_text=_("1 is Monday."),
    )
    per_day = serializers.IntegerField(default=1, min_value=1, max_value=MOST_PER_DAY)
    first = serializers.IntegerField(required=False, min_value=1, max_value=_LARGEST_EPISODE)
    last = serializers.IntegerField(required=False, min_value=1, max_value=_LARGEST_EPISODE)
    break_seconds = serializers.IntegerField(default=0, min_value=0, max_value=3600)
    column = serializers.CharField(default="", allow_blank=True)
    rerun_time = serializers.TimeField(required=False)
    rerun_channel = ChannelField(required=False)
    reruns_keep_weekdays = serializers.BooleanField(default=False)

    def validate_column(self, column: str) -> str:
        return clean_text(column)


class SetPlanView(APIView):
    permission_classes = _SCHEDULERS

    @extend_schema(
        description=_("Plan a set's episodes into a slot, all or nothing."),
        request=SerialRequest,
        responses=ANSWERS,
    )
    def post(self, request: Request, id: int) -> Response:
        program_set = get_object_or_404(ProgramSet, pk=id)
        asked = _read(SerialRequest, request)
        terms = {
            name: value for name, value in asked.items() if name not in ("override", "dry_run")
        }
        return _respond(request, asked, lambda: propose_serial(SerialPlan(program_set, **terms)))


class CopyRequest(ProposalRequest):
    channel = ChannelField()
    to = DayField(required=False, help_text=_("The last broadcast day to copy."))
    onto = DayField(help_text=_("The day onto which the first is copied."))
    advance = serializers.BooleanField(default=False, help_text=_("Serials move on"))
    existing = serializers.ChoiceField(
        [each.value for each in Existing],
        default=Existing.REFUSE.value,
        help_text=_("what the new days hold already"),
    )

    def get_fields(self) -> dict[str, Any]:
        # This name means something else in Python, so it is not declared above.
        first = DayField(help_text=_("The first broadcast day to copy."))
        return {"from": first, **super().get_fields()}


class CopyView(APIView):
    permission_classes = _SCHEDULERS

    @extend_schema(
        description=_("Copy some days of a channel onto others, all or nothing."),
        request=CopyRequest,
        responses=ANSWERS,
    )
    def post(self, request: Request) -> Response:
        asked = _read(CopyRequest, request)
        first, last = asked["from"], asked.get("to", asked["from"])
        copying = Copying(
            asked["channel"],
            first,
            last,
            asked["onto"],
            asked["advance"],
            Existing(asked["existing"]),
        )
        return _respond(request, asked, lambda: propose_copy(copying))


class DayAiring(AiringValues):
    start = serializers.CharField(help_text=_("An instant, or a time of that broadcast day."))  # type: ignore[assignment]
    status = serializers.ChoiceField([Airing.Status.AIRED, Airing.Status.PLANNED], required=False)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not any(attrs.get(key) for key in ("number", "title", "house_number")):
            raise serializers.ValidationError({"title": _("Choose a program, or give a title.")})
        return attrs


class DayRequest(ProposalRequest):
    channel = ChannelField()
    date = DayField(help_text=_("The broadcast day."))
    airings = serializers.ListField(child=DayAiring(), max_length=MOST_CHANGES)
    replace = serializers.BooleanField(default=False, help_text=_("Remove the day's other plans."))


def post_day(request: Request) -> Response:
    """Answer the POST of a whole day."""
    asked = _read(DayRequest, request)
    channel, day = asked["channel"], asked["date"]

    def propose() -> Proposal:
        numbered = enumerate(asked["airings"], start=1)
        listings = [_listing_of(values, position, channel, day) for position, values in numbered]
        return propose_day(channel, day, listings, replace=asked["replace"])

    return _respond(request, asked, propose)


def _listing_of(values: dict[str, Any], position: int, channel: Channel, day: date) -> Listing:
    start = _start_on(day, channel, values["start"])
    if values.get("status") == Airing.Status.AIRED:
        refuse_future(str(start))
    # ``validate_number`` has made it the program.
    program = values.get("number")
    return Listing(
        position,
        Message("row %(number)s", number=position),
        clean_text(values.get("title", "")),
        channel=channel.name,
        start=start,
        seconds=values.get("duration_seconds"),
        column=clean_text(values.get("column", "")),
        number=program.number if program else "",
        house_number=clean_text(values.get("house_number", "")),
        is_rerun=values.get("kind") == Airing.Kind.RERUN,
        is_only_planned=values.get("status") == Airing.Status.PLANNED,
    )


def _start_on(day: date, channel: Channel, text: str) -> Moment:
    """Read a start. A time of day alone lies in the broadcast day, so 01:00 is after midnight."""
    if not re.fullmatch(r"\d{1,2}:\d\d(?::\d\d)?", text):
        return read_iso(text)
    is_after_midnight = int(text.partition(":")[0]) < channel.day_start
    return read_iso(f"{day + timedelta(days=is_after_midnight)} {text}")


class UndoAnswer(serializers.Serializer[Any]):
    reverted = serializers.IntegerField()
    kept = serializers.ListField(child=serializers.CharField())


class UndoView(APIView):
    permission_classes = _SCHEDULERS

    @extend_schema(
        description=_("Undo a change of plan. What has been changed since is kept, and listed."),
        request=None,
        responses=UndoAnswer,
    )
    def post(self, request: Request, id: int) -> Response:
        change = get_object_or_404(PlanChange, pk=id)
        return Response(UndoAnswer(undo_plan_change(change, author=user_of(request))).data)
