"""From MARC 21: the contents note, 505, as shots, and the program whose contents this is among.

A note is either one text, ``$aMorning / Zeng (12:30) -- Night``, or has a subfield for each thing:
``$tMorning /$rZeng$g(12:30) --$tNight``.
"""

import re

from pymarc import Field

from archive.marc.crosswalks.marc21_in.incoming import IncomingMarc21, unpunctuated
from archive.marc.fields.links import host_link
from archive.notation.lengths import parse_length, parse_span
from archive.notation.messages import attempt

# One item of the contents, by the subfield codes of our 968.
_Entry = dict[str, str]
_TITLE = "a"
_RESPONSIBLE = "c"
_SPAN = "d"
_LENGTH = "e"
_NOTE = "g"
# In leader/07.
_PART_OF_A_WHOLE = "a"

_BETWEEN_ENTRIES = re.compile(r"(?:(?<!\s)\s+)?--\s*")
_ENDS_IN_LENGTH = re.compile(r"(?P<text>.*)\((?P<length>\d+:\d\d(?::\d\d)?)\)\.?")


def convert_contents(conversion: IncomingMarc21) -> None:
    """Add a shot for each item of the contents, or a note outside the Nanjing format."""
    for field in conversion.fields("505"):
        for entry in _read_entries(conversion, field):
            if conversion.extended:
                conversion.add("968", "  ", sorted(entry.items()))
            else:
                conversion.add("327", "1 ", [("a", " ".join(entry.values()))])


def convert_hosts(conversion: IncomingMarc21) -> None:
    """Add the host of a part whose 773 gives its times there. Any other 773 names a set."""
    for field in conversion.fields("773"):
        times = attempt(parse_span, field.get("g", ""))
        if times and conversion.level == _PART_OF_A_WHOLE:
            number, title, span = (conversion.read_text(field, code) for code in "wtg")
            conversion.added.append(host_link(number, title, span))


def _read_entries(conversion: IncomingMarc21, field: Field) -> list[_Entry]:
    entries: list[_Entry] = [{}]
    for code, value in conversion.read_subfields(field, "atrg"):
        for index, text in enumerate(_BETWEEN_ENTRIES.split(value)):
            follows_dashes = index > 0
            is_second_title = code == "t" and _TITLE in entries[-1]
            if follows_dashes or is_second_title:
                entries.append({})
            _fill_entry(entries[-1], code, text)
    return [entry for entry in entries if entry]


def _fill_entry(entry: _Entry, their_code: str, text: str) -> None:
    timed = _ENDS_IN_LENGTH.fullmatch(text)
    if timed:
        text = timed["text"]
        entry[_LENGTH] = timed["length"]
    text = unpunctuated(text)
    if not text:
        return

    if their_code == "a":
        title, _slash, responsible = text.partition(" / ")
        entry[_TITLE] = title
        if responsible:
            entry[_RESPONSIBLE] = responsible
    elif their_code == "t":
        entry[_TITLE] = text
    elif their_code == "r":
        entry[_RESPONSIBLE] = text
    else:
        remark = text.strip("()")
        entry[_code_for_remark(remark)] = remark


def _code_for_remark(remark: str) -> str:
    """Their ``$g`` holds anything else about an item, so its text must say what it is."""
    if attempt(parse_length, remark):
        return _LENGTH
    span = attempt(parse_span, remark)
    if span and span.end:
        return _SPAN
    return _NOTE
