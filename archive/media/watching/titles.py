"""Finding the programs that a file's name may mean by its title, with an episode or a date."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from itertools import combinations
from pathlib import Path, PurePosixPath

from django.db.models import Q, QuerySet

from archive.media.files.episode_matching import EpisodeMatcher
from archive.media.watching.names import has_title, phrases_of, split_day
from archive.notation.episodes import split_season
from archive.notation.listed_titles import (
    TitleReading,
    is_about_a_program,
    readings_of,
    without_remarks,
)
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Program, ProgramSet
from archive.programs.models.program import AUDIOVISUAL_TYPES
from archive.programs.models.search import title_key

MOST_SUGGESTED = 5
_LONGEST_NAME = 40
_ISSUE_NUMBER = re.compile(r"总?第 ?\d+ ?[期集]")


@dataclass
class Candidates:
    """The programs that the name states, each with how it does, and those that it resembles."""

    stated: dict[Program, Message] = field(default_factory=dict)
    resembled: list[Program] = field(default_factory=list)
    # Why even a single stated program may not be taken.
    doubt: Message | None = None
    # Why nothing is stated, where more is known than that.
    cause: Message | None = None

    def add(self, programs: Iterable[Program], how: Message, *, is_guess: bool) -> None:
        """Note programs that were found in this way. A partner's record is only ever suggested."""
        for program in programs:
            if is_guess or program.partner:
                self.resembled.append(program)
            else:
                self.stated.setdefault(program, how)


def candidates_by_title(path: PurePosixPath) -> Candidates:
    """Return what the catalog has under each reading of the name, alone and with its folders."""
    found = Candidates()
    folder_season, _rest = split_season(" ".join(reversed(path.parent.parts)))
    phrases = [split_day(phrase) for phrase in phrases_of(path) if has_title(phrase)]
    named_day = next((day for _rest, day in phrases if day), "")
    for rest, day in phrases:
        if day:
            _add_dated(found, without_remarks(rest), day)
        for reading in readings_of(rest):
            if reading.episodes:
                season = reading.season or folder_season
                is_guess = reading.is_guess or bool(day)
                _add_episodes(found, reading._replace(season=season, is_guess=is_guess))
            elif not day:
                _add_titled(found, reading, named_day)
    if not found.stated:
        _add_resembling(found, path, named_day)
    elif is_about_a_program(path.parent.name) and not _is_its_own_title(path.parent.name, found):
        found.doubt = Message("By its folder it is a trailer or the like.")
    return found


def _programs(unless_on_other_day: str = "") -> QuerySet[Program]:
    """Yesterday's bulletin has the same title as today's, and is not even worth suggesting."""
    current = Program.objects.filter(withdrawn_at=None, record_type__in=AUDIOVISUAL_TYPES)
    if unless_on_other_day:
        has_a_day = Q(date__contains="-")
        current = current.filter(Q(date=unless_on_other_day) | ~has_a_day)
    return current.defer("marc", "original", "warnings").order_by("pk")


def _is_its_own_title(folder: str, found: Candidates) -> bool:
    """A column may well be called 人物访谈."""
    return any(title_key(folder) in f"{each.title_key} {each.set_key}" for each in found.stated)


def _add_dated(found: Candidates, title: str, day: str) -> None:
    """A bulletin has its day in a field, or in its title in any spelling."""
    key = title_key(title)
    try:
        on = date.fromisoformat(day)
    except ValueError:
        return
    spellings = [day, f"{on:%Y%m%d}", f"{on.year}年{on.month}月{on.day}日"]
    dated_titles = [key + spelling for spelling in spellings]
    how = Message("Matched by title and date.")
    for program in _programs().filter(Q(date=day) | Q(title_key__in=dated_titles)):
        own_title, own_day = split_day(f"{program.title} {program.part}")
        whole_key = title_key(without_remarks(_ISSUE_NUMBER.sub("", own_title)))
        if whole_key == key:
            found.add([program], how, is_guess=(own_day or program.date) != day)
        elif key in (program.title_key, program.set_key):
            # It may be one story of that day's bulletin.
            found.resembled.append(program)


def _add_titled(found: Candidates, reading: TitleReading, day: str) -> None:
    key = title_key(reading.title)
    for program in _programs(unless_on_other_day=day).filter(title_key=key)[: MOST_SUGGESTED + 1]:
        # The one episode or part that the catalog happens to have is not thereby this file.
        is_a_part = bool(program.part) or (program.episode and program.set_key in ("", key))
        is_guess = reading.is_guess or bool(is_a_part)
        found.add([program], Message("Matched by title."), is_guess=is_guess)
        if is_a_part and not reading.is_guess:
            found.doubt = Message("Its name does not say which episode or part it is.")


def _add_episodes(found: Candidates, reading: TitleReading) -> None:
    key = title_key(reading.title)
    titled = _programs().filter(Q(title_key=key) | Q(set_key=key))
    sets = ProgramSet.objects.filter(pk__in=titled.values("set"), partner="")
    fitting = {each.pk for each in sets if _fits(each, reading)}
    is_guess = reading.is_guess or len(reading.episodes) > 1 or reading.needs_its_total
    for program in titled.filter(episode__in=reading.episodes).select_related("set"):
        is_later_season = program.set and (program.set.season or 1) > 1 and not reading.season
        is_unfit = program.set_id not in fitting if program.set else bool(reading.season)
        how = Message("Matched by title and episode.")
        found.add([program], how, is_guess=is_guess or is_unfit or bool(is_later_season))
    if len(fitting) > 1 and not is_guess:
        # The episode may be the very one that a namesake lacks.
        found.doubt = Message("Several sets have this title.")


def _fits(program_set: ProgramSet, reading: TitleReading) -> bool:
    """Return whether the set agrees with all that the name says to tell namesakes apart."""
    pairs = [
        (reading.season, program_set.season or 1),
        (reading.year, program_set.year),
        (reading.total, program_set.total),
    ]
    return all(said == held for said, held in pairs if said and held)


def _add_resembling(found: Candidates, path: PurePosixPath, day: str) -> None:
    """Suggest what has the longest title that stands in the name, or else in a folder's."""
    for name in (path.stem, *reversed(path.parent.parts[-2:])):
        key = title_key(name)[:_LONGEST_NAME]
        stretches = {key[start:end] for start, end in combinations(range(len(key) + 1), 2)}
        titles = [each for each in stretches if len(each) > 1 and not each.isdigit()]
        sets = list(ProgramSet.objects.filter(title_key__in=titles))
        longest = max((len(each.title_key) for each in sets), default=0)
        for program_set in sets:
            if len(program_set.title_key) == longest:
                _add_episode_of(found, program_set, path)
        single = _programs(unless_on_other_day=day).filter(title_key__in=titles, episode=None)
        found.resembled += single.reverse()[:MOST_SUGGESTED]
        if sets or found.resembled:
            return


def _add_episode_of(found: Candidates, program_set: ProgramSet, path: PurePosixPath) -> None:
    try:
        found.resembled.append(EpisodeMatcher(program_set).program_of(Path(path)))
    except ArchiveError as error:
        found.cause = Message("%(title)s: %(cause)s", title=str(program_set), cause=error.message)
