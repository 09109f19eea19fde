"""Leaving reruns out of the 961s of a record in the Nanjing format."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import tzinfo

from pymarc import Field, Record, Subfield

from archive.marc.fields.groups import Part, read_parts
from archive.marc.overflow.ranking import latest_first
from archive.marc.records import make_record

# Each are the codes of the time, the channel and the column.
FIRST_RUN_CODES = "abc"
RERUN_CODES = "def"


class NanjingReruns:
    """The reruns in all of a record's 961s, a partner's too. ``total`` is their number."""

    def __init__(self, record: Record, zone: tzinfo) -> None:
        self._record = record
        # Each rerun with the ``id`` of its field, in the record's order.
        self._reruns = [
            (id(field), rerun) for field in record.get_fields("961") for rerun in reruns_in(field)
        ]
        self._fields_with_reruns = {field_id for field_id, _rerun in self._reruns}
        self._ranking = latest_first([rerun.get("d", "") for _, rerun in self._reruns], zone)
        self.total = len(self._reruns)

    def keeping(self, count: int) -> Record:
        """Return a new record that has only this many reruns: the latest, each where it stood."""
        kept = defaultdict(list)
        for index in sorted(self._ranking[:count]):
            field_id, rerun = self._reruns[index]
            kept[field_id].append(rerun)

        fields = []
        for field in self._record.fields:
            if id(field) not in self._fields_with_reruns:
                fields.append(field)
            elif id(field) in kept or has_first_run(field):
                fields.append(with_reruns(field, kept[id(field)]))
            # Any other 961 goes whole, since its length and its $5 were those of its reruns.
        return make_record(str(self._record.leader), fields)


def has_first_run(field: Field) -> bool:
    """Return whether a 961 tells of a first run."""
    return any(code in FIRST_RUN_CODES and value.strip() for code, value in field.subfields)


def reruns_in(field: Field) -> list[Part]:
    """Return the reruns of a 961, but for those that say nothing."""
    return [part for part in read_parts(field, RERUN_CODES) if "".join(part.values()).strip()]


def with_reruns(field: Field, reruns: Sequence[Part]) -> Field:
    """Return a copy of a 961 that has these reruns in the place of its own."""
    codes = [code for code, _value in field.subfields]
    place = next((index for index, code in enumerate(codes) if code in RERUN_CODES), len(codes))
    before = field.subfields[:place]
    after = [subfield for subfield in field.subfields[place:] if subfield.code not in RERUN_CODES]

    padded = [Subfield(code, rerun.get(code, "")) for rerun in reruns for code in RERUN_CODES]
    unpadded = [subfield for subfield in padded if subfield.value]
    copy = Field(field.tag, field.indicators, before + unpadded + after)
    if read_parts(copy, RERUN_CODES) != list(reruns):
        # Without its empty subfields, a rerun would borrow its neighbour's channel or column.
        copy.subfields = before + padded + after
    return copy
