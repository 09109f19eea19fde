"""Giving the survivor the duplicate's licences. A contract that was entered twice counts once."""

from django.contrib.auth.models import User

from archive.broadcast.licences.editing import save_licence
from archive.broadcast.models import Licence
from archive.notation.messages import Message
from archive.programs.merging.moves import Move, MoveBack, Pair, Parting
from archive.programs.models import Program

# The id of each licence, with its terms and its name.
_Moved = list[tuple[int, str, str]]


class MoveLicences(Move):
    """A licence that the survivor has too stays with the duplicate, or its runs would double."""

    def __init__(self, pair: Pair) -> None:
        super().__init__(pair)
        ours, theirs = _licences_of(pair.survivor), _licences_of(pair.duplicate)
        self.facts += [(licence.pk, licence.revision) for licence in ours + theirs]
        self._moving = []
        for licence in theirs:
            twin = next((own for own in ours if _are_one_contract(own, licence)), None)
            if twin is None:
                self._moving.append(licence)
                continue
            ours.remove(twin)
            self.warnings.append(
                Message("Both have the licence %(name)s. It counts once.", name=_name(licence))
            )
        if self._moving:
            names = "; ".join(map(_name, self._moving))
            self.moves.append(Message("Licences: %(names)s", names=names))

    def carry_out(self, survivor: Program, author: User | None, reason: str) -> _Moved:
        for licence in self._moving:
            _give(licence, survivor, author)
        return [(licence.pk, _terms(licence), _name(licence)) for licence in self._moving]


class MoveLicencesBack(MoveBack):
    """A licence stays if its terms have been changed since."""

    def __init__(self, parting: Parting, moved: _Moved) -> None:
        super().__init__(parting, moved)
        held = {licence.pk: licence for licence in _licences_of(parting.survivor)}
        self._returning = []
        for pk, terms, name in moved:
            if pk in held and (_terms(held[pk]), _name(held[pk])) == (terms, name):
                self._returning.append(held[pk])
            else:
                self.kept.append(Message("Licence %(name)s", name=name))
        self.count = len(self._returning)

    def carry_out(self, author: User | None, reason: str) -> None:
        for licence in self._returning:
            _give(licence, Program.objects.get(pk=self.parting.duplicate.pk), author)


def _licences_of(program: Program) -> list[Licence]:
    return list(program.licences.prefetch_related("channels"))


def _give(licence: Licence, program: Program, author: User | None) -> None:
    licence.program = program
    save_licence(licence, list(licence.channels.all()), author=author)


def _terms(licence: Licence) -> str:
    channels = sorted(channel.pk for channel in licence.channels.all())
    return f"{licence} {channels} {licence.runs} {licence.free_rerun_hours}"


def _name(licence: Licence) -> str:
    return f"{licence} {licence.reference}".strip()


def _are_one_contract(one: Licence, other: Licence) -> bool:
    are_two = one.reference and other.reference and one.reference != other.reference
    return not are_two and _terms(one) == _terms(other)
