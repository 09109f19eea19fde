"""What a file's check found, in the API and in the report of ``add_media``.

The classes have no docstrings, because those would be published in the API's schema.
"""

from typing import TypedDict

from rest_framework import serializers

from archive.media.models import MediaFile
from archive.media.quality.results import check_of


class _Bounds(TypedDict):
    start_seconds: float
    end_seconds: float


class _Check(_Bounds):
    kind: str


class CheckedFileSerializer(serializers.ModelSerializer[MediaFile]):
    is_checked = serializers.SerializerMethodField()
    checks = serializers.SerializerMethodField()
    loudness_lufs = serializers.SerializerMethodField()
    proposed_program = serializers.SerializerMethodField()

    def get_is_checked(self, media: MediaFile) -> bool:
        return media.tape_check is not None

    def get_checks(self, media: MediaFile) -> list[_Check]:
        check, seconds = check_of(media), media.timebase.seconds
        return [
            _Check(kind=kind.value, start_seconds=seconds(start), end_seconds=seconds(end))
            for kind, start, end in (check.findings if check else [])
        ]

    def get_loudness_lufs(self, media: MediaFile) -> float | None:
        check = check_of(media)
        return check.loudness_lufs if check else None

    def get_proposed_program(self, media: MediaFile) -> _Bounds | None:
        check, seconds = check_of(media), media.timebase.seconds
        if check is None or check.bounds is None:
            return None
        start, end = check.bounds
        return _Bounds(start_seconds=seconds(start), end_seconds=seconds(end))
