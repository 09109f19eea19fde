"""What the outgoing conversions share about segments, scenes and shots (968).

A 968 without any of our own subfields is a shot of the published format, and goes out as that.
"""

from pymarc import Field

from archive.marc.crosswalks.conversion import Conversion
from archive.marc.fields.levels import Extent, level_of, split_person
from archive.notation.lengths import parse_length, parse_span
from archive.notation.messages import attempt

_OUR_CODES = "klmnopstv"
# Notes are part of a Chinese record, so they are Chinese whatever language the pages are in.
_LABELS = {"p": "地点", "t": "日期", "k": "关键词", "s": "景别", "m": "拍摄方式", "v": "拍摄角度"}
_NATURAL_SOUND = {"1": "有同期声", "0": "无同期声"}
_DECIMALS_OF_A_SECOND = 3


def has_our_subfields(field: Field) -> bool:
    """Return whether a 968 says more than the published format can, such as its level."""
    return any(code in _OUR_CODES and value.strip() for code, value in field.subfields)


def extent_of(field: Field) -> Extent:
    """Return a 968's level and times. Without an end, its length gives one."""
    level = level_of(field.get("l", ""))
    span = attempt(parse_span, field.get("d", ""))
    if span is None:
        return Extent(level, None, None)
    if span.end:
        return Extent(
            level, span.start.seconds_beside(span.end), span.end.seconds_beside(span.start)
        )
    start = span.start.total_seconds
    length = attempt(parse_length, field.get("e", ""))
    end = round(start + length.total_seconds, _DECIMALS_OF_A_SECOND) if length else None
    return Extent(level, start, end)


def read_people_in_words(conversion: Conversion, field: Field) -> list[str]:
    """Return each ``$n`` as a statement of responsibility, such as ``记者：示例甲``."""
    people = [split_person(text) for text in conversion.read_values(field, "n")]
    return [f"{role}：{name}" if role else name for name, role in people]


def read_facts_in_words(conversion: Conversion, field: Field) -> list[str]:
    """Return the place, date, keywords, camera work and sound, each such as ``景别：全景``."""
    facts = []
    for code, label in _LABELS.items():
        if text := conversion.read_text(field, code, "、"):
            facts.append(f"{label}：{text}")
    for text in conversion.read_values(field, "o"):
        facts.append(_NATURAL_SOUND.get(text, f"同期声：{text}"))
    return facts
