"""Keeping a backup from filling its disk, which the catalog itself may need."""

import io
import math
import shutil
from pathlib import Path
from typing import Any

from django.db.models import Sum

from archive.media.models import Document, MediaFile
from archive.notation.messages import ArchiveError, Message

_MEGABYTE = 1 << 20
# A backup leaves at least this much of its disk free.
RESERVE = 500 * _MEGABYTE
_BYTES_BETWEEN_CHECKS = 32 * _MEGABYTE


def size_of_uploads() -> int:
    """Return the bytes of the uploaded media files and attachments."""
    size = 0
    for model in (MediaFile, Document):
        size += model.objects.filter(root="").aggregate(total=Sum("size"))["total"] or 0
    return size


def require_room(folder: Path, size: int = 0) -> None:
    """Raise ``ArchiveError`` unless the folder's disk can take this many bytes and the reserve."""
    free = shutil.disk_usage(folder).free
    if free < size + RESERVE:
        message = Message(
            "No backup was made, because the disk of %(path)s is too full: %(free)s MB are free, "
            "and at least %(needed)s MB are needed. Delete old backups, or use another disk.",
            path=str(folder),
            free=free // _MEGABYTE,
            needed=math.ceil((size + RESERVE) / _MEGABYTE),
        )
        raise ArchiveError(message)


class SparingFile(io.BufferedWriter):
    """A file whose ``write`` raises ``ArchiveError`` when the disk is down to its reserve.

    The size of a backup is not known before it is written, so one check at the start will not do.
    """

    def __init__(self, path: Path) -> None:
        super().__init__(io.FileIO(path, "w"))
        self._folder = path.parent
        self._unchecked_bytes = 0

    def write(self, data: Any) -> int:
        self._unchecked_bytes += len(data)
        if self._unchecked_bytes > _BYTES_BETWEEN_CHECKS:
            self._unchecked_bytes = 0
            require_room(self._folder, len(data))
        return super().write(data)
