"""Finding the program that a listed title, a 001 or a house number means."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.db.models import Q

from archive.broadcast.linking.remembering import Kind, set_key_of, whole_key_of
from archive.broadcast.linking.suggesting import MOST_SUGGESTED, suggestions_for
from archive.broadcast.models import AIRABLE_TYPES, TitleLink
from archive.notation.episodes import read_ordinal
from archive.notation.folding import fold
from archive.notation.listed_titles import TitleReading, is_marked_as_finale, readings_of
from archive.notation.messages import Message
from archive.programs.models import Program
from archive.programs.models.search import title_key
from archive.programs.sets.marks import SetMarks

_LONGEST_BEGINNING = 40
_MOST_CANDIDATES = 500


@dataclass(frozen=True)
class Meaning:
    """What a title was found to mean.

    ``programs`` has one for each of the row's airings, with ``None`` for an episode that the
    catalog lacks. It is empty if the row stays unlinked. ``doubt`` is what a person should know.
    """

    programs: Sequence[Program | None] = ()
    episodes: Sequence[int] = ()
    doubt: Message | None = None
    suggestions: Sequence[Program] = ()


class Linker:
    """Finds programs for the rows of one file, and looks each title up only once."""

    def __init__(self) -> None:
        current = Program.objects.filter(withdrawn_at=None).order_by("pk")
        self._current = current.defer("marc", "original", "warnings")
        self._airable = self._current.filter(record_type__in=AIRABLE_TYPES)
        self._links = {(link.kind, link.key): link for link in TitleLink.objects.all()}
        self._meanings: dict[tuple[str, int | None], Meaning] = {}
        self._by_number: dict[str, Program | None] = {}
        self._by_house_number: dict[str, Program | None] = {}
        # Whether any program or set has a title with this key.
        self._is_catalogued: dict[str, bool] = {}

    def by_number(self, number: str) -> Program | None:
        """Return the program with this 001, unless it is withdrawn."""
        if number not in self._by_number:
            self._by_number[number] = self._current.filter(number=number).first()
        return self._by_number[number]

    def by_house_number(self, number: str) -> Program | None:
        """Return the program that is remembered for it, has it as its 001, or is on that tape."""
        if number not in self._by_house_number:
            link = self._links.get((Kind.HOUSE_NUMBER, title_key(number)))
            found = self._current.filter(pk=link.program_id or 0).first() if link else None
            found = found or self.by_number(number)
            on_tape = (
                [] if found else list(self._airable.filter(copies__barcode=number.upper())[:2])
            )
            self._by_house_number[number] = on_tape[0] if len(on_tape) == 1 else found
        return self._by_house_number[number]

    def meaning_of(self, title: str, episode: int | None = None) -> Meaning:
        """Return what a title means. ``episode`` is one that the file gives beside the title."""
        if (title, episode) not in self._meanings:
            self._meanings[title, episode] = self._work_out(title, episode)
        return self._meanings[title, episode]

    def _work_out(self, title: str, episode: int | None) -> Meaning:
        readings = [
            reading._replace(episodes=reading.episodes or (episode,)) if episode else reading
            for reading in readings_of(title)
        ]
        self._look_up(key for reading in readings for key in _beginnings(title_key(reading.title)))
        # A looser reading than the first that the catalog knows would be wrong.
        meanings = (self._as_catalogued(title, reading) for reading in readings)
        meaning = next(filter(None, meanings), None)
        if meaning and meaning.programs:
            return meaning
        return self._as_remembered(title, readings) or meaning or self._as_resembling(title)

    def _look_up(self, keys: Iterable[str]) -> None:
        new = set(keys) - self._is_catalogued.keys()
        self._is_catalogued.update(dict.fromkeys(new, False))
        for attribute in ("title_key", "set_key") if new else ():
            titled = Program.objects.filter(**{f"{attribute}__in": new})
            found = titled.values_list(attribute, flat=True).distinct()
            self._is_catalogued.update(dict.fromkeys(found, True))

    # By the catalog's own titles.

    def _as_catalogued(self, title: str, reading: TitleReading) -> Meaning | None:
        """Return ``None`` if the catalog has nothing under this reading's title."""
        key = title_key(reading.title)
        if reading.episodes:
            return self._episodes(title, reading, key) if self._is_catalogued.get(key) else None
        if named := self._named_parts(key):
            is_sure = len(named) == 1 and not reading.is_guess
            return Meaning(named) if is_sure else _could_be(title, named)
        if not self._is_catalogued.get(key):
            return None

        found = list(self._airable.filter(title_key=key)[:_MOST_CANDIDATES])
        whole = [program for program in found if not _is_part_of_its_title(program)]
        if len(whole) == len(found) == 1 and not reading.is_guess:
            return Meaning(whole)
        if is_marked_as_finale(title) and (finale := self._finale(title, key)):
            return finale
        # The one episode that the catalog happens to have is not thereby the one that aired.
        found = found or list(self._airable.filter(set_key=key)[:MOST_SUGGESTED])
        return _could_be(title, found) if found else None

    def _named_parts(self, key: str) -> list[Program]:
        """The row may go on to name the part, as in 青川新闻 秋粮收购."""
        titles = [each for each in _beginnings(key) if each != key and self._is_catalogued[each]]
        if not titles:
            return []
        parts = self._airable.filter(title_key__in=titles).exclude(part="")
        # An episode's number is read as a number, where sets of one title can be told apart.
        parts = parts.exclude(part__regex="^[第0-9 季集期回]+$", episode__isnull=False)
        latest = parts.order_by("-pk")[:_MOST_CANDIDATES]
        return [each for each in latest if title_key(each.title + each.part) == key]

    def _finale(self, title: str, key: str) -> Meaning | None:
        episodes = self._airable.filter(set_key=key)[:_MOST_CANDIDATES]
        last = [each for each in episodes if each.episode and each.episode == _marks(each).total]
        return Meaning(last, doubt=_taken_as(title, last)) if len(last) == 1 else None

    def _episodes(self, title: str, reading: TitleReading, key: str) -> Meaning | None:
        titled = self._airable.filter(Q(title_key=key) | Q(set_key=key))
        episodes, is_guess = reading.episodes, reading.is_guess
        found = _narrowed(list(titled.filter(episode__in=episodes)), reading)
        is_next = reading.total == episodes[-1] + 1
        if (
            is_next
            and found
            and all(_marks(each).total not in (None, reading.total) for each in found)
        ):
            # Of a serial of 30, 15/16 is two episodes.
            episodes, is_guess = (*episodes, episodes[-1] + 1), True
            found = _narrowed(list(titled.filter(episode__in=episodes)), reading)
        totals = {_marks(each).total for each in found}
        if reading.needs_its_total and reading.total not in totals:
            return None
        # 渡口30集 may say how long the serial is, and 5/40 may be of another one.
        may_be_the_total = episodes[0] in totals and f"{reading.title}{episodes[0]}集" in fold(
            title
        )
        has_other_total = bool(reading.total) and not totals & {None, reading.total}
        is_guess = is_guess or may_be_the_total or has_other_total
        if found:
            return _one_for_each(title, episodes, found, is_guess=is_guess)
        is_of_this_season = _narrowed(
            list(titled.exclude(episode=None)[:_MOST_CANDIDATES]), reading
        )
        if is_of_this_season:
            return Meaning(doubt=_lacks(title, episodes))
        return None

    # Failing that.

    def _as_remembered(self, title: str, readings: Sequence[TitleReading]) -> Meaning | None:
        for reading in readings:
            link = self._links.get((Kind.SET, set_key_of(reading))) if reading.episodes else None
            if link:
                found = list(self._airable.filter(set=link.set_id, episode__in=reading.episodes))
                if not found:
                    return Meaning(doubt=_lacks(title, reading.episodes))
                meaning = _one_for_each(title, reading.episodes, found, is_guess=False)
                doubt = meaning.doubt or _remembered(title, found)
                return Meaning(meaning.programs, meaning.episodes, doubt, meaning.suggestions)
        link = self._links.get((Kind.TITLE, whole_key_of(title)))
        found = list(self._current.filter(pk=link.program_id or 0)) if link else []
        return Meaning(found, doubt=_remembered(title, found)) if found else None

    def _as_resembling(self, title: str) -> Meaning:
        suggestions = suggestions_for(title, self._airable)
        return _could_be(title, suggestions) if suggestions else Meaning()


def _beginnings(key: str) -> list[str]:
    return [key, *(key[:length] for length in range(1, min(len(key), _LONGEST_BEGINNING)))]


def _marks(program: Program) -> SetMarks:
    return SetMarks.unpack(program.set_marks)


def _season_of(program: Program) -> int:
    """A schedule makes no difference between 第二季 and 第二部."""
    marks = _marks(program)
    is_division = marks.subset.startswith("第") and marks.subset.endswith("部")
    return marks.season or (read_ordinal(marks.subset) if is_division else None) or 1


def _is_part_of_its_title(program: Program) -> bool:
    """An episode with a title of its own is named by that title alone."""
    return bool(program.part or (program.episode and program.set_key == program.title_key))


def _narrowed(found: list[Program], reading: TitleReading) -> list[Program]:
    """A season that the row states must agree. A year or a total only chooses among namesakes."""
    if reading.season:
        found = [program for program in found if _season_of(program) == reading.season]
    for name in ("year", "total"):
        stated = getattr(reading, name)
        agreeing = [program for program in found if getattr(_marks(program), name) == stated]
        if stated and agreeing:
            found = agreeing
    return found


def _one_for_each(
    title: str, episodes: Sequence[int], found: Sequence[Program], *, is_guess: bool
) -> Meaning:
    """Choose a program for each episode. They must be of one set, and each choice must be clear."""
    if len({program.set_id for program in found}) > 1:
        return _could_be(title, found)
    programs: list[Program | None] = []
    for episode in episodes:
        versions = [program for program in found if program.episode == episode]
        if len(versions) > 1:
            versions = [program for program in versions if program.verdict == "approved"]
            is_guess = True
            if len(versions) != 1:
                return _could_be(title, found)
        programs.append(versions[0] if versions else None)

    lacking = [episode for episode, program in zip(episodes, programs, strict=True) if not program]
    if lacking:
        return Meaning(programs, episodes, _lacks(title, lacking))
    return Meaning(programs, episodes, _taken_as(title, programs) if is_guess else None)


def _names(programs: Sequence[Program | None]) -> str:
    """Where two have one name, their dates tell them apart."""
    named = [program for program in programs[:MOST_SUGGESTED] if program]
    has_namesakes = len(set(map(str, named))) < len(named)
    dates = [f" ({each.date})" if has_namesakes and each.date else "" for each in named]
    return "; ".join(f"{each.number} {each}{date}" for each, date in zip(named, dates, strict=True))


def _could_be(title: str, programs: Sequence[Program]) -> Meaning:
    doubt = Message(
        "“%(title)s” was left unlinked. It could be: %(names)s", title=title, names=_names(programs)
    )
    return Meaning(doubt=doubt, suggestions=programs[:MOST_SUGGESTED])


def _taken_as(title: str, programs: Sequence[Program | None]) -> Message:
    return Message("“%(title)s” was taken to be %(names)s.", title=title, names=_names(programs))


def _remembered(title: str, programs: Sequence[Program]) -> Message:
    return Message(
        "“%(title)s” was linked as somebody has linked its like: %(names)s",
        title=title,
        names=_names(programs),
    )


def _lacks(title: str, episodes: Sequence[int]) -> Message:
    return Message(
        "“%(title)s”: the catalog has this set, but not episode %(numbers)s, which stays unlinked.",
        title=title,
        numbers=", ".join(map(str, episodes)),
    )
