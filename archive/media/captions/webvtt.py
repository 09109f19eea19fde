"""Writing WebVTT, and SRT, from which it differs little."""

import html
from collections.abc import Iterable

from archive.media.captions.reading import Line


def as_webvtt(lines: Iterable[Line]) -> str:
    """Return the captions as a WebVTT file, which is the only kind that a browser shows."""
    parts = ["WEBVTT\n"]
    for line in lines:
        words = html.escape(line.text, quote=False)
        parts.append(f"\n{_clock(line.start)} --> {_clock(line.end)}\n{words}\n")
    return "".join(parts)


def as_srt(lines: Iterable[Line]) -> str:
    """Return the captions as an SRT file, with the line ends that its oldest readers need."""
    parts = []
    for number, line in enumerate(lines, 1):
        times = f"{_clock(line.start)} --> {_clock(line.end)}".replace(".", ",")
        parts.append(f"{number}\n{times}\n{line.text}\n\n")
    return "".join(parts).replace("\n", "\r\n")


def _clock(seconds: float) -> str:
    """``_clock(62.5)`` is ``"00:01:02.500"``."""
    all_minutes, milliseconds = divmod(round(seconds * 1000), 60_000)
    hours, minutes = divmod(all_minutes, 60)
    return f"{hours:02}:{minutes:02}:{milliseconds / 1000:06.3f}"
