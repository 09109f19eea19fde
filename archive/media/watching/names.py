"""What a file's name and its folders say about a program, before the catalog is asked."""

import re
import unicodedata
from itertools import combinations
from pathlib import PurePosixPath
from typing import NamedTuple

from archive.media.files.episode_matching import GENERIC_NAME
from archive.notation.folding import fold
from archive.notation.listed_titles import TitleReading, readings_of, without_remarks
from archive.notation.mentioned_dates import mentioned_dates
from archive.notation.pinyin import has_hanzi
from archive.programs.models.search import title_key

# As many as in 渡口/第二季/03.mp4.
_MOST_NAMES_JOINED = 3
_DISC_FOLDERS = ("mpegav", "mpeg2", "video_ts")
# These say how a file was made, and nothing about which program it is.
_TECHNICAL = re.compile(
    r"(?<![a-z\d])(?:(?:480|576|720|1080|2160)[pi](?:\d\d)?|\d{3,4}x\d{3,4}|[hx]\.?26[45]|hevc|v\d"
    r"|mpeg-?[24]|prores|xdcam|dvcpro\d*|imx\d\d|\d+(?:fps|mbps))(?![a-z\d])",
    re.IGNORECASE,
)
_EMPTY_BRACKETS = re.compile(r"[(\[【] *[)\]】]")
_EDGES = " .-_"
# What is left of a name that has no title, once these are taken out, is nothing.
_NO_TITLE = re.compile(
    r"[\W\d_]|第[\d零一二三四五六七八九十百]+[集期回话季]|\b(?:s\d+)?(?:ep?|s)\d+"
)
_MARKED_EPISODE = re.compile(r"(?<![a-z])(?:episode|ep?) ?\d|\(\d+\)")
_DAY_KEY_LENGTH = len("YYYY-MM-DD")


class Description(NamedTuple):
    """What a new record can start with. ``day`` is like 2026-12-24, or else empty."""

    title: str
    episode: int | None = None
    season: int | None = None
    day: str = ""


def phrases_of(path: PurePosixPath) -> list[str]:
    """Return the file's name alone, and then with one and with two of its folders before it.

    >>> phrases_of(PurePosixPath("渡口/03_1080i.mp4"))
    ['03', '渡口 03']
    """
    names = [path.stem, *reversed(path.parent.parts)]
    telling = [tidied for name in names if not _is_generic(name) and (tidied := _tidied(name))]
    counts = range(1, min(len(telling), _MOST_NAMES_JOINED) + 1)
    return [" ".join(reversed(telling[:count])) for count in counts]


def split_day(text: str) -> tuple[str, str]:
    """Return the folded text without the one full date that it names, and that date or ""."""
    folded = fold(text)
    days = [each for each in mentioned_dates(folded) if len(each.key) == _DAY_KEY_LENGTH]
    if len(days) != 1:
        return folded, ""
    (day,) = days
    rest = f"{folded[: day.start].rstrip(_EDGES)} {folded[day.end :].lstrip(_EDGES)}"
    return _EMPTY_BRACKETS.sub("", rest).strip(_EDGES), day.key


def has_title(text: str) -> bool:
    """Return whether the text holds more than numbers, dates and episodes."""
    rest, _day = split_day(text)
    return bool(_NO_TITLE.sub("", rest))


def describe(path: PurePosixPath) -> Description:
    """Return the title, episode and date in the name. A folder gives the title that it lacks."""
    phrase = next(filter(has_title, phrases_of(path)), "")
    if not phrase:
        return Description(path.stem.strip() or path.name, day=split_day(path.stem)[1])
    rest, day = split_day(phrase)
    # A day and a number more likely mean a part of that day's program than an episode.
    numbered = [
        each for each in readings_of(rest) if _is_an_episode(each, rest, is_dated=bool(day))
    ]
    if not numbered:
        return Description(_as_written(without_remarks(rest) or rest, phrase), day=day)
    reading = min(numbered, key=lambda each: len(each.title))
    return Description(_as_written(reading.title, phrase), reading.episodes[0], reading.season, day)


def _is_an_episode(reading: TitleReading, text: str, *, is_dated: bool) -> bool:
    if reading.is_guess or len(reading.episodes) != 1 or not has_title(reading.title):
        return False
    if _MARKED_EPISODE.search(text) or re.search("第.+[集期回话]", text):
        return True
    # A camera counts its files, as in MVI_0012, and 春晚2026 names a year.
    is_a_year = re.search(r"(?:19|20)\d\d$", text)
    is_a_range = re.search(r"\d[-~、,&+]\d+$", text)
    return has_hanzi(reading.title) and not (is_dated or is_a_year or is_a_range)


def _as_written(folded: str, phrase: str) -> str:
    """Return the stretch of the phrase that folds to this, with its own capitals and characters."""
    key = title_key(folded)
    for start, end in combinations(range(len(phrase) + 1), 2):
        if title_key(phrase[start:end]) == key:
            return phrase[start:end].strip()
    return phrase


def _is_generic(name: str) -> bool:
    return bool(GENERIC_NAME.fullmatch(fold(name))) or name.lower() in _DISC_FOLDERS


def _tidied(name: str) -> str:
    spaced = unicodedata.normalize("NFKC", name).replace("_", " ")
    plain = _EMPTY_BRACKETS.sub("", _TECHNICAL.sub("", spaced))
    return " ".join(plain.split()).strip(_EDGES)
