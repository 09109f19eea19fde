"""A program's media files in the API, and in the report of ``add_media``."""

from rest_framework import serializers

from archive.media.models import MediaFile
from archive.media.probing import warnings_of
from archive.programs.api.serializers import EXTRA_FIELDS


class MediaFileSerializer(serializers.ModelSerializer[MediaFile]):
    frame_rate = serializers.FloatField(source="frames_per_second", allow_null=True)
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = MediaFile
        fields = [
            "id", "name", "size", "status", "duration_seconds", "header_seconds", "damaged",
            "container", "video_codec", "width", "height", "frame_rate", "audio_codec",
            "audio_channels", "sample_rate", "start_timecode", "warnings",
        ]  # fmt: skip

    def get_warnings(self, media: MediaFile) -> list[str]:
        return warnings_of(media)


EXTRA_FIELDS["media_files"] = lambda: MediaFileSerializer(many=True, read_only=True)
