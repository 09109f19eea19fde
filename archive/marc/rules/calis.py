"""The CALIS cataloguing rules that carry over to programs."""

import re
from collections.abc import Iterator
from functools import partial

from archive.marc.problems import Problem
from archive.marc.rules.examination import Subject, codes_in, error, indicators, required, warning
from archive.notation.messages import Message, attempt
from archive.notation.moments import parse_moment
from archive.notation.pinyin import has_hanzi, name_pinyin

_BODY_INDICATORS = "01 02 11 12"
_INDICATORS = {"327": "0# 1#", "711": _BODY_INDICATORS, "712": _BODY_INDICATORS}

_HANZI = "[㐀-鿿]"
_BETWEEN_LETTER_AND_DIGIT = re.compile(r"(?<=[A-Za-z])(?=[0-9])|(?<=[0-9])(?=[A-Za-z])")
_SPACES_BESIDE_HANZI = re.compile(f"(?<=[A-Za-z0-9]) +(?={_HANZI})|(?<={_HANZI}) +(?=[A-Za-z0-9])")

_SLASH = re.compile(r"\s*[/／]\s*")

# Each word has a capital: "Hou Baolin", "Zheng-Li Shufang", "Gulina'er Wubuli".
_WORD = r"(?:[A-Z]\.)*[A-Z][a-zü'’]*"
_NAME_IN_PINYIN = re.compile(f"{_WORD}(?:[- ]{_WORD})*,?")


def title(subject: Subject) -> Iterator[Problem]:
    """Check the brackets and spaces in the titles of 200."""
    for text in subject.values("200", "aei"):
        # Brackets around the whole title mark it as supplied by the cataloguer.
        if re.search(r"[\[\]［］]", text) and not re.fullmatch(r"\[[^\[\]]*\]", text):
            yield error(
                "calis-brackets",
                "200",
                Message("Square brackets in a title become round."),
                Message("Use %(right)s.", right=text.translate(str.maketrans("[]［］", "()()"))),
            )
        closed_up = _SLASH.sub("/", text)
        if closed_up != text:
            yield warning(
                "calis-slash",
                "200",
                Message("A slash in a title is half-width, with no space beside it."),
                Message("Use %(right)s.", right=closed_up),
            )
        spaced = _BETWEEN_LETTER_AND_DIGIT.sub(" ", text)
        spaced = _SPACES_BESIDE_HANZI.sub("", spaced)
        if spaced != text:
            yield warning(
                "calis-spaces",
                "200",
                Message("A space stands between a letter and a digit, and none beside a hanzi."),
                Message("Use %(right)s.", right=spaced),
            )


def access_points(subject: Subject) -> Iterator[Problem]:
    """Check that a parallel title, a series and a list of contents can each be searched for."""
    if subject.values("200", "d"):
        yield from _found_by(subject, "calis-parallel-title", place="200$d", tag="510")
    # A first indicator of 1 says that the series has no established form.
    if any(field.indicator1 != "1" for field in subject.fields("225")):
        yield from _found_by(subject, "calis-series", place="225", tag="410")
    if any(field.get("a") for field in subject.fields("327")):
        yield from _found_by(subject, "calis-contents", place="327", tag="517")


def _found_by(subject: Subject, rule: str, *, place: str, tag: str) -> Iterator[Problem]:
    if not subject.fields(tag):
        message = Message("%(place)s has no %(tag)s to be found by.", place=place, tag=tag)
        yield warning(rule, tag, message, Message("Add a %(tag)s.", tag=tag))


def fields(subject: Subject) -> Iterator[Problem]:
    """Check the mandatory fields, of which a serial has more, and the indicators."""
    yield from required(subject, "calis-mandatory", "101")
    is_serial = subject.leader[7] == "s"
    if is_serial:
        yield from required(subject, "calis-serial", "011")
        if subject.values("011", "a"):
            yield from required(subject, "calis-serial", "802")
    yield from indicators(subject, "calis-indicators", _INDICATORS)


def codes(subject: Subject) -> Iterator[Problem]:
    """Check the audience codes in 100, and the date in 801."""
    for coded in subject.coded("100"):
        # A wrong length has its own finding, and leaves the positions in doubt.
        if len(coded) != 36:
            continue
        audience = coded[17:20]
        right = audience.replace(" ", "").replace("f", "")
        if re.search("[b-e]", right):
            right = right.replace("a", "")
        if audience.rstrip() != right:
            yield error(
                "calis-audience",
                "100$a",
                Message(
                    "Audience codes are left-aligned, a never joins b to e, and f is obsolete."
                ),
                Message("Use %(right)s.", right=right or "u"),
            )
    for text in subject.values("801", "c"):
        moment = attempt(partial(parse_moment, zone=subject.zone), text)
        if not (moment and moment.precision == "day" and str(moment) == text):
            yield error(
                "calis-date",
                "801$c",
                Message("“%(text)s” is not YYYYMMDD.", text=text),
                Message("Write it like %(example)s.", example="19970702"),
            )


def order(subject: Subject) -> Iterator[Problem]:
    """Check the order of the subfields in 010 and 606."""
    for field in subject.fields("010"):
        if re.search("z[^z]", codes_in(field, "abdz")):
            yield error(
                "wrong-number-last",
                "010$z",
                Message("The wrong number stands too early."),
                Message("On the MARC tab, move $z to the end."),
            )
    for field in subject.fields("606"):
        # The form comes last, in $j or in a closing $x.
        if not re.fullmatch("ax*y*z*x?j*", codes_in(field, "axyzj")):
            yield warning(
                "calis-subject-order",
                "606",
                Message("The parts of “%(text)s” are out of order.", text=field.get("a", "")),
                Message("On the MARC tab, order them topic, aspect, place, time, form."),
            )


def roles(subject: Subject) -> Iterator[Problem]:
    """Check that each role is given in words."""
    for field in subject.fields("701", "702", "711", "712"):
        name = field.get("a", "").strip()
        if any(role.strip().isdigit() for role in field.get_subfields("4")):
            yield warning(
                "calis-role",
                f"{field.tag}$4",
                Message("The role of %(name)s is a code.", name=name),
                Message("Write it like %(example)s.", example="导演"),
            )


def personal_names(subject: Subject) -> Iterator[Problem]:
    """Check how each person's original name and pinyin are written."""
    for field in subject.fields("701", "702"):
        name = field.get("a", "").strip()
        original = field.get("g", "").strip()
        # It shares the brackets of a rank before it: $c(亲王, $gNorodom Sihanouk).
        rank = field.get("c", "").strip()
        opened = rank if rank.startswith("(") and ")" not in rank else ""
        if original and not re.fullmatch(r"\(.*\),?", opened + original):
            yield error(
                "calis-original-name",
                f"{field.tag}$g",
                Message("An original name stands in round brackets."),
                Message("Use %(right)s.", right=f"({original.strip('()（）')})"),
            )
        pinyin = (field.get("A") or field.get("9") or "").strip()
        if has_hanzi(name) and not _is_calis_pinyin(pinyin, name):
            yield warning(
                "calis-name-pinyin",
                field.tag,
                Message("The pinyin of %(name)s is missing or not in CALIS form.", name=name),
                Message("Use %(right)s.", right=name_pinyin(name)),
            )


def _is_calis_pinyin(pinyin: str, name: str) -> bool:
    """Return whether it has capitals, and is not parted into more words than the name allows."""
    proposed = name_pinyin(name)
    if pinyin == proposed:
        return True
    most_words = max(2, len(proposed.split()))
    return bool(_NAME_IN_PINYIN.fullmatch(pinyin)) and len(pinyin.split()) <= most_words


RULES = (title, access_points, fields, codes, order, roles, personal_names)
