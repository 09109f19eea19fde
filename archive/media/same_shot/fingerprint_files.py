"""The file beside a proxy that holds the signatures of all its frames, one after another."""

from pathlib import Path

import numpy as np

from archive.media.models import MediaFile
from archive.media.same_shot.framing import VIEWS, Numbers
from archive.media.same_shot.signatures import LENGTH, Signatures, as_directions

BYTES_PER_FRAME = VIEWS * LENGTH


def fingerprint_path(media: MediaFile) -> Path:
    """Return where the file's signatures lie, whether or not they have been made."""
    return media.derived / "fingerprint.bin"


class FingerprintFile:
    """Reads one view of a media file's signatures. Raises ``OSError`` if they are missing."""

    def __init__(self, media: MediaFile, view: int = 0) -> None:
        self._path = fingerprint_path(media)
        self.view = view
        self.rate = float(media.timebase.rate)
        self.frames = self._path.stat().st_size // BYTES_PER_FRAME

    def signatures(self, start: int, end: int) -> Signatures:
        """Return those of the frames from ``start`` up to ``end``. Outside the file they are 0."""
        found = np.zeros((end - start, LENGTH), np.int8)
        first, last = max(start, 0), min(end, self.frames)
        if first < last:
            count = (last - first) * BYTES_PER_FRAME
            # Not mapped into memory, since Windows could then neither replace nor delete the file.
            stored = np.fromfile(self._path, np.int8, count, offset=first * BYTES_PER_FRAME)
            found[first - start : last - start] = stored.reshape(-1, VIEWS, LENGTH)[:, self.view]
        return found

    def directions(self, start: int, end: int) -> Numbers:
        """Return the same signatures, ready to be compared."""
        return as_directions(self.signatures(start, end))
