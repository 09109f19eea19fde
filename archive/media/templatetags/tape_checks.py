"""What the pages show of a file's check."""

from typing import Any, NamedTuple

from django import template
from django.utils.translation import gettext, gettext_noop

from archive.media.models import MediaFile
from archive.media.quality.results import Kind, check_of

register = template.Library()

_LABELS = {
    Kind.BARS: gettext_noop("Colour bars"),
    Kind.BLACK: gettext_noop("Black picture"),
    Kind.SILENCE: gettext_noop("Silence"),
    Kind.FREEZE: gettext_noop("Frozen picture"),
}


class _Shown(NamedTuple):
    """A stretch of a file, with its timecodes and its place on the timeline as CSS."""

    kind: str
    label: str
    start: int
    end: int
    span: str
    place: str


@register.simple_tag
def tape_check(media: MediaFile) -> dict[str, Any] | None:
    """Return the file's findings, their counts, its program and its loudness, if it is checked."""
    check = check_of(media)
    if check is None:
        return None
    findings = [
        _shown(media, kind, gettext(_LABELS[kind]), *span) for kind, *span in check.findings
    ]
    of_each_kind = [[each for each in findings if each.kind == kind] for kind in Kind]
    return {
        "findings": findings,
        "kinds": [alike for alike in of_each_kind if alike],
        "program": _shown(media, "program", "", *check.bounds) if check.bounds else None,
        "is_trimmed": check.bounds != (0, media.frame_count),
        "loudness": check.loudness_lufs,
        "tracks": "+".join(map(str, check.loudness_tracks)) if len(media.sound_tracks) > 1 else "",
    }


def _shown(media: MediaFile, kind: str, label: str, start: int, end: int) -> _Shown:
    timecode, count = media.timebase.timecode, media.frame_count
    place = f"left: {start / count:.3%}; width: {(end - start) / count:.3%}"
    return _Shown(kind, label, start, end, f"{timecode(start)}-{timecode(end)}", place)
