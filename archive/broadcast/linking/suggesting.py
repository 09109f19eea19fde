"""What a title that stays unlinked resembles in the catalog."""

from collections.abc import Iterable, Iterator
from difflib import SequenceMatcher

from django.db.models import Q, QuerySet

from archive.notation.episodes import stated_episode
from archive.notation.folding import fold
from archive.notation.listed_titles import TitleReading, readings_of, without_remarks
from archive.notation.pinyin import has_hanzi, title_pinyin
from archive.programs.models import Program, ProgramSet
from archive.programs.models.search import title_key

MOST_SUGGESTED = 5

_LONGEST_SEARCHED = 24
# A shorter title in Latin letters would be found inside many a word.
_FEWEST_LETTERS = 5
# On either side of a title, in the order of the index.
_NEIGHBOURS = 20
# A row that names an episode is more likely a slip for a serial's title.
_LIKE_A_TITLE = 0.7
_LIKE_A_SET = 0.5


def suggestions_for(title: str, programs: QuerySet[Program]) -> list[Program]:
    """Return those of the ``programs`` whose title the listed one holds, or nearly is."""
    readings = readings_of(title)
    episodes = {episode for reading in readings for episode in reading.episodes}
    if stated := stated_episode(title):
        episodes = {stated}
    plain = title_key(without_remarks(title))[:_LONGEST_SEARCHED]
    numbered = [reading for reading in readings if reading.episodes]

    keys = {*_stretches_of(plain), *_near_keys(plain, Program.objects.all(), _LIKE_A_TITLE)}
    for reading in numbered[-2:]:
        keys.update(_near_keys(title_key(reading.title), ProgramSet.objects.all(), _LIKE_A_SET))
    resembles = Q(title_key__in=keys) | Q(set_key__in=keys)
    resembles |= Q(sort_title__in=_sounds_of(numbered or readings[-1:]))

    found = programs.filter(resembles)
    same_episode = list(found.filter(episode__in=episodes)[:MOST_SUGGESTED]) if episodes else []
    return same_episode or list(found[:MOST_SUGGESTED])


def _stretches_of(key: str) -> Iterator[str]:
    for start in range(len(key)):
        for end in range(start + 2, len(key) + 1):
            stretch = key[start:end]
            if has_hanzi(stretch) or (len(stretch) >= _FEWEST_LETTERS and not stretch.isdigit()):
                yield stretch


def _near_keys(
    key: str, titled: QuerySet[Program] | QuerySet[ProgramSet], least_likeness: float
) -> list[str]:
    """Return the keys beside this one in the index that are like it, or that it is cut short of."""
    if len(key) < 2:
        return []
    keys = titled.values_list("title_key", flat=True).distinct()
    neighbours = [
        *keys.filter(title_key__gt=key).order_by("title_key")[:_NEIGHBOURS],
        *keys.filter(title_key__lt=key).order_by("-title_key")[:_NEIGHBOURS],
    ]
    return [
        each for each in neighbours if SequenceMatcher(None, key, each).ratio() >= least_likeness
    ]


def _sounds_of(readings: Iterable[TitleReading]) -> set[str]:
    """A pinyin keyboard makes slips that sound right, as 度口 for 渡口."""
    return {fold(title_pinyin(reading.title)) for reading in readings if has_hanzi(reading.title)}
