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
_LONGEST_SECONDS = 1000 * 3600

_NUMBER = r"(\d{1,7}(?:\.\d{1,6})?)"
_CLOCK = re.compile(r"(?:(\d{1,3}):)?(\d{1,4}):(\d{1,2})(?:([:;])(\d\d)|\.(\d{1,6}))?")
_PACKED = re.compile(r"(\d\d)(\d\d)(\d\d)(?:()(\d\d))?()")
_UNITS = re.compile(
    rf"(?:pt)?(?:{_NUMBER}(?:个?小时|個?小時|时|時|hours?|hrs?|h)\.?,?零?)?"
    rf"(?:{_NUMBER}(?:分钟|分鐘|分|minutes?|mins?|m|')\.?,?零?)?"
    rf"(?:{_NUMBER}(?:秒钟|秒鐘|秒|seconds?|secs?|s|\"|'')\.?)?"
    r"(?:(\d{1,2})(?:帧|幀|f))?"
)
_SECONDS_WITHOUT_UNIT = re.compile(r"(?<=[分'])(\d{1,2})$")
_QUOTES = str.maketrans("′’‘“”", "'''\"\"")
_SPAN_SEPARATOR = re.compile(r"\s*(?:-->|[-~—–―〜至到]+)\s*")


@dataclass(frozen=True, slots=True)
class Length:
    """A running time. ``resolution`` is its smallest stated unit in seconds: 60 for ``45min``."""

    seconds: float
    frames: int | None = None
    resolution: int = 1
    drop_frame: bool = False

    @property
    def total_seconds(self) -> float:
        return self.seconds_beside(self)

    def seconds_beside(self, other: "Length") -> float:
        """At the slowest rate that has the frames of both."""
        if not self.frames:
            return self.seconds
        rates = (30, 60) if self.drop_frame else _FRAME_RATES
        rate = next(rate for rate in rates if max(self.frames, other.frames or 0) < rate)
        return round(self.seconds + self.frames / rate, 3)

    @classmethod
    def of(cls, seconds: float, *, with_frames: bool = True) -> "Length":
        """The nearest length that can be written, to the frame or to the second."""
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
        return f"{clock}{';' if self.drop_frame else ':'}{self.frames:02}"


@lru_cache(maxsize=4096)
def parse_length(text: str) -> Length:
    """Read ``00:25:30``, ``002530``, ``25:30``, ``25′30″``, ``25分30秒``, ``45min`` and so on."""
    plain = "".join(unicodedata.normalize("NFKC", text).translate(_QUOTES).lower().split())
    length = _from_clock(plain) or _from_units(plain)
    if length is None or length.seconds >= _LONGEST_SECONDS or (length.frames or 0) >= 60:
        raise NotationError(
            Message("“%(text)s” is not a length. Write it like 00:25:30 or 25分30秒.", text=text)
        )
    return length


def _from_clock(plain: str) -> Length | None:
    match = _CLOCK.fullmatch(plain) or _PACKED.fullmatch(plain)
    if not match:
        return None
    hours, minutes, seconds, separator, frames, fraction = match.groups()
    if int(seconds) > 59 or (hours and int(minutes) > 59) or (frames and not hours):
        return None
    total = int(hours or 0) * 3600 + int(minutes) * 60 + int(seconds) + float(f"0.{fraction or 0}")
    return Length(total, int(frames) if frames else None, drop_frame=separator == ";")


def _from_units(plain: str) -> Length | None:
    match = _UNITS.fullmatch(_SECONDS_WITHOUT_UNIT.sub(r"\1秒", plain))
    if not match or not any(match.groups()):
        return None
    hours, minutes, seconds, frames = match.groups()
    total = float(hours or 0) * 3600 + float(minutes or 0) * 60 + float(seconds or 0)
    return Length(round(total, 3), int(frames) if frames else None, 1 if seconds or frames else 60)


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
    """Read ``start-end`` or a start alone, with an optional place before or after."""
    plain = _SPAN_SEPARATOR.sub("-", unicodedata.normalize("NFKC", text).strip())
    found, place = [], []
    for word in re.split(r"[\s,]+|(?=\()|(?<=\))", plain):
        try:
            found.append([parse_length(time) for time in word.split("-", 1)])
        except NotationError:
            place.append(word)
    if len(found) != 1:
        raise NotationError(
            Message(
                "“%(text)s” is not a start and end. Write it like 00:01:12-00:06:40.", text=text
            )
        )
    start, end = found[0][0], found[0][1] if len(found[0]) == 2 else None
    if end and end.seconds_beside(start) < start.seconds_beside(end):
        raise NotationError(Message("“%(text)s” ends before it starts.", text=text))
    return Span(start, end, " ".join(filter(None, place)))
