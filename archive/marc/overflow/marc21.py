"""Leaving reruns out of a MARC 21 record, which has each in words (518) and in code (033).

This works on the MARC 21 itself, so a record that came as that keeps all else as it came.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import tzinfo

from pymarc import Field, Record

from archive.marc.crosswalks.marc21_in.events import BROADCAST, REBROADCAST, time_in_033
from archive.marc.crosswalks.marc21_in.incoming import twin_of, twins_in, unpunctuated
from archive.marc.crosswalks.times import our_time
from archive.marc.formats.iso2709 import LONGEST_FIELD
from archive.marc.overflow.ranking import latest_first
from archive.marc.records import make_record, pack_field

# The longest time in a 033 takes 19 bytes, with its zone and its subfield code.
_TIMES_PER_CONTINUED_033 = 500
# The lengths of "yyyymmddhhmm" and of "yyyymmdd".
_TO_THE_MINUTE = 12
_TO_THE_DAY = 8

# The ``id`` of a 033, and the index of one of its subfields.
_Place = tuple[int, int]


@dataclass
class _Airing:
    """An airing, with its time in our spelling, and wherever the record tells of it."""

    time: str
    # Its 518, with any twin in 880.
    told_in: tuple[Field, ...] = ()
    coded_at: _Place | None = None
    is_called_rerun: bool = False


class Marc21Reruns:
    """The reruns of a MARC 21 record. ``total`` is their number.

    MARC 21 may call every airing a broadcast, so ``first_run_times`` says which are first runs.
    """

    def __init__(self, record: Record, first_run_times: Iterable[str], zone: tzinfo) -> None:
        self._record = record
        first_runs = Counter(_our_spelling(time) for time in first_run_times)
        reruns = []
        for airing in _airings_in(record):
            if first_runs[airing.time] and not airing.is_called_rerun:
                first_runs[airing.time] -= 1
            else:
                reruns.append(airing)
        ranking = latest_first([rerun.time for rerun in reruns], zone)
        self._latest_first = [reruns[index] for index in ranking]
        self.total = len(reruns)

    def keeping(self, count: int) -> Record:
        """Return a new record that has only this many reruns: the latest, each where it stood."""
        left_out = self._latest_first[count:]
        gone_fields = {id(field) for rerun in left_out for field in rerun.told_in}
        gone_places = {rerun.coded_at for rerun in left_out}
        fields = []
        for field in self._record.fields:
            if _codes_broadcasts(field):
                fields += _remaining_033s(field, gone_places)
            elif id(field) not in gone_fields:
                fields.append(field)
        return make_record(str(self._record.leader), fields)


def _airings_in(record: Record) -> list[_Airing]:
    """Return each airing once, whether it is in 518, in 033 or in both."""
    told = _told_airings(record)
    coded = _coded_airings(record)
    # The words may give only the day of an airing whose code has the minute, or the other way.
    for digits in (_TO_THE_MINUTE, _TO_THE_DAY):
        waiting = defaultdict(list)
        for airing in reversed(told):
            if airing.coded_at is None:
                waiting[airing.time[:digits]].append(airing)
        only_coded = []
        for airing in coded:
            if same_time := waiting[airing.time[:digits]]:
                same_time.pop().coded_at = airing.coded_at
            else:
                only_coded.append(airing)
        coded = only_coded
    return told + coded


def _told_airings(record: Record) -> list[_Airing]:
    twins = twins_in(record)
    airings = []
    for field in record.get_fields("518"):
        twin = twin_of(field, twins)
        told_in = (field,) if twin is None else (field, twin)
        what = " ".join(each.get("o", "") for each in told_in).lower()
        if BROADCAST.search(what):
            time = _our_spelling(field.get("d", ""))
            airings.append(_Airing(time, told_in, is_called_rerun=bool(REBROADCAST.search(what))))
    return airings


def _coded_airings(record: Record) -> list[_Airing]:
    return [
        _Airing(_our_spelling(time_in_033(value)), coded_at=(id(field), index))
        for field in record.fields
        if _codes_broadcasts(field)
        for index, (code, value) in enumerate(field.subfields)
        if code == "a"
    ]


def _our_spelling(time: str) -> str:
    return our_time(unpunctuated(time))


def _codes_broadcasts(field: Field) -> bool:
    return field.tag == "033" and field.indicator2 == "1"


def _remaining_033s(field: Field, gone_places: set[_Place | None]) -> list[Field]:
    """Return what is left of a 033: nothing, one field, or several if it is too long for one."""
    subfields = [
        subfield
        for index, subfield in enumerate(field.subfields)
        if (id(field), index) not in gone_places
    ]
    remaining = Field(field.tag, field.indicators, subfields)
    if "a" in field and "a" not in remaining:
        return []
    if len(pack_field(remaining).encode()) <= LONGEST_FIELD:
        return [remaining]
    return [
        Field(field.tag, field.indicators, subfields[start : start + _TIMES_PER_CONTINUED_033])
        for start in range(0, len(subfields), _TIMES_PER_CONTINUED_033)
    ]
