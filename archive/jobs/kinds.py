"""The kinds of job, which the apps that own them register."""

from collections.abc import Callable
from dataclasses import dataclass

Progress = Callable[[float], None]


@dataclass(frozen=True)
class JobKind:
    """``run(object_id, progress)`` must be safe to run again after an interruption.

    It reports the fraction done to ``progress``, and fails by raising ``ArchiveError``.
    ``permission`` is what a person needs to retry it.
    """

    name: str
    label: str
    permission: str
    run: Callable[[int, Progress], None]


KINDS: dict[str, JobKind] = {}


def register_kind(kind: JobKind) -> None:
    KINDS[kind.name] = kind
