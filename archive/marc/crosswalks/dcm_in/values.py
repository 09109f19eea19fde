"""From DCM: how its values are spelled, which is the same at every level."""

import re
from typing import NamedTuple

from archive.marc.crosswalks.dcm_in.items import Unit
from archive.notation.lengths import FRAME_RATE, Length, parse_length
from archive.notation.messages import attempt
from archive.notation.name_lists import close_up_names

_FRAMES = re.compile(r"(\d{1,8})(?:\.0+)?")
_BETWEEN_KEYWORDS = re.compile(r"[\s;；、，,]+")
_BETWEEN_NAMES = re.compile("[;；、]")
_HANZI = "[\u3400-\u9fff·•]"
# Spaces and commas also stand within a name: "John Smith", "Smith, John", and a padded 王 伟.
_LIST_OF_CHINESE_NAMES = re.compile(f"{_HANZI}{{2,}}(?:[ ,，]+{_HANZI}{{2,}})+")


class Credit(NamedTuple):
    """A person or body, as a unit names it. The ``remarks`` are such as 受访者 总工程师."""

    name: str
    roles: list[str]
    remarks: list[str]
    parallel_names: list[str]
    is_secondary: bool


def frames_in(text: str) -> int | None:
    """Return the frames that a number or a timecode states, or ``None`` if it is neither."""
    if match := _FRAMES.fullmatch(text):
        return int(match[1])
    length = attempt(parse_length, text)
    return round(length.total_seconds * FRAME_RATE) if length else None


def length_of(frames: int) -> Length:
    """Return exactly this many frames as a length.

    >>> str(length_of(751))
    '00:00:30:01'
    """
    seconds, rest = divmod(frames, FRAME_RATE)
    return Length(seconds, rest or None)


def take_keywords(unit: Unit) -> list[str]:
    """Return the unit's keywords one by one, each once."""
    words = _BETWEEN_KEYWORDS.split(" ".join(unit.take("关键词")))
    return [word for word in dict.fromkeys(words) if word]


def split_names(text: str) -> list[str]:
    """Return the names in a value that may list several.

    >>> split_names("示例甲 示例乙、Ada Marsh")
    ['示例甲', '示例乙', 'Ada Marsh']
    """
    names = []
    for piece in _BETWEEN_NAMES.split(text):
        piece = close_up_names(piece.strip())
        names += re.split("[ ,，]+", piece) if _LIST_OF_CHINESE_NAMES.fullmatch(piece) else [piece]
    return [name for name in names if name]


def take_credits(unit: Unit) -> list[Credit]:
    """Return whoever the unit names as responsible, each with what stands beside the name."""
    credits = []
    for item in unit.find("责任者名称", "创建者名称", "其他责任者名称"):
        kind = item.name.removesuffix("名称")
        roles = item.take_beside("责任方式", f"{kind}责任方式")
        remarks = item.take_beside(f"{kind}说明", f"{kind}信息", "其他信息")
        parallel_names = item.take_beside(f"{kind}并列名")
        for name in split_names(item.take()):
            credits.append(Credit(name, roles, remarks, parallel_names, kind == "其他责任者"))
    return credits


def labelled(label: str, text: str) -> str:
    """Return a note such as ``年度：2009``, or ``""`` if there is no text."""
    return f"{label}：{text}" if text else ""
