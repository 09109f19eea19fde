"""The folders in which files may be registered in place, and the fence around them.

``ARCHIVE_MEDIA_ROOTS`` gives each such folder a name. A file is stored by that name and its path
within the folder, so the folder can be mounted elsewhere. A name that lies on the disk in GBK is
stored as the text that it means, so it is still found once the share gives its names in UTF-8.
"""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from django.conf import settings

from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError, Message


class Address(NamedTuple):
    """The name of a media root, and a path within it that has forward slashes."""

    root: str
    relative: str


def address_of(path: Path) -> Address:
    """Return where the path lies in the media roots, once every link has been followed.

    With the root "nas" at /mnt/nas, /mnt/nas/1997/a.mxf is ``Address("nas", "1997/a.mxf")``.
    Raise ``ArchiveError`` if it lies outside them, or its name is not valid text.
    """
    real = _resolved(path)
    # A root may hold the data folder, with its database and secret key.
    if not real.is_relative_to(settings.ARCHIVE_DATA_DIR):
        for root in settings.ARCHIVE_MEDIA_ROOTS:
            folder = _root_folder(root)
            if real.is_relative_to(folder):
                on_disk = real.relative_to(folder).as_posix()
                relative = readable_path(on_disk)
                _refuse_invalid_text(relative)
                if relative != on_disk and _on_disk(folder, relative) != real:
                    raise ArchiveError(twin_name_fault(relative))
                return Address(root, relative)
    shown = shown_path(path)
    raise ArchiveError(
        Message("%(path)s lies outside the media roots (ARCHIVE_MEDIA_ROOTS).", path=shown)
    )


def locate(root: str, relative: str) -> Path:
    """Return the real path of an address, or raise ``ArchiveError`` if it leads out of the roots.

    This is checked at every use, because a file can be replaced by a link after it was registered.
    """
    path = _on_disk(_root_folder(root), relative)
    address_of(path)
    return _resolved(path)


def readable_path(path: str) -> str:
    """Return the path with each name that is not UTF-8 read as GB18030, where it can be."""
    return "/".join(map(_readable_name, path.split("/")))


def shown_path(path: Path | str) -> str:
    """Return the path as text that can be stored and shown, whatever bytes its names hold."""
    return clean_text(readable_path(str(path)))


def twin_name_fault(relative: str) -> Message:
    """Return what to say of a file whose name in GBK reads the same as another's in UTF-8."""
    return Message("Two files are called %(name)s, in two encodings. Rename one.", name=relative)


def typed_path(text: str) -> Path:
    """Return the real path for what a person typed, or raise ``ArchiveError`` as ``locate`` does.

    They may type ``root/folder/file``, or a full path as the server sees it.
    """
    # Windows puts quotation marks around a path that is copied.
    text = text.strip().strip('"')
    parts = PurePosixPath(text.replace("\\", "/")).parts
    first_part = parts[0] if parts else ""
    if first_part in settings.ARCHIVE_MEDIA_ROOTS:
        return locate(first_part, "/".join(parts[1:]))
    if not Path(text).is_absolute():
        names = ", ".join(settings.ARCHIVE_MEDIA_ROOTS) or "—"
        raise ArchiveError(Message("Begin the path with a media root: %(names)s", names=names))
    address = address_of(Path(text))
    return locate(address.root, address.relative)


def _readable_name(name: str) -> str:
    try:
        name.encode()
    except UnicodeEncodeError:
        with suppress(UnicodeError):
            return os.fsencode(name).decode("gb18030")
    return name


def _on_disk(folder: Path, relative: str) -> Path:
    """Return the path as the disk spells it. One that is not there keeps its plain spelling."""
    plain = folder / relative
    if relative.isascii() or os.path.lexists(plain):
        return plain
    return _in_any_spelling(folder, PurePosixPath(relative).parts) or plain


def _in_any_spelling(folder: Path, names: Sequence[str]) -> Path | None:
    if not names:
        return folder
    spellings = {names[0]: None}
    with suppress(UnicodeError):
        spellings[os.fsdecode(names[0].encode("gb18030"))] = None
    for spelling in spellings:
        path = folder / spelling
        if os.path.lexists(path) and (found := _in_any_spelling(path, names[1:])):
            return found
    return None


def _resolved(path: Path) -> Path:
    try:
        return path.resolve()
    except (OSError, RuntimeError, ValueError):
        raise ArchiveError(Message("There is no file %(path)s.", path=shown_path(path))) from None


def _root_folder(root: str) -> Path:
    if root not in settings.ARCHIVE_MEDIA_ROOTS:
        raise ArchiveError(
            Message("The media root “%(name)s” is not in ARCHIVE_MEDIA_ROOTS.", name=root)
        )
    return _resolved(settings.ARCHIVE_MEDIA_ROOTS[root])


def _refuse_invalid_text(name: str) -> None:
    cleaned = clean_text(name)
    if cleaned != name:
        raise ArchiveError(Message("The name %(name)s is not valid text. Rename it.", name=cleaned))
