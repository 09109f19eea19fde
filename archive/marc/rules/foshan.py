"""Foshan's rules for published discs (音像制品编目规范)."""

import re
from collections import Counter
from collections.abc import Iterator

from archive.marc.problems import Problem
from archive.marc.rules.examination import (
    Subject,
    codes_in,
    error,
    indicators,
    not_repeated,
    required,
    warning,
)
from archive.notation.messages import Message

_INDICATORS = {
    "200": "1#", "225": "2#", "461": "#0", "462": "#0", "701": "#0", "702": "#0", "711": "02",
    "712": "02",
}  # fmt: skip
# The material and the kind of disc, perhaps in brackets: [电子资源.DVD].
_DESIGNATION = re.compile(r"\[?\w+\.[\w -]+\]?")


def fields(subject: Subject) -> Iterator[Problem]:
    """Check the mandatory fields, indicators, record number, audience and shelf mark."""
    yield from required(subject, "foshan-mandatory", "005", "010", "101", "690", "905")
    yield from not_repeated(subject, "repeated-field", "210", "905")
    yield from indicators(subject, "foshan-indicators", _INDICATORS)
    for field in subject.fields("001"):
        length = len(field.data or "")
        if length != 12:
            yield error(
                "foshan-001",
                "001",
                Message("The number has %(count)s characters, not 12.", count=length),
                Message("A received number is kept. Ask its source for one of 12."),
            )
    for coded in subject.coded("100"):
        if len(coded) == 36 and coded[17:20] != "em ":
            message = Message("The audience is “%(found)s”.", found=coded[17:20].strip())
            yield error("foshan-audience", "100$a", message, Message("Use %(right)s.", right="em"))
    if subject.fields("905") and not any("/" in mark for mark in subject.values("905", "f")):
        yield error(
            "foshan-shelf-mark",
            "905$f",
            Message("The shelf mark is missing or incomplete."),
            Message("Write class number/author mark/work mark."),
        )


def series(subject: Subject) -> Iterator[Problem]:
    """Check that a part of a series links to its set, and says so in its leader."""
    if not subject.fields("225"):
        return
    if not subject.fields("461", "462"):
        yield error(
            "foshan-set-link",
            "461",
            Message("There is a series, but no link to its set."),
            Message("Add a link to the set, with the series' title."),
        )
    # A record that has been corrected since it was issued has status c.
    if subject.leader[5] == "n" or subject.leader[8] != "2":
        yield error(
            "foshan-hierarchy",
            "LDR",
            Message("A part of a series has status o and hierarchy 2."),
            Message("Set the hierarchy to “part of a set”."),
        )


def prices(subject: Subject) -> Iterator[Problem]:
    """Check that 010 has a price, and that a wrong number follows the right one."""
    for field in subject.fields("010"):
        if not field.get("d", "").strip():
            fix = Message("Enter the price, or [价格不详].")
            yield error("foshan-price", "010$d", Message("There is no price."), fix)
    for field in subject.fields("010", "016"):
        if "za" in codes_in(field, "az"):
            yield error(
                "wrong-number-last",
                f"{field.tag}$z",
                Message("The wrong number stands too early."),
                Message("On the MARC tab, move $z to the end."),
            )


def wording(subject: Subject) -> Iterator[Problem]:
    """Check the brackets, the designation of the material, and the place of publication."""
    for field in subject.fields("010", "016", "200", "210", "215", "225", "300"):
        for code, value in field.subfields:
            if re.search("[（）［］【】]", value):
                message = Message("The brackets are full-width.")
                fix = Message("Use %(right)s.", right="( ) [ ]")
                yield error("foshan-brackets", f"{field.tag}${code}", message, fix)
    designations = subject.values("200", "b")
    if not designations or not all(_DESIGNATION.fullmatch(text) for text in designations):
        yield warning(
            "foshan-designation",
            "200$b",
            Message("The designation does not name the kind of disc."),
            Message("Write it like %(example)s.", example="[电子资源.DVD]"),
        )
    for place in subject.values("210", "a"):
        # 沙市 and 津市 are names, not cities called 沙 and 津.
        match = re.fullmatch(r"(\[?\w{2,})市(\]?)", place)
        if match:
            message = Message("A place of publication drops 市.")
            fix = Message("Use %(right)s.", right=match[1] + match[2])
            yield error("foshan-place", "210$a", message, fix)


def names(subject: Subject) -> Iterator[Problem]:
    """Check that those responsible have fields, with at most four roles of three names each."""
    fields = subject.fields("701", "702", "711", "712")
    names_by_role: Counter[str] = Counter()
    for field in fields:
        names_by_role.update(role.strip() for role in field.get_subfields("4"))
    # Each statement of responsibility gives the names of one role.
    statements = subject.values("200", "fg")
    if statements and not fields:
        yield warning(
            "foshan-names",
            "701",
            Message("200 names someone responsible, but there is no 701 or 711."),
            Message("Add the person or body."),
        )
    crowded = [role for role, count in names_by_role.items() if count > 3]
    crowded += [statement for statement in statements if _count_names(statement) > 3]
    for text in crowded:
        yield error(
            "foshan-three-names",
            "200$f" if text in statements else "701",
            Message("More than three names share a role: %(text)s", text=text),
            Message("Keep the first, add [等], and put the rest in 300."),
        )
    if len(names_by_role) > 4 or len(statements) > 4:
        yield error(
            "foshan-four-roles",
            "200$g" if len(statements) > 4 else "702",
            Message("There are more than four roles."),
            Message("Keep four, and put the rest in 300."),
        )


def _count_names(statement: str) -> int:
    without_brackets = re.sub(r"\(.*?\)", "", statement)
    return len(re.split("[,，、]", without_brackets))


def classes(subject: Subject) -> Iterator[Problem]:
    """Check that each class number is of the fifth edition, and marks a video."""
    for field in subject.fields("690"):
        if field.get("v", "").strip() != "5":
            message = Message("The edition of the classification is not the fifth.")
            yield error(
                "foshan-class-edition", "690$v", message, Message("Use %(right)s.", right="5")
            )
        if not field.get("a", "").strip().endswith("-794"):
            yield warning(
                "foshan-class",
                "690$a",
                Message("A video's class number ends in -794."),
                Message("Write it like %(example)s.", example="J952-794"),
            )


RULES = (fields, series, prices, wording, names, classes)
