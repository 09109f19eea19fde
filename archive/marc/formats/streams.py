"""Byte-order marks, and reading a file in pieces of bounded size."""

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain, pairwise
from typing import BinaryIO, NamedTuple

from archive.notation.messages import Message

BLOCK_SIZE = 1 << 18
# No real record comes near this. It keeps a file without record ends from filling memory.
LARGEST_RECORD = 32 << 20

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
_WIDE_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
BYTE_ORDER_MARKS = (codecs.BOM_UTF8, "\ufeff".encode("gb18030"))
_XML_ENCODING = re.compile(rb"\s*<\?xml[^>]*encoding=.([\w-]+)")
# Python's names for code pages that detection does not try, such as Japanese and Cyrillic ones.
_UNDETECTABLE_CODEC = re.compile("shift|euc|cp(?:9[34]|125[013-8]|8)|koi|iso8859-(?!1$)")


class Stream(NamedTuple):
    """A file that is being read. ``blocks`` yields all of it, beginning with ``head``.

    ``is_transcoded`` says that the bytes have been turned into UTF-8 from another encoding.
    """

    head: bytes
    blocks: Iterator[bytes]
    is_transcoded: bool


def unfinished(data: bytes) -> Message:
    """Return the message that says why the record in these bytes has no end."""
    if len(data) >= LARGEST_RECORD:
        return Message("A record can have at most %(count)s MB.", count=LARGEST_RECORD >> 20)
    return Message("The record is cut short.")


def read_blocks(file: BinaryIO) -> Stream:
    """Read the file's first block now, and the others as they are asked for.

    UTF-16, UTF-32, and XML that declares a code page which we cannot detect, become UTF-8.
    """
    head = file.read(BLOCK_SIZE)
    rest: Iterator[bytes] = iter(lambda: file.read(BLOCK_SIZE), b"")
    codec = _wide_codec(head) or _declared_codec(head)
    if codec:
        decoder = codecs.getincrementaldecoder(codec)("replace")
        head = decoder.decode(head).encode()
        rest = (decoder.decode(block).encode() for block in rest)
    return Stream(head, chain([head], rest), is_transcoded=codec is not None)


def _wide_codec(head: bytes) -> str | None:
    for mark, codec in _WIDE_MARKS:
        if head.startswith(mark):
            return codec
    if len(head) < 16:
        return None
    # Without a mark, UTF-16 shows as a NUL beside every ASCII character of the first line.
    even, odd = head[0:16:2], head[1:16:2]
    if all(even) and not any(odd):
        return "utf-16-le"
    if all(odd) and not any(even):
        return "utf-16-be"
    return None


def _declared_codec(head: bytes) -> str | None:
    """Return the code page that XML declares, if the bytes alone could never tell it."""
    declared = _XML_ENCODING.match(head)
    if not declared:
        return None
    try:
        codec = codecs.lookup(declared[1].decode()).name
    except LookupError:
        return None
    if not _UNDETECTABLE_CODEC.match(codec):
        return None
    # The declaration is false if the file is UTF-8. The block may have cut its last character.
    is_utf8 = not head.isascii() and "\ufffd" not in head.decode("utf-8", "replace")[:-1]
    return None if is_utf8 else codec


def without_mark(data: bytes) -> bytes:
    """Return the bytes without a leading byte-order mark of UTF-8 or GB 18030."""
    for mark in BYTE_ORDER_MARKS:
        data = data.removeprefix(mark)
    return data


def cut_at_openings(
    blocks: Iterable[bytes], opening: re.Pattern[bytes]
) -> Iterator[tuple[int, bytes]]:
    """Yield the line of each opening tag, and the bytes from it to the next."""
    buffer = b""
    line = 1
    for block in blocks:
        buffer += block
        openings = [match.start() for match in opening.finditer(buffer)]
        cuts = [0, *openings]
        if len(buffer) > LARGEST_RECORD:
            # Waiting any longer for the next opening tag could fill the memory.
            cuts.append(len(buffer))
        for start, end in pairwise(cuts):
            if start in openings and end > start:
                yield line, buffer[start:end]
            line += buffer.count(b"\n", start, end)
        # What follows the last cut may go on in the next block.
        buffer = buffer[cuts[-1] :]
    if opening.match(buffer):
        yield line, buffer


def read_lines(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Yield each line without its end, which may be LF, CRLF or CR."""
    pending = b""
    for block in blocks:
        lines = (pending + block).splitlines(keepends=True)
        pending = b""
        # The last line may go on in the next block, if only with the LF of a CRLF.
        if lines and len(lines[-1]) < LARGEST_RECORD:
            pending = lines.pop()
        for line in lines:
            yield line.rstrip(b"\r\n")
    if pending:
        yield pending.rstrip(b"\r\n")
