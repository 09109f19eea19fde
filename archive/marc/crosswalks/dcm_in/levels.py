"""From DCM: the segments, scenes and shots, each as a 968."""

from typing import NamedTuple

from lxml import etree

from archive.marc.crosswalks.conversion import Subfields, first_of, sorted_by_code, subfields_of
from archive.marc.crosswalks.dcm_in.incoming import IncomingDcm
from archive.marc.crosswalks.dcm_in.items import Unit, text_in
from archive.marc.crosswalks.dcm_in.values import (
    frames_in,
    labelled,
    length_of,
    split_names,
    take_credits,
    take_keywords,
)
from archive.marc.crosswalks.times import moment_of
from archive.marc.fields.levels import LEVEL_WORDS, SHOT, join_person
from archive.marc.received import Kept
from archive.notation.lengths import Span
from archive.notation.messages import Message

_CAMERA_CODES = {"景别": "s", "拍摄方式": "m", "拍摄角度": "v"}
_DATES = ("事件发生日期", "拍摄日期")
_NATURAL_SOUND = dict.fromkeys(["1", "true", "是", "有"], "1")
_NATURAL_SOUND |= dict.fromkeys(["0", "false", "否", "无"], "0")
# What is left of these describes the content, so it may go to partners in a note. Of any other
# name that is not known.
_KEPT_AS_NOTES = (
    *("系列题名", "副题名", "并列正题名", "节目形态", "年代描述", "版权所有者名称", "现场同期声"),
    *_CAMERA_CODES,
    *_DATES,
)


class _Frames(NamedTuple):
    """Where a unit lies, counted from the program's start. What is not known is ``None``."""

    start: int | None
    end: int | None

    def overruns(self, outer: "_Frames") -> bool:
        """Return whether it is known to begin before the other, or to end after it."""
        if self.start is None or outer.start is None:
            return False
        is_late = outer.end is not None and (self.end or self.start) > outer.end
        return is_late or self.start < outer.start


def convert_levels(conversion: IncomingDcm) -> None:
    """Add a 968 for each unit below the program, in the file's order."""
    top = conversion.program.element
    frames_by_unit = {top: _Frames(0, conversion.frames or None)}
    overrunning = []
    for element in top.iter("{*}SubUnit"):
        unit = Unit(element)
        title = _take_title(unit)
        frames = frames_by_unit[element] = _take_frames(conversion, unit)
        if frames.overruns(frames_by_unit[_unit_above(element, top)]):
            overrunning.append(title)
        _add_unit(conversion, unit, title, frames)

    if overrunning:
        message = Message(
            "Parts whose times run outside what the file puts them in: %(count)s, first "
            "“%(title)s”. Their times were kept, and here the times decide what lies inside what.",
            count=len(overrunning),
            title=overrunning[0],
        )
        conversion.received.warn(message, "968$d")


def _unit_above(element: etree._Element, top: etree._Element) -> etree._Element:
    return next(element.iterancestors("{*}SubUnit"), top)


def _take_title(unit: Unit) -> str:
    return unit.take_first("正题名", "场景名", "镜头名") or unit.name


def _take_frames(conversion: IncomingDcm, unit: Unit) -> _Frames:
    start = _take_time(conversion, unit, "TrimIn", "入点")
    duration = _take_time(conversion, unit, "Duration", "实长")
    return _Frames(start, start + duration if start is not None and duration else None)


def _take_time(conversion: IncomingDcm, unit: Unit, element: str, item_name: str) -> int | None:
    """Return the frames that the unit's element states, or failing that its item."""
    text = text_in(unit.element, element)
    frames = frames_in(text)
    if text and frames is None:
        message = Message(
            "%(element)s of “%(title)s” is “%(text)s”, which is no number of frames.",
            element=element,
            title=unit.name,
            text=text,
        )
        conversion.received.warn(message, "968$d")
    for item in unit.find(item_name):
        stated = frames_in(item.value)
        # An item that contradicts the element is left to be kept as homeless.
        if stated is not None and frames in (None, stated):
            frames = stated
            item.take()
    return frames


def _add_unit(conversion: IncomingDcm, unit: Unit, title: str, frames: _Frames) -> None:
    level_word = _level_word(conversion, unit)
    subfields = [("a", title), ("l", level_word), *_times(unit, frames)]
    subfields += subfields_of("f", unit.take("内容描述"))
    subfields += subfields_of("k", dict.fromkeys(take_keywords(unit) + unit.take("主题词")))
    subfields.append(("p", "、".join(unit.take("空间范围", "拍摄地点"))))
    subfields.append(("t", _take_date(conversion, unit)))
    subfields += [(code, unit.take_first(name)) for name, code in _CAMERA_CODES.items()]
    subfields.append(("o", _take_natural_sound(unit)))
    subfields += _take_people(unit)
    if unit.name != title:
        subfields.append(("g", labelled("名称", unit.name)))

    for name, text in _take_notes(unit):
        subfields.append(("g", labelled(name, text)))
        conversion.received.homeless.add((Kept.AS_NOTE, f"{level_word}/{name}"))
    conversion.add("968", "  ", sorted_by_code(subfields))
    conversion.keep_untaken(unit, level_word)


def _level_word(conversion: IncomingDcm, unit: Unit) -> str:
    if unit.level in LEVEL_WORDS:
        return LEVEL_WORDS[unit.level or SHOT]
    message = Message("A part of the type “%(type)s” was taken as a shot.", type=unit.type_id)
    conversion.received.warn(message, "968$l")
    return LEVEL_WORDS[SHOT]


def _times(unit: Unit, frames: _Frames) -> Subfields:
    if frames.start is None:
        duration = frames_in(text_in(unit.element, "Duration") or unit.take_first("实长"))
        return [("e", str(length_of(duration)))] if duration else []
    end = length_of(frames.end) if frames.end else None
    return [("d", str(Span(length_of(frames.start), end)))]


def _take_date(conversion: IncomingDcm, unit: Unit) -> str:
    day = conversion.take_day(unit, *_DATES)
    if day and moment_of(day) is None:
        conversion.received.warn(
            Message("The date “%(text)s” was kept as text.", text=day), "968$t"
        )
    return day


def _take_natural_sound(unit: Unit) -> str:
    readable = [item for item in unit.find("现场同期声") if item.value.lower() in _NATURAL_SOUND]
    return first_of([_NATURAL_SOUND[item.take().lower()] for item in readable[:1]])


def _take_people(unit: Unit) -> Subfields:
    subfields = []
    for credit in take_credits(unit):
        subfields += [("n", join_person(credit.name, role)) for role in credit.roles or [""]]
        remarks = "，".join(credit.parallel_names + credit.remarks)
        subfields.append(("g", labelled(credit.name, remarks)))
    for name in split_names("；".join(unit.take("主题人物"))):
        subfields.append(("n", join_person(name, "")))
    return list(dict.fromkeys(subfields))


def _take_notes(unit: Unit) -> list[tuple[str, str]]:
    """Return the name and the text of what describes the unit, but has no subfield of its own."""
    notes = [(item.name, item.take()) for item in unit.find(*_KEPT_AS_NOTES) if not item.is_taken]
    for item in unit.find("分类号"):
        schemes = [f"（{scheme}）" for scheme in item.take_beside("分类法")]
        notes.append((item.name, "".join([item.take(), *schemes])))
    return notes
