"""A column of running times."""

import re
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from archive.notation.folding import fold
from archive.notation.lengths import FRAME_RATE, Length, parse_length
from archive.notation.messages import Message, NotationError
from archive.notation.numerals import with_digits
from archive.tables.cells import Cell, CellKind
from archive.tables.values.readings import Reading
from archive.tables.values.units import UNITS_BY_KIND, Unit

_NUMBER = re.compile(r"(\d{1,7})(?:\.(\d+))?")
_CLOCK = re.compile(r"(\d{1,3}):([0-5]?\d)(?::(\d\d))?")
_DOTTED_TIMECODE = re.compile(r"(\d{1,2}:\d\d:\d\d)\.(\d\d)")
_DROP_FRAME_TIMECODE = re.compile(r"\d\d:\d\d:\d\d;\d\d")
_MILLISECONDS = re.compile(r"毫秒|\(ms\)|[ _]ms$|millisec")
_VAGUE = re.compile(
    r"大?约|左右|近|不到|余|多(?=分|$)|每集|/[集期]|\(每集\)|[x×*]\d+集$|^\d+集[x×*]"
)
# In the order in which they are looked for.
_UNITS_IN_HEADINGS = (
    (re.compile(r"时\W?分\W?秒|h+\W?m+\W?s+"), None),
    (re.compile(r"分钟?\W?秒|m+[:.'′]s+|['′]\W?[\"″′]"), Unit.MINUTES_AND_SECONDS),
    (re.compile(r"小?时[:./]分|\(小?时分|h+[:.]m+"), Unit.HOURS_AND_MINUTES),
    (re.compile(r"分钟|[(/:]分|分[)数]|分$|min|\(m\)|['′]"), Unit.MINUTES),
    (re.compile(r"秒|sec|\(s\)"), Unit.SECONDS),
    (re.compile(r"小时|\(时\)|hour|\(hr?\)"), Unit.HOURS),
    (re.compile(r"帧|frame"), Unit.FRAMES),
)
_SECONDS_IN = {Unit.FRAMES: 1 / FRAME_RATE, Unit.SECONDS: 1, Unit.MINUTES: 60, Unit.HOURS: 3600}
# No program runs this many hours, so 45:30:00 is what a spreadsheet made of a typed 45:30.
_TOO_MANY_HOURS = 6
_DOUBTFUL_HOURS = 3
_IMPLAUSIBLE_SECONDS = 12 * 3600
_TOO_MANY_MINUTES = 300
_MOST_SUMMED = 20
_MINUTES_OF_A_LONG_PROGRAM = 20


class StatedLength(NamedTuple):
    """``otherwise`` is the other length that a cell such as ``1:30`` may mean, in seconds."""

    length: Length
    otherwise: float | None = None


class LengthColumn:
    """Reads lengths. ``caption`` is the text above the table, which may say 单位：分钟."""

    def __init__(
        self, cells: Sequence[Cell], heading: str = "", unit: Unit | None = None, caption: str = ""
    ) -> None:
        self._is_chosen = unit in UNITS_BY_KIND["length"]
        self._unit = unit if self._is_chosen else _unit_in(heading) or _unit_above(caption)
        self._says_hours_first = bool(_UNITS_IN_HEADINGS[0][0].search(fold(heading)))
        texts = [_plain(cell.text) for cell in cells]

        clocks = [match for text in texts if (match := _CLOCK.fullmatch(text))]
        pairs = [match for match in clocks if match[3] is None]
        triples = [match for match in clocks if match[3]]
        self._has_minutes_first = any(int(match[1]) >= _TOO_MANY_HOURS for match in clocks)
        self._has_pairs = bool(pairs)
        self._has_true_triples = any(m[3] != "00" and int(m[1]) < _TOO_MANY_HOURS for m in triples)
        self._are_others_long = not any(map(_is_surely_short, clocks))
        self._are_pairs_round = all(int(match[2]) % 5 == 0 for match in pairs)

        dotted = [match for text in texts if (match := _DOTTED_TIMECODE.fullmatch(text))]
        # Hundredths of a second would run up to 99.
        self._has_dotted_frames = all(int(match[2]) < FRAME_RATE for match in dotted)
        self._says_frames = bool(re.search("帧|frame|ff", fold(heading)))
        self._counts_milliseconds = not self._is_chosen and bool(
            _MILLISECONDS.search(fold(heading))
        )

        numbers = [match for text in texts if (match := _NUMBER.fullmatch(text))]
        decimals = [match[2] for match in numbers if match[2] and len(match[2]) <= 2]
        # 45.75 cannot be minutes and seconds, and so neither is its neighbour 45.30.
        self._is_decimal = any(int(digits.ljust(2, "0")) >= 60 for digits in decimals)
        self._has_two_decimals = any(len(digits) == 2 and digits != "00" for digits in decimals)
        wholes = [int(match[1]) for match in numbers]
        self._are_numbers_large = bool(wholes) and statistics.median(wholes) > _TOO_MANY_MINUTES
        self._is_packed = any(re.fullmatch(r"0\d{5}(?:\d\d)?", text) for text in texts)

    def read(self, cell: Cell) -> Reading[StatedLength]:
        """Read a length. Raises ``NotationError`` if the cell holds none, or is ambiguous."""
        reading = self._read(cell)
        if reading.guess is None and reading.value.length.total_seconds >= _IMPLAUSIBLE_SECONDS:
            return Reading(reading.value, _very_long(reading.value.length))
        return reading

    def _read(self, cell: Cell) -> Reading[StatedLength]:
        text = _plain(cell.text)
        if 0 < text.strip("+").count("+") < _MOST_SUMMED:
            # A program on two tapes may have a length for each.
            parts = [self.read(Cell(part)).value.length for part in text.split("+")]
            return _guessed(cell.line, sum(part.total_seconds for part in parts))
        if clock := _CLOCK.fullmatch(text):
            return (
                self._from_pair(clock, cell) if clock[3] is None else self._from_triple(clock, cell)
            )
        dotted = _DOTTED_TIMECODE.fullmatch(text)
        if dotted and self._has_dotted_frames and cell.kind is CellKind.TEXT:
            seconds = parse_length(f"{dotted[1]}:{dotted[2]}").total_seconds
            is_sure = self._says_frames or dotted[2] == "00"
            return _sure(seconds) if is_sure else _guessed(cell.line, seconds)
        if self._counts_milliseconds and re.fullmatch(r"\d{1,9}", text):
            return _sure(int(text) / 1000)
        number = _NUMBER.fullmatch(text)
        is_packed = self._unit is None and re.fullmatch(r"\d{6}(?:\d\d)?", text)
        if number and not is_packed:
            return self._from_number(number, cell.line)
        exact = _VAGUE.sub("", text)
        try:
            length = parse_length(exact)
        except NotationError:
            # Say it of the text as it was typed.
            length = parse_length(cell.line)
        # 45.30分 may well be 45 minutes and 30 seconds.
        if exact != text or re.fullmatch(r"\d+\.[0-5]\d分钟?", text):
            return _guessed(cell.line, length.total_seconds)
        return Reading(StatedLength(length))

    def _from_pair(self, clock: re.Match[str], cell: Cell) -> Reading[StatedLength]:
        as_minutes = int(clock[1]) * 60 + int(clock[2])
        as_hours = as_minutes * 60
        if cell.kind is CellKind.MINUTES_AND_SECONDS and not self._is_chosen:
            return _sure(as_minutes)
        if self._unit in (Unit.HOURS, Unit.HOURS_AND_MINUTES):
            return _sure(as_hours)
        if self._unit or int(clock[1]) >= _TOO_MANY_HOURS:
            return _sure(as_minutes)
        # Whoever types 0:45 and 1:30 into a spreadsheet may well mean what it makes of them.
        is_like_hours = cell.kind is CellKind.TIME and self._are_pairs_round
        # A film's 1:30 may also stand among other spellings, if they are all of long programs.
        is_a_film = 0 < int(clock[1]) < _DOUBTFUL_HOURS and self._are_others_long
        is_only_spelling = not self._has_minutes_first and not self._has_true_triples
        if is_like_hours and (is_only_spelling or is_a_film):
            return _guessed(cell.line, as_hours, otherwise=as_minutes)
        return _guessed(cell.line, as_minutes, otherwise=as_hours)

    def _from_triple(self, clock: re.Match[str], cell: Cell) -> Reading[StatedLength]:
        first, second, third = (int(part) for part in clock.groups())
        as_minutes = first * 60 + second + (third / FRAME_RATE if third < FRAME_RATE else 0)
        as_hours = first * 3600 + second * 60 + third
        says_minutes = self._unit in (Unit.MINUTES, Unit.MINUTES_AND_SECONDS)
        if third > 59:
            return Reading(StatedLength(parse_length(cell.line)))
        if self._unit in (Unit.HOURS, Unit.HOURS_AND_MINUTES):
            return _sure(as_hours)
        if self._is_chosen and self._unit is Unit.MINUTES_AND_SECONDS:
            return _sure(as_minutes)
        if first >= _TOO_MANY_HOURS and third < FRAME_RATE:
            if says_minutes and not third:
                return _sure(as_minutes)
            return _guessed(cell.line, as_minutes, otherwise=as_hours)
        if third or not first or self._says_hours_first:
            return _sure(as_hours)

        is_among_misread = self._has_minutes_first and not self._has_true_triples
        if (is_among_misread and not self._has_pairs) or (
            says_minutes and first >= _DOUBTFUL_HOURS
        ):
            return _guessed(cell.line, as_minutes, otherwise=as_hours)
        if first >= _DOUBTFUL_HOURS:
            length = Length(as_hours)
            return Reading(StatedLength(length, as_minutes), _very_long(length))
        return _guessed(cell.line, as_hours, as_minutes) if is_among_misread else _sure(as_hours)

    def _from_number(self, number: re.Match[str], typed: str) -> Reading[StatedLength]:
        value, decimals = float(number[0]), number[2] or ""
        if self._unit is Unit.MINUTES_AND_SECONDS:
            return _sure(_dotted(number, typed))
        if self._unit is Unit.HOURS_AND_MINUTES:
            return _sure(_dotted(number, typed) * 60)
        # A time that has lost its format is a fraction of a day.
        if value < 1.5 and len(decimals) > 3 and not self._is_chosen:
            return _guessed(typed, round(value * 86_400))
        if self._unit is Unit.MINUTES and not self._is_chosen:
            return self._from_minutes(number, typed)
        if self._unit:
            return _sure(value * _SECONDS_IN[self._unit])

        if self._is_packed and not decimals:
            return _guessed(typed, parse_length(number[1].zfill(6)).total_seconds)
        if self._has_two_decimals and not self._is_decimal and len(decimals) <= 2:
            return _guessed(typed, _dotted(number, typed))
        if self._are_numbers_large:
            return _guessed(typed, value)
        return _guessed(typed, round(value * 60), otherwise=value)

    def _from_minutes(self, number: re.Match[str], typed: str) -> Reading[StatedLength]:
        """Under 分钟, 45.5 is 45½ minutes, but 45.30 may be 45 minutes and 30 seconds."""
        value, decimals = float(number[0]), number[2] or ""
        if value.is_integer() or self._is_decimal or len(decimals) > 2:
            return _sure(value * 60)
        if decimals == "5" and not self._has_two_decimals:
            return _sure(value * 60)
        if decimals == "5" or not self._has_two_decimals:
            # As a number, a typed 45.30 has lost its last zero.
            return _guessed(typed, round(value * 60))
        raise NotationError(
            Message(
                "“%(text)s” could be %(decimal)s or %(dotted)s. Choose the column's unit.",
                text=typed,
                decimal=str(Length.of(round(value * 60))),
                dotted=str(Length.of(_dotted(number, typed))),
            )
        )


def length_taken_as(typed: str, seconds: float) -> Message:
    """Return the warning that a length was read in one of several possible ways."""
    return Message(
        "The length %(stated)s was taken as %(length)s.",
        stated=typed,
        length=str(Length.of(seconds)),
    )


def looks_like_a_length(text: str) -> bool:
    """Return whether the text is a number or a length in any spelling."""
    try:
        LengthColumn([]).read(Cell(text))
    except NotationError:
        return False
    return True


def _plain(text: str) -> str:
    plain = "".join(fold(text).split()).replace("∶", ":")
    if _DROP_FRAME_TIMECODE.fullmatch(plain):
        return plain
    plain = re.sub(r"^(\d\d)\.(\d\d)\.(\d\d)\.(\d\d)$", r"\1:\2:\3:\4", plain)
    plain = re.sub(r"^(\d):(?=\d\d['′])|^(\d)°", r"\1\2小时", plain.replace("〃", '"'))
    plain = re.sub(r"(?<=\d);(?=\d\d)", ":", re.sub(r"(?<=:\d\d)f$", "", plain))
    plain = plain.replace("一刻钟", "15分").replace("三刻钟", "45分").replace("约半", "半")
    plain = re.sub("^一?个半(?:小时|钟头)$", "90分", re.sub("^半个?(?:小时|钟头)$", "30分", plain))
    plain = re.sub("分半钟?$", "分30秒", with_digits(plain))
    plain = re.sub(r"^(\d+)个?(?:半小时|小时半)$", r"\1小时30分", plain)
    plain = re.sub(r"^(\d+小时[0-5]\d)$", r"\1分", plain)
    # Saved as CSV, a typed 45:30 comes out as a time on the first days that a spreadsheet knows.
    if early := re.fullmatch(r"1900[-/]0?1[-/]0?(\d)(\d{1,2})(:\d\d(?::\d\d)?)", plain):
        return f"{int(early[1]) * 24 + int(early[2])}{early[3]}"
    plain = re.sub(r"^(\d{1,2})\.(\d\d)\.(\d\d)$", r"\1:\2:\3", plain)
    plain = re.sub(r"^(\d{1,3}),(\d{3})$", r"\1\2", plain)
    return re.sub(r"^(\d+)[,。](\d{1,2})$", r"\1.\2", plain)


def _is_surely_short(clock: re.Match[str]) -> bool:
    """Return whether a length such as 4:20, 12:05 or 0:08:30 is under twenty minutes."""
    first, second = int(clock[1]), int(clock[2])
    if first == 0:
        return clock[3] is None or second < _MINUTES_OF_A_LONG_PROGRAM
    return _DOUBTFUL_HOURS <= first < _MINUTES_OF_A_LONG_PROGRAM


def _unit_in(heading: str) -> Unit | None:
    plain = "".join(fold(heading).split())
    for words, unit in _UNITS_IN_HEADINGS:
        if words.search(plain):
            return unit
    return None


def _unit_above(caption: str) -> Unit | None:
    stated = re.search(r"单位 ?[:为是]? ?(分钟?|秒|小时)", fold(caption))
    return _unit_in(f"({stated[1]})") if stated else None


def _dotted(number: re.Match[str], typed: str) -> int:
    """Return 2730 for 45.30, and for 45.3, which is the same number."""
    sixtieths = int((number[2] or "").ljust(2, "0"))
    if sixtieths > 59:
        raise NotationError(
            Message("“%(text)s” is not a length. Write it like 00:25:30 or 25分30秒.", text=typed)
        )
    return int(number[1]) * 60 + sixtieths


def _very_long(length: Length) -> Message:
    return Message("%(length)s is very long. Were minutes and seconds meant?", length=str(length))


def _sure(seconds: float) -> Reading[StatedLength]:
    return Reading(StatedLength(Length.of(seconds)))


def _guessed(typed: str, seconds: float, otherwise: float | None = None) -> Reading[StatedLength]:
    return Reading(StatedLength(Length.of(seconds), otherwise), length_taken_as(typed, seconds))
