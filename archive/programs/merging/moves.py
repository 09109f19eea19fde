"""Moves: how other apps bring along what they keep of a program when it is merged."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from pymarc import Record

from archive.notation.messages import Message
from archive.programs.models import Program


@dataclass(frozen=True)
class Pair:
    """Two programs before their merge. A ``Move`` may change the records that will be combined."""

    survivor: Program
    duplicate: Program
    survivor_record: Record
    duplicate_record: Record


@dataclass(frozen=True)
class Parting:
    """Two programs before the undo of their merge."""

    survivor: Program
    duplicate: Program
    # The survivor's record as it was before the merge, and as the undo will leave it.
    record_before: Record
    record_to_come: Record


class Move(ABC):
    """What a merge does with one kind of thing. Making it works that out, and stores nothing.

    It may raise ``ArchiveError`` to refuse the merge.
    """

    def __init__(self, pair: Pair) -> None:
        self.pair = pair
        # For the preview: what will move, and what a person should know.
        self.moves: list[Message] = []
        self.warnings: list[Message] = []
        # What it was worked out from. The merge is refused if their ``repr`` is not as previewed.
        self.facts: list[object] = []

    @abstractmethod
    def carry_out(self, survivor: Program, author: User | None, reason: str) -> Any:
        """Move the things, and return as JSON what the ``MoveBack`` needs.

        Both programs are locked. The survivor has its combined record, and the duplicate is not
        yet withdrawn.
        """


class MoveBack(ABC):
    """What undoing a merge does with one kind of thing. Making it stores nothing."""

    def __init__(self, parting: Parting, moved: Any) -> None:
        self.parting = parting
        # How many things go back, and which stay because they have been changed or used since.
        self.count = 0
        self.kept: list[Message] = []

    @abstractmethod
    def carry_out(self, author: User | None, reason: str) -> None:
        """Move the things back.

        Both programs are locked, and the duplicate is restored. Their records go back afterwards.
        """


class MoveKind(NamedTuple):
    """A registered ``Move``. The merge leaves the rows of its ``blocks`` to it."""

    move: type[Move]
    move_back: type[MoveBack]
    blocks: Sequence[str]


MOVES: dict[str, MoveKind] = {}


def register_move(
    name: str, move: type[Move], move_back: type[MoveBack], blocks: Sequence[str] = ()
) -> None:
    """Have each merge make this move. The name is stored with each, so never change it.

    Call this from an app's ``ready``.
    """
    MOVES[name] = MoveKind(move, move_back, blocks)


def blocks_of_moves() -> list[str]:
    """Return the names of the blocks whose rows a ``Move`` brings along."""
    return [name for kind in MOVES.values() for name in kind.blocks]
