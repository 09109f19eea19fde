"""From what was seen to what is worth keeping: whole lines, without repeats, logos or clocks."""

import re
from collections import defaultdict
from collections.abc import Iterable
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from archive.notation.pinyin import has_hanzi
from archive.notation.search_words import letters_of

# A line that lasts longer is reported in pieces, so a reading can resume a little before its end.
LONGEST_SIGHTING_SECONDS = 15

_LEAST_CONFIDENCE = 0.75
# Texture is now and then read as a character or a few letters.
_LEAST_CONFIDENCE_IF_SHORT = 0.93
_LONGEST_FLICKER_SECONDS = 0.45
_LONGEST_REVEAL_SECONDS = 1.0
_TOGETHER_SECONDS = 0.45
_LONGEST_LOGO = 8
_SECONDS_THAT_MAKE_A_LOGO = 600
_CLOCK = re.compile(
    r"(?:北京时间|[上下]午|(?:星期|周)[一二三四五六日天]|\d{4}[-/.年]\d\d?[-/.月]\d\d?日?|\d\d?月\d\d?日|\s)*"
    r"\d\d?\s?[:：.]\s?\d\d(?:\s?[:：;.]\s?\d\d){0,2}\s*(?:(?:星期|周).|[AP]M)?"
)


class Box(NamedTuple):
    """Where a line lies, in shares of the picture's width and height."""

    left: float
    top: float
    right: float
    bottom: float

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def is_centred(self) -> bool:
        return abs(self.left + self.right - 1) < 0.08

    def shares_row_with(self, other: "Box") -> bool:
        shared = min(self.bottom, other.bottom) - max(self.top, other.top)
        return shared > 0.5 * max(self.height, other.height)

    def gap_to(self, other: "Box") -> float:
        """Return the space between the two along a row. It is negative if they overlap."""
        return max(self.left, other.left) - min(self.right, other.right)

    def shares_place_with(self, other: "Box") -> bool:
        narrower = min(self.right - self.left, other.right - other.left)
        return self.shares_row_with(other) and self.gap_to(other) < -narrower / 2

    def around(self, other: "Box") -> "Box":
        """Return the smallest box that holds both."""
        return Box(
            min(self.left, other.left),
            min(self.top, other.top),
            max(self.right, other.right),
            max(self.bottom, other.bottom),
        )


class Sighting(NamedTuple):
    """A line of text that stood still from ``start`` to ``end``, in seconds."""

    start: float
    end: float
    text: str
    confidence: float
    box: Box
    is_on_strap: bool = False

    @classmethod
    def from_json(cls, stored: list[Any]) -> "Sighting":
        sighting = cls(*stored)
        return sighting._replace(box=Box(*sighting.box))

    @property
    def seconds(self) -> float:
        return self.end - self.start

    def is_timed_like(self, other: "Sighting") -> bool:
        """Return whether the two come and go together."""
        return max(abs(self.start - other.start), abs(self.end - other.end)) < _TOGETHER_SECONDS


class Sorted(NamedTuple):
    """The lines to keep, the logos' texts, and how many lines were too unclear to be read."""

    lines: list[Sighting]
    logos: list[str]
    unclear_count: int


def sort_sightings(sightings: Iterable[Sighting], file_seconds: float) -> Sorted:
    """Return each line once, in order of time and then from the top down."""
    written = [each for each in sightings if letters_of(each.text) and each.seconds > 0]
    timeless = [each for each in written if not _CLOCK.fullmatch(each.text)]
    clear = [each for each in timeless if _is_clear(each)]
    lines = _without_repeats(sorted(clear))
    logos = _logos_among(lines, file_seconds)
    kept = _with_rows_joined([line for line in lines if line not in logos])
    logo_texts = list(dict.fromkeys(line.text for line in lines if line in logos))
    return Sorted(_in_reading_order(kept), logo_texts, len(timeless) - len(clear))


def _is_clear(sighting: Sighting) -> bool:
    letters = letters_of(sighting.text)
    if not has_hanzi(letters) and len(letters) < 2:
        return False
    is_short = len(letters) < (2 if has_hanzi(letters) else 4)
    return sighting.confidence >= (_LEAST_CONFIDENCE_IF_SHORT if is_short else _LEAST_CONFIDENCE)


def likeness_of(text: str, other: str) -> float:
    """Return how alike two readings are, from 0 to 1, whatever their spaces and punctuation."""
    return SequenceMatcher(None, letters_of(text), letters_of(other), autojunk=False).ratio()


# Repeats.


def _without_repeats(sightings: list[Sighting]) -> list[Sighting]:
    """Join the sightings of each line. A cut behind it, or a resumed reading, gives several."""
    lines: list[Sighting] = []
    open_places: list[int] = []
    for sighting in sightings:
        ended_by = sighting.start - _LONGEST_FLICKER_SECONDS
        open_places = [place for place in open_places if lines[place].end >= ended_by]
        for place in open_places:
            if joined := _as_one_line(lines[place], sighting):
                lines[place] = joined
                break
        else:
            open_places.append(len(lines))
            lines.append(sighting)
    return lines


def _as_one_line(earlier: Sighting, later: Sighting) -> Sighting | None:
    """Return the two as one, or ``None`` if they are different lines."""
    if not earlier.box.shares_place_with(later.box):
        return None
    first, second = letters_of(earlier.text), letters_of(later.text)
    is_revealed = earlier.seconds < _LONGEST_REVEAL_SECONDS and first != second and first in second
    is_simultaneous = earlier.end - later.start > min(earlier.seconds, later.seconds) / 2
    # Subtitles that follow each other may truly differ in one character, if both are clear.
    is_doubtful = min(earlier.confidence, later.confidence) < _LEAST_CONFIDENCE_IF_SHORT
    is_misread = is_doubtful and likeness_of(first, second) >= 0.7
    if is_revealed:
        best = later
    elif first == second or is_simultaneous or is_misread:
        best = max(earlier, later, key=lambda each: each.confidence * len(letters_of(each.text)))
    else:
        return None
    return best._replace(start=earlier.start, end=max(earlier.end, later.end))


# Logos.


def _logos_among(lines: list[Sighting], file_seconds: float) -> set[Sighting]:
    """Return the lines that stay in one place, or keep coming back to it, as only a logo does."""
    by_place: dict[tuple[int, int], list[list[Sighting]]] = defaultdict(list)
    logos = {line for line in lines if line.seconds > _SECONDS_THAT_MAKE_A_LOGO}
    for line in lines:
        if _looks_like_a_logo(line, file_seconds):
            alike = by_place[round(line.box.left + line.box.right), round(line.box.top * 2)]
            _group_of(line, alike).append(line)
    for groups in by_place.values():
        for showings in groups:
            seconds = sum(line.seconds for line in showings)
            least_share = 0.3 if len(showings) >= 3 else 0.8
            if seconds >= min(least_share * file_seconds, _SECONDS_THAT_MAKE_A_LOGO):
                logos.update(showings)
    return logos


def _looks_like_a_logo(line: Sighting, file_seconds: float) -> bool:
    letters = letters_of(line.text)
    is_short = not has_hanzi(letters) or len(letters) <= _LONGEST_LOGO
    is_at_a_side = line.box.right < 0.35 or line.box.left > 0.65
    is_watermark = line.seconds >= max(60, 0.9 * file_seconds)
    return line.box.left > 0.65 or (is_short and (is_at_a_side or is_watermark))


def _group_of(line: Sighting, groups: list[list[Sighting]]) -> list[Sighting]:
    """Return the earlier showings of this line, as a list that is among the groups."""
    for showings in groups:
        first = showings[0]
        if first.box.shares_place_with(line.box) and likeness_of(first.text, line.text) >= 0.6:
            return showings
    groups.append([])
    return groups[-1]


# Rows.


def _with_rows_joined(lines: list[Sighting]) -> list[Sighting]:
    """Join the parts of a line that has a wide space in it, as subtitles have for a comma."""
    joined: list[Sighting] = []
    for together in _beginning_together(lines):
        rows: list[Sighting] = []
        for part in sorted(together, key=lambda each: each.box.left):
            before = next((row for row in rows if _continues(row, part)), None)
            if before is None:
                rows.append(part)
            else:
                text, box = f"{before.text} {part.text}", before.box.around(part.box)
                rows[rows.index(before)] = before._replace(text=text, box=box)
        joined += rows
    return joined


def _continues(row: Sighting, part: Sighting) -> bool:
    is_near = row.box.gap_to(part.box) < 2 * min(row.box.height, 0.1)
    return row.is_timed_like(part) and row.box.shares_row_with(part.box) and is_near


def _in_reading_order(lines: list[Sighting]) -> list[Sighting]:
    ordered = []
    for together in _beginning_together(sorted(lines)):
        for line in sorted(together, key=lambda each: each.box.top):
            ordered.append(line._replace(start=together[0].start))
    return ordered


def _beginning_together(lines: list[Sighting]) -> list[list[Sighting]]:
    """Return the lines, which are in order of time, in groups that begin within one sample."""
    groups: list[list[Sighting]] = []
    for line in lines:
        if groups and line.start - groups[-1][0].start < 0.25:
            groups[-1].append(line)
        else:
            groups.append([line])
    return groups
