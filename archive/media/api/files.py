"""``/api/v1/programs/ID/media/`` and ``/api/v1/media/ID/``."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import mixins, serializers, viewsets
from rest_framework.parsers import JSONParser, MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from archive.media.api.serializers import MediaFileSerializer
from archive.media.files.attaching import attach_media, detach_media, register_media
from archive.media.files.processing import available_processing, process
from archive.media.files.roots import typed_path
from archive.media.models import MediaFile
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Program
from archive.web.api_lists import FilterSerializer, KeysetPagination, StrictSerializer
from archive.web.permissions import needs, user_of

MAY_ADD = needs("media.view_mediafile", to_write="media.add_mediafile")
MAY_REMOVE = needs("media.view_mediafile", to_write="media.delete_mediafile")


@extend_schema_field(OpenApiTypes.BINARY)
class UploadField(serializers.FileField):
    """A file in a multipart request, which the schema would otherwise describe as an address."""


class MediaSerializer(MediaFileSerializer):
    number = serializers.CharField(source="program.number")

    class Meta(MediaFileSerializer.Meta):
        fields = [*MediaFileSerializer.Meta.fields, "program", "number"]


class NewMediaSerializer(StrictSerializer):
    file = UploadField(required=False, help_text=_("A file to copy into the archive."))
    path = serializers.CharField(
        required=False, help_text=_("A file to register in place, such as nas/1997/a.mxf.")
    )
    processing = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text=_("What to do with it besides measuring it, such as detect_shots."),
    )

    def validate_processing(self, names: list[str]) -> list[str]:
        try:
            return [available_processing(name).name for name in names]
        except ArchiveError as error:
            raise serializers.ValidationError(error.message.render(gettext)) from None

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("file" in attrs) == ("path" in attrs):
            raise serializers.ValidationError({"file": _("Give either a file or a path.")})
        return attrs


@contextmanager
def _refusing_unusable_files() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        message = Message("A file could not be used: %(cause)s", cause=str(error))
        raise ArchiveError(message) from None


@extend_schema_view(
    list=extend_schema(parameters=[FilterSerializer], description=_("A program's media files."))
)
class ProgramMediaViewSet(mixins.ListModelMixin, viewsets.GenericViewSet[MediaFile]):
    serializer_class = MediaSerializer
    pagination_class = KeysetPagination
    permission_classes = [MAY_ADD]
    parser_classes = [JSONParser, MultiPartParser]
    queryset = MediaFile.objects.all()

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        FilterSerializer.read(self.request)
        return self._program().media_files.all()

    @extend_schema(
        description=_("Upload or register a file. It is measured and processed in the background."),
        request=NewMediaSerializer,
        responses={201: MediaSerializer},
    )
    def create(self, request: Request, program_id: str) -> Response:
        program = self._program()
        body = NewMediaSerializer(data=request.data)
        body.is_valid(raise_exception=True)
        asked = body.validated_data
        with _refusing_unusable_files():
            if "file" in asked:
                media, _probe = attach_media(program, asked["file"].name, asked["file"].chunks())
            else:
                media, _probe = register_media(program, typed_path(asked["path"]))
        faults = process(media, asked.get("processing", []))
        media.refresh_from_db()
        reply = MediaSerializer(media).data
        reply["warnings"] += [fault.render(gettext) for fault in faults]
        return Response(reply, status=201)

    def _program(self) -> Program:
        return get_object_or_404(Program, pk=self.kwargs["program_id"])


@extend_schema_view(
    retrieve=extend_schema(description=_("One media file, with what measuring it found.")),
    destroy=extend_schema(
        description=_("Take a file from its program. A registered file stays on its disk.")
    ),
)
class MediaViewSet(
    mixins.RetrieveModelMixin, mixins.DestroyModelMixin, viewsets.GenericViewSet[MediaFile]
):
    serializer_class = MediaSerializer
    permission_classes = [MAY_REMOVE]
    lookup_value_regex = "[0-9]{1,18}"
    queryset = MediaFile.objects.select_related("program")

    def perform_destroy(self, instance: MediaFile) -> None:
        detach_media(instance, author=user_of(self.request))
