"""Which set each program belongs to.

Programs that name the same set title belong together, unless their records tell them apart:

- always, by another season, another record number in 461, or another partner;
- by another year, total or subset, if the set already has an episode with that number, as it does
  when a remake arrives;
- by years that differ, if both state a total and either those differ too or the years lie far
  apart.

What a record leaves unsaid fits any set, and a slip in one value does not tear an episode from
its serial. A program is placed again only when what it says of its set changes.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from django.db.models import Case, Exists, OuterRef, Value, When

from archive.programs.models import Program, ProgramSet
from archive.programs.sets.marks import SetMarks

# If any of these attributes of a program changes, it is placed again.
PLACING_ATTRIBUTES = frozenset(["set_title", "set_key", "set_marks", "episode", "partner"])

_YEARS_BETWEEN_REMAKES = 5
# These tell two sets apart only once both have an episode with the same number.
_SOFT_MARKS = ("year", "total", "subset")
_DESCRIBING_ATTRIBUTES = ("title", "title_key", "partner", *SetMarks._fields)


class Member(NamedTuple):
    """What placing needs to know of a program, under the names of its attributes."""

    set_title: str
    set_key: str
    set_marks: str
    episode: int | None
    partner: str

    def description(self) -> dict[str, object]:
        """Return the attributes of a set that begins with this program."""
        names = {"title": self.set_title, "title_key": self.set_key, "partner": self.partner}
        return {**names, **SetMarks.unpack(self.set_marks)._asdict()}


def sets_for(members: Sequence[Member]) -> list[int | None]:
    """Return the id of each new program's set, or ``None`` if it names none. New sets are added."""
    placer = _Placer(members)
    return [placer.place(member).pk if member.set_key else None for member in members]


def place_again(program: Program) -> None:
    """Move a changed program to the set that it now belongs to, and save that.

    When all episodes have left a set for one new set, as in a bulk edit of their title, that is
    the old set renamed. So it keeps its id and its licences.
    """
    member = Member(*(getattr(program, name) for name in Member._fields))
    former = ProgramSet.objects.filter(pk=program.set_id or 0).first()
    placed = _Placer([member], moving=program).place(member, former) if member.set_key else None
    program.set = placed
    Program.objects.filter(pk=program.pk).update(set=placed)

    if former and placed and placed.split_from_id == former.pk:
        is_deserted = not former.programs.filter(withdrawn_at=None).exists()
        if is_deserted:
            _change_places(former, placed)
            program.set = former


class _Placer:
    """Places some programs, with two queries for all of them and one for each new set."""

    def __init__(self, members: Sequence[Member], moving: Program | None = None) -> None:
        others = Program.objects.filter(withdrawn_at=None).exclude(pk=moving.pk if moving else 0)
        keys = {member.set_key for member in members} - {""}
        namesakes = ProgramSet.objects.filter(title_key__in=keys).annotate(
            has_members=Exists(others.filter(set=OuterRef("pk")))
        )
        self._namesakes: dict[str, list[ProgramSet]] = defaultdict(list)
        self._empty_ids: set[int] = set()
        for namesake in namesakes.order_by("pk"):
            self._namesakes[namesake.title_key].append(namesake)
            if not namesake.has_members:
                self._empty_ids.add(namesake.pk)

        set_ids = [each.pk for of_key in self._namesakes.values() for each in of_key]
        episodes = {member.episode for member in members if member.episode}
        held = others.filter(set__in=set_ids, episode__in=episodes)
        self._held = set(held.values_list("set", "episode"))
        self._rivals = _rivals_among(members)

    def place(self, member: Member, former: ProgramSet | None = None) -> ProgramSet:
        """Return the set that fits best, or a new one. Of equals, the ``former`` is preferred."""
        marks = SetMarks.unpack(member.set_marks)
        namesakes = self._namesakes[member.set_key]
        fitting = [each for each in namesakes if self._fits(each, member, former)]
        if fitting:
            chosen = max(fitting, key=lambda each: (self._likeness(each, marks), each == former))
            self._learn_from(chosen, member)
        else:
            chosen = ProgramSet.objects.create(**member.description(), split_from=former)
            self._namesakes[member.set_key].append(chosen)
        if member.episode:
            self._held.add((chosen.pk, member.episode))
        return chosen

    def _fits(self, candidate: ProgramSet, member: Member, former: ProgramSet | None) -> bool:
        marks = SetMarks.unpack(member.set_marks)
        if candidate.partner != member.partner or (candidate.season or 1) != (marks.season or 1):
            return False
        if candidate.number and marks.number:
            return candidate.number == marks.number
        if candidate.pk in self._empty_ids:
            # It may still have licences, which a mere namesake must not inherit.
            stated = SetMarks(*(getattr(candidate, name) for name in SetMarks._fields))
            return candidate == former or stated == marks

        for name in _SOFT_MARKS:
            values = frozenset([getattr(candidate, name), getattr(marks, name)])
            if (member.set_key, name, values) in self._rivals:
                return False

        years_apart = _years_apart(candidate, marks)
        both_state_a_total = bool(candidate.total and marks.total)
        has_other_total = both_state_a_total and candidate.total != marks.total
        if (candidate.pk, member.episode) in self._held:
            has_other_name = (candidate.number, candidate.subset) != (marks.number, marks.subset)
            return not (years_apart or has_other_total or has_other_name)
        if has_other_total:
            return not years_apart
        return not (both_state_a_total and years_apart >= _YEARS_BETWEEN_REMAKES)

    def _likeness(self, candidate: ProgramSet, marks: SetMarks) -> tuple[int, ...]:
        """Return a key by which the likelier of two sets is the greater."""
        return (
            candidate.number == marks.number,
            candidate.pk not in self._empty_ids,
            candidate.subset == marks.subset,
            candidate.total == marks.total,
            -_years_apart(candidate, marks),
        )

    def _learn_from(self, chosen: ProgramSet, member: Member) -> None:
        """An empty set takes its newcomer's description, and any other the marks that it lacks."""
        learnt = member.description()
        if chosen.pk not in self._empty_ids:
            lacking = [name for name in ("season", "total", "year") if not getattr(chosen, name)]
            learnt = {name: learnt[name] for name in lacking if learnt[name]}
        self._empty_ids.discard(chosen.pk)
        for name, value in learnt.items():
            setattr(chosen, name, value)
        chosen.save(update_fields=list(learnt))


def _rivals_among(members: Sequence[Member]) -> set[tuple[str, str, frozenset[object]]]:
    """Return each set key, mark and two values of it that programs with one episode number have.

    So two sets that arrive together are told apart from their first record on, in any order.
    """
    namesakes: dict[tuple[str, int], set[str]] = defaultdict(set)
    for member in members:
        if member.set_key and member.episode:
            namesakes[member.set_key, member.episode].add(member.set_marks)
    rivals = set()
    for (key, _episode), packed in namesakes.items():
        for one, other in combinations(map(SetMarks.unpack, packed), 2):
            for name in _SOFT_MARKS:
                values = frozenset([getattr(one, name), getattr(other, name)])
                if len(values) == 2 and all(values):
                    rivals.add((key, name, values))
    return rivals


def _years_apart(candidate: ProgramSet, marks: SetMarks) -> int:
    return abs(candidate.year - marks.year) if candidate.year and marks.year else 0


def _change_places(old: ProgramSet, new: ProgramSet) -> None:
    """Give the old set the new one's description and episodes. Withdrawn ones go the other way."""
    for name in _DESCRIBING_ATTRIBUTES:
        of_old, of_new = getattr(old, name), getattr(new, name)
        setattr(old, name, of_new)
        setattr(new, name, of_old)
    old.save()
    new.save()
    other_set = Case(When(set=old, then=Value(new.pk)), default=Value(old.pk))
    Program.objects.filter(set__in=[old, new]).update(set=other_set)
    # Whatever other apps gave the new set meanwhile, such as a licence, stays with its episodes.
    for relation in ProgramSet._meta.related_objects:
        if relation.related_model not in (Program, ProgramSet):
            rows = relation.related_model._default_manager  # type: ignore[union-attr]
            rows.filter(**{relation.field.name: new}).update(**{relation.field.name: old})
    if not new.programs.exists():
        new.delete()
