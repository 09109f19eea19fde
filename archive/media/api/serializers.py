"""A program's media files and copies in the API, and in the report of ``add_media``.

The classes have no docstrings, because those would be published in the API's schema.
"""

from rest_framework import serializers

from archive.media.api.checks import CheckedFileSerializer
from archive.media.files.probing import warnings_of
from archive.media.models import Copy, MediaFile
from archive.media.tapes.loans import open_loans


class MediaFileSerializer(CheckedFileSerializer):
    frame_rate = serializers.FloatField(source="frames_per_second", allow_null=True)
    is_playable = serializers.BooleanField()
    warnings = serializers.SerializerMethodField()

    class Meta:
        model = MediaFile
        fields = [
            "id", "name", "size", "status", "duration_seconds", "header_seconds", "damaged",
            "container", "video_codec", "width", "height", "frame_rate", "audio_codec",
            "audio_channels", "sample_rate", "start_timecode", "warnings", "sha256",
            "fixity", "root", "is_playable", "is_extract",
            "is_checked", "checks", "loudness_lufs", "proposed_program",
        ]  # fmt: skip

    def get_warnings(self, media: MediaFile) -> list[str]:
        return warnings_of(media)


class CopySerializer(serializers.ModelSerializer[Copy]):
    is_lent = serializers.SerializerMethodField()

    class Meta:
        model = Copy
        fields = [
            "barcode", "shelf_mark", "version", "tape_format", "disc_type", "condition", "is_lent",
        ]  # fmt: skip

    def get_is_lent(self, copy: Copy) -> bool:
        return open_loans().filter(copy=copy).exists()
