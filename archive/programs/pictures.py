"""The pictures that stand for programs and for moments in them. The app with the media has them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from archive.notation.lengths import Span
from archive.notation.timecodes import Timebase
from archive.programs.models import Program
from archive.web.permissions import Person


class Stretch(NamedTuple):
    """A part of a program, or with no span the whole."""

    program: Program
    span: Span | None = None


@dataclass(frozen=True)
class Picture:
    """The addresses of a still, of the player at that moment, and of the video to skim.

    ``start`` and ``end`` are the seconds of that video which the still stands for.
    """

    still_url: str
    player_url: str
    video_url: str
    start: float
    end: float
    timebase: Timebase


PictureSource = Callable[[Person, Sequence[Stretch]], list[Picture | None]]

_sources: list[PictureSource] = []


def register_picture_source(source: PictureSource) -> None:
    """Let an app supply the pictures of many stretches at once. Call it from its ``ready``."""
    _sources.append(source)


def pictures_of(user: Person, stretches: Sequence[Stretch]) -> list[Picture | None]:
    """Return a picture for each stretch, or ``None`` if it has none that this person may see."""
    pictures: list[Picture | None] = [None] * len(stretches)
    for source in _sources if stretches else ():
        found = source(user, stretches)
        pictures = [old or new for old, new in zip(pictures, found, strict=True)]
    return pictures


def posters_of(user: Person, programs: Sequence[Program]) -> dict[int, Picture | None]:
    """Return the picture of each whole program, by its id."""
    pictures = pictures_of(user, [Stretch(program) for program in programs])
    return {program.pk: picture for program, picture in zip(programs, pictures, strict=True)}
