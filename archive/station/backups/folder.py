"""The folder in which the server keeps its own backups, and the time of the last one.

A backup's name says all that is known of it, as in ``tvarchive-20260131-020000-nightly.zip``. No
table lists the backups, so the list stays true when somebody moves a file or restores a catalog.
"""

import re
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from archive.notation.messages import ArchiveError, Message

_TIME_FORMAT = "%Y%m%d-%H%M%S"
_NAME = re.compile(
    r"tvarchive-(?P<time>\d{8}-\d{6})(?P<nightly>-nightly)?(?P<files>-with-files)?\.zip", re.ASCII
)
# The ``backup`` command writes anywhere, so it touches this file of the data folder.
_COMMANDS_MARK = "last_backup"


@dataclass(frozen=True)
class KeptBackup:
    """A whole backup in the folder. ``size`` is in bytes."""

    path: Path
    made_at: datetime
    size: int
    is_nightly: bool
    has_files: bool


def usable_folder() -> Path:
    """Return the folder for backups. Raise ``ArchiveError`` if it was named but is not there.

    Only the default folder is created. Another may lie on a disk that is not mounted, and
    creating it would put the backups on the wrong disk.
    """
    folder = settings.ARCHIVE_BACKUP_DIR
    if folder.parent == settings.ARCHIVE_DATA_DIR:
        folder.mkdir(mode=0o700, exist_ok=True)
    if not folder.is_dir():
        message = Message(
            "There is no folder %(path)s for backups. Mount its disk, or create it.",
            path=str(folder),
        )
        raise ArchiveError(message)
    return folder


def name_for_backup(*, is_nightly: bool, has_files: bool) -> str:
    """Return the name of a backup that begins now."""
    nightly = "-nightly" if is_nightly else ""
    files = "-with-files" if has_files else ""
    return f"tvarchive-{timezone.localtime():{_TIME_FORMAT}}{nightly}{files}.zip"


def kept_backups() -> list[KeptBackup]:
    """Return the backups in the folder, newest first. Other files there are none of ours."""
    try:
        paths = sorted(settings.ARCHIVE_BACKUP_DIR.iterdir(), reverse=True)
    except OSError:
        return []
    return [backup for path in paths if (backup := _as_backup(path))]


def _as_backup(path: Path) -> KeptBackup | None:
    parts = _NAME.fullmatch(path.name)
    if not parts:
        return None
    try:
        made_at = timezone.make_aware(datetime.strptime(parts["time"], _TIME_FORMAT))
        size = path.stat().st_size
    except (ValueError, OSError):
        # Its name holds no real date, or it has just been deleted.
        return None
    return KeptBackup(path, made_at, size, bool(parts["nightly"]), bool(parts["files"]))


def find_backup(name: str) -> KeptBackup | None:
    """Return the listed backup of this name, or ``None``. The name is never used as a path."""
    for backup in kept_backups():
        if backup.path.name == name:
            return backup
    return None


def delete_backup(backup: KeptBackup) -> None:
    """Delete the backup's file. Raise ``ArchiveError`` if the system refuses."""
    try:
        backup.path.unlink(missing_ok=True)
    except OSError as error:
        message = Message(
            "%(path)s cannot be deleted: %(cause)s", path=str(backup.path), cause=error.strerror
        )
        raise ArchiveError(message) from None


def note_backup_by_command() -> None:
    """Remember that the ``backup`` command has just written a backup, wherever that lies."""
    (settings.ARCHIVE_DATA_DIR / _COMMANDS_MARK).touch()


def last_backup_time() -> datetime | None:
    """Return when the newest backup in the folder or the command's last was made, if any was."""
    times = [backup.made_at for backup in kept_backups()]
    mark = settings.ARCHIVE_DATA_DIR / _COMMANDS_MARK
    if mark.exists():
        times.append(datetime.fromtimestamp(mark.stat().st_mtime, UTC))
    return max(times, default=None)
