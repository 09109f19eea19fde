"""Telling what a schedule's column means from its cells, where its heading does not settle it."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise

from archive.broadcast.schedules.tables.columns.across import is_time
from archive.broadcast.schedules.tables.columns.meanings import (
    ACROSS,
    AT_TIME,
    IN_PART,
    ON_CHANNEL,
    ON_DAY,
)
from archive.broadcast.schedules.tables.columns.playout import (
    Standing,
    best_house_numbers,
    names_an_in_or_out_point,
    standing_of,
)
from archive.broadcast.schedules.tables.days.mentions import names_only_days
from archive.broadcast.schedules.tables.status_words import (
    StatedStatus,
    note_says_cancelled,
    read_status,
)
from archive.notation.folding import fold
from archive.tables.cells import Row
from archive.tables.choices import heading_key
from archive.tables.layout.columns import IGNORE, TITLE, Column, share_of, unnamed_heading
from archive.tables.values.day_parts import day_part_heading
from archive.tables.values.lengths import looks_like_a_length
from archive.tables.values.times import has_clock, has_frames

_SECOND_CHOICE_TITLES = ("内容", "节目内容", "播出内容", "标题")
_TITLES_OF_MATERIAL = re.compile("素材|clip|material|event")
_WORDS = re.compile(r"(?:[^\W\x00-\xff]|[A-Za-z]{2}).*(?<!\d{3})$")
_FEWEST_NUMBERED_DAYS = 5


class ContentGuesser:
    """Completes the meanings of one table's columns from a sample of its rows."""

    def __init__(
        self, columns: Sequence[Column], rows: Sequence[Row], is_channel: Callable[[str], bool]
    ) -> None:
        self._columns = columns
        self._texts = {column: column.texts_in(rows) for column in columns}
        self._is_channel = is_channel

    def settle(self) -> None:
        """Give each column the meaning that its cells and its neighbours show, if they show any."""
        self._find_numbered_days()
        self._drop_false_matrix()
        self._find_pairs()
        self._drop_in_and_out_points()
        for column in self._columns:
            if self._texts[column] and column.meaning not in ACROSS:
                self._settle_by_cells(column)
        if self._with(*ACROSS):
            self._settle_matrix()
        elif not self._with(TITLE):
            self._choose_title()
        self._drop_second_titles()
        self._find_actual_start()
        self._settle_further_times()
        self._prefer_what_aired()
        self._settle_house_numbers()

    def _with(self, *meanings: str) -> list[Column]:
        return [column for column in self._columns if column.meaning in meanings]

    def _share(self, column: Column, test: Callable[[str], object]) -> float:
        return share_of(self._texts[column], test)

    def _find_numbered_days(self) -> None:
        """A month's matrix has the bare numbers of its days across the top."""
        numbered = [column for column in self._columns if column.heading.isdecimal()]
        if len(numbered) >= _FEWEST_NUMBERED_DAYS:
            for column in numbered:
                _set_meaning(column, ON_DAY)

    def _drop_false_matrix(self) -> None:
        """A heading with a channel, a time or a part of the day is a matrix's only above titles."""
        for column in self._with(ON_CHANNEL):
            if self._share(column, self._is_channel) > 0.8:
                column.take_for("channel")
        for column in self._with(AT_TIME, IN_PART):
            if column.meaning == IN_PART and self._share(column, is_time) > 0.5:
                _set_meaning(column, "start")
            elif column.meaning == IN_PART and self._follows_a_start(column):
                # 白天 above 时间 and 节目 heads one of two tables that stand side by side.
                column.take_for(TITLE)
            elif column.is_guess and self._with(TITLE):
                _set_meaning(column, "")

    def _follows_a_start(self, column: Column) -> bool:
        is_beside = any(start.index == column.index - 1 for start in self._with("start"))
        return is_beside and self._share(column, has_clock) < 0.5

    def _find_pairs(self) -> None:
        """A day or a channel may head two columns: its times, and then its titles."""
        for times, titles in pairwise(self._columns):
            is_under_one_heading = titles.is_unnamed or titles.heading == times.heading
            if times.meaning not in (ON_DAY, ON_CHANNEL) or not is_under_one_heading:
                continue
            if self._share(times, _is_a_bare_time) > 0.5 and self._share(titles, is_time) < 0.5:
                titles.heading, titles.meaning = times.heading, times.meaning
                times.heading, times.meaning = unnamed_heading(times.index), "start"

    def _drop_in_and_out_points(self) -> None:
        """入点时间 is a start only in a typed schedule, which has no other start and no frames."""
        starts = self._with("start", "actual_start")
        has_other_start = not all(names_an_in_or_out_point(each.heading) for each in starts)
        for column in self._with("", "start", "actual_start", "end"):
            if not names_an_in_or_out_point(column.heading):
                continue
            is_outranked = has_other_start and standing_of(column) is not Standing.ACTUAL
            if is_outranked or self._share(column, has_frames) > 0.5:
                column.take_for(IGNORE)

    def _settle_by_cells(self, column: Column) -> None:
        meaning = column.meaning
        is_of_clocks = self._share(column, _is_a_clock) > 0.5
        if meaning == "kind" and is_of_clocks:
            _set_meaning(column, "rerun_start")
        elif meaning == "actual_start" and self._share(column, _is_a_tick) > 0.5:
            _set_meaning(column, "status")
        elif meaning == "status" and is_of_clocks:
            column.take_for("actual_start")
        elif meaning in ("part", "weekday") and is_of_clocks:
            _set_meaning(column, "start")
        elif meaning in ("start", "") and self._share(column, day_part_heading) > 0.8:
            _set_meaning(column, "part")
        elif meaning == "start" and self._share(column, _is_a_day) > 0.8:
            _set_meaning(column, "date")
        elif not meaning and (guessed := self._meaning_of_unknown(column, is_of_clocks)):
            column.take_for(guessed)

    def _meaning_of_unknown(self, column: Column, is_of_clocks: bool) -> str:
        if is_of_clocks:
            # A log has many timecodes, and most of them are places in the material.
            has_start = any(not each.is_guess for each in self._with("start", "actual_start"))
            return IGNORE if has_start and self._share(column, has_frames) > 0.5 else "start"
        if self._share(column, _is_a_day) > 0.8:
            return "date"
        if self._share(column, self._is_channel) > 0.8:
            return "channel"
        if self._share(column, _is_length_in_words) > 0.5:
            return "length"
        if self._share(column, lambda text: re.fullmatch("[首重复]播?", text)) > 0.5:
            return "kind"
        if not self._with("status") and self._holds_statuses(column):
            return "status"
        # Whatever else the column is for, a row that it calls off must not count as aired.
        return "note" if self._share(column, note_says_cancelled) > 0 and self._with(TITLE) else ""

    def _holds_statuses(self, column: Column) -> bool:
        """是 and Yes could answer any question, so they do not count."""
        words = [text for text in self._texts[column] if not _is_a_yes_or_no(text)]
        statuses = [read_status(text) for text in words]
        known = [
            each for each in statuses if each not in (StatedStatus.UNKNOWN, StatedStatus.NOTHING)
        ]
        return StatedStatus.AIRED in known and len(known) > 0.8 * len(self._texts[column])

    def _settle_matrix(self) -> None:
        first_across = self._with(*ACROSS)[0].index
        is_of_channels, is_of_days = bool(self._with(ON_CHANNEL)), bool(self._with(ON_DAY))
        for column in self._columns:
            is_at_the_side = column.index < first_across
            # The corner may name the top's days or channels, although times stand under it.
            if is_at_the_side and column.meaning in ("", "date", "channel", TITLE):
                if not self._with("start") and self._share(column, _is_a_bare_time) > 0.5:
                    column.take_for("start")
            elif is_of_channels and not column.meaning and not column.is_unnamed:
                column.take_for(ON_CHANNEL)
            # In a row of weekdays, 日 is Sunday and not the day of the month.
            elif is_of_days and not is_at_the_side and column.heading.endswith("日"):
                _set_meaning(column, ON_DAY)
            elif self._with(AT_TIME) and column.meaning == "start":
                _set_meaning(column, "channel")

    def _choose_title(self) -> None:
        """Without a title column, 栏目 serves, or else the unknown one whose words vary most."""
        for column in self._with("column"):
            _set_meaning(column, TITLE)
        if self._with(TITLE) or not self._with("start", "actual_start"):
            return
        worded = [column for column in self._with("") if self._share(column, _WORDS.search) > 0.5]
        if worded:
            max(worded, key=lambda column: len(set(self._texts[column]))).take_for(TITLE)
        for column in self._with(""):
            if self._share(column, note_says_cancelled) > 0:
                column.take_for("note")

    def _drop_second_titles(self) -> None:
        """内容 beside 节目名称 only describes the program."""
        titles = self._with(TITLE)
        weaker = [each for each in titles if heading_key(each.heading) in _SECOND_CHOICE_TITLES]
        if len(weaker) < len(titles):
            for column in weaker:
                _set_meaning(column, IGNORE)
        # 素材名称 beside it is what the playout system calls the file.
        titles = self._with(TITLE)
        weaker = [each for each in titles if _TITLES_OF_MATERIAL.match(heading_key(each.heading))]
        if len(weaker) < len(titles):
            for column in weaker:
                column.take_for(IGNORE)

    def _find_actual_start(self) -> None:
        """播出时间 or On-air Time is the actual start, if another column has the planned one."""
        starts = [column for column in self._with("start") if not column.is_guess]
        is_one_list = len(self._with(TITLE)) < 2 and not self._with(*ACROSS)
        if not is_one_list or len(starts) != 2 or self._with("actual_start"):
            return
        planned, aired = sorted(starts, key=standing_of)
        standings = (standing_of(planned), standing_of(aired))
        # 首播时间 may be that of an earlier airing.
        if standings[0] is standings[1] or any("首播" in each.heading for each in starts):
            return
        if standings == (Standing.PLANNED, Standing.ON_AIR):
            _set_meaning(aired, "actual_start")
        elif self._share(planned, _is_a_clock) > 0.5:
            aired.take_for("actual_start")

    def _settle_further_times(self) -> None:
        """Of the columns that are only guessed to hold starts, only the first does."""
        # Tables that stand side by side each have a start.
        if len(self._with(TITLE)) > 1:
            return
        starts = sorted(self._with("start"), key=lambda column: column.is_guess)
        for column in starts[1:]:
            # 时间(时) and 时间(分) are the halves of one time.
            if column.is_guess and self._share(column, has_clock) > 0.5:
                pairs = list(zip(self._texts[starts[0]], self._texts[column], strict=False))
                later = sum(1 for start, other in pairs if _digits(other) > _digits(start))
                meaning = "end" if later * 2 > len(pairs) else "length"
                column.take_for(IGNORE if self._with(meaning) else meaning)

    def _prefer_what_aired(self) -> None:
        """A log may give the planned date, end and length beside the actual ones."""
        for meaning in ("date", "end", "length"):
            rivals = self._with(meaning)
            filled = [column for column in rivals if self._texts[column]] or rivals
            best = max(map(standing_of, filled), default=Standing.UNSTATED)
            for column in rivals:
                # The sample may lack what later rows have, so passing over the better is a guess.
                if standing_of(column) > best:
                    column.take_for(IGNORE)
                elif standing_of(column) < best:
                    _set_meaning(column, IGNORE)
        # An end goes before a length, so a planned one must not stand beside what is actual.
        lengths = map(standing_of, self._with("length"))
        if self._with("actual_start") or Standing.ACTUAL in lengths:
            for column in self._with("end"):
                if standing_of(column) is Standing.PLANNED:
                    _set_meaning(column, IGNORE)

    def _settle_house_numbers(self) -> None:
        """Keep one column of house numbers. A matrix's row has many items, so it keeps none."""
        if not self._with("house_number"):
            self._find_rundown_numbers()
        columns = self._with("house_number")
        if self._with(*ACROSS):
            for column in columns:
                _set_meaning(column, IGNORE)
        elif len(columns) > 1 and len(self._with(TITLE)) < 2:
            best = best_house_numbers([each for each in columns if self._texts[each]] or columns)
            for column in columns:
                if column is not best:
                    column.take_for(IGNORE)

    def _find_rundown_numbers(self) -> None:
        """串联单号 mostly numbers the whole rundown, or else only counts its lines."""
        for column in self._columns:
            texts = self._texts[column]
            if heading_key(column.heading) != "串联单号" or len(texts) < 2:
                continue
            counts_lines = all(text.isdecimal() and len(text) < 5 for text in texts)
            if len(set(texts)) > 0.8 * len(texts) and not counts_lines:
                column.take_for("house_number")


def _set_meaning(column: Column, meaning: str) -> None:
    if not column.is_chosen:
        column.meaning = meaning
        column.is_guess = column.is_guess and bool(meaning)


def _digits(text: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d{1,4}", text)]


def _is_a_clock(text: str) -> bool:
    return has_clock(text) and is_time(text)


def _is_a_tick(text: str) -> bool:
    return _is_a_yes_or_no(text) or text in ("已播", "未播")


def _is_a_yes_or_no(text: str) -> bool:
    return bool(re.fullmatch("[√✓✔☑×✗是否yn]|yes|no|true|false", fold(text)))


def _is_a_bare_time(text: str) -> bool:
    return is_time(text) and len(text) > 2 and not _is_a_day(text)


def _is_a_day(text: str) -> bool:
    # 9.30 could be a time as well.
    is_number = re.fullmatch(r"\d{1,2}\.\d{1,2}", text)
    return names_only_days(text) and not is_number and not has_clock(text)


def _is_length_in_words(text: str) -> bool:
    return bool(re.search(r"\d ?(?:分|秒|['′]|min)", fold(text))) and looks_like_a_length(text)
