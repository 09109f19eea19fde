"""Matching a file to an episode of a given set, by the number in its name."""

import re
from itertools import combinations
from pathlib import Path

from archive.marc.received import clean_text
from archive.notation.episodes import read_ordinal, split_season
from archive.notation.folding import fold
from archive.notation.listed_titles import is_about_a_program
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Program, ProgramSet
from archive.programs.models.search import title_key
from archive.programs.sets.contents import versions_to_air

_LONGEST_NAME = 60
_CHINESE = "[零一二三四五六七八九十百]{1,5}"
_SEASON = re.compile(r"(?<![a-z])s(\d{1,2})(?=[ ._-]?e)")
# Numbers that are no episode: a date, a year, a format, a version, or the set's total.
_OTHER_NUMBER = re.compile(
    r"(?<!\d)(?:19|20)\d\d(?:[-._年]?\d\d?[-._月]?\d\d?日?)?(?!\d)|\d{3,4}[pi](?:\d\d)?(?![a-z])"
    r"|\d{3,4}x\d{3,4}|(?<![a-z])(?:[hx]\.?26\d|mpe?g?-?[1-4]|ac-?3|v\d+|dvcpro\d*|imx\d*|cctv-?\d+)"
    r"|(?<![a-z\d])[48]k|\d+ ?(?:fps|mbps|[mk]b|bit|hz)|[共全]\d+集|(?<=\d) ?of ?\d+"
    r"|(?<!\d)(?:720|1080|2160)(?!\d)|avseq\d+|vts_\d+_\d+"
)
_MARKED = re.compile(rf"第 ?(?:\d+|{_CHINESE}) ?[集期回话]|(?<![a-z])(?:episode|ep?)[ ._]?\d+")
_SEVERAL = re.compile(r"(?<!\d)(\d+)集?(?:[-~、,&+至]第?e?p?|e)(\d+)(?!\d)")
_BARE = re.compile(rf"\d+|{_CHINESE}(?=[集)]|$)")
# A disc or a camera names all its files alike, so there the folder must tell the episode.
GENERIC_NAME = re.compile(r"avseq\d+|vts_\d+_\d+|video|main|master|正片")


class EpisodeMatcher:
    """Tells which of a set's episodes a file is."""

    def __init__(self, program_set: ProgramSet) -> None:
        self._set = program_set
        self._programs = versions_to_air(program_set)

    def program_of(self, path: Path) -> Program:
        """Return the episode that the file's name states, or else its own folder's name.

        Raises ``ArchiveError`` if there is no number, more than one, or no such episode.
        """
        self._refuse_other_set(path)
        for name in (path.stem, path.parent.name):
            numbers = self._numbers_in(fold(clean_text(name)))
            if len(numbers) > 1:
                listed = ", ".join(map(str, numbers))
                raise ArchiveError(
                    Message("Its name holds several numbers: %(names)s", names=listed)
                )
            if numbers and numbers[0] not in self._programs:
                raise ArchiveError(Message("The set has no episode %(number)s.", number=numbers[0]))
            if numbers:
                return self._programs[numbers[0]]
            if not GENERIC_NAME.fullmatch(fold(name)):
                break
        raise ArchiveError(Message("Its name holds no episode number."))

    def _refuse_other_set(self, path: Path) -> None:
        """The nearest of its name and its folders that holds a set's title must hold this set's."""
        for name in (path.stem, *reversed(path.parent.parts)):
            key = title_key(clean_text(name))[:_LONGEST_NAME]
            stretches = {key[start:end] for start, end in combinations(range(len(key) + 1), 2)}
            titles = [each for each in stretches if len(each) > 1 and not each.isdigit()]
            named = ProgramSet.objects.filter(title_key__in=titles)
            # The longest counts, so that 渡口往事 is not taken for 渡口.
            longest = max(named, key=lambda each: len(each.title_key), default=None)
            is_ours = self._set.title_key in key
            if longest and (not is_ours or len(longest.title_key) > len(self._set.title_key)):
                raise ArchiveError(
                    Message("By its name it belongs to %(title)s.", title=str(longest))
                )
            if is_ours:
                return

    def _numbers_in(self, name: str) -> list[int]:
        # The title may hold a number of its own.
        name = name.replace(fold(self._set.title), " ")
        if is_about_a_program(name):
            raise ArchiveError(Message("By its name it is a trailer or the like, and no episode."))
        season, name = split_season(_SEASON.sub(r"第\1季", name))
        if season and season != (self._set.season or 1):
            raise ArchiveError(Message("By its name it is of season %(number)s.", number=season))
        name = _OTHER_NUMBER.sub(" ", name).strip()
        several = _SEVERAL.search(name)
        if several and int(several[2]) > int(several[1]):
            return [int(several[1]), int(several[2])]
        found = _MARKED.findall(name) or _BARE.findall(name)
        return list(dict.fromkeys(number for text in found if (number := read_ordinal(text))))
