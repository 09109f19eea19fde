"""Opening a file of records in any form and encoding."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO

from archive.marc.crosswalks.dcm_in import OPENING as DCM
from archive.marc.crosswalks.dcm_in import read_dcm
from archive.marc.crosswalks.pbcore_in import OPENING as PBCORE
from archive.marc.crosswalks.pbcore_in import read_pbcore
from archive.marc.encodings.detection import Decoder
from archive.marc.encodings.names import encoding_named
from archive.marc.formats.iso2709 import RECORD_START, read_iso2709
from archive.marc.formats.marcjson import FIELDS_KEY, read_json
from archive.marc.formats.marcxml import read_xml
from archive.marc.formats.streams import read_blocks, without_mark
from archive.marc.formats.text import looks_like_text, read_text
from archive.marc.problems import NotMarcError
from archive.marc.received import Received
from archive.notation.messages import Message

Reader = Callable[[Iterable[bytes], Decoder], Iterator[Received]]

# How zip (and so xlsx and docx), gzip, RAR, 7z and the older Office files begin.
_ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b", b"Rar!", b"7z\xbc\xaf", b"\xd0\xcf\x11\xe0")
# What this program exports from an empty catalog.
_NO_RECORDS = re.compile(rb"\[\s*\]|(?:<\?xml[^>]*>\s*)?<collection[^>]*(?:/>|>\s*</collection>)")
# The end of a directory, then a subfield, then the end of a record.
_ISO2709_BODY = re.compile(rb"\d{9}\x1e[^\0\x1f]*+\x1f[^\0]*\x1e\x1d")


def read_records(file: BinaryIO, encoding: str | None = None) -> Iterator[Received]:
    """Yield each record of a binary file, read or rejected, in bounded memory.

    The form is told from the content, and so is each record's encoding unless one is named.
    Raises ``NotMarcError`` if the file holds no records, and ``ArchiveError`` if the named
    encoding is unknown.
    """
    forced = encoding_named(encoding) if encoding else None
    stream = read_blocks(file)
    if stream.is_transcoded:
        forced = "utf-8"
    elif forced == "utf-16":
        raise NotMarcError(Message("The file is not UTF-16. Name another encoding, or none."))

    start = without_mark(stream.head).strip(b" \t\r\n\0\x1a")
    if not start:
        raise NotMarcError(Message("The file is empty."))
    if start.startswith(_ARCHIVES):
        raise NotMarcError(
            Message("This is a compressed file or an office document, not MARC records.")
        )
    if _NO_RECORDS.fullmatch(start):
        return

    reader = _reader_for(start)
    found = False
    if reader:
        for received in reader(stream.blocks, Decoder(stream.head, forced)):
            found = True
            yield received
    if not found:
        raise NotMarcError(
            Message(
                "No MARC records were found: this is not ISO 2709, MARC XML, JSON, text, PBCore "
                "or DCM XML."
            )
        )


def _reader_for(start: bytes) -> Reader | None:
    """Return the reader for a file that starts so, or ``None`` if it is in no form of ours."""
    if start.startswith(b"<"):
        if DCM.search(start):
            return read_dcm
        return read_pbcore if PBCORE.search(start) else read_xml
    if start.startswith((b"[", b"{")) and FIELDS_KEY.search(start):
        is_marc = b'"leader"' in start or b'"subfields"' in start
        return read_json if is_marc else None
    # A leader and directory that do not open the file count only if a field terminator is there.
    if RECORD_START.match(start) or (b"\x1e" in start and RECORD_START.search(start)):
        return read_iso2709
    # The encoding is not known yet, and some subfield delimiters are not ASCII.
    if any(looks_like_text(start.decode(codec, "replace")) for codec in ("utf-8", "gb18030")):
        return read_text
    # The first leader may be damaged, or have an entry map other than the usual 45.
    if _ISO2709_BODY.search(start[:20000]):
        return read_iso2709
    return None
