"""Letting the titles and house numbers that meant the duplicate mean the survivor."""

from django.contrib.auth.models import User

from archive.broadcast.models import TitleLink
from archive.notation.messages import Message
from archive.programs.merging.moves import Move, MoveBack, Pair, Parting
from archive.programs.models import Program

# The id and the key of each link.
_Moved = list[tuple[int, str]]


class MoveLinks(Move):
    """A key has one link at most, so none can clash."""

    def __init__(self, pair: Pair) -> None:
        super().__init__(pair)
        self._links = TitleLink.objects.filter(program=pair.duplicate)
        self._moved: _Moved = list(self._links.order_by("pk").values_list("pk", "key"))
        self.facts += self._moved
        if count := len(self._moved):
            self.moves.append(Message("Remembered links of schedules: %(count)s", count=count))

    def carry_out(self, survivor: Program, author: User | None, reason: str) -> _Moved:
        self._links.update(program=survivor)
        return self._moved


class MoveLinksBack(MoveBack):
    """A link stays as it is if somebody has forgotten it since, or given it another meaning."""

    def __init__(self, parting: Parting, moved: _Moved) -> None:
        super().__init__(parting, moved)
        ids = [pk for pk, _key in moved]
        self._links = TitleLink.objects.filter(pk__in=ids, program=parting.survivor)
        unchanged = set(self._links.values_list("pk", flat=True))
        self.count = len(unchanged)
        for pk, key in moved:
            if pk not in unchanged:
                self.kept.append(Message("Remembered link “%(key)s”", key=key))

    def carry_out(self, author: User | None, reason: str) -> None:
        self._links.update(program=self.parting.duplicate)
