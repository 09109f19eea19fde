"""One airing as a schedule lists it, whatever file that came from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime

from archive.marc.problems import Problem
from archive.notation.messages import Message
from archive.notation.moments import Moment
from archive.tables.layout.finding import Layout
from archive.tables.ledger import Line


@dataclass(eq=False, slots=True)
class Listing:
    """A listing that could not be read has no ``start``, and an error among its ``problems``."""

    position: int
    place: Message
    title: str = ""
    # XMLTV may give the title in several languages, and a channel several names.
    other_titles: tuple[str, ...] = ()
    channel: str = ""
    other_channel_names: tuple[str, ...] = ()
    # XMLTV's id, which tells apart channels of one name.
    channel_code: str = ""
    start: Moment | None = None
    end: datetime | None = None
    seconds: float | None = None
    column: str = ""
    number: str = ""
    # What the playout system calls the material, or else the number of its tape.
    house_number: str = ""
    episode: int | None = None
    is_rerun: bool = False
    # It stays planned even if its time has passed.
    is_only_planned: bool = False
    problems: list[Problem] = field(default_factory=list)
    # For a listing of a table: its row, and how to write it as a row that stands by itself.
    line: Line | None = None
    standalone_row: Callable[[], list[tuple[str, str]]] = list

    def warn(self, message: Message) -> None:
        """Add a warning, which does not keep it from being imported."""
        self.problems.append(Problem(message))

    def reject(self, message: Message) -> None:
        """Keep it from being imported, for this reason."""
        self.start = None
        self.problems = [Problem(message, level="error")]


@dataclass
class Schedule:
    """``remarks`` concern the whole file. A table has a ``layout``, and XMLTV has none."""

    listings: list[Listing]
    encoding: str = ""
    remarks: list[Message] = field(default_factory=list)
    layout: Layout | None = None
