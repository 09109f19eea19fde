"""Putting the survivor on the duplicate's tapes. Loans belong to a tape, and so come along."""

from typing import TypedDict

from django.contrib.auth.models import User
from pymarc import Field, Record

from archive.media.models import Copy, Recording
from archive.media.tapes.barcodes import barcode_key
from archive.notation.messages import Message
from archive.programs.blocks.subfields import tidy_value
from archive.programs.merging.moves import Move, MoveBack, Pair, Parting
from archive.programs.models import Program


class _MovedTape(TypedDict):
    """The duplicate's place on a tape. The survivor was on it too if it ``is_shared``."""

    recording_id: int
    copy_id: int
    barcode: str
    shelf_mark: str
    is_shared: bool


class MoveTapes(Move):
    """The combined record has the duplicate's 905s already, so only the recordings move."""

    def __init__(self, pair: Pair) -> None:
        super().__init__(pair)
        held = set(pair.survivor.copies.values_list("pk", flat=True))
        recordings = Recording.objects.filter(program=pair.duplicate).select_related("copy")
        self._tapes = [
            _MovedTape(
                recording_id=recording.pk,
                copy_id=recording.copy_id,
                barcode=recording.copy.barcode,
                shelf_mark=recording.shelf_mark,
                is_shared=recording.copy_id in held,
            )
            for recording in recordings.order_by("pk")
        ]
        self.facts += self._tapes
        barcodes = [tape["barcode"] for tape in self._tapes if not tape["is_shared"]]
        if barcodes:
            self.moves.append(Message("Tapes and discs: %(names)s", names=", ".join(barcodes)))

    def carry_out(self, survivor: Program, author: User | None, reason: str) -> list[_MovedTape]:
        record = survivor.record
        for tape in self._tapes:
            recording = Recording.objects.filter(pk=tape["recording_id"])
            if tape["is_shared"]:
                recording.delete()
                continue
            # If it differed from the 905, the next edit of the record would move the tape.
            listing = _listing(record, tape["barcode"])
            shelf_mark = tidy_value(listing.get("f", "")) if listing else tape["shelf_mark"]
            recording.update(program=survivor, shelf_mark=shelf_mark)
        return self._tapes


class MoveTapesBack(MoveBack):
    """A tape stays if the 905 that lists it has been changed, and so stays."""

    def __init__(self, parting: Parting, moved: list[_MovedTape]) -> None:
        super().__init__(parting, moved)
        copies = Copy.objects.in_bulk([tape["copy_id"] for tape in moved])
        held = set(parting.survivor.copies.values_list("pk", flat=True))
        self._tapes = []
        for tape in moved:
            copy = copies.get(tape["copy_id"])
            if copy and (tape["is_shared"] or (copy.pk in held and not self._stays_listed(copy))):
                self._tapes.append(tape)
            else:
                barcode = copy.barcode if copy else tape["barcode"]
                self.kept.append(Message("Tape or disc %(barcode)s", barcode=barcode))
        self.count = len(self._tapes)

    def carry_out(self, author: User | None, reason: str) -> None:
        survivor, duplicate = self.parting.survivor, self.parting.duplicate
        for tape in self._tapes:
            of_the_tape = Recording.objects.filter(copy=tape["copy_id"])
            if tape["is_shared"]:
                of_the_tape.get_or_create(
                    copy_id=tape["copy_id"],
                    program=duplicate,
                    defaults={"shelf_mark": tape["shelf_mark"]},
                )
            else:
                moved = of_the_tape.filter(program=survivor)
                moved.update(program=duplicate, shelf_mark=tape["shelf_mark"])

    def _stays_listed(self, copy: Copy) -> bool:
        was_listed = _listing(self.parting.record_before, copy.barcode)
        return not was_listed and bool(_listing(self.parting.record_to_come, copy.barcode))


def _listing(record: Record, barcode: str) -> Field | None:
    for field in record.get_fields("905"):
        if barcode in map(barcode_key, field.get_subfields("b")):
            return field
    return None
