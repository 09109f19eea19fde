"""Episode numbers: ``12``, ``第12集``, ``第十二集``."""

import re
from collections.abc import Iterable

from archive.notation.numerals import read_numeral, write_numeral
from archive.notation.pinyin import has_hanzi

_NUMBER = re.compile(r"(?<!\d)\d{1,6}(?!\d)|[一二三四五六七八九十][零一二三四五六七八九十百]{0,4}")
_LARGEST_IN_CHINESE = 999
# A bare number is not enough, as in 新闻30, and one of four digits in brackets is a year.
_STATED_EPISODE = re.compile(
    r"第 ?([\d零一二三四五六七八九十百]{1,6}) ?[集期回]|[(（](\d{1,3})[)）]"
)
_APPENDED_EPISODE = re.compile(r" (?:第\d+集|\(\d{1,3}\))$")
_LARGEST_IN_BRACKETS = 999
_SEASON = re.compile(
    r"第 ?[\d一二三四五六七八九十]{1,3} ?季(?!度)|\bseason ?\d{1,2}", re.IGNORECASE
)


def read_ordinal(text: str) -> int | None:
    """Return the first number in the text, such as 12 for ``第十二集``, or ``None``."""
    match = _NUMBER.search(text)
    return read_numeral(match[0]) if match else None


def ordinals_in(text: str) -> list[int]:
    """Return every number in the text but that of a season: 3 for ``第二季 第3集``."""
    _season, rest = split_season(text)
    return [read_numeral(number) for number in _NUMBER.findall(rest)]


def stated_episode(title: str) -> int | None:
    """Return the episode that a title plainly names, as ``长河(26)`` and ``长河 第26集`` do."""
    match = _STATED_EPISODE.search(title)
    return read_ordinal(match[1] or match[2]) if match else None


def renumbered(title: str, episode: int | None) -> str:
    """Return a title that plainly names an episode with this one instead, or with none.

    >>> renumbered("长河(26)重播", 31), renumbered("长河 第九集", None)
    ('长河(31)重播', '长河 ')
    """
    match = _STATED_EPISODE.search(title)
    if not match:
        return title
    start, end = match.span(match.lastindex or 0) if episode else match.span()
    return f"{title[:start]}{episode or ''}{title[end:]}"


def with_episode(title: str, episode: int | None) -> str:
    """Return the title with the episode behind it, unless there is none or it is named already.

    >>> with_episode("长河", 26), with_episode("Tides", 26)
    ('长河 第26集', 'Tides (26)')
    """
    if not episode or stated_episode(title) == episode:
        return title
    if has_hanzi(title) or episode > _LARGEST_IN_BRACKETS:
        return f"{title} 第{episode}集"
    return f"{title} ({episode})"


def split_episode(title: str) -> tuple[str, int | None]:
    """Return the title without what ``with_episode`` adds, and the episode that it names."""
    appended = _APPENDED_EPISODE.search(title)
    if appended:
        bare, episode = title[: appended.start()], read_ordinal(appended[0])
        if with_episode(bare, episode) == title:
            return bare, episode
    return title, stated_episode(title)


def next_ordinal(text: str) -> str:
    """Return the text with its number one higher, spelled the same way, or "" if it has none.

    ``第09集`` gives ``第10集``, and ``第九集`` gives ``第十集``.
    """
    match = _NUMBER.search(text)
    if not match:
        return ""
    following = read_numeral(match[0]) + 1
    if match[0].isdecimal() or following > _LARGEST_IN_CHINESE:
        number = str(following).zfill(len(match[0]))
    else:
        number = write_numeral(following)
    return text[: match.start()] + number + text[match.end() :]


def split_season(text: str) -> tuple[int | None, str]:
    """Return the season that the text names, if any, and the text without it.

    >>> split_season("第二季 第3集")
    (2, '第3集')
    """
    match = _SEASON.search(text)
    if not match:
        return None, text
    rest = f"{text[: match.start()]} {text[match.end() :]}"
    return read_ordinal(match[0]), rest.strip()


def as_ranges(numbers: Iterable[int]) -> str:
    """Return the numbers in order, with each unbroken run shortened.

    >>> as_ranges([7, 1, 2, 3])
    '1–3, 7'
    """
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
