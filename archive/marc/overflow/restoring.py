"""Giving a record that was cut to fit ISO 2709 the airings of an earlier version of it."""

from pymarc import Field, Record

from archive.marc.crosswalks.cnmarc import remove_noted_airings
from archive.marc.crosswalks.times import our_time
from archive.marc.fields.groups import Part
from archive.marc.overflow.nanjing import FIRST_RUN_CODES, has_first_run, reruns_in, with_reruns
from archive.marc.overflow.note import count_left_out, note_left_out
from archive.marc.records import insert_fields

# An airing's time and channel, which are all that MARC 21 keeps of it.
_Key = tuple[str, str]


def restore_airings(record: Record, earlier: Record) -> None:
    """Give the record the earlier one's 961s, followed by those of its own airings that are new.

    Its note then counts only the airings that are still lacking, and goes if there are none.
    """
    cut_fields = record.get_fields("961")
    fields = earlier.get_fields("961")
    known = set(_airings_in(fields))
    for field in cut_fields:
        new_part = _without_known(field, known)
        if new_part is not None:
            fields.append(new_part)

    # Plain CNMARC lists its airings in notes, which would only repeat the 961s.
    noted = remove_noted_airings(record, earlier)
    regained = len(_airings_in(fields)) - len(_airings_in(cut_fields)) - noted
    note_left_out(record, max(0, count_left_out(record) - regained))
    record.fields = [field for field in record.fields if field.tag != "961"]
    insert_fields(record, fields)


def _without_known(field: Field, known: set[_Key]) -> Field | None:
    """Return a copy of a 961 that has only its new airings, or ``None`` if it has none."""
    reruns = [rerun for rerun in reruns_in(field) if _key_of_rerun(rerun) not in known]
    copy = with_reruns(field, reruns)
    if _key_of_first_run(field) in known:
        copy.subfields = [each for each in copy.subfields if each.code not in FIRST_RUN_CODES]
    return copy if reruns or has_first_run(copy) else None


def _airings_in(fields: list[Field]) -> list[_Key]:
    keys = []
    for field in fields:
        if has_first_run(field):
            keys.append(_key_of_first_run(field))
        keys += [_key_of_rerun(rerun) for rerun in reruns_in(field)]
    return keys


def _key_of_first_run(field: Field) -> _Key:
    return our_time(field.get("a", "").strip()), field.get("b", "").strip()


def _key_of_rerun(rerun: Part) -> _Key:
    return our_time(rerun.get("d", "").strip()), rerun.get("e", "").strip()
