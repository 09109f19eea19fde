"""Telling what the columns of a schedule mean, from their headings."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import takewhile

from archive.broadcast.models import Channel
from archive.broadcast.schedules.channels import channel_named_in, looks_like_a_channel
from archive.broadcast.schedules.tables.columns.across import (
    day_in_heading,
    is_time,
    time_in_heading,
)
from archive.broadcast.schedules.tables.columns.contents import ContentGuesser
from archive.broadcast.schedules.tables.columns.meanings import (
    ACROSS,
    AT_TIME,
    IN_PART,
    MEANINGS,
    ON_CHANNEL,
    ON_DAY,
)
from archive.broadcast.schedules.tables.columns.playout import (
    names_a_place_in_material,
    qualified_meaning,
)
from archive.broadcast.schedules.tables.days.mentions import (
    mentions_in,
    names_only_days,
    plain_text,
)
from archive.notation.folding import fold, name_key
from archive.tables.cells import Row
from archive.tables.choices import Choices, heading_key
from archive.tables.layout.columns import (
    IGNORE,
    TITLE,
    Column,
    Evidence,
    Meaning,
    Vocabulary,
)
from archive.tables.values.day_parts import day_part_heading
from archive.tables.values.lengths import looks_like_a_length
from archive.tables.values.times import has_clock, has_frames

_BY_HEADING = {word: name for name, each in MEANINGS.items() for word in each.headings.split()}
# A ledger has its year above the columns 月 and 日.
_UNDER_A_YEAR = re.compile(r"\d{2,4}年\([月日]\)")
_CAPTION = re.compile(
    r"节目[单表]|预告|播出[单表]|编排表|串联单|^(?:播出)?(?:频道|日期) ?:|"
    r"^附?表 ?[\d一二三四五六七八九十]+(?:\W|$)"
)


def _meaning_by_brackets(heading: str) -> str:
    """Return the meaning of a time's heading that its brackets change, or ""."""
    if re.fullmatch(r"时间 ?\((?:分钟|min)\)", heading):
        return "length"
    return "actual_start" if re.fullmatch(r"(?:播出|开始)?时间 ?\(实[际播]\)", heading) else ""


class ScheduleVocabulary(Vocabulary):
    """The headings of schedules, laid out as lists or as matrices."""

    def __init__(self, choices: Choices, channels: Mapping[str, Channel]) -> None:
        super().__init__(choices)
        self._channels = channels

    def known_meaning(self, heading: str) -> Meaning | None:
        """Try the whole heading, then each of its languages or rows, and then its words."""
        # No matrix has frames across its top, so this is a record of a log.
        if has_frames(heading):
            return None
        key = heading_key(heading)
        if by_brackets := _meaning_by_brackets(fold(heading)):
            return Meaning(by_brackets)
        if names_a_place_in_material(heading):
            return Meaning(IGNORE)
        if qualified := qualified_meaning(heading):
            return Meaning(qualified)
        if key in _BY_HEADING:
            return Meaning(_BY_HEADING[key])
        if _UNDER_A_YEAR.fullmatch(fold(heading)):
            return Meaning("date")
        if across := self._across_meaning(heading):
            return Meaning(across)
        if time_in_heading(heading) and has_clock(heading):
            return Meaning(AT_TIME, is_guess=True)
        pieces = re.split(r"[\s/\\|╲＼]+|(?<=[^\x00-\xff])(?=[a-z])", fold(heading))
        if any(self._across_meaning(piece) not in ("", IN_PART) for piece in pieces):
            return None
        listed = {_BY_HEADING.get(heading_key(piece)) for piece in pieces if piece}
        if len(listed) == 1 and (name := listed.pop()):
            return Meaning(name)
        # The corner of a matrix names both of its sides, as in 时间\星期.
        sides = {"start", "date", "weekday", "channel", "column"}
        # With only a space between them, Time and Title head a column each.
        if not re.fullmatch("[a-z ]+", fold(heading)):
            sides.add(TITLE)
        if "start" in listed and listed <= sides:
            return Meaning("start")
        for name, meaning in MEANINGS.items():
            if meaning.pattern and len(key) <= 12 and re.search(meaning.pattern, key):
                return Meaning(name, is_guess=True)
        return None

    def _across_meaning(self, heading: str) -> str:
        if self._names_a_channel(heading):
            return ON_CHANNEL
        if is_time(heading) and has_clock(heading):
            return AT_TIME
        if day_part_heading(heading):
            return IN_PART
        is_day = not heading.isdecimal() and names_only_days(day_in_heading(heading))
        return ON_DAY if is_day else ""

    def _names_a_channel(self, text: str) -> bool:
        is_a_label = re.fullmatch("(?:所[属在]|[播排首重]\\w)频道", name_key(text))
        return name_key(text) in self._channels or (looks_like_a_channel(text) and not is_a_label)

    def is_header(self, meanings: Sequence[Meaning | None]) -> bool:
        """A list names a time and a title. A matrix has days, channels or times across its top."""
        counts = Counter(meaning.name for meaning in meanings if meaning)
        sure = {meaning.name for meaning in meanings if meaning and not meaning.is_guess}
        # Behind a day or a time, 计划 and Scheduled are a record's status, and head nothing.
        names = [meaning.name for meaning in meanings if meaning]
        at_the_side = sure & set(takewhile(lambda name: name not in (ON_DAY, AT_TIME), names))
        if counts[AT_TIME]:
            has_side = bool(sure & {"date", "weekday", "channel"}) or "start" in at_the_side
            return counts[AT_TIME] >= 2 and has_side
        if counts[IN_PART] >= 2 and sure & {"date", "weekday"}:
            return True
        names_time = bool(counts.keys() & {"start", "actual_start", "date", "part"})
        names_title = bool(counts.keys() & {TITLE, "number", "house_number", "column"})
        if names_time and names_title and sure - set(ACROSS):
            return True
        across = max(counts[ON_DAY], counts[ON_CHANNEL])
        is_all_known = None not in meanings[1:]
        has_side = bool((sure if across >= 3 else at_the_side) & {"start", "part"})
        has_side = has_side or (across >= 3 and names_title)
        return (across >= 1 and has_side) or (across >= 3 and is_all_known)

    def settle(self, columns: Sequence[Column], rows: Sequence[Row]) -> None:
        """Let the cells decide where a heading is missing or could mean several things."""
        ContentGuesser(columns, rows, self._names_a_channel).settle()

    def is_lower_row(self, upper: Sequence[str], lower: Sequence[str]) -> bool:
        """Weekdays across the top may have the days of the month under them, or over them."""
        pairs = [(above, below) for above, below in zip(upper, lower, strict=False) if below]
        days = [pair for pair in pairs if all(names_only_days(day_in_heading(t)) for t in pair)]
        has_times = any(has_clock(text) for text in lower)
        return len(days) >= 3 and len(days) >= len(pairs) - 2 and not has_times

    def is_readable(self, columns: Sequence[Column]) -> bool:
        """A table must say when and what."""
        meanings = Counter(column.meaning for column in columns)
        # One time in the top row is the first start of a table that has no header. One channel
        # and one day there are a title.
        if meanings[AT_TIME] == 1 or (meanings[ON_CHANNEL] == 1 and meanings[ON_DAY]):
            return False
        if meanings["date"] and meanings[ON_DAY] == 1:
            return False
        says_when = any(meanings[name] for name in ("start", "actual_start", "date"))
        says_what = any(meanings[name] for name in (TITLE, "number", "house_number"))
        return any(meanings[name] for name in ACROSS) or (says_when and says_what)

    def evidence(self, meaning: str, text: str) -> Evidence:
        """Only a row with a start time is surely an airing."""
        if meaning in ("start", "actual_start") and is_time(text):
            return Evidence.IDENTITY
        if meaning == "length" and looks_like_a_length(text):
            return Evidence.VALUE
        return Evidence.NONE

    def is_caption(self, text: str) -> bool:
        """A day, a channel, a part of the day or a title such as 节目单 heads the next table."""
        if has_clock(text):
            return False
        if self._across_meaning(text) or day_part_heading(text):
            return True
        is_day_and_channel = mentions_in(plain_text(text)) and channel_named_in(
            text, self._channels
        )
        return bool(_CAPTION.search(fold(text)) or is_day_and_channel)
