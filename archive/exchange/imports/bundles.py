"""Several files that arrive as one: a zip, a folder, or the files of one upload.

Nothing is ever unpacked under the name that a zip gives it.
"""

import os
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import BinaryIO, NamedTuple, cast

from django.conf import settings
from django.core.files.uploadedfile import UploadedFile

from archive.jobs.command_files import open_input
from archive.marc.formats.streams import BLOCK_SIZE
from archive.marc.problems import NotMarcError
from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError, Message

LARGEST_GIGABYTES = 4
MOST_MEMBERS = 100_000
# A larger member is unpacked to disk.
_LARGEST_IN_MEMORY = 8 << 20
# The comment of a zip that ``bundled`` has made.
_UPLOAD_MARK = b"tvarchive upload"
_ZIP_OPENINGS = (b"PK\x03\x04", b"PK\x05\x06")
# An xlsx, docx or ods is a zip with one of these.
_OFFICE_MARKS = ("[Content_Types].xml", "mimetype")
# Only these can be unpacked in pieces of bounded size.
_COMPRESSIONS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_ENCRYPTED_FLAG = 0x1
_UTF8_NAME_FLAG = 0x800
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError, NotImplementedError)


class Member(NamedTuple):
    """A file in a bundle, by its path there. ``open`` raises ``ArchiveError`` if it is unreadable.

    A folder, or what an operating system has left behind, has no ``open``.
    """

    name: str
    open: Callable[[], BinaryIO] | None


class Zip(NamedTuple):
    """The members of a zip. If it ``is_upload``, a person has chosen each of them."""

    members: list[Member]
    is_upload: bool


def bundle_name(names: Sequence[str]) -> str:
    """Return a name such as ``a.iso``, or ``a.iso (+2)`` for three files."""
    first, *others = names
    return clean_text(f"{first} (+{len(others)})" if others else first)


def bundled(uploads: Sequence[UploadedFile]) -> Iterator[bytes]:
    """Yield one file that holds these, so that a batch can keep them as it keeps a single one."""
    with _temporary_file() as file:
        with zipfile.ZipFile(file, "w") as bundle:
            bundle.comment = _UPLOAD_MARK
            for number, upload in enumerate(uploads):
                # The number keeps their order, and keeps namesakes apart.
                name = f"{number:05}/{clean_text(upload.name or '')}"
                with bundle.open(name, "w", force_zip64=True) as member:
                    member.writelines(upload.chunks())
        file.seek(0)
        yield from iter(partial(file.read, BLOCK_SIZE), b"")


def members_of_folder(folder: Path) -> list[Member]:
    """Return the files in a folder and below it, in the order of their paths."""
    members = []

    def add(path: Path, is_readable: bool) -> None:
        name = clean_text(path.relative_to(folder).as_posix())
        is_wanted = is_readable and not _is_left_by_a_system(name)
        members.append(Member(name, partial(open_input, path) if is_wanted else None))

    # A folder that cannot be listed cannot be opened either, and is then reported with the cause.
    for parent, folders, files in os.walk(folder, onerror=lambda e: add(Path(e.filename), True)):
        links = [name for name in folders if Path(parent, name).is_symlink()]
        for name in files + links:
            add(Path(parent, name), Path(parent, name).is_file())
    return sorted(members, key=lambda member: member.name)


def open_zip(file: BinaryIO) -> Zip | None:
    """Return the file as a zip, or rewind it and return ``None`` if it is anything else.

    An office document does not count as a zip, and nor does a pipe. Raises ``NotMarcError`` for a
    zip that is damaged or too large.
    """
    if not file.seekable():
        return None
    is_zip = file.read(len(_ZIP_OPENINGS[0])) in _ZIP_OPENINGS
    file.seek(0)
    if not is_zip:
        return None
    try:
        archive = zipfile.ZipFile(file)
    except _DAMAGE:
        raise NotMarcError(Message("The zip is damaged or cut short. Make it again.")) from None
    if any(name in _OFFICE_MARKS for name in archive.namelist()):
        file.seek(0)
        return None

    entries = archive.infolist()
    _check_size(entries)
    is_compressed = any(entry.compress_type != zipfile.ZIP_STORED for entry in entries)
    if archive.comment == _UPLOAD_MARK and not is_compressed:
        members = [
            Member(_name_of(entry).partition("/")[2], partial(_unpack, archive, entry))
            for entry in entries
        ]
        return Zip(members, is_upload=True)

    members = []
    for entry in entries:
        name = _name_of(entry)
        is_wanted = not (name.endswith("/") or _is_left_by_a_system(name))
        members.append(Member(name, partial(_unpack, archive, entry) if is_wanted else None))
    return Zip(sorted(members, key=lambda member: member.name), is_upload=False)


def _check_size(entries: Sequence[zipfile.ZipInfo]) -> None:
    # ``zipfile`` never gives more of a member than the size that is stated here.
    size = sum(entry.file_size for entry in entries)
    if size > LARGEST_GIGABYTES << 30 or len(entries) > MOST_MEMBERS:
        message = Message(
            "A zip can hold at most %(count)s files and %(size)s GB, unpacked. Divide it.",
            count=MOST_MEMBERS,
            size=LARGEST_GIGABYTES,
        )
        raise NotMarcError(message)


def _name_of(entry: zipfile.ZipInfo) -> str:
    """Chinese Windows writes names in GBK, and macOS in UTF-8, both without saying so."""
    name = entry.orig_filename
    if not entry.flag_bits & _UTF8_NAME_FLAG:
        as_stored = name.encode("cp437")
        try:
            name = as_stored.decode("utf-8")
        except UnicodeDecodeError:
            name = as_stored.decode("gb18030", "replace")
    return clean_text(name.replace("\\", "/"))


def _is_left_by_a_system(path: str) -> bool:
    return any(part == "__MACOSX" or part.startswith("._") for part in path.split("/"))


def _unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> BinaryIO:
    """Unpack the member whole, since only its end shows whether it is damaged."""
    if entry.flag_bits & _ENCRYPTED_FLAG:
        raise ArchiveError(Message("It has a password. Make the zip again without one."))
    if entry.compress_type not in _COMPRESSIONS:
        raise ArchiveError(Message("It is packed in an unusual way. Zip it again with “Deflate”."))
    file = _temporary_file()
    try:
        with archive.open(entry) as member:
            shutil.copyfileobj(member, file, BLOCK_SIZE)
    except _DAMAGE as error:
        file.close()
        # The library's words would name the member in the wrong encoding.
        is_of_the_disk = isinstance(error, OSError) and error.strerror
        cause = str(error) if is_of_the_disk else Message("its content is damaged.")
        raise ArchiveError(Message("The file is unreadable: %(cause)s", cause=cause)) from None
    file.seek(0)
    return file


def _temporary_file() -> BinaryIO:
    folder = settings.FILE_UPLOAD_TEMP_DIR
    return cast("BinaryIO", tempfile.SpooledTemporaryFile(_LARGEST_IN_MEMORY, dir=folder))
