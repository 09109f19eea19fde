"""The rules of the Nanjing audiovisual format."""

import re
from collections.abc import Callable, Iterator
from datetime import tzinfo
from functools import partial

from archive.marc import codes
from archive.marc.dialects import is_bought
from archive.marc.problems import Problem
from archive.marc.rules.examination import Subject, codes_in, error, not_repeated, warning
from archive.marc.rules.segments import levels, shots_within_length
from archive.notation.lengths import parse_length, parse_span
from archive.notation.messages import Message, NotationError, attempt
from archive.notation.moments import Moment, parse_moment

_NOT_REPEATABLE = {
    "960": "cdefghi",
    "961": "abcg",
    "965": "abcz",
    "967": "ce",
    "968": "acdelmopstv",
}
# The codes allowed in 115 $a, by position.
_115_CODES = {
    0: codes.MATERIALS, 4: codes.COLOURS, 5: codes.SOUNDS, 6: codes.SOUND_CARRIERS, 7: codes.SIZES,
    8: codes.FILM_FORMS, 9: codes.TECHNIQUES, 10: codes.PRESENTATIONS, 15: codes.VIDEO_FORMS,
    16: [*codes.VIDEO_FORMATS, *"uxzZ"], 17: codes.PROJECTION_BASES, 18: codes.PROJECTION_MOUNTS,
    19: codes.STANDARDS,
}  # fmt: skip
_CHECK_BOTH = Message("Check both against the item, and correct one.")


def copyright_(subject: Subject) -> Iterator[Problem]:
    """Check that a bought program names its holder or supplier, and that none has two 965s."""
    yield from not_repeated(subject, "repeated-field", "965")
    if is_bought(subject.values("205", "a")) and not subject.values("965", "az"):
        yield error(
            "bought-needs-965",
            "965",
            Message("A bought or imported program needs its copyright (965)."),
            Message("Enter the copyright holder and the supplier."),
        )


def subfields(subject: Subject) -> Iterator[Problem]:
    """Check that no field repeats a subfield that is not repeatable."""
    for tag, single in _NOT_REPEATABLE.items():
        for field in subject.fields(tag):
            found = codes_in(field, single)
            for code in sorted({code for code in found if found.count(code) > 1}):
                yield error(
                    "repeated-subfield",
                    f"{tag}${code}",
                    Message("This subfield is not repeatable; only the first is used."),
                    Message("On the MARC tab, move the others to a %(tag)s of their own.", tag=tag),
                )


def spellings(subject: Subject) -> Iterator[Problem]:
    """Check that each time, length and span can be read, and that no time is in doubt."""
    parse_time = partial(parse_moment, zone=subject.zone)
    for place in ("960$c", "961$a", "961$d", "962$b", "963$b", "968$t"):
        yield from _readable(subject, place, parse_time)
    for place in ("960$d", "961$g", "968$e"):
        yield from _readable(subject, place, parse_length)
    yield from _readable(subject, "968$d", parse_span)


def _readable(subject: Subject, place: str, parse: Callable[[str], object]) -> Iterator[Problem]:
    tag, code = place.split("$")
    for text in subject.values(tag, code):
        try:
            value = parse(text)
        except NotationError as refusal:
            message = Message("Kept as text: %(cause)s", cause=refusal.message)
            fix = Message("Enter as much as is known, or move the words to a note.")
            yield warning("unreadable-time", place, message, fix)
            continue
        if not isinstance(value, Moment) or not value.doubt:
            continue
        if value.is_century_guessed:
            fix = Message("Write the year in four digits.")
            yield warning("two-digit-year", place, value.doubt, fix)
        else:
            fix = Message("Check it against the day's transmission log.")
            yield warning("summer-time", place, value.doubt, fix)


def carriers(subject: Subject) -> Iterator[Problem]:
    """Check the codes of 115, and that a 307 names a format for which 115 has no code."""
    for coded in subject.coded("115"):
        # A wrong length has its own finding, and leaves the positions in doubt.
        if len(coded) == 20:
            yield from _unknown_115_codes(coded)
        if coded[16:17] in ("z", "Z") and not subject.values("307", "a"):
            yield warning(
                "format-needs-307",
                "307",
                Message("115 says “another format”, but no 307 names it."),
                Message("Choose the tape format."),
            )


def _unknown_115_codes(coded: str) -> Iterator[Problem]:
    for position, allowed in _115_CODES.items():
        # Any position may be blank, or hold the fill character.
        if coded[position] not in allowed and coded[position] not in " |":
            yield warning(
                "115-code",
                "115$a",
                Message(
                    "Position %(position)s holds the unknown code “%(code)s”.",
                    position=position,
                    code=coded[position],
                ),
                Message("Choose a value from the list."),
            )


def episode_numbers(subject: Subject) -> Iterator[Problem]:
    """Check that an episode's number is not above the number of episodes."""
    for field in subject.fields("960"):
        total, this = field.get("h", ""), field.get("i", "")
        # Unlike ``int``, ``float`` takes any number of digits.
        if total.isdecimal() and this.isdecimal() and float(this) > float(total):
            message = Message("Episode %(this)s of only %(total)s.", this=this, total=total)
            yield warning("episode-number", "960$i", message, _CHECK_BOTH)


def years_agree(subject: Subject) -> Iterator[Problem]:
    """Check that 210 $d names the year that 100 gives, if 100 gives a single one."""
    years = re.findall(r"(?<!\d)(?:19|20)\d\d", " ".join(subject.values("210", "d")), re.A)
    if not years:
        return
    for coded in subject.coded("100"):
        date_type, year = coded[8:9], coded[9:13]
        if date_type == "d" and re.fullmatch(r"\d{4}", year) and year not in years:
            message = Message(
                "The general data say %(coded)s, but production and publication say %(year)s.",
                coded=year,
                year=years[0],
            )
            yield warning("years-agree", "100$a", message, _CHECK_BOTH)


def lengths_agree(subject: Subject) -> Iterator[Problem]:
    """Check that the minutes in 115 are within a minute of the length in 960 $d, if it has one."""
    minutes = []
    for coded in subject.coded("115"):
        digits = coded[1:4]
        if digits.isdecimal() and int(digits) > 0:
            minutes.append(int(digits))
    stated = subject.values("960", "d")
    if not minutes or len(stated) != 1:
        return
    length = attempt(parse_length, stated[0])
    if not length:
        return
    # Several carriers may be copies of the whole, or its parts.
    candidates = [*minutes, sum(minutes)]
    if any(abs(candidate * 60 - length.total_seconds) <= 60 for candidate in candidates):
        return
    message = Message(
        "115 says %(minutes)s minutes, but 960 $d says %(length)s.",
        minutes=minutes[0],
        length=str(length),
    )
    yield warning("lengths-agree", "115$a", message, _CHECK_BOTH)


def rerun_order(subject: Subject) -> Iterator[Problem]:
    """Check that no rerun is surely earlier than the first run."""
    for field in subject.fields("961"):
        first_run = _read_time(field.get("a", ""), subject.zone)
        if not first_run:
            continue
        for text in field.get_subfields("d"):
            rerun = _read_time(text, subject.zone)
            if rerun and _is_surely_before(rerun, first_run, subject.zone):
                message = Message("The rerun at %(text)s is before the first run.", text=text)
                yield warning("rerun-order", "961$d", message, _CHECK_BOTH)


def _read_time(text: str, zone: tzinfo) -> Moment | None:
    return attempt(partial(parse_moment, zone=zone), text.strip())


def _is_surely_before(one: Moment, other: Moment, zone: tzinfo) -> bool:
    # A time may be known only to the day or the year.
    _, latest = one.bounds(zone)
    earliest, _ = other.bounds(zone)
    return latest < earliest


RULES = (
    copyright_,
    subfields,
    spellings,
    carriers,
    episode_numbers,
    years_agree,
    lengths_agree,
    rerun_order,
    levels,
    shots_within_length,
)
