"""Keeping a program's holdings (905) in step with the copies that it is on.

A 905 has one shelf mark in $f, and lists the barcodes of the copies on that shelf in $b::

    905 ##$aQCTV$bT0000001$bT0000002$fA-3

Saving a copy changes the 905, by ``list_copy`` or ``unlist_copy``. Editing the 905 moves the copy,
by ``follow_shelf_marks``.
"""

from collections.abc import Collection, Sequence

from archive.media.models import Copy, Recording
from archive.media.tapes.barcodes import barcode_key
from archive.programs.blocks.registry import BLOCKS
from archive.programs.changes import RowChange
from archive.programs.models import Holding, Program
from archive.programs.station_settings import agency


def list_copy(program: Program, copy: Copy, barcodes: Collection[str]) -> list[RowChange]:
    """Return the changes that leave the copy listed in exactly one 905, with its shelf mark.

    ``barcodes`` are those under which the record may list it: its own, and the one that it had.
    """
    holdings = _holdings_of(program)
    chosen = choose_holding(holdings, copy.shelf_mark, barcodes)
    if chosen is None:
        values = {
            "agency": agency(),
            "accession_numbers": [copy.barcode],
            "shelf_mark": copy.shelf_mark,
        }
        listing = RowChange("holdings", None, values)
    else:
        values = {
            "accession_numbers": _numbers_with(chosen, copy.barcode, barcodes),
            "shelf_mark": copy.shelf_mark,
        }
        listing = RowChange("holdings", chosen.pk, values)
    others = [holding for holding in holdings if holding != chosen]
    return [listing, *_strike_from(others, barcodes)]


def unlist_copy(program: Program, barcodes: Collection[str]) -> list[RowChange]:
    """Return the changes that take these barcodes out of every 905. The fields themselves stay."""
    return _strike_from(_holdings_of(program), barcodes)


def choose_holding(
    holdings: Sequence[Holding], shelf_mark: str, barcodes: Collection[str]
) -> Holding | None:
    """Return the 905 that should list a copy on this shelf, or ``None`` if it needs a new one."""
    listing_it = [holding for holding in holdings if _lists(holding, barcodes)]
    blank = [
        holding for holding in holdings if not holding.accession_numbers and not holding.shelf_mark
    ]

    # The copy has not moved, so it stays in its field.
    for holding in listing_it:
        if holding.shelf_mark == shelf_mark:
            return holding

    # It has moved. A field that lists no other copy moves with it.
    for holding in listing_it:
        if not _numbers_without(holding, barcodes):
            return holding

    # It has moved away from other copies, which keep their field. It takes a blank one.
    if listing_it and blank:
        return blank[0]

    # It joins a field that has its shelf mark.
    for holding in holdings:
        if holding.shelf_mark == shelf_mark:
            return holding

    # It is new to the record, and fills a blank field before another is added.
    return blank[0] if blank else None


def follow_shelf_marks(program: Program) -> None:
    """Move each of the program's copies whose 905 has been given another shelf mark.

    This runs after every change of a record, in the editor or in bulk. It compares the 905 with
    what that last said, not with the copy, which another program on the same tape may have moved.
    """
    for recording in Recording.objects.filter(program=program).select_related("copy"):
        holding = _first_listing(program, recording.copy.barcode)
        if holding and holding.shelf_mark != recording.shelf_mark:
            Recording.objects.filter(pk=recording.pk).update(shelf_mark=holding.shelf_mark)
            Copy.objects.filter(pk=recording.copy_id).update(shelf_mark=holding.shelf_mark)


def _holdings_of(program: Program) -> list[Holding]:
    return list(BLOCKS["holdings"].rows(program))


def _first_listing(program: Program, barcode: str) -> Holding | None:
    for holding in _holdings_of(program):
        if _lists(holding, [barcode]):
            return holding
    return None


def _lists(holding: Holding, barcodes: Collection[str]) -> bool:
    return any(barcode_key(number) in barcodes for number in holding.accession_numbers)


def _numbers_without(holding: Holding, barcodes: Collection[str]) -> list[str]:
    return [number for number in holding.accession_numbers if barcode_key(number) not in barcodes]


def _numbers_with(holding: Holding, barcode: str, barcodes: Collection[str]) -> list[str]:
    """Return the field's numbers with ``barcode`` once, and no other spelling of ``barcodes``."""
    numbers = holding.accession_numbers
    of_other_copies = _numbers_without(holding, barcodes)
    times_listed = len(numbers) - len(of_other_copies)
    if times_listed == 1 and barcode in numbers:
        # It is right as it stands, and keeps its place among the others.
        return numbers
    return [*of_other_copies, barcode]


def _strike_from(holdings: Sequence[Holding], barcodes: Collection[str]) -> list[RowChange]:
    changes = []
    for holding in holdings:
        if _lists(holding, barcodes):
            remaining = _numbers_without(holding, barcodes)
            changes.append(RowChange("holdings", holding.pk, {"accession_numbers": remaining}))
    return changes
