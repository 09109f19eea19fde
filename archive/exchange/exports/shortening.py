"""What an export to ISO 2709 does with a program whose airings or shots make it too long.

The reruns are taken from what the audience may see, so the note counts nothing that is hidden.
"""

import copy
from collections.abc import Callable

from django.utils import timezone
from pymarc import Record

from archive.exchange.partners.presenting import Presenter
from archive.marc.crosswalks.cnmarc import continue_airing_notes
from archive.marc.crosswalks.marc21.writing import Marc21Writer
from archive.marc.crosswalks.outgoing import Outgoing
from archive.marc.formats.iso2709 import TooLongError
from archive.marc.overflow.fitting import Fitted, fit_reruns
from archive.marc.overflow.levels import Levels
from archive.marc.overflow.marc21 import Marc21Reruns
from archive.marc.overflow.nanjing import NanjingReruns
from archive.marc.overflow.note import CNMARC_NOTE, MARC21_NOTE, count_left_out, note_left_out
from archive.marc.problems import Problem, RecordError
from archive.marc.records import pack, unpack
from archive.marc.writing import Writer
from archive.notation.messages import Message
from archive.programs.models import Program


def shorten(
    program: Program,
    packed: str,
    refusal: TooLongError,
    presenter: Presenter,
    writer: Writer | Marc21Writer,
) -> Fitted:
    """Return the program's record with its first run, and as many of its latest reruns as fit.

    ``packed`` is the whole record as the presenter gave it, and ``refusal`` is what the writer said
    to that. Raises ``RecordError`` if the profile is "full", or if the reruns are not to blame.
    """
    profile = presenter.audience.profile
    if profile == "full":
        raise explain_refusal(program, packed, refusal, writer)
    if program.profile != Program.Profile.NANJING:
        # In any other format, 961 is not about airings.
        raise refusal

    zone = timezone.get_default_timezone()
    visible = presenter.visible(program)
    if profile == "marc21":
        airings = Outgoing(visible, {}, extended=True).read_airings()
        first_run_times = [airing.time for airing in airings if not airing.is_rerun]
        converted = Marc21Reruns(unpack(packed), first_run_times, zone)
        return _fit(converted.total, converted.keeping, MARC21_NOTE, refusal, writer)

    reruns = NanjingReruns(visible, zone)

    def as_plain_cnmarc(count: int) -> Record:
        record = presenter.as_plain_cnmarc(reruns.keeping(count))
        continue_airing_notes(record)
        return record

    keeping = as_plain_cnmarc if profile == "cnmarc" else reruns.keeping
    return _fit(reruns.total, keeping, CNMARC_NOTE, refusal, writer)


def without_lower_levels(
    program: Program, refusal: TooLongError, presenter: Presenter, writer: Writer | Marc21Writer
) -> Fitted:
    """Return the program's record with as many of its segments, scenes and shots as fit.

    Raises ``refusal`` if the profile is "full", or if those are not to blame.
    """
    levels = Levels(unpack(program.marc))
    audience = presenter.audience
    may_be_cut = audience.profile != "full" and program.profile == Program.Profile.NANJING
    if not (may_be_cut and levels.total and refusal.record_size):
        raise refusal
    # The export's own presenter has counted this record already.
    uncounted = Presenter(audience)
    present = uncounted.marc21 if audience.profile == "marc21" else uncounted.cnmarc

    def write(count: int) -> bytes:
        cut = copy.copy(program)
        cut.marc = pack(levels.keeping(count))
        return writer.encode(present(cut))

    return fit_reruns(levels.total, write, refusal)


def _fit(
    total: int,
    keeping: Callable[[int], Record],
    note_tag: str,
    refusal: TooLongError,
    writer: Writer | Marc21Writer,
) -> Fitted:
    def write(count: int) -> bytes:
        record = keeping(count)
        if count < total:
            # A record that came to us shortened lacks some airings already.
            note_left_out(record, count_left_out(record, note_tag) + total - count, note_tag)
        return writer.encode(pack(record))

    return fit_reruns(total, write, refusal)


def warning_of(left_out: int) -> Problem:
    """Return what the report says of a program that was written without this many airings."""
    message = Message(
        "Airings left out to fit ISO 2709: %(count)s. The record keeps the first run and the "
        "latest reruns. XML holds them all.",
        count=left_out,
    )
    return Problem(message, "961")


def warning_of_levels(left_out: int) -> Problem:
    """Return what the report says of a program that was written without this many 968s."""
    message = Message(
        "Shots, scenes or segments left out to fit ISO 2709: %(count)s. Shots go first, and "
        "segments last. XML holds them all.",
        count=left_out,
    )
    return Problem(message, "968")


def explain_refusal(
    program: Program, packed: str, refusal: TooLongError, writer: Writer | Marc21Writer
) -> RecordError:
    """Return why a whole record cannot be written, naming its reruns if it would fit without."""
    if program.profile != Program.Profile.NANJING or not refusal.record_size:
        return refusal
    reruns = NanjingReruns(unpack(packed), timezone.get_default_timezone())
    try:
        writer.encode(pack(reruns.keeping(0)))
    except TooLongError:
        return refusal
    message = Message(
        "It has too many airings for ISO 2709: with its %(count)s reruns, a record of %(size)s "
        "bytes exceeds the 99,999. Export it as XML, or with a profile other than “full”, which "
        "then keeps the first run and the latest reruns.",
        count=reruns.total,
        size=refusal.record_size,
    )
    return RecordError(message, "961")
