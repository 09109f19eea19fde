"""A record under examination, and the findings that rules make."""

from collections.abc import Iterator
from datetime import tzinfo

from pymarc import Field, Record

from archive.marc.dialects import fields_by_tag
from archive.marc.problems import Problem
from archive.marc.records import indicators_of
from archive.notation.messages import Message

# As the editor calls them.
_NAMES: dict[str, Message | str] = {
    "001": Message("record number"),
    "005": Message("last changed"),
    "010": "ISBN",
    "011": "ISSN",
    "100": Message("general data"),
    "101": Message("languages"),
    "690": Message("class numbers"),
    "801": Message("record sources"),
    "905": Message("holdings"),
}


class Subject:
    """The record that a rule examines, with its fields by tag.

    Without ``extended``, the fields of the Nanjing format are hidden from the rules.
    """

    def __init__(self, record: Record, zone: tzinfo, extended: bool) -> None:
        self.leader = str(record.leader)
        self.record = record
        self.zone = zone
        self.by_tag = fields_by_tag(record, extended=extended)

    def fields(self, *tags: str) -> list[Field]:
        """Return the fields with these tags, in the order of the tags."""
        fields: list[Field] = []
        for tag in tags:
            fields.extend(self.by_tag.get(tag, ()))
        return fields

    def values(self, tag: str, codes: str) -> list[str]:
        """Return every value of these subfields that is not blank, stripped."""
        values = []
        for field in self.by_tag.get(tag, ()):
            for code, value in field.subfields:
                if code in codes and value.strip():
                    values.append(value.strip())
        return values

    def coded(self, tag: str) -> list[str]:
        """Return $a of each such field, not stripped, because its positions count."""
        return [field.get("a", "") for field in self.fields(tag)]


def codes_in(field: Field, among: str) -> str:
    """Return those of the field's subfield codes that are ``among`` these, in the field's order."""
    return "".join(code for code, _ in field.subfields if code in among)


def error(rule: str, field: str, message: Message, fix: Message) -> Problem:
    """Return the finding that a rule is broken."""
    return Problem(message, field, "error", rule, fix)


def warning(rule: str, field: str, message: Message, fix: Message) -> Problem:
    """Return the finding that something is doubtful, though it may be right."""
    return Problem(message, field, "warning", rule, fix)


def required(subject: Subject, rule: str, *tags: str) -> Iterator[Problem]:
    """Yield an error for each of these tags that the record lacks."""
    for tag in tags:
        if tag not in subject.by_tag:
            yield error(
                rule,
                tag,
                Message("This is missing: %(name)s.", name=_NAMES.get(tag, tag)),
                Message("Add it: the field is mandatory."),
            )


def not_repeated(subject: Subject, rule: str, *tags: str) -> Iterator[Problem]:
    """Yield an error for each of these tags that the record has more than once."""
    for tag in tags:
        if len(subject.fields(tag)) > 1:
            yield error(
                rule,
                tag,
                Message("A record can have only one %(tag)s.", tag=tag),
                Message("Merge them into one."),
            )


def indicators(subject: Subject, rule: str, wanted: dict[str, str]) -> Iterator[Problem]:
    """Yield an error for each field whose indicators are not among those wanted for its tag.

    ``{"327": "0# 1#"}`` allows 327 a first indicator of 0 or 1, and a blank second one.
    """
    for tag, shown in wanted.items():
        for field in subject.fields(tag):
            found = indicators_of(field).replace(" ", "#")
            if found not in shown.split():
                yield error(
                    rule,
                    tag,
                    Message("The indicators are %(found)s.", found=found),
                    Message("Use %(right)s.", right=shown.replace(" ", " / ")),
                )
