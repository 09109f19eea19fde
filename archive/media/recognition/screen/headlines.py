"""Telling a bulletin's headlines from its subtitles and name straps.

A headline is a phrase in the lower half that stays for a while. Subtitles stand there too, but
they are centred, brief, or follow closely on each other.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from archive.media.recognition.screen.sightings import Sighting, likeness_of
from archive.notation.pinyin import has_hanzi
from archive.notation.search_words import letters_of

_FEWEST_CHARACTERS = 4
_SHORTEST_SECONDS = 2.5
# Few subtitles last longer than the first, and hardly any longer than the second.
_USUAL_SUBTITLE_SECONDS = 3.5
_LONGEST_SUBTITLE_SECONDS = 7.5
_PAUSE_IN_SPEECH_SECONDS = 1.0
# So many lines before and after one are its neighbours.
_NEIGHBOURS = 8
_ROLES = (
    "记者|主持人?|主播|通讯员|编辑|摄像|评论员|发言人|负责人|书记|主任|主席|经理|教授|研究员|专家|工程师|"
    "医生|医师|教师|学生|民警|市民|村民|居民|游客|观众|[局处科厅部院校厂所站队县市镇乡村会社馆团事]长"
)
_NAME_STRAP = re.compile(
    rf".*(?:{_ROLES})[\s:：]*.{{2,3}}|.{{2,4}}[\s:：].*(?:{_ROLES})|(?:本台)?记者[\s:：].*|本台记者.*"
)


class Story(NamedTuple):
    """A stretch of a bulletin, in seconds, and its headline."""

    start: float
    end: float
    headline: str


def stories_in(lines: Sequence[Sighting], file_seconds: float) -> list[Story]:
    """Return a story from each headline to the next. The lines are in reading order."""
    headlines: list[Sighting] = []
    for position, line in enumerate(lines):
        around = [
            *lines[max(0, position - _NEIGHBOURS) : position],
            *lines[position + 1 :][:_NEIGHBOURS],
        ]
        if not _is_headline(line, around):
            continue
        if not headlines:
            headlines.append(line)
        elif headlines[-1].is_timed_like(line):
            headlines[-1] = headlines[-1]._replace(text=f"{headlines[-1].text} {line.text}")
        elif not _belongs_to(line, headlines[-1]):
            headlines.append(line)
    ends = [*(headline.start for headline in headlines[1:]), file_seconds]
    return [Story(each.start, end, each.text) for each, end in zip(headlines, ends, strict=False)]


def _belongs_to(line: Sighting, headline: Sighting) -> bool:
    """Return whether the line is that headline shown again, or stands beside it."""
    is_again = letters_of(line.text) in letters_of(headline.text)
    is_beside = line.start < headline.end - _PAUSE_IN_SPEECH_SECONDS
    return is_again or is_beside or likeness_of(line.text, headline.text) > 0.9


def _is_headline(line: Sighting, around: Sequence[Sighting]) -> bool:
    is_phrase = has_hanzi(line.text) and len(letters_of(line.text)) >= _FEWEST_CHARACTERS
    is_placed = line.box.top > 0.55 and line.box.left < 0.5
    if not is_phrase or not is_placed or line.seconds < _SHORTEST_SECONDS:
        return False
    if _is_name_strap(line, around):
        return False
    if line.seconds > _LONGEST_SUBTITLE_SECONDS:
        return True
    in_its_row = [other for other in around if other.box.shares_row_with(line.box)]
    if any(_is_speech_beside(other, line) for other in in_its_row):
        return False
    has_subtitles_below = any(_is_subtitle_below(other, line) for other in around)
    is_in_centred_row = all(each.box.is_centred for each in [line, *in_its_row])
    return line.is_on_strap or has_subtitles_below or not is_in_centred_row


def _is_name_strap(line: Sighting, around: Sequence[Sighting]) -> bool:
    """Return whether it names a person with their post, or is the post beside a name."""
    if _NAME_STRAP.fullmatch(line.text):
        return True
    has_name = any(line.is_timed_like(other) and len(other.text) <= 3 for other in around)
    return has_name and bool(re.search(_ROLES, line.text))


def _is_speech_beside(other: Sighting, line: Sighting) -> bool:
    pause = max(other.start - line.end, line.start - other.end)
    is_brief = other.seconds < min(_USUAL_SUBTITLE_SECONDS, line.seconds - 0.5)
    return is_brief and 0 <= round(pause, 1) < _PAUSE_IN_SPEECH_SECONDS


def _is_subtitle_below(other: Sighting, line: Sighting) -> bool:
    is_during = line.start < other.end and other.start < line.end
    is_below = other.box.top > line.box.top + line.box.height / 2
    return is_during and is_below and other.seconds < line.seconds - 0.5
