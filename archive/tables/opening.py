"""Opening an office file as sheets of cells. Its content tells its format, not its name."""

import email
import email.policy
import re
from collections.abc import Callable
from dataclasses import dataclass, field

from archive.notation.messages import ArchiveError, Message
from archive.tables.cells import Sheet
from archive.tables.formats.aligned import HeaderScore
from archive.tables.formats.delimited import read_delimited
from archive.tables.formats.docx import DOCUMENT_PART, read_docx
from archive.tables.formats.excel_xml import read_excel_xml
from archive.tables.formats.html import read_html
from archive.tables.formats.limits import open_package, unreadable
from archive.tables.formats.ods import read_ods
from archive.tables.formats.xls import VALUES_ONLY, read_values_only, read_xls
from archive.tables.formats.xlsx import WORKBOOK_PART, read_xlsx

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"
_OTHER_FILES = (b"%PDF", b"{\\rtf", b"\x89PNG", b"\xff\xd8\xff", b"Rar!", b"7z\xbc\xaf")
_HEAD_SIZE = 4000
_NO_TABLE = Message(
    "This kind of file cannot be read as a table. Save it as xlsx, docx or CSV, "
    "or copy its cells and paste them."
)


@dataclass
class OpenedFile:
    """A file's sheets. ``remarks`` are warnings about the file as a whole."""

    sheets: list[Sheet]
    remarks: list[Message] = field(default_factory=list)


def is_binary(data: bytes) -> bool:
    """Return whether the file goes to ``open_binary``. Any other is decoded for ``open_text``."""
    is_web_archive = data.lstrip()[:13].lower() == b"mime-version:"
    return is_web_archive or data.startswith((_ZIP, _OLE, *_OTHER_FILES))


def open_binary(data: bytes, decode: Callable[[bytes], str]) -> OpenedFile:
    """Open xlsx, xls, et, ods, docx or a single-file web page, whose text ``decode`` decodes.

    Raises ``ArchiveError`` for a file that is damaged, locked, too large or of another kind.
    """
    if data.startswith(_ZIP):
        return _refusing_damage(lambda: _open_package(data))
    if data.startswith(_OLE):
        return _refusing_damage(lambda: _open_compound_file(data))
    if data.startswith(_OTHER_FILES):
        raise ArchiveError(_NO_TABLE)
    return _refusing_damage(lambda: _open_web_archive(data, decode))


def is_markup_table(text: str) -> bool:
    """Return whether the text is HTML or a spreadsheet in XML, and not XML of another kind."""
    return _reader_of_markup(text) is not None


def open_text(text: str, score: HeaderScore) -> OpenedFile:
    """Open HTML, Excel 2003 XML, CSV or pasted cells. ``score`` helps to choose a separator.

    Raises ``ArchiveError`` for a file that is damaged or too large.
    """
    read_markup = _reader_of_markup(text)
    if read_markup:
        return _refusing_damage(lambda: OpenedFile(read_markup(text)))
    sheet, warnings = read_delimited(text, score)
    return OpenedFile([sheet], warnings)


def _reader_of_markup(text: str) -> Callable[[str], list[Sheet]] | None:
    head = text[:_HEAD_SIZE].lstrip()
    if not head.startswith("<"):
        return None
    if re.search(r"<(?:\w+:)?Workbook\b", head):
        return read_excel_xml
    if "<office:document" in head:
        return lambda flat: read_ods(re.sub(r"^\s*<\?xml.*?\?>", "", flat).encode())
    if re.search(r"<(?:html|table|body|meta|style|div|!doctype html)\b", head, re.IGNORECASE):
        return read_html
    return None


def _refusing_damage(read: Callable[[], OpenedFile]) -> OpenedFile:
    try:
        return read()
    except (ArchiveError, KeyboardInterrupt, SystemExit):
        raise
    # Damage shows as many kinds of error, among them a Rust panic, which is no Exception.
    except BaseException as error:
        raise unreadable(error) from None


def _open_package(data: bytes) -> OpenedFile:
    package = open_package(data)
    members = package.namelist()
    if WORKBOOK_PART in members:
        return OpenedFile(read_xlsx(package))
    if DOCUMENT_PART in members:
        return OpenedFile(read_docx(package.read(DOCUMENT_PART)))
    if "content.xml" in members:
        styles = package.read("styles.xml") if "styles.xml" in members else b""
        return OpenedFile(read_ods(package.read("content.xml"), styles))
    if "xl/workbook.bin" in members:
        return OpenedFile(read_values_only(data), [VALUES_ONLY])
    raise ArchiveError(_NO_TABLE)


def _open_compound_file(data: bytes) -> OpenedFile:
    """Word, Excel and locked files share one container, which names its streams in UTF-16."""
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise _locked()
    try:
        return OpenedFile(read_xls(data))
    except ArchiveError:
        raise
    except Exception as error:
        if "encrypted" in str(error):
            raise _locked() from None
        if "WordDocument".encode("utf-16-le") in data:
            raise ArchiveError(_NO_TABLE) from None
        return OpenedFile(read_values_only(data), [VALUES_ONLY])


def _locked() -> ArchiveError:
    return ArchiveError(Message("The file is locked with a password. Save a copy without one."))


def _open_web_archive(data: bytes, decode: Callable[[bytes], str]) -> OpenedFile:
    sheets = []
    for part in email.message_from_bytes(data.lstrip(), policy=email.policy.default).walk():
        page = part.get_payload(decode=True)
        if part.get_content_type() == "text/html" and isinstance(page, bytes):
            sheets += read_html(decode(page))
    return OpenedFile(sheets)
