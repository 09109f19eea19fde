"""A column of times of day. A cell may hold a range, several times, or a day as well."""

import re
from collections.abc import Sequence
from datetime import timedelta, tzinfo
from typing import NamedTuple

from archive.notation.clock_times import LAST_BROADCAST_HOUR
from archive.notation.folding import fold
from archive.notation.messages import Message, NotationError, attempt
from archive.notation.moments import parse_moment
from archive.notation.numerals import with_digits
from archive.tables.cells import Cell
from archive.tables.formats.number_formats import EPOCH
from archive.tables.values.day_parts import (
    DAY,
    DAY_PART_WORDS,
    HALF_DAY,
    DayPart,
    day_part_named,
    on_24_hour_clock,
)
from archive.tables.values.readings import Reading, taken_as
from archive.tables.values.units import UNITS_BY_KIND, Unit

_NUMBER = re.compile(r"(\d{1,6})(?:[.,](\d+))?")
_NEXT_DAY = "次日|翌日|次晨|次|第[二2]天|隔[日天]|明晨"
_CLOCK = re.compile(
    rf"(?P<next_day>(?:{_NEXT_DAY})\)? ?)?(?:(?P<part>{DAY_PART_WORDS}) ?)?"
    r"(?<!\d)(?P<hour>\d{1,2}) ?"
    r"(?:: ?(?P<minute>\d{1,2})(?::(?P<second>\d{1,2})(?:[:.]\d{1,9}f?)?)?(?!\d)分?"
    r"|[点时h](?:(?P<word>半|一刻|三刻)|整|钟|(?P<fen>\d{1,2})(?!\d)"
    r"(?:分(?:(?P<miao>\d{1,2})(?:秒(?:\d{1,2}帧)?)?)?)?)?)"
    r"(?: ?(?P<meridiem>[ap]\.?m\.?))?(?: ?(?P<remark>\([^()]*\)|\+1))?"
)
_WITH_FRAMES = re.compile(r"\d:\d\d:\d\d[:.]\d")
# 20000312 is 20:00:03 and 12 frames, but it is a date as well.
_PACKED_TIMECODE = re.compile(r"([0-2]\d[0-5]\d[0-5]\d)[0-5]\d")
_PACKED_DATE = re.compile(r"(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:0[1-9]|[12]\d|3[01])")
_MINUTES_IN_WORDS = {"半": 30, "一刻": 15, "三刻": 45}
_RANGE_MARK = re.compile(r" ?(?:[-~—–―〜至到→]+|to|\n\|\n) ?\n?|\n[-~—至]+\n?")
_FILLER = re.compile(
    r"左右|前后|许|大?约|起|开始|开播|播出|[首重复]播|当[日天晚]|档|北京时间|[和及与]|^t|t$|[\s、,;/()]+$|^[\s、,;/:]+"
)
_WHOLE_DATE = re.compile(r"\d{4}[-/.]\d{1,2}[-/.]\d{1,2}\s|\d{8}\s?(?=\d{4})")
_WITH_OFFSET = re.compile(r".*\dt\d[\d:.]*(?:z|[+-][\d:]+)|.* \d[\d:.]* ?(?:z|\+\d\d:?\d\d)")
# Saved as CSV, 25:30 comes out as a time on the first day that a spreadsheet knows.
_FIRST_DAY = re.compile(r"1900[-/]0?1[-/]0?([01]) |1899[-/]12[-/]3[01] ")
_SERIALS = range(18_264, 80_000)
_LONGEST_FRACTION = 1.5


class Clock(NamedTuple):
    """A time as written, with the part of the day that its own cell names."""

    time: timedelta
    part: DayPart | None = None
    is_next_day: bool = False

    def since_midnight(self) -> timedelta:
        """Return the time that the cell gives by itself, which may pass 24 hours."""
        time = on_24_hour_clock(self.time, self.part)
        return time + DAY if self.is_next_day and time < DAY else time


class Slot(NamedTuple):
    """A start, perhaps with an end. ``day_text`` is what the cell says about the day."""

    start: Clock
    end: Clock | None = None
    day_text: str = ""
    is_rerun: bool = False


class TimeColumn:
    """Reads times. The column settles whether ``0.3`` is 00:30 or three tenths of a day."""

    def __init__(self, cells: Sequence[Cell], zone: tzinfo, unit: Unit | None = None) -> None:
        self._zone = zone
        self._unit = unit if unit in UNITS_BY_KIND["time"] else None
        texts = [_plain(text) for text in {cell.text for cell in cells}]
        self._has_packed_timecodes = any(
            _PACKED_TIMECODE.fullmatch(text) and not _PACKED_DATE.fullmatch(text) for text in texts
        )
        numbers = [match for text in texts if (match := _NUMBER.fullmatch(text))]
        decimals = [match for match in numbers if match[2]]
        clock_sized = [m for m in decimals if 1 < int(m[1]) <= LAST_BROADCAST_HOUR]
        self._is_dotted = any(_can_be_dotted(match) for match in clock_sized)
        self._has_fractions = any(int(m[1]) < 2 and not _can_be_dotted(m) for m in decimals)
        # 19.75 is no time of day, unless the column counts in hours.
        self._counts_hours = any(match[2] == "75" for match in clock_sized)
        self._is_packed = any(len(match[1]) > 2 and not match[2] for match in numbers)
        # 19.5 could be half past, unless a neighbour such as 19.35 shows the habit.
        self._is_dotted_surely = any(match[2] not in ("5", "50", "25") for match in clock_sized)

    def read(self, cell: Cell) -> Reading[list[Slot]]:
        """Return the cell's slots. Raises ``NotationError`` if it holds anything but times."""
        text = _plain(cell.text)
        if self._has_packed_timecodes and (timecode := _PACKED_TIMECODE.fullmatch(text)):
            text = timecode[1]
        elif self._has_packed_timecodes and text.isdecimal():
            # As a number, 00300000 has lost its zeros, and would pass for 30:00:00.
            time = self._from_short_timecode(text, cell.line)
            return Reading([Slot(Clock(time))], taken_as(cell.line, clock_text(time)))
        try:
            if number := _NUMBER.fullmatch(text):
                return self._from_number(number, cell.line)
            if _WITH_OFFSET.fullmatch(text):
                return Reading([self._at_offset(text)])
            slots = _slots_in(_with_colons(text))
        except ValueError:
            raise not_a_time(cell.line) from None
        is_vague = re.search("左右|前后|许|约", text)
        return Reading(
            slots, taken_as(cell.line, clock_text(slots[0].start.time)) if is_vague else None
        )

    def _from_short_timecode(self, digits: str, typed: str) -> timedelta:
        timecode = _PACKED_TIMECODE.fullmatch(digits.zfill(8))
        if timecode is None:
            raise not_a_time(typed)
        return self._integer(timecode[1])[0]

    def _at_offset(self, text: str) -> Slot:
        moment = attempt(lambda typed: parse_moment(typed, self._zone), text)
        if moment is None or moment.clock is None:
            raise ValueError(text)
        clock = moment.clock
        return Slot(Clock(_time(clock.hour, clock.minute, clock.second)), None, str(moment.day))

    def _from_number(self, number: re.Match[str], typed: str) -> Reading[list[Slot]]:
        whole, decimals = number[1], number[2]
        if decimals and int(whole) in _SERIALS:
            fraction = timedelta(seconds=round(float(f"0.{decimals}") * 86_400))
            day = (EPOCH + timedelta(days=int(whole))).date()
            return Reading([Slot(Clock(fraction), None, str(day))])
        time, is_guess = self._decimal(number) if decimals else self._integer(whole)
        is_guess = is_guess and self._unit not in (Unit.HOURS_DOT_MINUTES, Unit.FRACTION_OF_DAY)
        return Reading([Slot(Clock(time))], taken_as(typed, clock_text(time)) if is_guess else None)

    def _integer(self, digits: str) -> tuple[timedelta, bool]:
        """Return the time, and whether it is a guess."""
        if len(digits) > 2:
            padded = digits.zfill(4 if len(digits) < 5 else 6)
            return _time(int(padded[:2]), int(padded[2:4]), int(padded[4:] or 0)), False
        if self._is_packed and not self._is_dotted:
            # As a number, 0030 has lost its zeros.
            return _time(0, int(digits)), True
        if self._unit is Unit.FRACTION_OF_DAY or (self._has_fractions and int(digits) < 2):
            return _time(24 * int(digits), 0), False
        return _time(int(digits), 0), not self._is_dotted

    def _decimal(self, number: re.Match[str]) -> tuple[timedelta, bool]:
        value = float(f"{number[1]}.{number[2]}")
        as_fraction = timedelta(seconds=round(value * 86_400))
        if value < _LONGEST_FRACTION and self._unit is not Unit.HOURS_DOT_MINUTES:
            is_alone = not self._is_dotted and not self._has_fractions
            is_round = not as_fraction % timedelta(minutes=5)
            if self._unit is Unit.FRACTION_OF_DAY or not _can_be_dotted(number):
                return as_fraction, self._is_dotted
            if (self._has_fractions and not self._is_dotted) or (is_alone and is_round):
                return as_fraction, is_alone
        if self._counts_hours and self._unit is not Unit.HOURS_DOT_MINUTES:
            return _time(int(number[1]), round(value % 1 * 60)), True
        if not _can_be_dotted(number):
            raise ValueError(number[0])
        return _time(int(number[1]), int(number[2].ljust(2, "0"))), not self._is_dotted_surely


def not_a_time(text: str) -> NotationError:
    """Return the refusal of a text that is no time of day."""
    return NotationError(Message("“%(text)s” is not a time. Write it like 19:30.", text=text))


def clock_text(time: timedelta) -> str:
    """Return ``19:30``, or ``19:30:15`` if there are seconds."""
    minutes, seconds = divmod(int(time.total_seconds()), 60)
    text = f"{minutes // 60:02}:{minutes % 60:02}"
    return f"{text}:{seconds:02}" if seconds else text


def has_clock(text: str) -> bool:
    """Return whether there is a time such as ``19:30`` or ``七点半`` anywhere in the text."""
    return bool(_CLOCK.search(_plain(text)))


def has_frames(text: str) -> bool:
    """Return whether the text has a time with frames or a fraction, such as ``20:00:03:12``."""
    return bool(_WITH_FRAMES.search(_plain(text)))


def may_hold_a_time(cell: Cell) -> bool:
    """Return whether the cell could hold a time, and is not empty, a dash or a word."""
    return bool(re.search(r"[\d点]", fold(cell.text)))


def _plain(text: str) -> str:
    plain = with_digits(fold(text.strip())).replace("∶", ":").replace("︰", ":")
    plain = re.sub(r"(?<![\d.])(\d\d)([.;])(\d\d)\2(\d\d)\2(\d\d)$", r"\1:\3:\4:\5", plain)
    plain = re.sub(r"(?<=\d:\d\d:\d\d),(?=\d{3}$)", ".", plain)
    # A semicolon is a colon typed without Shift, and a full stop is a dot typed in Chinese.
    plain = re.sub(r"(?<![\d:])(\d{1,2});(\d\d)(?![\d:])", r"\1:\2", plain)
    plain = re.sub(r"(?<=\d:\d\d:\d\d);(?=\d\d(?![\d:]))", ":", plain)
    plain = re.sub(r"^(\d{1,2})(?:[°'′ ]|-(?=0\d|[3-5]\d|2[5-9]))(\d\d)['′]?$", r"\1:\2", plain)
    plain = plain.strip("*※★☆△▲'′")
    plain = re.sub(rf"^([\d:]+) ?\(({DAY_PART_WORDS})\)$", r"\2\1", plain)
    return re.sub(r"(?<=\d)。(?=\d)", ".", plain)


def _can_be_dotted(number: re.Match[str]) -> bool:
    return len(number[2]) <= 2 and int(number[2].ljust(2, "0")) < 60


def _time(hour: int, minute: int, second: int = 0) -> timedelta:
    if hour > LAST_BROADCAST_HOUR or minute > 59 or second > 59:
        raise ValueError(hour, minute, second)
    return timedelta(hours=hour, minutes=minute, seconds=second)


def _with_colons(text: str) -> str:
    """Respell the times of ``19.35-20.25``, ``1900-1930`` and ``7-8点``, which have no colon."""
    if first_day := _FIRST_DAY.match(text):
        return ("次日" if first_day[1] == "1" else "") + text[first_day.end() :]
    text = re.sub(
        r"(?<![\d:.])(\d{1,2})(?=[-~—至到]\d{1,2}点)|^(\d{1,2})(?= ?[ap]m)", r"\g<0>点", text
    )
    if _CLOCK.search(text):
        return text
    # Frames or milliseconds may follow a packed date and time.
    text = re.sub(r"^(\d{8})[ t_-]?(\d{6})(?:\.?\d{2,3})?$", r"\1 \2", text)
    day = match[0] if (match := _WHOLE_DATE.match(text)) else ""
    times = text.removeprefix(day)
    times = re.sub(r"(?<![\d.])(\d{1,2})\.(\d\d)\.(\d\d)(?![\d.])", r"\1:\2:\3", times)
    times = re.sub(r"(?<![\d.])(\d{1,2})\.(\d\d)(?![\d.])", r"\1:\2", times)
    times = re.sub(r"(?<![\d.:])(\d\d)(\d\d)(\d\d)(?![\d.:])", r"\1:\2:\3", times)
    times = re.sub(r"(?<![\d.:])(\d{1,2})(\d\d)(?![\d.:/年])", r"\1:\2", times)
    return f"{day} {times}".strip()


def _slots_in(text: str) -> list[Slot]:
    slots: list[Slot] = []
    position = 0
    for match in _CLOCK.finditer(text):
        before, position = text[position : match.start()], match.end()
        clock = _clock_of(match)
        if slots and slots[-1].end is None and _RANGE_MARK.match(before):
            slots[-1] = _with_end(slots[-1], clock)
            continue
        remark = re.sub(rf"{_NEXT_DAY}|\+1", "", match["remark"] or "").strip("()")
        day_text = _without_filler(before) or _without_filler(remark)
        slots.append(Slot(clock, None, day_text, bool(re.search("[重复]", before + remark))))
    rest = _without_filler(text[position:].rstrip("-~—"))
    if not slots or re.search(r"\d", rest):
        raise ValueError(text)
    if rest:
        slots[-1] = slots[-1]._replace(day_text=f"{slots[-1].day_text} {rest}".strip())
    if re.search("[重复]", text[position:]):
        slots[-1] = slots[-1]._replace(is_rerun=True)
    return slots


def _without_filler(text: str) -> str:
    # Taking out a word can leave punctuation at an end, so it takes two passes.
    plain = _FILLER.sub("", _FILLER.sub("", text.strip())).strip()
    return "" if plain in ("首", "重", "复", "直播", "录播") else plain


def _clock_of(match: re.Match[str]) -> Clock:
    minute = _MINUTES_IN_WORDS.get(match["word"]) or int(match["minute"] or match["fen"] or 0)
    time = _time(int(match["hour"]), minute, int(match["second"] or match["miao"] or 0))
    remark = (match["remark"] or "").strip("()")
    word = match["meridiem"] or match["part"] or ""
    part = day_part_named(word)
    # 12:30 AM is half past midnight, and Excel writes that as 上午12:30.
    if word.startswith("a"):
        part = DayPart.SMALL_HOURS if time >= HALF_DAY else part
    is_next_day = bool(match["next_day"] or re.search(rf"{_NEXT_DAY}|^\+1$", remark))
    return Clock(time, part, is_next_day)


def _with_end(slot: Slot, end: Clock) -> Slot:
    """In ``7:30-8:00pm``, the part of the day holds for the start too."""
    start = slot.start
    if (
        start.part is None
        and end.part
        and not end.is_next_day
        and start.time <= end.time < HALF_DAY
    ):
        start = start._replace(part=end.part)
    return slot._replace(start=start, end=end)
