"""A row of a schedule or a log, and whether it names the same thing as a stored airing."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from enum import Enum, auto
from functools import lru_cache

from django.utils import timezone

from archive.broadcast.models import Airing, Channel
from archive.broadcast.store.changes import altered, new_airing
from archive.broadcast.timing import own_length
from archive.notation.listed_titles import readings_of
from archive.notation.messages import Message
from archive.notation.moments import Moment
from archive.programs.models import Program
from archive.programs.models.search import title_key

# The key of a title, with its episode if it has one.
Name = tuple[str, int | None]

_LONGEST_TRAILER_SECONDS = 90
_SHORTEST_TRAILED_SECONDS = 600


class Relation(Enum):
    """What a row is to its stored counterpart."""

    # It says nothing new.
    KNOWN = auto()
    # It says when that airing really aired.
    AS_RUN = auto()
    # It is that plan, as the revised plan has it.
    REVISED = auto()


@dataclass(eq=False, slots=True)
class ScheduleRow:
    """One airing as a file or a traffic system states it.

    ``seconds`` is its length as far as that is known, and ``has_own_length`` says that the row
    itself states it. Pairing fills in the last four attributes.
    """

    channel: Channel
    moment: Moment
    program: Program | None
    title: str
    seconds: float | None = None
    has_own_length: bool = False
    column: str = ""
    house_number: str = ""
    is_rerun: bool = False
    # It stays planned even if its time has passed.
    is_only_planned: bool = False
    # What a person should know of how its title was read.
    doubt: Message | None = None
    counterpart_id: int | None = None
    relation: Relation | None = None
    # It is a plan that has been revised to another time.
    is_moved: bool = False
    # It is a new plan, and an earlier plan of the same thing is on air at the same time.
    doubles: Airing | None = None

    @property
    def start(self) -> datetime:
        """Its instant, or else the beginning of its day."""
        return self.moment.bounds(timezone.get_default_timezone())[0]

    @property
    def end(self) -> datetime:
        """When it ends, or its start if its length is not known."""
        return self.start + timedelta(seconds=self.seconds or 0)

    @property
    def has_aired(self) -> bool:
        """Whether it is past, and does not say that it is only a plan."""
        return not self.is_only_planned and self.start <= timezone.now()

    def is_too_short_for(self, seconds: float | None) -> bool:
        """Return whether it says that it lasts so little of this length that it is a trailer."""
        if not (self.has_own_length and self.seconds and seconds):
            return False
        return self.seconds <= _LONGEST_TRAILER_SECONDS and seconds >= _SHORTEST_TRAILED_SECONDS

    def pair_with(self, airing: Airing, relation: Relation) -> None:
        """Note that the row is this stored airing."""
        self.counterpart_id, self.relation = airing.pk, relation
        self.is_moved = relation == Relation.REVISED and airing.period_start != self.start

    def as_new_airing(self) -> Airing:
        """Return the unsaved airing that the row describes."""
        return new_airing(
            self.program,
            self.channel,
            str(self.moment),
            listed_title=self.title or str(self.program),
            column=self.column,
            length=own_length(
                self.seconds, self.program.duration_seconds if self.program else None
            ),
            house_number=self.house_number,
            is_marked_rerun=self.is_rerun,
            status=Airing.Status.AIRED if self.has_aired else Airing.Status.PLANNED,
        )

    def applied_to(self, held: Airing) -> Airing:
        """Return an unsaved copy of its counterpart, with what the row says of it."""
        program = held.program or self.program
        program_seconds = program.duration_seconds if program else None
        length = held.length
        if self.has_own_length or program != held.program or not (program or length):
            length = own_length(self.seconds, program_seconds)
        changed = altered(
            held,
            program=program,
            time=held.time if held.period_start == self.start and held.start else str(self.moment),
            length=length,
            listed_title=held.listed_title or self.title,
            column=self.column or held.column,
            house_number=self.house_number or held.house_number,
            is_marked_rerun=self.is_rerun or held.is_marked_rerun,
            status=Airing.Status.AIRED if self.has_aired else Airing.Status.PLANNED,
        )
        if self.has_aired and held.time != changed.time:
            # What was taken to have aired at a round time was in truth the plan.
            changed.planned_time = held.planned_time or held.time
        if program != held.program:
            changed.overridden = None
        return changed

    def is_same_at_one_start(self, held: Airing) -> bool:
        """There the very same title suffices, whatever program somebody has linked it to."""
        return (bool(self.title) and self.title == held.listed_title) or self.is_same_as(held)

    def is_same_as(self, held: Airing) -> bool:
        """Return whether the airing is of the row's program, or else has its title."""
        if held.program and self.is_too_short_for(held.program.duration_seconds):
            return False
        if self.program and held.program:
            is_other_version = (
                self.program.episode is not None
                and self.program.episode == held.program.episode
                and self.program.set_id == held.program.set_id
            )
            return self.program == held.program or is_other_version
        if self.house_number and self.house_number == held.house_number and not self.title:
            return True
        ours, theirs = names_of(self.title, self.program), names_of(held.listed_title, held.program)
        if ours & theirs:
            return True
        # 渡口 by itself may be any episode of 渡口.
        return _names_whole_set(ours, theirs) or _names_whole_set(theirs, ours)


def names_of(title: str, program: Program | None) -> frozenset[Name]:
    """Return every name that a listed title and its program go by."""
    names = _names_in(title)
    if program:
        names |= {(title_key(program.title + program.part), None)} if program.part else set()
        names |= {(program.set_key, program.episode or 0)} if program.set_key else set()
        is_own_title = program.title_key != program.set_key
        names |= {(program.title_key, None)} if is_own_title else set()
    return names


@lru_cache(maxsize=8192)
def _names_in(title: str) -> frozenset[Name]:
    names = set()
    for reading in readings_of(title):
        # A guess without an episode is merely the title's last word.
        if reading.episodes or not reading.is_guess:
            names.add((title_key(reading.title), reading.episodes[0] if reading.episodes else None))
    return frozenset(names)


def _names_whole_set(one: frozenset[Name], other: frozenset[Name]) -> bool:
    if any(episode is not None for _key, episode in one):
        return False
    return any((key, None) in one for key, episode in other if episode is not None)
