"""Listing a watched folder by names alone, since asking a share about each file is slow."""

import os
import re
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path

from django.conf import settings

from archive.jobs.kinds import Progress
from archive.marc.received import clean_text
from archive.media.files.folder_matching import MEDIA_SUFFIX, SKIPPED_FOLDER_PREFIXES
from archive.media.files.roots import address_of, locate, readable_path, twin_name_fault
from archive.media.models import WatchedFolder
from archive.notation.messages import ArchiveError, Message

_CAPTION_SUFFIXES = (".srt", ".vtt", ".ass", ".ssa", ".ttml", ".dfxp", ".stl", ".xml")
# Some programs put their mark before the real suffix, as in a.part.mp4.
_TEMPORARY = re.compile(
    r"^(?:\.|~\$)|~$|\.(?:part|partial|filepart|tmp|temp|crdownload|downloading)(?:\.\w{1,4})?$",
    re.IGNORECASE,
)


@dataclass
class Listing:
    """What a folder holds. Paths are those under its media root, as they are stored."""

    files: set[str] = field(default_factory=set)
    # What is not entered or read, with the reason.
    left_out: dict[str, Message] = field(default_factory=dict)
    # The prefixes of the folders whose content is unknown, or is another watch's business.
    unseen: list[str] = field(default_factory=list)

    @property
    def is_empty(self) -> bool:
        """Whether the folder holds no file, as the place of an unmounted share does."""
        return not (self.files or self.unseen)


def suffix_of(path: str) -> str:
    """Return the path's suffix in small letters, with its point."""
    return os.path.splitext(path)[1].lower()  # noqa: PTH122 - A Path for each name is too slow.


def is_caption_file(path: str) -> bool:
    """Return whether a file may hold captions, going by its name."""
    return path.lower().endswith(_CAPTION_SUFFIXES)


def reason_to_pass_over(path: str) -> Message | None:
    """Return why a file of this name is not taken in, or ``None`` for media and captions."""
    if _TEMPORARY.search(path.rpartition("/")[2]):
        return Message("By its name it is hidden, temporary or still being copied.")
    if MEDIA_SUFFIX.fullmatch(suffix_of(path)) or is_caption_file(path):
        return None
    return Message("By its name it is no video or sound file.")


def list_folder(folder: WatchedFolder, inner: Collection[str], progress: Progress) -> Listing:
    """List the folder and those below it, apart from the ``inner`` ones, which are watched too.

    Raise ``OSError`` or ``ArchiveError`` if the folder itself cannot be read.
    """
    lister = _Lister(folder.root, inner)
    lister.read(str(locate(folder.root, folder.path)), folder.prefix)
    while lister.unread:
        progress(0)
        on_disk, path = lister.unread.pop()
        try:
            lister.read(on_disk, f"{path}/")
        except OSError as error:
            lister.listing.left_out[path] = unreadable(path, error)
            lister.listing.unseen.append(f"{path}/")
    return lister.listing


def unreadable(path: str, error: OSError) -> Message:
    """Return what to say of a file or folder that the system would not open."""
    cause = error.strerror or type(error).__name__
    return Message("%(path)s cannot be read: %(cause)s", path=path, cause=cause)


class _Lister:
    def __init__(self, root: str, inner: Collection[str]) -> None:
        self.listing = Listing()
        # Each folder that is yet to be read, as the disk spells it and as it is stored.
        self.unread: list[tuple[str, str]] = []
        self._root = root
        self._inner = inner
        borders = [settings.ARCHIVE_DATA_DIR, *settings.ARCHIVE_MEDIA_ROOTS.values()]
        self._borders = {os.path.realpath(border) for border in borders}

    def read(self, on_disk: str, prefix: str) -> None:
        with os.scandir(on_disk) as entries:
            for entry in entries:
                self._add(entry, prefix + readable_path(entry.name))

    def _add(self, entry: "os.DirEntry[str]", path: str) -> None:
        left_out = self.listing.left_out
        if (cleaned := clean_text(path)) != path:
            # The mark keeps this row apart from that of a file which really has the cleaned name.
            left_out[f"{cleaned} (?)"] = Message(
                "The name %(name)s is not valid text. Rename it.", name=cleaned
            )
        elif entry.is_symlink():
            left_out[path] = Message("A link is not followed.")
        elif entry.is_dir():
            self._add_folder(entry, path)
        elif not entry.is_file():
            left_out[path] = Message("It is no ordinary file.")
        elif path in self.listing.files:
            left_out[f"{path} (GBK)"] = twin_name_fault(path)
        else:
            self.listing.files.add(path)

    def _add_folder(self, entry: "os.DirEntry[str]", path: str) -> None:
        if path in self._inner:
            self.listing.unseen.append(f"{path}/")
        elif entry.name.startswith(SKIPPED_FOLDER_PREFIXES):
            self.listing.left_out[path] = Message("A hidden or system folder is not entered.")
        elif entry.path in self._borders and not self._is_in_root(entry.path):
            self.listing.left_out[path] = Message("It is another media root, or the data folder.")
        else:
            self.unread.append((entry.path, path))

    def _is_in_root(self, on_disk: str) -> bool:
        try:
            return address_of(Path(on_disk)).root == self._root
        except ArchiveError:
            return False
