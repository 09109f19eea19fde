"""ISO 2709, the exchange form with a leader and a directory.

A record is laid out so:

=========  ==================================================================================
leader     24 bytes. Positions 0 to 4 give the record's length, and 12 to 16 its base address,
           which is where the first field starts.
directory  12 bytes for each field: its tag (3), length (4) and offset from the base address
           (5). Then 0x1E.
fields     Each ends with 0x1E. The record ends with 0x1D.
=========  ==================================================================================

pymarc's reader stops at the first wrong length and its writer overflows the directory silently,
so both directions are written here.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from archive.marc.dialects import has_marc21_tags
from archive.marc.encodings.detection import Decoder
from archive.marc.formats.streams import BYTE_ORDER_MARKS, LARGEST_RECORD, unfinished
from archive.marc.problems import RecordError
from archive.marc.received import Received, RecordBuilder, is_flawless
from archive.marc.records import (
    FIELD_END,
    SUBFIELD_START,
    is_control_tag,
    pack,
    standard_leader,
    unpack,
)
from archive.notation.messages import Message

LONGEST_FIELD = 9_999
LONGEST_RECORD = 99_999

_LEADER_SIZE = 24
_ENTRY_SIZE = 12
_RECORD_END = b"\x1d"
_FIELD_END = b"\x1e"
# A directory entry: tag, length and offset.
_ENTRY = re.compile(rb"([ -~]{3})(\d{4})(\d{5})")
# What programs leave between records.
_FILLER = re.compile(rb"(?:[\s\0\x1a]|%s)*" % b"|".join(BYTE_ORDER_MARKS))
# A leader and the first directory entry.
RECORD_START = re.compile(rb"[ \d]{5}[A-Za-z ][ -~]{6}[ \d]{5}[ -~]{3}45[ -~]{5}\d{9}")


class _Piece(NamedTuple):
    """The bytes of what should be one record, and where in the file they start."""

    offset: int
    data: bytes


# A field's tag and its content, without the terminator.
_RawField = tuple[str, bytes]


# Reading.


def read_iso2709(blocks: Iterable[bytes], decoder: Decoder) -> Iterator[Received]:
    """Yield each record of the file, mended where that is possible and rejected where not."""
    for position, (offset, data) in enumerate(_cut_into_records(blocks), 1):
        received = Received(position, Message("byte %(offset)s", offset=offset))
        try:
            _parse(data, received, decoder)
        except RecordError as error:
            received.reject(error)
        yield received


def _cut_into_records(blocks: Iterable[bytes]) -> Iterator[_Piece]:
    """Cut at each 0x1D. A leader's length is too often wrong to cut by."""
    # The bytes since the last cut, and where in the file they start.
    pending = b""
    offset = 0
    for block in blocks:
        *runs, pending = (pending + block).split(_RECORD_END)
        for run in runs:
            yield from _split_run(offset, run + _RECORD_END)
            offset += len(run) + 1
        if len(pending) <= LONGEST_RECORD:
            continue
        # The file may have no record terminators. Keep only the last record, which may go on.
        pieces = list(_split_run(offset, pending))
        if pieces:
            yield from pieces[:-1]
            offset, pending = pieces[-1]
        if len(pending) > LARGEST_RECORD:
            yield _Piece(offset, pending)
            offset += len(pending)
            pending = b""
    yield from _split_run(offset, pending)


def _split_run(offset: int, data: bytes) -> Iterator[_Piece]:
    """Drop filler, and part records that have run together for want of a terminator."""
    filler = _FILLER.match(data)
    start = filler.end() if filler else 0
    if data[start:] in (b"", _RECORD_END):
        return
    has_stated_length = data[start : start + 5] == b"%05d" % (len(data) - start)
    if not has_stated_length:
        for match in RECORD_START.finditer(data, start + 1):
            if _is_surely_a_leader(match[0]):
                yield _Piece(offset + start, data[start : match.start()])
                start = match.start()
    yield _Piece(offset + start, data[start:])


def _is_surely_a_leader(data: bytes) -> bool:
    # A record that was cut short is followed by the next leader anywhere, but inside a
    # directory only its letters tell a leader from digits.
    return data[:5].isdigit() and data[5:8].isalpha() and data[10:12] == b"22"


def _parse(data: bytes, received: Received, decoder: Decoder) -> None:
    """Fill ``received`` from the bytes of one record, or raise ``RecordError``."""
    if not _ENTRY.match(data, _LEADER_SIZE):
        raise RecordError(Message("No leader and directory were found here."))
    fields, is_sound = _find_fields(data, received)

    # The fields are decoded together, so that the encoding is judged on the whole record.
    tags = [tag for tag, _ in fields]
    body = _FIELD_END.join([content for _, content in fields])
    contents = decoder.decode(body, received, marc21=has_marc21_tags(tags)).split(FIELD_END)
    leader = data[:_LEADER_SIZE].decode("latin-1")

    packed_fields = [tag + content for tag, content in zip(tags, contents, strict=True)]
    packed = FIELD_END.join([leader, *packed_fields])
    if is_flawless(packed):
        received.record = unpack(packed)
    else:
        builder = RecordBuilder(received)
        for tag, content in zip(tags, contents, strict=True):
            _add_field(builder, tag, content)
        builder.finish(leader)
        assert received.record is not None
        packed = pack(received.record)

    received.well_formed = is_sound and b"\0" not in data and standard_leader(leader) == leader
    received.original = None if _can_reproduce(data, packed, received) else data


def _find_fields(data: bytes, received: Received) -> tuple[list[_RawField], bool]:
    """Return the fields, and whether the directory and the leader's length were both right."""
    fields = _fields_by_directory(data)
    if fields is None:
        fields = _fields_by_terminators(data)
        received.warn(
            Message("The directory does not match the data; fields were found by their ends.")
        )
        return fields, False
    if data[:5] != b"%05d" % len(data):
        received.warn(
            Message(
                "The leader gives a length of %(stated)s bytes, but the record has %(actual)s.",
                stated=data[:5].decode("ascii", "replace").replace("\0", " "),
                actual=len(data),
            ),
            "LDR",
        )
        return fields, False
    return fields, True


def _fields_by_directory(data: bytes) -> list[_RawField] | None:
    """Return the fields where the directory places them, or ``None`` if it is at all wrong."""
    directory_end = data.find(_FIELD_END)
    base_address = directory_end + 1
    if data[12:17] != b"%05d" % base_address:
        return None
    entries = _ENTRY.findall(data, _LEADER_SIZE, directory_end)
    if _LEADER_SIZE + len(entries) * _ENTRY_SIZE != directory_end:
        return None

    fields = []
    covered = 0
    for tag, length, offset in entries:
        start = base_address + int(offset)
        end = start + int(length) - 1
        # A field reaches from just after one terminator to the very next.
        if data[start - 1 : start] != _FIELD_END or data.find(_FIELD_END, start) != end:
            return None
        fields.append((tag.decode(), data[start:end]))
        covered += end + 1 - start
    return fields if data[base_address + covered :] == _RECORD_END else None


def _fields_by_terminators(data: bytes) -> list[_RawField]:
    """Return the fields as their terminators part them, with their tags from the directory.

    Raises ``RecordError`` if the record is cut short, or has not as many fields as tags.
    """
    body = data[_LEADER_SIZE:].removesuffix(_RECORD_END)
    if body.rstrip().endswith(_FIELD_END):
        body = body.rstrip().removesuffix(_FIELD_END)
    elif not data.endswith(_RECORD_END):
        raise RecordError(unfinished(data))

    directory, *contents = body.split(_FIELD_END)
    if not _is_directory_of(directory, len(contents)):
        directory, first_field = _part_directory_from_first_field(directory, len(contents))
        contents.insert(0, first_field)
    entries = _ENTRY.findall(directory)
    # The offsets of an over-long record have wrapped around, and say nothing about the order.
    if len(data) <= LONGEST_RECORD:
        contents = _in_directory_order(entries, contents)
    tags = [tag.decode() for tag, _, _ in entries]
    return list(zip(tags, contents, strict=True))


def _is_directory_of(data: bytes, field_count: int) -> bool:
    """Return whether the bytes are this many directory entries, and nothing else."""
    return len(data) == field_count * _ENTRY_SIZE and len(_ENTRY.findall(data)) == field_count


def _part_directory_from_first_field(data: bytes, later_fields: int) -> tuple[bytes, bytes]:
    """Part the two where no terminator does. Raises ``RecordError`` if that is not the fault."""
    listed = len(_ENTRY.findall(data))
    size = (later_fields + 1) * _ENTRY_SIZE
    is_only_a_directory = _is_directory_of(data, listed)
    if is_only_a_directory or not _is_directory_of(data[:size], later_fields + 1):
        raise RecordError(
            Message(
                "The directory lists %(listed)s fields, but the record holds %(found)s.",
                listed=listed,
                found=later_fields,
            )
        )
    return data[:size], data[size:]


def _in_directory_order(entries: list[tuple[bytes, ...]], contents: list[bytes]) -> list[bytes]:
    """Return the contents in the order of their entries, since they may be stored in another.

    The entries' offsets are believed only if every length then agrees.
    """
    offsets = [offset for _, _, offset in entries]
    lengths = [int(length) for _, length, _ in entries]
    stored_order = sorted(range(len(entries)), key=lambda index: offsets[index])
    placed = {}
    for index, content in zip(stored_order, contents, strict=True):
        # A length counts the terminator.
        if lengths[index] != len(content) + 1:
            return contents
        placed[index] = content
    return [placed[index] for index in range(len(entries))]


def _add_field(builder: RecordBuilder, tag: str, content: str) -> None:
    if is_control_tag(tag):
        builder.add_control(tag, content)
        return
    head, *parts = content.split(SUBFIELD_START)
    # Some systems write local fields such as FMT without indicators or subfields.
    usual_indicators = r"[ \d|#]{2}" if tag.isdigit() else "  "
    if len(head) > 2 and not re.match(usual_indicators, head):
        indicators, loose_text = "  ", head
    else:
        indicators, loose_text = head[:2], head[2:]
    subfields = [(part[:1], part[1:]) for part in parts]
    builder.add_data(tag, indicators, [("", loose_text), *subfields])


def _can_reproduce(data: bytes, packed: str, received: Received) -> bool:
    """Return whether the record alone will do, so that its bytes need not be kept."""
    if received.encoding not in ("utf-8", "gb18030"):
        # Only a mended record needs its bytes, or one in MARC-8, which has several spellings.
        return not received.problems and received.encoding != "marc-8"
    try:
        return encode_iso2709(packed, received.encoding) == data
    except RecordError:
        return False


# Writing.


class TooLongError(RecordError):
    """ISO 2709 cannot hold a record. It has no ``record_size`` if one field is the cause."""

    def __init__(self, message: Message, field: str = "", record_size: int | None = None) -> None:
        super().__init__(message, field)
        self.record_size = record_size


def encode_iso2709(packed: str, encoding: str) -> bytes:
    """Return a packed record as ISO 2709, with its lengths and directory worked out.

    Raises ``TooLongError`` if a field or the record is longer than the form allows.
    """
    _, *fields = packed.encode(encoding).split(_FIELD_END)
    directory = []
    offset = 0
    for field in fields:
        # A packed field begins with its tag, which goes into the directory, and has no terminator.
        length = len(field) - 3 + 1
        if length > LONGEST_FIELD:
            raise TooLongError(
                Message(
                    "A field of %(size)s bytes exceeds the 9,999 of ISO 2709. Export it as XML.",
                    size=length,
                ),
                field[:3].decode(),
            )
        directory.append(b"%s%04d%05d" % (field[:3], length, offset))
        offset += length
    base_address = _LEADER_SIZE + _ENTRY_SIZE * len(fields) + len(_FIELD_END)
    total = base_address + offset + len(_RECORD_END)
    if total > LONGEST_RECORD:
        raise TooLongError(
            Message(
                "A record of %(size)s bytes exceeds the 99,999 of ISO 2709. Export it as XML.",
                size=total,
            ),
            record_size=total,
        )
    old_leader = standard_leader(packed[:_LEADER_SIZE])
    leader = f"{total:05}{old_leader[5:12]}{base_address:05}{old_leader[17:]}"
    contents = [field[3:] for field in fields]
    return _FIELD_END.join([leader.encode() + b"".join(directory), *contents, _RECORD_END])
