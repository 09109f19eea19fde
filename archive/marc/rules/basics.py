"""What any CNMARC record must get right."""

import re
from collections.abc import Iterator

from stdnum import isbn

from archive.marc.fields.standard_numbers import NUMBER_TAGS, capital_codes, isrc_code, plain_number
from archive.marc.problems import Problem
from archive.marc.rules.examination import Subject, error, not_repeated, required, warning
from archive.notation.messages import Message

# The codes allowed for the status, type, level and hierarchy, by position.
_LEADER_CODES = {5: "ncdop", 6: "abcdefgijklmru", 7: "macsi", 8: " 012"}
# How many positions $a has.
_POSITIONS = {"100": 36, "115": 20, "195": 16}


def structure(subject: Subject) -> Iterator[Problem]:
    """Check the leader's codes, and the fields that a record must have or may not repeat."""
    for position, allowed in _LEADER_CODES.items():
        if subject.leader[position] not in allowed:
            yield error(
                "leader-code",
                "LDR",
                Message(
                    "Position %(position)s holds the unknown code “%(code)s”.",
                    position=position,
                    code=subject.leader[position],
                ),
                Message("Use %(right)s.", right=" / ".join(allowed.strip())),
            )
    yield from required(subject, "mandatory-field", "001", "100", "801")
    yield from not_repeated(subject, "repeated-field", "001", "005", "100", "101", "200")
    if not subject.values("200", "a"):
        yield error("title", "200$a", Message("The record has no title."), Message("Add a title."))


def positions(subject: Subject) -> Iterator[Problem]:
    """Check that each field of fixed positions has the right length."""
    for tag, expected in _POSITIONS.items():
        for field in subject.fields(tag):
            if "a" in field and len(field["a"]) != expected:
                yield error(
                    "positions",
                    f"{tag}$a",
                    Message(
                        "%(actual)s positions instead of %(expected)s; the codes may be misplaced.",
                        actual=len(field["a"]),
                        expected=expected,
                    ),
                    Message("On the MARC tab, write # for each blank position."),
                )


def numbers(subject: Subject) -> Iterator[Problem]:
    """Check that each ISBN and ISRC is one."""
    move = Message("Correct it. If the item itself prints it so, move it to $z.")
    for text in subject.values("010", "a"):
        number = plain_number(text)
        if not isbn.is_valid(number):
            has_isbn_shape = re.fullmatch(r"\d{9}[\dX]|97[89]\d{10}", number)
            if has_isbn_shape:
                message = Message("The check digit of ISBN %(text)s is wrong.", text=text)
            else:
                message = Message("“%(text)s” is not an ISBN.", text=text)
            yield error("isbn", "010$a", message, move)
    for tag in ("015", "016"):
        for text in subject.values(tag, "a"):
            if not isrc_code(text):
                message = Message(
                    "“%(text)s” is not an ISRC. Write it like CN-E01-95-0070-0.", text=text
                )
                yield warning("isrc", f"{tag}$a", message, move)


def capitals(subject: Subject) -> Iterator[Problem]:
    """Report each capital code in a number's field that is read as its small letter."""
    for field in subject.record.get_fields(*NUMBER_TAGS):
        if field.tag not in subject.by_tag:
            continue
        for code in capital_codes(field):
            yield warning(
                "capital-code",
                f"{field.tag}${code}",
                Message(
                    "%(code)s is read as %(small)s.", code=f"${code}", small=f"${code.lower()}"
                ),
                Message("On the MARC tab, write the code as a small letter."),
            )


RULES = (structure, positions, numbers, capitals)
