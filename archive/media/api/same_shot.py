"""``/api/v1/media/ID/same-shot/``."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from archive.media.models import MediaFile
from archive.media.same_shot.finding import Find, Outcome, find_same_shot
from archive.media.same_shot.overlays import Cleaner, cleaner_copies
from archive.web.api_lists import Parameters
from archive.web.permissions import needs


class SameShotParameters(Parameters):
    frame = serializers.IntegerField(min_value=0, help_text=_("Counted from 0."))


class SameShotSerializer(serializers.Serializer[Any]):
    program = serializers.IntegerField()
    number = serializers.CharField(help_text=_("The program's 001."))
    title = serializers.CharField()
    date = serializers.CharField(allow_null=True)
    media = serializers.IntegerField()
    name = serializers.CharField()
    frame = serializers.IntegerField()
    timecode = serializers.CharField()
    start_seconds = serializers.FloatField()
    end_seconds = serializers.FloatField()
    asked_start_seconds = serializers.FloatField()
    asked_end_seconds = serializers.FloatField()
    moves_alike = serializers.BooleanField()
    cleaner = serializers.ChoiceField([each.value for each in Cleaner])


class SameShotAnswerSerializer(serializers.Serializer[Any]):
    outcome = serializers.ChoiceField([each.value for each in Outcome])
    results = SameShotSerializer(many=True)
    is_cut_short = serializers.BooleanField()
    files_not_searched = serializers.IntegerField()


class SameShotView(APIView):
    permission_classes = [needs("programs.view_program"), needs("media.view_mediafile")]

    @extend_schema(
        description=_("The other files that hold the footage at a frame of this one."),
        parameters=[SameShotParameters],
        responses=SameShotAnswerSerializer,
    )
    def get(self, request: Request, id: int) -> Response:
        media = get_object_or_404(MediaFile, pk=id)
        answer = find_same_shot(media, SameShotParameters.read(request)["frame"])
        values = {
            "outcome": answer.outcome.value,
            "results": list(map(_item, answer.finds, cleaner_copies(answer.finds))),
            "is_cut_short": answer.is_cut_short,
            "files_not_searched": answer.files_not_searched,
        }
        return Response(SameShotAnswerSerializer(values).data)


def _item(find: Find, cleaner: Cleaner) -> dict[str, Any]:
    program = find.media.program
    ours, theirs = find.ours.timebase, find.media.timebase
    return {
        "program": program.pk,
        "number": program.number,
        "title": program.title,
        "date": program.date,
        "media": find.media.pk,
        "name": find.media.name,
        "frame": find.alignment.frame,
        "timecode": theirs.timecode(find.alignment.frame),
        "start_seconds": theirs.seconds(find.start),
        "end_seconds": theirs.seconds(find.end),
        "asked_start_seconds": ours.seconds(find.alignment.start),
        "asked_end_seconds": ours.seconds(find.alignment.end),
        "moves_alike": find.alignment.moves_alike,
        "cleaner": cleaner.value,
    }
