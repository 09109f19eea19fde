"""Frames of a media file against the timecodes that name them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from timecode import Timecode

from archive.notation.lengths import FRAME_RATE, Length, parse_length
from archive.notation.messages import Message, NotationError, attempt

_RATES = {
    Fraction(24000, 1001): "23.976",
    Fraction(30000, 1001): "29.97",
    Fraction(60000, 1001): "59.94",
    **{Fraction(rate): str(rate) for rate in (24, 25, 30, 48, 50, 60)},
}


@dataclass(frozen=True)
class Timebase:
    """Frame 0 has the timecode ``start``. Timecodes go on past 24 hours, so that they sort."""

    rate: Fraction = Fraction(FRAME_RATE)
    drop_frame: bool = False
    start: Length = Length(0)  # noqa: RUF009

    @classmethod
    def of(cls, frame_rate: str, start_timecode: str = "") -> "Timebase":
        """Return the timebase for what a file states.

        Sound, and a rate that no timecode has, count at 25 frames a second.
        """
        rate = _nearest_timecode_rate(Fraction(frame_rate or FRAME_RATE))
        # Some files write a drop-frame timecode as 10:00:00.00.
        clock, frames = start_timecode[:8], start_timecode[8:]
        start = attempt(parse_length, clock + frames.replace(".", ";"))
        can_drop = _RATES[rate] in ("29.97", "59.94")
        if start is None:
            return cls(rate, can_drop)
        return cls(rate, can_drop and start.drop_frame, start)

    @classmethod
    def fitting(cls, times: Iterable[Length]) -> "Timebase":
        """Return PAL's timebase, unless the timecodes themselves prove another rate."""
        times = list(times)
        highest_frame = max((time.frames or 0 for time in times), default=0)
        if any(time.drop_frame for time in times):
            rate = Fraction(30000, 1001) if highest_frame < 30 else Fraction(60000, 1001)
            return cls(rate, drop_frame=True)
        if highest_frame < 25:
            return cls(Fraction(25))
        return cls(Fraction(50 if highest_frame < 50 else 60))

    @cached_property
    def nominal(self) -> int:
        """How many frame numbers one second of timecode has: 30 at 29.97 frames a second."""
        return round(self.rate)

    @cached_property
    def first(self) -> int:
        """How many frames lie between 00:00:00:00 and the file's first frame."""
        return self.count(self.start)

    @cached_property
    def _counter(self) -> Timecode:
        return Timecode(_RATES[self.rate], frames=1, force_non_drop_frame=not self.drop_frame)

    def count(self, time: Length) -> int:
        """Return how many frames lie between 00:00:00:00 and this timecode."""
        minutes, seconds = divmod(int(time.seconds), 60)
        frames = time.frames or round(time.seconds % 1 * self.nominal)
        label = f"{minutes // 60}:{minutes % 60}:{seconds}:{frames}"
        return int(self._counter.tc_to_frames(label)) - 1

    def length(self, count: int) -> Length:
        """Return the timecode that lies this many frames after 00:00:00:00."""
        hours, minutes, seconds, frames = self._counter.frames_to_tc(count + 1, skip_rollover=True)
        return Length(hours * 3600 + minutes * 60 + seconds, int(frames), 1, self.drop_frame)

    def after(self, start: Length, length: Length) -> Length:
        """Return the time that lies so long after the start. It has frames only if either has."""
        return self._spelled_like(self.count(start) + self.count(length), start, length)

    def between(self, start: Length, end: Length) -> Length | None:
        """Return how long it is from the start to the end, or ``None`` if the end is not later."""
        count = self.count(end) - self.count(start)
        return self._spelled_like(count, start, end) if count > 0 else None

    def _spelled_like(self, count: int, *others: Length) -> Length:
        time = self.length(count)
        has_frames = time.frames or any(other.frames is not None for other in others)
        return time if has_frames else replace(time, frames=None)

    def timecode(self, frame: int) -> Length:
        """Return the timecode of one of the file's frames, which are numbered from 0."""
        return self.length(self.first + frame)

    def frame(self, time: Length) -> int:
        """Return the frame that a timecode names, which may lie outside the file."""
        frame = self.count(time) - self.first
        day = self.count(Length(86_400))
        # A recording that runs past midnight starts again at 00:00:00:00.
        return frame + day if frame < -day / 2 else frame

    def check(self, time: Length) -> None:
        """Raise ``NotationError`` for a timecode that this rate skips or never reaches."""
        named = self.length(self.count(time))
        if time.frames is not None and (named.seconds, named.frames) != (time.seconds, time.frames):
            raise NotationError(
                Message(
                    "There is no frame %(time)s at %(rate)s frames a second.",
                    time=str(time),
                    rate=_RATES[self.rate],
                )
            )

    def seconds(self, frames: float) -> float:
        """Return how long this many frames last."""
        return round(frames / float(self.rate), 6)

    def count_of(self, seconds: float) -> int:
        """Return how many frames last this long, to the nearest frame."""
        return round(seconds * self.rate)


def _nearest_timecode_rate(stated: Fraction) -> Fraction:
    nearest = min(_RATES, key=lambda rate: abs(rate - stated))
    return nearest if abs(nearest - stated) < 0.1 else Fraction(FRAME_RATE)
