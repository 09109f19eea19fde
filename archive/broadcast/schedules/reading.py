"""Opening a schedule of any form, told from its content."""

import csv
import gzip
import io
import zipfile
import zlib
from collections.abc import Sequence
from datetime import date
from typing import BinaryIO

import python_calamine

from archive.broadcast.models import Channel
from archive.broadcast.schedules.lengths import settle_unit
from archive.broadcast.schedules.listings import Listing, Schedule
from archive.broadcast.schedules.tables import Defaults, Row, SheetReader, header_of, side_by_side
from archive.broadcast.schedules.xmltv import read_xmltv
from archive.marc.plain_text import decode_text
from archive.notation.messages import ArchiveError, Message

# A schedule is held in memory. A year of a hundred channels in XMLTV fits.
LARGEST_MEGABYTES = 200
_LARGEST = LARGEST_MEGABYTES << 20
_TOO_LARGE = Message("A schedule can have at most %(count)s MB, unpacked.", count=LARGEST_MEGABYTES)


def read_schedule(
    file: BinaryIO, *, channel: str = "", day: date | None = None, encoding: str = ""
) -> Schedule:
    """``channel`` and ``day`` serve rows that name none. Raises ``ArchiveError`` for a bad file."""
    data = _unpacked(file)
    channels = {key: known for known in Channel.objects.all() for key in known.keys}
    defaults = Defaults(channel, day, channels)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return Schedule(_read_sheets(_workbook(data), defaults))
    text, received = decode_text(data, encoding)
    if text.lstrip().startswith("<"):
        schedule = read_xmltv(text)
    else:
        schedule = Schedule(_read_sheets({"": _csv_rows(text)}, defaults))
    schedule.encoding = received.encoding
    schedule.remarks += [problem.message for problem in received.problems]
    return schedule


def _unpacked(file: BinaryIO) -> bytes:
    data = file.read(_LARGEST + 1)
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(_LARGEST + 1)
        except (OSError, EOFError, zlib.error) as error:
            raise ArchiveError(
                Message("The file is unreadable: %(cause)s", cause=str(error))
            ) from None
    if len(data) > _LARGEST:
        raise ArchiveError(_TOO_LARGE)
    if not data.strip():
        raise ArchiveError(Message("The file is empty."))
    return data


def _workbook(data: bytes) -> dict[str, Sequence[Row]]:
    try:
        if data.startswith(b"PK"):
            members = zipfile.ZipFile(io.BytesIO(data)).infolist()
            if sum(member.file_size for member in members) > _LARGEST:
                raise ArchiveError(_TOO_LARGE)
        book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = python_calamine.SheetVisibleEnum.Visible
        return {
            sheet.name: book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            for sheet in book.sheets_metadata
            if sheet.visible == shown
        }
    except (python_calamine.CalamineError, zipfile.BadZipFile) as error:
        raise ArchiveError(Message("The file is unreadable: %(cause)s", cause=str(error))) from None


def _csv_rows(text: str) -> Sequence[Row]:
    """With whichever separator gives a header."""
    for separator in ",\t;|，；":
        try:
            rows = list(
                csv.reader(
                    io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True
                )
            )
        except csv.Error:
            continue
        if any(map(header_of, rows[:100])):
            return rows
    return []


def _read_sheets(sheets: dict[str, Sequence[Row]], defaults: Defaults) -> list[Listing]:
    if not any(header_of(row) for rows in sheets.values() for row in rows[:100]):
        raise ArchiveError(
            Message(
                "No schedule was found. A table needs a header with 播出时间 (start time) "
                "and 节目名称 (title)."
            )
        )
    listings: list[Listing] = []
    for name, rows in sheets.items():
        for table in side_by_side(rows):
            listings += SheetReader(name, defaults, table).read(len(listings) + 1)
    settle_unit(listings)
    return listings
