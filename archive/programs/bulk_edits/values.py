"""Setting, adding, replacing or removing one value in many programs."""

from dataclasses import dataclass
from typing import Any, Literal, NotRequired, TypedDict

from django.db.models import IntegerField
from django.forms import model_to_dict

from archive.notation.messages import ArchiveError, Message
from archive.programs.authorities.columns import DETAILS_COLUMNS
from archive.programs.authorities.restoring import restored_attributes
from archive.programs.blocks.base import Block
from archive.programs.blocks.registry import BLOCKS
from archive.programs.blocks.rows import Row, Value
from archive.programs.bulk_edits.running import Operation
from archive.programs.changes import RowChange
from archive.programs.models import Program, Term

Action = Literal["set", "add", "replace", "replace_part", "remove"]
# These change the values that are there, in every row. The others write into the first row.
CHANGING_ACTIONS = ("replace", "replace_part", "remove")


class ValueParameters(TypedDict):
    """What the bulk edit stores, as JSON, when one value is changed."""

    block: str
    # The attribute of the block's rows that holds the value.
    column: str
    # With a tag, the value is a whole field of that tag, such as a subject: "add" makes a field,
    # and an empty value removes one.
    tag: NotRequired[str]
    action: Action
    value: str
    # The value, or the part of one, to replace or remove. Without it, "remove" removes all.
    old: NotRequired[str]
    # If a term was renamed or merged: the attributes of each term as it was.
    terms: NotRequired[list[dict[str, Any]]]
    # The attributes of the term that this left. Format 1 did not store them.
    term_after: NotRequired[dict[str, Any]]


@dataclass(frozen=True)
class _Target:
    """The attribute that is changed. It treats a single value as a list of one."""

    block: Block
    attribute: str
    tag: str

    @property
    def is_list(self) -> bool:
        return self.attribute in self.block.lists or self.attribute in self.block.code_sets

    @property
    def names_its_row(self) -> bool:
        """Whether a further value of it is a further row, as that of an award's name is."""
        block = self.block
        is_first = self.attribute == naming_attribute(block)
        return is_first and block.repeatable and not block.is_usually_single and not self.is_list

    def rows(self, program: Program) -> list[Row]:
        stored = self.block.rows(program)
        if self.tag:
            stored = stored.filter(tag=self.tag)
        return [Row(values) for values in stored.values()]

    def held_by(self, row: Row) -> list[str]:
        value = row[self.attribute]
        if self.attribute in self.block.code_sets:
            return [code for code in value if code not in " |"]
        if self.is_list:
            return value
        text = "" if value is None else str(value)
        # At a fixed position, the fill character means that nothing is coded.
        return [text if text.strip("|") else ""]

    def change_row(self, row: Row, values: list[str]) -> RowChange:
        """Return the change that makes a row hold these values, or removes an emptied field."""
        if self.tag and not any(values):
            return RowChange(self.block.name, row.id)
        return RowChange(self.block.name, row.id, self._written(values))

    def add_row(self, value: str) -> RowChange:
        written = self._written([value])
        if self.tag and "tag" in self.block.places:
            written["tag"] = self.tag
        return RowChange(self.block.name, values=written)

    def _written(self, values: list[str]) -> dict[str, Value]:
        distinct = [value for value in dict.fromkeys(values) if value]
        if self.attribute in self.block.code_sets:
            return {self.attribute: "".join(distinct)}
        if self.is_list:
            return {self.attribute: distinct}
        if holds_a_number(self.block, self.attribute):
            return {self.attribute: int(distinct[0]) if distinct else None}
        if distinct:
            return {self.attribute: distinct[0]}
        if self.attribute in DETAILS_COLUMNS:
            # Clearing a column (栏目) clears the levels below it too.
            level = DETAILS_COLUMNS.index(self.attribute)
            return dict.fromkeys(DETAILS_COLUMNS[level:], "")
        return {self.attribute: ""}


def naming_attribute(block: Block) -> str:
    """Return the attribute that says what a row is, such as a person's name: the block's first."""
    return next(attribute for attribute in block.recorded_attributes if attribute != "tag")


def holds_a_number(block: Block, attribute: str) -> bool:
    """Return whether the attribute holds a whole number, as a tape's minutes do, and not text."""
    return isinstance(block.attributes[attribute], IntegerField)


def changed_text(text: str, action: str, old: str, new: str) -> str:
    """Return what one of the ``CHANGING_ACTIONS`` makes of a value. An empty result removes it.

    >>> changed_text("青川电视台", "replace_part", "电视台", "台")
    '青川台'
    """
    if action == "replace_part":
        return text.replace(old, new).strip()
    if action == "remove":
        return "" if old in ("", text) else text
    return new if text == old else text


def value_changes(program: Program, parameters: ValueParameters) -> list[RowChange]:
    """Return the changes that set, add, replace or remove the value in one program.

    Replacing and removing change every row that holds the old value. "set" and "add" change the
    first row, or make one. Raises ``ArchiveError`` for adding where there is room for one value and
    it is taken, and where a new row would have nothing that says what it is.
    """
    target = _Target(BLOCKS[parameters["block"]], parameters["column"], parameters.get("tag", ""))
    rows = target.rows(program)
    action, value = parameters["action"], parameters["value"]
    if action in CHANGING_ACTIONS:
        return _change_values(target, rows, action, parameters.get("old", ""), value)
    if value and not rows:
        _refuse_nameless_row(target)
    if action == "add":
        return _add_value(target, rows, value)
    return _set_value(target, rows, value)


def _change_values(
    target: _Target, rows: list[Row], action: str, old: str, new: str
) -> list[RowChange]:
    changes = []
    for row in rows:
        held = target.held_by(row)
        changed = [changed_text(value, action, old, new) for value in held]
        if changed != held:
            changes.append(target.change_row(row, changed))
    return changes


def _refuse_nameless_row(target: _Target) -> None:
    """A role without a person, say, would also need a guess at its tag."""
    if "tag" in target.block.places and not target.tag:
        raise ArchiveError(Message("It has no such field to put the value in."))


def _add_value(target: _Target, rows: list[Row], value: str) -> list[RowChange]:
    if any(value in target.held_by(row) for row in rows):
        return []
    if target.tag or not rows:
        return [target.add_row(value)]
    held = target.held_by(rows[0])
    if target.is_list or not held[0]:
        return [target.change_row(rows[0], [*held, value])]
    if target.names_its_row:
        return [target.add_row(value)]
    # The refusal is stored, and others may read it.
    shown = "…" if target.attribute in target.block.secrets else held[0]
    raise ArchiveError(Message("It has “%(text)s”, and room for only one.", text=shown))


def _set_value(target: _Target, rows: list[Row], value: str) -> list[RowChange]:
    if target.tag or not rows:
        return [target.add_row(value)] if value else []
    return [target.change_row(rows[0], [value])]


def _restore_terms(parameters: ValueParameters) -> None:
    for attributes in parameters.get("terms", ()):
        # Of two terms that were merged, only one is still there.
        stored = Term.objects.filter(pk=attributes["id"]).first()
        now = model_to_dict(stored) if stored else attributes
        after = parameters.get("term_after", now) if stored else now
        Term(**restored_attributes(attributes, after, now)).save()


def _term_changed_since(parameters: ValueParameters) -> str:
    """The term may have been renamed again or deleted, or another may have taken its old value."""
    if "terms" not in parameters:
        return ""
    terms = Term.objects.filter(vocabulary=parameters["terms"][0]["vocabulary"])
    if not terms.filter(pk=parameters["terms"][-1]["id"], value=parameters["value"]).exists():
        return parameters["value"]
    return parameters["old"] if terms.filter(value=parameters["old"]).exists() else ""


CHANGE_VALUE = Operation(
    changes=value_changes,
    undo=_restore_terms,
    follows_list=lambda parameters: "terms" in parameters,
    changed_since=_term_changed_since,
)
