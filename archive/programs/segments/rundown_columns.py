"""What the columns of a rundown (串联单) mean, by their headings or else by their cells."""

import re
from collections.abc import Sequence
from itertools import pairwise

from archive.notation.folding import fold
from archive.tables.cells import Row
from archive.tables.choices import heading_key
from archive.tables.layout.columns import (
    TITLE,
    Column,
    Evidence,
    Meaning,
    Vocabulary,
    share_of,
)
from archive.tables.values.lengths import looks_like_a_length

SERIAL = "serial"
# What follows from the lengths, and so need not be read.
RUNNING_TOTAL = "total"
# A column of people whose heading is their role.
CREW = "crew"
# What a time means where a heading might stand: that its row is a story.
_VALUE = "value"

_HEADINGS = {
    SERIAL: "序号 序 条号 条次 顺序 no no. # 序次 项次",
    TITLE: "标题 题目 题名 新闻标题 稿件标题 稿件名称 节目名称 节目标题 名称 条目 片名 "
    "新闻题目 稿名 节目 曲目 曲名 歌名 title slug headline story item",
    "length": "时长 长度 实长 片长 实际时长 计划时长 预计时长 节目时长 节目长度 单条时长 用时 "
    "总时长 总长 分 分钟 length duration dur",
    "start": "开始 开始时间 起始时间 入点 起点 起始点 时码 时间码 播出时间 start in timecode",
    "end": "结束 结束时间 出点 终点 止点 end out",
    RUNNING_TOTAL: "累计 累计时长 累计时间 累计长度 累加 cume backtime",
    "reporters": "记者 采编 采访 作者 采写 记者姓名 文字记者 采制 reporter reporters",
    CREW: "摄像 编辑 通讯员 主持 主持人 播音 播音员 主播 配音 责编 责任编辑 编导 撰稿 摄影 出镜 "
    "表演 表演者 演唱 演唱者 演员 演奏 作词 作曲 编曲 指挥",
    "place": "地点 拍摄地点 地区 发生地 place location",
    "keywords": "关键词 关键字 主题词 标签 keywords",
    "descriptions": "内容 内容描述 摘要 导语 提要 简介 内容简介 内容提要 主要内容 "
    "description summary",
    "materials": "形式 类型 体裁 形态 播出形式 稿件类型 节目形式 format type",
    "date": "日期 拍摄日期 采访日期 事件日期 date",
    "natural_sound": "同期声 现场同期声",
    "notes": "备注 说明 notes remarks",
}
_MEANINGS = {word: meaning for meaning, words in _HEADINGS.items() for word in words.split()}
# By itself, this heading stands over lengths in one rundown and over starts in the next.
_TIME = ("时间", "time")
_NAMES = re.compile(r"(?:[\u3400-\u9fff·]{1,4}[\s、,;/]*){1,4}")
_MOST = 0.7


class RundownVocabulary(Vocabulary):
    """The headings of a rundown."""

    def known_meaning(self, heading: str) -> Meaning | None:
        """A heading that only ends in a known word, such as 本台记者, gives a guess."""
        key = heading_key(heading)
        if key in _MEANINGS:
            return Meaning(_MEANINGS[key])
        if _is_a_time(heading):
            return Meaning(_VALUE, is_guess=True)
        if key in _TIME:
            return Meaning("time")
        if re.fullmatch("记者[/、和及]?(?:通讯员|摄像|编辑)", key):
            return Meaning("reporters", is_guess=True)
        for word in ("标题", "时长", "长度", "记者"):
            if key.endswith(word) and len(key) <= 2 * len(word) + 1:
                is_a_sum = "累" in key
                return Meaning(RUNNING_TOTAL if is_a_sum else _MEANINGS[word], is_guess=True)
        return None

    def is_header(self, meanings: Sequence[Meaning | None]) -> bool:
        """Two different headings suffice, if they are at least a third of the row."""
        known = {meaning.name for meaning in meanings if meaning}
        return _VALUE not in known and len(known) >= 2 and 3 * len(known) >= len(meanings)

    def settle(self, columns: Sequence[Column], rows: Sequence[Row]) -> None:
        """Guess from the cells what the headings leave open."""
        texts = {column: [row.cell(column.index).line for row in rows] for column in columns}
        texts = {column: [text for text in own if text] for column, own in texts.items()}
        for column, own in texts.items():
            if column.meaning == "time" or (column.is_unnamed and _are_times(own)):
                column.take_for(_meaning_of_times(own, columns))
            elif column.meaning == "length" and _adds_up(column, own, columns):
                column.take_for(RUNNING_TOTAL)
            elif column.is_unnamed and _counts_up(own):
                column.take_for(SERIAL)

        if not _has(columns, TITLE):
            # 内容 is the title where nothing else is.
            open_columns = [each for each in columns if each.meaning in ("", "descriptions")]
            if open_columns:
                max(open_columns, key=lambda each: len("".join(texts[each]))).take_for(TITLE)
        after_title = False
        for column, own in texts.items():
            may_be_names = after_title and column.is_unnamed and not column.meaning
            if may_be_names and not _has(columns, "reporters") and _are_names(own):
                column.take_for("reporters")
            after_title = after_title or column.meaning == TITLE

    def is_readable(self, columns: Sequence[Column]) -> bool:
        """A title is all that a story needs. But a first story must not be taken for the header."""
        headings = [self.meaning_of(each.heading) for each in columns if not each.is_unnamed]
        known = {meaning.name for meaning in headings if meaning}
        is_a_header = _VALUE not in known and (len(known) > 1 or bool(known & {TITLE, "length"}))
        return _has(columns, TITLE) and (is_a_header or not headings)

    def evidence(self, meaning: str, text: str) -> Evidence:
        """A total has a length too, but no number and no reporter."""
        if meaning == SERIAL:
            return Evidence.IDENTITY if text.strip().isdecimal() else Evidence.NONE
        if meaning in ("length", "start"):
            return Evidence.VALUE if re.search(r"\d", text) else Evidence.NONE
        is_other = meaning in ("reporters", CREW, "place", "materials")
        return Evidence.VALUE if is_other else Evidence.NONE

    def is_caption(self, text: str) -> bool:
        """Return whether the text names a rundown, as the line above a header does."""
        return bool(re.search("串联单|串连单|播出单|rundown", fold(text)))


def _has(columns: Sequence[Column], meaning: str) -> bool:
    return any(column.meaning == meaning for column in columns)


def _are_times(texts: Sequence[str]) -> bool:
    return share_of(texts, _is_a_time) >= _MOST


def _is_a_time(text: str) -> bool:
    return looks_like_a_length(text) and not text.isdecimal()


def _are_names(texts: Sequence[str]) -> bool:
    is_varied = 2 * len(set(texts)) > len(texts) or len(set(texts)) > 3
    return is_varied and share_of(texts, lambda text: _NAMES.fullmatch(fold(text))) >= _MOST


def _counts_up(texts: Sequence[str]) -> bool:
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 4]
    steps = range(numbers[0], numbers[0] + len(numbers)) if numbers else []
    return len(numbers) >= _MOST * len(texts) and bool(numbers) and numbers == list(steps)


def _only_rise(texts: Sequence[str]) -> bool:
    keys = [[int(number) for number in re.findall(r"\d{1,6}", text)] for text in texts]
    return all(earlier < later for earlier, later in pairwise(keys))


def _adds_up(column: Column, texts: Sequence[str], columns: Sequence[Column]) -> bool:
    """Beside one other length, 总时长 may be the running total."""
    lengths = [each for each in columns if each.meaning == "length"]
    return "总" in column.heading and len(lengths) == 2 and _only_rise(texts)


def _meaning_of_times(texts: Sequence[str], columns: Sequence[Column]) -> str:
    """Starts only ever rise, and lengths go up and down."""
    begins_at_zero = bool(texts) and not re.search("[1-9]", texts[0])
    are_starts = _only_rise(texts) and (begins_at_zero or len(texts) > 3)
    if not are_starts and not _has(columns, "length"):
        return "length"
    return "end" if _has(columns, "start") else "start"
