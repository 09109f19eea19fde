"""Making a record that has been read fit to be matched: ours in form, and marked with its owner."""

from pymarc import Record

from archive.exchange.models import ImportBatch
from archive.marc.crosswalks.dcm_in import DCM
from archive.marc.crosswalks.marc21_in import from_marc21
from archive.marc.dialects import is_marc21, mark_as_partners
from archive.marc.identity import agency_of
from archive.marc.problems import RecordError
from archive.marc.received import Received
from archive.marc.records import first_value, insert_field, make_field, pack
from archive.notation.messages import Message
from archive.programs.station_settings import agency

_NOT_A_DESCRIPTION = Message("This is an authority or holdings record, not a program or a book.")
_RECORD_TYPE_IN_LEADER = 6
# The types of record that describe no program or book: authorities, holdings and the like.
_OTHER_TYPES_IN_UNIMARC = "xyz"
_OTHER_TYPES_IN_MARC21 = "quvwxyz"
# MARC 21 ends a title with the mark that introduces the next subfield.
_CLOSING_PUNCTUATION = " /:;=."
_LONGEST_TITLE_QUOTED = 100


def convert(received: Received, profile: str = "auto") -> None:
    """Convert a MARC 21 record to CNMARC in place, and reject a record that would be misread.

    ``profile`` is the ``ImportBatch.Profile`` that the file is read as. A rejected record is left
    with its error, and with ``received.record`` set to ``None``.
    """
    record = received.record
    if record is None:
        return
    if profile == ImportBatch.Profile.MARC21 or is_marc21(record):
        _convert_marc21(received, record, profile)
    elif _type_of(record) in _OTHER_TYPES_IN_UNIMARC:
        received.reject(RecordError(_NOT_A_DESCRIPTION, "LDR"))


def mark_owner(received: Received, batch: ImportBatch) -> None:
    """Mark the record, in place, as that of the batch's partner, or else as ours.

    A partner's airings and reviews get its code in $5, which keeps them apart from ours. A
    record of theirs that names no agency also gets an 801.
    """
    record = received.record
    if record is None or batch.partner is None:
        mark_as_ours(received)
        return
    before = pack(record)
    if not agency_of(record):
        insert_field(record, make_field("801", " 0", [("b", batch.partner.agency)]))
    mark_as_partners(record, batch.partner.agency)
    if pack(record) != before and not received.foreign_form:
        # The bytes that it came as lack the marks, so they must not be exported in its place.
        received.well_formed = False


def mark_as_ours(received: Received) -> None:
    """Name the station in 801 of a record from DCM XML, which has no place for an agency."""
    if received.record is not None and received.foreign_form == DCM:
        insert_field(received.record, make_field("801", " 0", [("b", agency())]))


def _convert_marc21(received: Received, record: Record, profile: str) -> None:
    if refusal := _refusal_as_marc21(record, profile):
        received.reject(refusal)
        return
    received.foreign_form = "marc21"
    received.foreign_record = pack(record)
    received.record, homeless = from_marc21(record)
    received.note_homeless(homeless)


def _refusal_as_marc21(record: Record, profile: str) -> RecordError | None:
    if _type_of(record) in _OTHER_TYPES_IN_MARC21:
        return RecordError(_NOT_A_DESCRIPTION, "LDR")
    if profile not in (ImportBatch.Profile.AUTO, ImportBatch.Profile.MARC21):
        title = first_value(record, "245", "a").rstrip(_CLOSING_PUNCTUATION)
        message = Message(
            "“%(title)s” is a MARC 21 record. Only an import as “auto” or “marc21” takes it.",
            title=title[:_LONGEST_TITLE_QUOTED],
        )
        return RecordError(message)
    if "200" in record and "245" not in record:
        return RecordError(Message("This is a CNMARC record, not MARC 21."))
    return None


def _type_of(record: Record) -> str:
    return str(record.leader)[_RECORD_TYPE_IN_LEADER]
