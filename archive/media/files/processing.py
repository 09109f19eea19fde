"""What can be done with a new media file beyond measuring it, such as detecting its shots.

A watch folder and the API offer whatever is registered here.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from archive.jobs.models import Job
from archive.media.models import MediaFile
from archive.notation.messages import ArchiveError, Message
from archive.web.labels import Label


def _always() -> bool:
    return True


@dataclass(frozen=True)
class Processing:
    """One choice. ``name`` is stored and used in the API, and ``label`` is shown to people.

    ``request(media)`` queues the work and returns its job. It may be called before the file is
    measured, so the job must postpone itself until it can start. ``is_available()`` says whether
    what the work needs is installed.
    """

    name: str
    label: Label
    request: Callable[[MediaFile], Job]
    is_available: Callable[[], bool] = _always


PROCESSINGS: dict[str, Processing] = {}


def register_processing(processing: Processing) -> None:
    """Offer this for new files. Call it from an app's ``ready``."""
    PROCESSINGS[processing.name] = processing


def available_processing(name: str) -> Processing:
    """Return the choice with this name. Raise ``ArchiveError`` if it is unknown or unavailable."""
    if name not in PROCESSINGS:
        known = ", ".join(PROCESSINGS)
        raise ArchiveError(
            Message(
                "There is no processing “%(name)s”. Choose from: %(known)s.", name=name, known=known
            )
        )
    if not PROCESSINGS[name].is_available():
        raise ArchiveError(Message("“%(name)s” is not installed on this server.", name=name))
    return PROCESSINGS[name]


def process(media: MediaFile, names: Iterable[str]) -> list[Message]:
    """Queue each named choice for the file. Return why, for each that could not be queued."""
    faults = []
    for name in names:
        try:
            available_processing(name).request(media)
        except ArchiveError as error:
            faults.append(error.message)
    return faults
