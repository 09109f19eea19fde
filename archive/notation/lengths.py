"""Running times, and the ``start-end`` spans of shots."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from archive.notation.messages import Message, NotationError

# A record does not state its frame rate. Frames count at PAL's 25 unless their number proves
# a faster rate.
FRAME_RATE = 25
_FRAME_RATES = (FRAME_RATE, 30, 50, 60)
_DROP_FRAME_RATES = (30, 60)
_LONGEST_SECONDS = 1000 * 3600

_NUMBER = r"\d{1,7}(?:\.\d{1,6})?"
# 25:30, 1:05:00, 00:25:30:12 with frames, or 25:30.5.
_CLOCK = re.compile(
    r"(?:(?P<hours>\d{1,3}):)?(?P<minutes>\d{1,4}):(?P<seconds>\d{1,2})"
    r"(?:(?P<separator>[:;])(?P<frames>\d\d)|\.(?P<fraction>\d{1,6}))?"
)
# 002530, or 00253012 with frames.
_PACKED = re.compile(r"(?P<hours>\d\d)(?P<minutes>\d\d)(?P<seconds>\d\d)(?P<frames>\d\d)?")
# 1小时零5分, 25'30", 1 h 26 min, or ISO 8601's PT25M30S.
_UNITS = re.compile(
    rf"(?:pt)?(?:({_NUMBER})(?:个?小时|個?小時|时|時|hours?|hrs?|h)\.?,?零?)?"
    rf"(?:({_NUMBER})(?:分钟|分鐘|分|minutes?|mins?|m|')\.?,?零?)?"
    rf"(?:({_NUMBER})(?:秒钟|秒鐘|秒|seconds?|secs?|s|\"|'')\.?)?"
    r"(?:(\d{1,2})(?:帧|幀|f))?"
)
_SECONDS_WITHOUT_UNIT = re.compile(r"(?<=[分'])(\d{1,2})$")
_QUOTES = str.maketrans("′’‘“”", "'''\"\"")
_SPAN_SEPARATOR = re.compile(r" ?(?:-->|[-~—–―〜至到]+) ?")
_WORD_BOUNDARY = re.compile(r"[\s,]+|(?=\()|(?<=\))")


@dataclass(frozen=True, slots=True)
class Length:
    """A running time. ``resolution`` is its smallest stated unit in seconds: 60 for ``45min``."""

    seconds: float
    frames: int | None = None
    resolution: int = 1
    drop_frame: bool = False

    @property
    def total_seconds(self) -> float:
        """The whole length in seconds, with its frames as a fraction."""
        return self.seconds_beside(self)

    def seconds_beside(self, other: "Length") -> float:
        """Return the total seconds, at the slowest rate that has the frames of both lengths.

        The two ends of a shot must count their frames alike, or the end could precede the start.
        """
        if not self.frames:
            return self.seconds
        highest_frame = max(self.frames, other.frames or 0)
        rates = _DROP_FRAME_RATES if self.drop_frame else _FRAME_RATES
        rate = min(rate for rate in rates if highest_frame < rate)
        return round(self.seconds + self.frames / rate, 3)

    @classmethod
    def of(cls, seconds: float, *, with_frames: bool = True) -> "Length":
        """Return the nearest length that can be written, to the frame or to the second."""
        if not with_frames:
            return cls(round(seconds))
        whole, frames = divmod(round(seconds * FRAME_RATE), FRAME_RATE)
        return cls(whole, frames or None)

    def __str__(self) -> str:
        if self.seconds % 1:
            return str(Length.of(self.total_seconds))
        minutes, seconds = divmod(int(self.seconds), 60)
        clock = f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
        if self.frames is None:
            return clock
        separator = ";" if self.drop_frame else ":"
        return f"{clock}{separator}{self.frames:02}"


@lru_cache(maxsize=4096)
def parse_length(text: str) -> Length:
    """Read ``00:25:30``, ``002530``, ``25:30``, ``25′30″``, ``25分30秒``, ``45min`` and so on.

    Raises ``NotationError`` for anything else, and for a bare number, whose unit is unknown.
    """
    plain = "".join(unicodedata.normalize("NFKC", text).translate(_QUOTES).lower().split())
    length = _from_clock(plain) or _from_units(plain)
    if length is None or not _is_possible(length):
        raise NotationError(
            Message("“%(text)s” is not a length. Write it like 00:25:30 or 25分30秒.", text=text)
        )
    return length


def _is_possible(length: Length) -> bool:
    return length.seconds < _LONGEST_SECONDS and (length.frames or 0) < max(_FRAME_RATES)


def _from_clock(plain: str) -> Length | None:
    match = _CLOCK.fullmatch(plain) or _PACKED.fullmatch(plain)
    if not match:
        return None
    parts = match.groupdict()
    minutes = int(parts["minutes"])
    seconds = int(parts["seconds"])
    if seconds > 59:
        return None
    # 98:00 is a length, but 1:98:00 is not. Frames are written only in a whole timecode.
    if parts["hours"] and minutes > 59:
        return None
    if parts["frames"] and not parts["hours"]:
        return None

    fraction = float(f"0.{parts.get('fraction') or 0}")
    total = int(parts["hours"] or 0) * 3600 + minutes * 60 + seconds + fraction
    frames = int(parts["frames"]) if parts["frames"] else None
    return Length(total, frames, drop_frame=parts.get("separator") == ";")


def _from_units(plain: str) -> Length | None:
    plain = re.sub("分钟?半(?:钟)?$", "分30秒", plain)
    match = _UNITS.fullmatch(_SECONDS_WITHOUT_UNIT.sub(r"\1秒", plain))
    if not match or not any(match.groups()):
        return None
    hours, minutes, seconds, frames = match.groups()
    total = float(hours or 0) * 3600 + float(minutes or 0) * 60 + float(seconds or 0)
    resolution = 1 if seconds or frames else 60
    return Length(round(total, 3), int(frames) if frames else None, resolution)


@dataclass(frozen=True, slots=True)
class Span:
    """Where a shot lies. ``place`` is any wording beside the times, such as ``A面``."""

    start: Length
    end: Length | None = None
    place: str = ""

    def __str__(self) -> str:
        times = f"{self.start}-{self.end}" if self.end else str(self.start)
        return f"{self.place} {times}".strip()


@lru_cache(maxsize=4096)
def parse_span(text: str) -> Span:
    """Read ``start-end`` or a start alone, with an optional place before or after.

    Raises ``NotationError`` unless the text has exactly one span, which does not end before it
    starts.
    """
    plain = _SPAN_SEPARATOR.sub("-", " ".join(unicodedata.normalize("NFKC", text).split()))
    spans = []
    other_words = []
    for word in _WORD_BOUNDARY.split(plain):
        try:
            spans.append([parse_length(time) for time in word.split("-", 1)])
        except NotationError:
            if word:
                other_words.append(word)
    if len(spans) != 1:
        raise NotationError(
            Message(
                "“%(text)s” is not a start and end. Write it like 00:01:12-00:06:40.", text=text
            )
        )

    times = spans[0]
    start = times[0]
    end = times[1] if len(times) == 2 else None
    if end and end.seconds_beside(start) < start.seconds_beside(end):
        raise NotationError(Message("“%(text)s” ends before it starts.", text=text))
    return Span(start, end, " ".join(other_words))
