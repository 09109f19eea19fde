"""A row of a schedule, whatever file it came from."""

from dataclasses import dataclass, field
from datetime import datetime

from archive.marc.problems import Problem
from archive.notation.messages import Message
from archive.notation.moments import Moment


@dataclass(eq=False)
class Listing:
    """A row that could not be read has no ``start``, and an error among its ``problems``."""

    position: int
    place: Message
    title: str = ""
    channel: str = ""
    # XMLTV's id, which tells apart channels of one name.
    channel_code: str = ""
    start: Moment | None = None
    end: datetime | None = None
    seconds: float | None = None
    # Its length was written like 1:30, which is read as minutes and seconds.
    may_be_hours: bool = False
    column: str = ""
    number: str = ""
    episode: int | None = None
    is_rerun: bool = False
    status: str = ""
    problems: list[Problem] = field(default_factory=list)

    def warn(self, message: Message) -> None:
        self.problems.append(Problem(message))

    def reject(self, message: Message) -> None:
        self.start, self.problems = None, [Problem(message, level="error")]


@dataclass
class Schedule:
    """``remarks`` concern the whole file."""

    listings: list[Listing]
    encoding: str = ""
    remarks: list[Message] = field(default_factory=list)
