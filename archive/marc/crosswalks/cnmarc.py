"""Plain CNMARC for a library: what the Nanjing extension says, in standard fields and notes.

The notes are part of a Chinese record, so they are Chinese whatever language the pages are in.
"""

import re

from pymarc import Field, Record

from archive.marc.codes import VIDEO_FORMATS
from archive.marc.crosswalks.coded_fields import VIDEO_RECORD, In115, In195, with_format
from archive.marc.crosswalks.conversion import Step, join_stated, subfields_of
from archive.marc.crosswalks.levels import read_facts_in_words, read_people_in_words
from archive.marc.crosswalks.outgoing import Outgoing
from archive.marc.crosswalks.times import coded_length, iso_time
from archive.marc.formats.iso2709 import LONGEST_FIELD
from archive.marc.records import indicators_of, insert_fields, make_field, make_record

# The positions of 195 that its note spells out, each with the vocabulary that labels its codes.
_DISC_VOCABULARIES = {
    In195.DISC_TYPE: "disc_type",
    In195.SIZE: "disc_size",
    In195.VIDEO_FORMAT: "disc_video",
    In195.FILE_SYSTEM: "disc_file_system",
    In195.STRUCTURE: "disc_structure",
    In195.USE: "disc_use",
    In195.COMPRESSION: "disc_compression",
}
_FORMAT_CODES = {name: code for code, name in VIDEO_FORMATS.items()} | {"DVD": "k", "LD": "g"}
_AIRINGS_PER_NOTE = 40
_BETWEEN_AIRINGS = re.compile("；(?=[首重]播：)")
# Its field also has two indicators, a delimiter, a code and a terminator.
_LONGEST_NOTE = LONGEST_FIELD - 5


def to_cnmarc(conversion: Outgoing) -> Record:
    """Return the record as plain CNMARC.

    A field that no step reads is plain already, and stays where it is. The exception is 9xx, of
    which only the holdings (905) have a home.
    """
    for step in STEPS:
        step.run(conversion)
    untouched = [
        field
        for field in conversion.unread_fields()
        if field.tag == "905" or not field.tag.startswith("9")
    ]
    for field in untouched:
        conversion.mark_wholly_read(field)
    record = make_record(conversion.leader, untouched)
    insert_fields(record, conversion.added)
    return record


def continue_airing_notes(record: Record) -> None:
    """Share out among several 305s each list of airings that is too long for ISO 2709.

    That happens where the names of channels and columns are very long.
    """
    fields = []
    for field in record.fields:
        entries = _airings_listed_in(field)
        fields += _notes_that_fit(entries) if entries else [field]
    record.fields = fields


def remove_noted_airings(record: Record, source: Record) -> int:
    """Take out of the record's 305s each airing that ``source`` has in 961. Return how many."""
    known = set(_airing_entries(Outgoing(source, {}, extended=True)))
    fields = []
    removed = 0
    for field in record.fields:
        entries = _airings_listed_in(field)
        others = [entry for entry in entries if entry not in known]
        removed += len(entries) - len(others)
        if not entries:
            fields.append(field)
        elif others:
            fields += _notes_that_fit(others)
    record.fields = fields
    return removed


def _airings_listed_in(field: Field) -> list[str]:
    """Return the entries of a 305 such as this conversion makes. Any other field has none."""
    if field.tag != "305" or [code for code, _value in field.subfields] != ["a"]:
        return []
    note = field["a"]
    return _BETWEEN_AIRINGS.split(note) if note.startswith(("首播：", "重播：")) else []


def _notes_that_fit(entries: list[str]) -> list[Field]:
    note = "；".join(entries)
    size = max(len(note.encode()), len(note.encode("gb18030")))
    if size <= _LONGEST_NOTE or len(entries) == 1:
        return [make_field("305", "  ", [("a", note)])]
    half = len(entries) // 2
    return _notes_that_fit(entries[:half]) + _notes_that_fit(entries[half:])


def _add_note(conversion: Outgoing, tag: str, label: str, texts: list[str]) -> None:
    """Add a note such as ``摄制：1999-02，现场``, unless all the texts are empty."""
    text = join_stated("，", texts)
    if text:
        conversion.add(tag, "  ", [("a", f"{label}：{text}")])


def _convert_isrcs(conversion: Outgoing) -> None:
    for field in conversion.fields("015"):
        conversion.add("016", "  ", conversion.read_subfields(field, "abdz"))


def _convert_carriers(conversion: Outgoing) -> None:
    # A video needs a 115. If it has none, its carriers are all discs in 195.
    if conversion.record_type == VIDEO_RECORD and "115" not in conversion.source:
        for disc in conversion.read_carriers():
            coded = with_format(disc.coded, _FORMAT_CODES.get(disc.name, "z"))
            conversion.add("115", "  ", [("a", coded)])

    for field in conversion.fields("195"):
        conversion.mark_read(field, "a")
        _add_note(conversion, "307", "光盘", _disc_labels(conversion, field.get("a", "")))

    # The Nanjing format may write "other format" as a capital Z, which CNMARC does not have.
    for field in conversion.fields("115"):
        coded = field.get("a", "")
        if coded.startswith("Z", In115.FORMAT):
            conversion.mark_read(field, "a")
            subfields = [("a", with_format(coded, "z")), *conversion.read_subfields(field, "b")]
            conversion.add("115", "  ", subfields)


def _disc_labels(conversion: Outgoing, coded: str) -> list[str]:
    """Return the labels of the codes in a 195, but for "unknown", "does not apply" and "other"."""
    coded = coded.ljust(In195.LENGTH)
    labels = []
    for position, vocabulary in _DISC_VOCABULARIES.items():
        code = coded[position]
        if code not in "uxz":
            labels.append(conversion.disc_terms.get(vocabulary, {}).get(code, ""))
    return labels


def _convert_shooting(conversion: Outgoing) -> None:
    places_and_forms = []
    for field in conversion.fields("210"):
        if "i" in field or "j" in field:
            places_and_forms += conversion.read_values(field, "ij")
            other_codes = [code for code, _value in field.subfields if code not in "ij"]
            others = conversion.read_subfields(field, other_codes)
            conversion.add("210", indicators_of(field), others)
    times = [iso_time(text) for text in conversion.read_all("960", "c")]
    _add_note(conversion, "306", "摄制", times + places_and_forms)


def _convert_details(conversion: Outgoing) -> None:
    if not conversion.fields("960"):
        return
    conversion.add("610", "0 ", subfields_of("a", conversion.read_all("960", "ab")))
    if conversion.read_all("960", "d") and "127" not in conversion.source:
        # Reading the length marks 115 as read, which would keep it out of the new record. So a
        # conversion of its own does the reading.
        length = Outgoing(conversion.source, conversion.disc_terms, extended=True).read_length()
        if length:
            conversion.add("127", "  ", [("a", coded_length(length))])
    _add_note(conversion, "300", "栏目", ["/".join(conversion.read_all("960", "efg"))])
    _add_note(conversion, "300", "总集数", conversion.read_all("960", "h"))
    _add_note(conversion, "300", "集号", conversion.read_all("960", "i"))


def _convert_airings(conversion: Outgoing) -> None:
    entries = _airing_entries(conversion)
    for start in range(0, len(entries), _AIRINGS_PER_NOTE):
        note = "；".join(entries[start : start + _AIRINGS_PER_NOTE])
        conversion.add("305", "  ", [("a", note)])


def _airing_entries(conversion: Outgoing) -> list[str]:
    entries = []
    for airing in conversion.read_airings():
        label = "重播" if airing.is_rerun else "首播"
        time = iso_time(airing.time).replace("T", " ")
        words = f"{time} {airing.channel} {airing.column}".strip()
        entries.append(f"{label}：{words}")
    return entries


def _convert_awards(conversion: Outgoing) -> None:
    for award in conversion.read_awards():
        note = join_stated(" ", [iso_time(award.date), award.name, award.level])
        conversion.add("334", "  ", [("a", note)])


def _convert_rights(conversion: Outgoing) -> None:
    _add_note(conversion, "314", "版权所有者", conversion.read_all("965", "a"))
    _add_note(conversion, "314", "版权说明", conversion.read_all("965", "b"))
    _add_note(conversion, "314", "供片单位", conversion.read_all("965", "z"))


def _convert_attachments(conversion: Outgoing) -> None:
    for field in conversion.fields("967"):
        _add_note(conversion, "307", "附件", conversion.read_values(field, "abde"))


def _convert_shots(conversion: Outgoing) -> None:
    entries = [_contents_entry(conversion, field) for field in conversion.fields("968")]
    conversion.add_long("327", "1 ", [[("a", entry)] for entry in entries])


def _contents_entry(conversion: Outgoing, field: Field) -> str:
    """Return such as ``片段：大桥合龙，00:00:30-00:02:30，记者：示例甲，地点：青川市``."""
    texts = [
        conversion.read_text(field, "abcdefg", "，"),
        *read_people_in_words(conversion, field),
        *read_facts_in_words(conversion, field),
    ]
    return join_stated("：", [conversion.read_text(field, "l"), join_stated("，", texts)])


STEPS: list[Step[Outgoing]] = [
    Step(_convert_isrcs, ours="015", theirs="016"),
    Step(_convert_carriers, ours="195", theirs="115 (video), 307"),
    Step(_convert_shooting, ours="210 $i $j, 960 $c", theirs="306"),
    Step(_convert_details, ours="960 $a $b; $d; $e $f $g; $h $i", theirs="610; 127; 300; 300"),
    Step(_convert_airings, ours="961", theirs="305"),
    Step(_convert_awards, ours="963", theirs="334"),
    Step(_convert_rights, ours="965 $a $b $z", theirs="314"),
    Step(_convert_attachments, ours="967 $a $b $d $e", theirs="307"),
    Step(_convert_shots, ours="968", theirs="327, with the level and the other subfields in words"),
]
