"""Things found wrong with a record or a file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from archive.notation.messages import ArchiveError, Message


@dataclass(frozen=True, slots=True)
class Problem:
    """An ``error`` costs the record; a ``warning`` does not. ``field`` is like ``961$d``."""

    message: Message
    field: str = ""
    level: Literal["warning", "error"] = "warning"

    def to_json(self) -> dict[str, Any]:
        return {"message": self.message.to_json(), "field": self.field, "level": self.level}

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Problem":
        return cls(Message.from_json(stored["message"]), stored["field"], stored["level"])

    def render(self, translate: Callable[[str], str]) -> dict[str, str]:
        return {"field": self.field, "level": self.level, "message": self.message.render(translate)}


class RecordError(ArchiveError):
    """One record cannot be read or written. Its neighbours are unaffected."""

    def __init__(self, message: Message, field: str = "") -> None:
        super().__init__(message)
        self.problem = Problem(message, field, "error")


class NotMarcError(ArchiveError):
    """A file holds no MARC records in any form."""
