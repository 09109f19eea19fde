"""``/api/v1/media/ID/captions/`` and ``/api/v1/captions/ID/``."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import mixins, serializers, viewsets
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from archive.marc.encodings.names import INPUT_ENCODINGS
from archive.media.api.files import MAY_ADD, MAY_REMOVE, UploadField
from archive.media.captions.formats import LARGEST_MEGABYTES
from archive.media.captions.tracks import attach_captions, lines_of, remove_captions
from archive.media.models import CaptionTrack, MediaFile
from archive.web.api_lists import FilterSerializer, KeysetPagination, StrictSerializer

_MEGABYTE = 1024 * 1024
_LONGEST_NAME = 255


class CueSerializer(serializers.Serializer[Any]):
    start_seconds = serializers.FloatField(source="start")
    end_seconds = serializers.FloatField(source="end")
    text = serializers.CharField()


class CaptionsSerializer(serializers.ModelSerializer[CaptionTrack]):
    cues = serializers.SerializerMethodField(help_text=_("Timed from the top of the media file."))

    class Meta:
        model = CaptionTrack
        fields = ["id", "media", "name", "source", "cues"]

    @extend_schema_field(CueSerializer(many=True))
    def get_cues(self, track: CaptionTrack) -> Any:
        return CueSerializer(lines_of(track), many=True).data


class AddedCaptionsSerializer(CaptionsSerializer):
    warnings = serializers.SerializerMethodField()

    class Meta(CaptionsSerializer.Meta):
        fields = [*CaptionsSerializer.Meta.fields, "warnings"]

    def get_warnings(self, track: CaptionTrack) -> list[str]:
        return [doubt.render(gettext) for doubt in self.context["doubts"]]


class NewCaptionsSerializer(StrictSerializer):
    file = UploadField(required=False)
    encoding = serializers.ChoiceField(list(INPUT_ENCODINGS), required=False)
    text = serializers.CharField(
        required=False, trim_whitespace=False, help_text=_("The content of a caption file.")
    )
    name = serializers.CharField(
        required=False,
        max_length=_LONGEST_NAME,
        help_text=_("Captions with the name of earlier ones replace them."),
    )

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        is_named_text = "text" in attrs and "name" in attrs and "encoding" not in attrs
        if ("file" in attrs) == ("text" in attrs) or not ("file" in attrs or is_named_text):
            raise serializers.ValidationError(
                {"file": _("Give either a file, or a text with a name and no encoding.")}
            )
        return attrs


@extend_schema_view(
    list=extend_schema(parameters=[FilterSerializer], description=_("A media file's captions."))
)
class MediaCaptionViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[CaptionTrack]):
    serializer_class = CaptionsSerializer
    pagination_class = KeysetPagination
    permission_classes = [MAY_ADD]
    parser_classes = [JSONParser, MultiPartParser]
    queryset = CaptionTrack.objects.all()

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        FilterSerializer.read(self.request)
        return self._media().tracks.defer("original")

    @extend_schema(
        description=_("Add captions in SRT, WebVTT, ASS, TTML or EBU STL."),
        request=NewCaptionsSerializer,
        responses={201: AddedCaptionsSerializer},
    )
    def create(self, request: Request, media_id: str) -> Response:
        media = self._media()
        body = NewCaptionsSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        asked = body.validated_data
        if "file" in asked:
            name = asked.get("name", asked["file"].name)
            # One byte beyond the limit is enough for a file to be refused as too large.
            data = asked["file"].read(LARGEST_MEGABYTES * _MEGABYTE + 1)
            track, doubts = attach_captions(media, name, data, asked.get("encoding", ""))
        else:
            track, doubts = attach_captions(media, asked["name"], asked["text"].encode(), "utf-8")
        return Response(AddedCaptionsSerializer(track, context={"doubts": doubts}).data, status=201)

    def _media(self) -> MediaFile:
        return get_object_or_404(MediaFile, pk=self.kwargs["media_id"])


class CaptionViewSet(
    mixins.RetrieveModelMixin, mixins.DestroyModelMixin, viewsets.GenericViewSet[CaptionTrack]
):
    serializer_class = CaptionsSerializer
    permission_classes = [MAY_REMOVE]
    lookup_value_regex = "[0-9]{1,18}"
    queryset = CaptionTrack.objects.select_related("media").defer("original")

    def perform_destroy(self, instance: CaptionTrack) -> None:
        remove_captions(instance)
