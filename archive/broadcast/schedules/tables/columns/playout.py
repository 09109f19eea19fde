"""The columns of a playout log, which says most things twice: as planned, and as it aired."""

import re
from collections.abc import Sequence
from enum import IntEnum

from archive.notation.folding import fold, name_key
from archive.tables.choices import heading_key
from archive.tables.layout.columns import Column


class Standing(IntEnum):
    """How near a column's heading says that it is to what went on air."""

    # The length of the file or tape, however much of it was played.
    MATERIAL = 0
    PLANNED = 1
    UNSTATED = 2
    # 播出时长 and On-air Time, which a plan may have as well.
    ON_AIR = 3
    ACTUAL = 4


_QUALIFIERS = {
    Standing.ACTUAL: "实际|实播|actual|act|asrun|real",
    Standing.PLANNED: "计划|预定|预计|原定|预播|编单|"
    "scheduled?|sched|sch|planned|plan|estimated|expected",
    Standing.ON_AIR: "播出|播放|开播|onair|aired|air|played|tx",
    Standing.MATERIAL: "素材|文件|material|media|clip|file",
}
_QUANTITIES = {
    "start": "(?:播出|播放|开始|开播|起始)?时[间刻]|开始|开播|(?:onair|air|start)(?:date)?time|"
    "(?:date)?time|start(?:tc)?|onair",
    "end": "(?:结束|终止)(?:时[间刻])?|(?:end|stop|offair)(?:time|tc)?",
    "length": "(?:播出|播放)?(?:时长|长度)|(?:onair)?(?:duration|dur|length|len)",
}
_PLACE_IN_MATERIAL = re.compile(
    r"(?:素材|material|media|clip)?(?:[se]om(?:tc|time|timecode)?|"
    r"(?:tc|timecode|mark)(?:in|out|start|end)|(?:in|out|start|end)(?:tc|timecode|point))|"
    r"(?:素材|磁带|文件)(?:起点|止点|终点|(?:开始|起始|结束)(?:时间)?)|"
    r"(?:起始?|开始|终?止|结束|[入出]点)时?码"
)
_IN_OR_OUT_POINT = re.compile("入点|(?<!播)出点|^in$|^out$")
# The best comes first: a tape may hold several programs, and a program several materials.
_HOUSE_NUMBER_WORDS = ("house|播出编", "素材|material|media|clip", "节目|program", "带|tape")


def qualified_meaning(heading: str) -> str:
    """Return the meaning of a heading such as 实际时长 or Sched Start, or "" for any other."""
    standing, quantity = _parts_of(heading)
    if quantity == "start" and standing is Standing.ACTUAL:
        return "actual_start"
    # Where a material starts and ends is no time of day.
    return "" if standing is Standing.MATERIAL and quantity != "length" else quantity


def standing_of(column: Column) -> Standing:
    """Return whether the column's heading speaks of the plan, or of what aired."""
    standing, quantity = _parts_of(column.heading)
    if quantity:
        return standing
    if re.search("实|actual|asrun", name_key(column.heading)):
        return Standing.ACTUAL
    is_planned = re.search("计划|预定|原定|sched|plan", name_key(column.heading))
    return Standing.PLANNED if is_planned else Standing.UNSTATED


def names_a_place_in_material(heading: str) -> bool:
    """Return whether the heading is one such as SOM or TC Out, whose timecodes are no airtimes."""
    return bool(_PLACE_IN_MATERIAL.fullmatch(heading_key(heading)))


def names_an_in_or_out_point(heading: str) -> bool:
    """Return whether the heading is like 入点 or Out, which a typed schedule may use for times."""
    return bool(_IN_OR_OUT_POINT.search(heading_key(heading)))


def best_house_numbers(columns: Sequence[Column]) -> Column:
    """Return which of several columns of house numbers names the aired item most exactly."""

    def rank(column: Column) -> tuple[bool, bool, int]:
        key = heading_key(column.heading)
        places = (n for n, words in enumerate(_HOUSE_NUMBER_WORDS) if re.search(words, key))
        return not column.is_chosen, column.is_guess, next(places, len(_HOUSE_NUMBER_WORDS))

    return min(columns, key=rank)


def _parts_of(heading: str) -> tuple[Standing, str]:
    """Brackets may hold the qualifier, as in 时长(实际), or only a unit."""
    for key in (re.sub(r"[\W_]", "", fold(heading)), heading_key(heading)):
        for standing, qualifier in _QUALIFIERS.items():
            for name, quantity in _QUANTITIES.items():
                either_way = f"(?:{qualifier})(?:{quantity})|(?:{quantity})(?:{qualifier})"
                if re.fullmatch(either_way, key):
                    return standing, name
    return Standing.UNSTATED, ""
