"""The one rule for likely duplicates, which the notices and the catalog's list share.

Two programs are likely duplicates if they share a title or a mark, such as an ISRC, and nothing
that either states tells them apart.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet

from archive.notation.messages import ArchiveError, Message
from archive.programs.models import DistinctPair, Program
from archive.programs.models.search import title_key
from archive.web.labels import Label

_DAY = len("YYYY-MM-DD")
ONLY_ONE_PROGRAM = Message("Choose two different programs.")


class Likeness(NamedTuple):
    """What programs are compared by, under the names of their attributes."""

    # ``None`` for a program that is not saved yet.
    pk: int | None
    part: str
    episode: int | None
    date: str | None
    set_id: int | None = None
    # ``None`` fits any owner.
    partner: str | None = None

    @classmethod
    def of(cls, program: Program) -> "Likeness":
        """Return the likeness of a stored program."""
        return cls(*(getattr(program, name) for name in cls._fields))

    @property
    def could_be_any_episode(self) -> bool:
        """Whether this is a new program whose episode is not filled in yet."""
        return self.pk is None and not self.episode and not self.part

    @property
    def part_key(self) -> str:
        """What tells parts without a number, such as 上 and 下, apart."""
        return "" if self.episode else title_key(self.part)

    @property
    def day(self) -> str | None:
        """Its date, if that is known to the day."""
        return self.date if self.date and len(self.date) == _DAY else None


@dataclass(frozen=True)
class SharedMark:
    """Something that duplicates share. ``rows`` have a ``program`` and an indexed ``attribute``."""

    label: Label
    rows: Callable[[], QuerySet[Any]]
    attribute: str

    def stated(self) -> QuerySet[Any]:
        """Return the rows that have a value."""
        return self.rows().filter(**{f"{self.attribute}__gt": ""})

    def holders_of(self, values: object) -> QuerySet[Any]:
        """Return the ids of the programs that have one of the values, as a subquery."""
        return self.stated().filter(**{f"{self.attribute}__in": values}).values("program")


# By name, in the order of the list's tabs.
SHARED_MARKS: dict[str, SharedMark] = {}


def register_shared_mark(name: str, mark: SharedMark) -> None:
    """Let programs that share this mark count as likely duplicates. Call it from ``ready``."""
    SHARED_MARKS[name] = mark


def fit_as_namesakes(one: Likeness, other: Likeness) -> bool:
    """Return whether two programs with one title may be the same.

    Another date tells apart a daily bulletin or a remake, and another set a remade serial.
    """
    dates = sorted([one.date or "", other.date or ""], key=len)
    are_in_other_sets = one.set_id and other.set_id and one.set_id != other.set_id
    if are_in_other_sets or not dates[1].startswith(dates[0]):
        return False
    has_its_part = one.could_be_any_episode or one.part_key == other.part_key
    return has_its_part and _have_one_owner_and_episode(one, other)


def fit_with_shared_mark(one: Likeness, other: Likeness) -> bool:
    """Return whether two programs with one ISRC, ISBN or file may be the same.

    The mark outweighs another title or year, but all parts of a serial may bear it.
    """
    for ours, theirs in ((one.part_key, other.part_key), (one.day, other.day)):
        if ours and theirs and ours != theirs:
            return False
    return _have_one_owner_and_episode(one, other)


def _have_one_owner_and_episode(one: Likeness, other: Likeness) -> bool:
    has_its_owner = one.partner is None or one.partner == other.partner
    return has_its_owner and (one.could_be_any_episode or one.episode == other.episode)


def known_to_differ_from(program_id: int) -> Q:
    """Return a condition on programs: somebody has said that it is no duplicate of this one."""
    later = DistinctPair.objects.filter(first=program_id).values("second")
    earlier = DistinctPair.objects.filter(second=program_id).values("first")
    return Q(pk__in=later) | Q(pk__in=earlier)


def mark_as_distinct(one: Program, other: Program, *, author: User | None = None) -> None:
    """Remember that the two are not duplicates, so that they are not suggested again."""
    if one.pk == other.pk:
        raise ArchiveError(ONLY_ONE_PROGRAM)
    first, second = sorted([one.pk, other.pk])
    DistinctPair.objects.get_or_create(
        first_id=first, second_id=second, defaults={"author": author}
    )


def forget_distinction(one: Program, other: Program) -> None:
    """Take back ``mark_as_distinct``."""
    first, second = sorted([one.pk, other.pk])
    DistinctPair.objects.filter(first=first, second=second).delete()
