"""The programs that exist only on tape, which are the ones to digitise first.

A decade is written as its first three digits: "198" is 1980 to 1989.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import islice

from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Substr
from django.utils.translation import gettext as _

from archive.media.material import has_usable_file
from archive.media.models import Copy, Recording
from archive.programs.models import DiscCarrier, Program, VideoCarrier
from archive.tables.writing import Cell, Table

# Stands for a format or a decade that the record does not state.
UNKNOWN = "?"

# 115 and 307 name these too.
_NOT_TAPE = ("LaserDisc", "CED", "DVD-Video", "XDCAM", "P2", "LTO")
# The codes of 115 for a cartridge, a cassette and a reel.
_FORMS_OF_TAPE = ("a", "c", "d")
_USABLE_CONDITIONS = (Copy.Condition.GOOD, Copy.Condition.WORN)
_PROGRAMS_PER_QUERY = 500


def only_on_tape(tape_format: str = "", decade: str = "") -> QuerySet[Program]:
    """Return the programs whose record names a tape, and that have no disc and no usable file.

    The oldest come first, and the undated last. Withdrawn programs are left out. A format or a
    decade narrows the list, and either may be ``UNKNOWN``.
    """
    tapes = _tape_carriers()
    if tape_format:
        # An unknown format is stored as an empty one.
        tapes = tapes.filter(format=tape_format.strip(UNKNOWN))
    programs = Program.objects.filter(
        _is_of_decade(decade),
        Exists(tapes.filter(program=OuterRef("pk"))),
        ~has_usable_file(),
        ~_is_on_other_carrier(),
        withdrawn_at=None,
    )
    oldest_first = programs.order_by(F("date").asc(nulls_last=True), "pk")
    return oldest_first.defer("marc", "original", "warnings")


def _tape_carriers() -> QuerySet[VideoCarrier]:
    """Return those with a tape's format, or with none but on a cassette, cartridge or reel."""
    is_tape = Q(format__gt="") | Q(video_form__in=_FORMS_OF_TAPE)
    return VideoCarrier.objects.filter(is_tape).exclude(format__in=_NOT_TAPE)


# Conditions on a program. ``OuterRef`` refers to that program.


def _is_of_decade(decade: str) -> Q:
    if decade == UNKNOWN:
        return Q(date=None)
    if decade:
        return Q(date__startswith=decade)
    return Q()


def _is_on_other_carrier() -> Q:
    """The record names a disc, a card or the like, and the library does not know it to be gone."""
    names_disc = Exists(DiscCarrier.objects.filter(program=OuterRef("pk")))
    names_other = Exists(VideoCarrier.objects.filter(format__in=_NOT_TAPE, program=OuterRef("pk")))

    # The record goes on naming a disc that is lost or broken. So if the library has entered any
    # such copies, one of them must be usable.
    is_not_tape = Q(disc_type__gt="") | Q(tape_format__in=_NOT_TAPE)
    copies = Copy.objects.filter(is_not_tape, programs=OuterRef("pk"))
    usable_copies = copies.filter(condition__in=_USABLE_CONDITIONS)
    return (names_disc | names_other) & (~Exists(copies) | Exists(usable_copies))


def count_by_format_and_decade() -> Counter[tuple[str, str]]:
    """Return how many programs are only on tape, such as ``{("U-matic", "198"): 12}``.

    A program on two formats counts under both.
    """
    tapes = _tape_carriers().filter(program__in=only_on_tape().order_by())
    groups = tapes.values_list("format", Substr("program__date", 1, 3))
    counted = groups.annotate(count=Count("program", distinct=True)).order_by()
    counts: Counter[tuple[str, str]] = Counter()
    for tape_format, decade, count in counted:
        counts[tape_format or UNKNOWN, decade or UNKNOWN] = count
    return counts


def as_table(programs: Iterable[Program]) -> Table:
    """Return a row for each program, with its tape formats and where its copies are shelved."""
    headings = [
        _("program"),
        _("record number"),
        _("date"),
        _("tape format"),
        _("length in minutes"),
        _("tapes and discs"),
    ]
    rows = []
    program_ids = []
    remaining = iter(programs)
    while page := list(islice(remaining, _PROGRAMS_PER_QUERY)):
        formats = _formats_by_program(page)
        copies = _copies_by_program(page)
        for program in page:
            rows.append(_row(program, formats[program.pk], copies[program.pk]))
            program_ids.append(program.pk)
    return Table(headings, rows, program_ids=program_ids)


def _formats_by_program(programs: list[Program]) -> defaultdict[int, list[str]]:
    formats = defaultdict(list)
    tapes = _tape_carriers().filter(program__in=programs)
    for program_id, tape_format in tapes.values_list("program", "format"):
        formats[program_id].append(tape_format or UNKNOWN)
    return formats


def _copies_by_program(programs: list[Program]) -> defaultdict[int, list[Copy]]:
    copies = defaultdict(list)
    for recording in Recording.objects.filter(program__in=programs).select_related("copy"):
        copies[recording.program_id].append(recording.copy)
    return copies


def _row(program: Program, formats: list[str], copies: list[Copy]) -> list[Cell]:
    distinct_formats = ", ".join(dict.fromkeys(formats))
    minutes = round(program.duration_seconds / 60) if program.duration_seconds else None
    shelved = "; ".join(
        f"{copy.barcode} {copy.shelf_mark} ({copy.get_condition_display()})" for copy in copies
    )
    return [str(program), program.number, program.date, distinct_formats, minutes, shelved]
