"""The boxes that a short form can have. Each shows a part of the record as one text.

A box is named ``block.attribute``, such as ``details.length``. It may also stand for the people of
one role (``role.主持``), or for the notes or subjects of one tag (``tag.330``).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext_lazy as _

from archive.notation.name_lists import LIST_SEPARATOR, split_list
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.base import Block
from archive.programs.blocks.registry import BLOCKS
from archive.programs.blocks.rows import Row, Value
from archive.programs.changes import RowChange
from archive.web.labels import Label

# Not a box, but the table of segments under the boxes.
SEGMENTS = "segments"
TITLE = "titles.title"
AIRDATE = "airings.time"
COLUMN = "details.column"
EPISODE = "details.episode"

# Beside a block's other attributes these names are clear, but by themselves they are not.
_LABELS = {
    AIRDATE: _("airdate"),
    "airings.channel_name": _("channel"),
    "series.title": _("series or serial"),
    "publications.date": _("year of production or publication"),
    "publications.places": _("place of production or publication"),
    "reviews.date": _("date of the review"),
    "awards.date": _("date of the award"),
    "standard_numbers.number": _("ISBN or ISSN"),
    "isrcs.number": _("ISRC"),
}
# Those in 701 have made the program. Everybody else stands in 702.
_MAIN_ROLES = ("编导", "导演", "记者", "作曲", "著")
_TEXTS_BY_BLOCK = {"notes": "paragraphs", "subjects": "term"}


@dataclass(frozen=True)
class Input:
    """A box for one attribute of a block's first row, or of the first with the values ``where``."""

    key: str
    label: Label
    block: Block
    attribute: str
    where: Mapping[str, str] = field(default_factory=dict)

    @property
    def is_prose(self) -> bool:
        """Whether it holds running text, with a line for each paragraph."""
        return self.attribute in self.block.prose

    def row_in(self, rows: Sequence[Row]) -> Row | None:
        """Return the row that it shows. Of reviews that is the last, since the last one decides."""
        fitting = [row for row in rows if self.where.items() <= row.items()]
        if self.block.name == "airings":
            fitting = [row for row in fitting if row["kind"] == "first"]
        index = -1 if self.block.name == "reviews" else 0
        return fitting[index] if fitting else None

    def text_in(self, rows: Sequence[Row]) -> str:
        """Return what it shows of its block's rows."""
        row = self.row_in(rows)
        value = row[self.attribute] if row else ""
        if isinstance(value, list):
            return ("\n" if self.is_prose else LIST_SEPARATOR).join(value)
        return "" if value is None else str(value)

    def value_of(self, text: str) -> Value:
        """Return the attribute's value for a typed text."""
        if self.attribute not in self.block.lists:
            return text
        if self.is_prose:
            return text.splitlines()
        return text.replace(";", LIST_SEPARATOR).split(LIST_SEPARATOR)


@dataclass(frozen=True)
class ListInput(Input):
    """A box for a list of names or terms, each of which is a row of its own."""

    role: str = ""

    def text_in(self, rows: Sequence[Row]) -> str:
        """Return the items, with a separator between them."""
        return LIST_SEPARATOR.join(row[self.attribute] for row in self._own(rows))

    def changes(self, rows: Sequence[Row], shown: str, typed: str) -> list[RowChange]:
        """Add the items that were typed, and remove those that were shown and are gone."""
        items = split_list(typed, are_names=bool(self.role))
        held = {row[self.attribute]: row for row in self._own(rows)}
        gone = [item for item in shown.split(LIST_SEPARATOR) if item in held and item not in items]
        additions = [self._addition(item) for item in items if item not in held]
        return [self._removal(held[item]) for item in gone] + additions

    def _own(self, rows: Sequence[Row]) -> list[Row]:
        if self.role:
            return [row for row in rows if any(map(self._is_own_role, row["roles"]))]
        return [row for row in rows if self.where.items() <= row.items()]

    def _is_own_role(self, role: str) -> bool:
        """主持人 is the same role as 主持."""
        return role.rstrip("人员") == self.role.rstrip("人员")

    def _addition(self, item: str) -> RowChange:
        values: dict[str, Value] = {**self.where, self.attribute: item}
        if self.role:
            values |= {"tag": "701" if self.role in _MAIN_ROLES else "702", "roles": [self.role]}
        return RowChange(self.block.name, None, values)

    def _removal(self, row: Row) -> RowChange:
        """Somebody who has another role too stays, in that role."""
        others = [role for role in row.get("roles", []) if not self._is_own_role(role)]
        return RowChange(self.block.name, row.id, {"roles": others} if others else None)


def all_inputs(vocabularies: Vocabularies) -> dict[str, Input]:
    """Return every box that a short form can have, by its key and in the order of the editor."""
    inputs: list[Input] = []
    for block in sorted(BLOCKS.values(), key=lambda each: (not each.section, each.rank)):
        if block.name == "names":
            roles = vocabularies.labels("role")
            inputs += [role_input(role, label) for role, label in roles.items()]
        elif block.name in _TEXTS_BY_BLOCK:
            inputs += _inputs_by_tag(block, vocabularies)
        elif block.section or block.name == "airings":
            inputs += _inputs_by_attribute(block)
    return {each.key: each for each in inputs}


def inputs_named(keys: Sequence[str], vocabularies: Vocabularies) -> list[Input]:
    """Return the boxes with these keys. A role need not be in the station's list of roles."""
    known = all_inputs(vocabularies)
    inputs = []
    for key in keys:
        kind, _dot, name = key.partition(".")
        if key in known:
            inputs.append(known[key])
        elif kind == "role":
            inputs.append(role_input(name, name))
    return inputs


def role_input(role: str, label: str) -> ListInput:
    """Return the box for the people who have this role."""
    return ListInput(f"role.{role}", label, BLOCKS["names"], "name", role=role)


def _inputs_by_tag(block: Block, vocabularies: Vocabularies) -> list[Input]:
    kind = Input if block.name == "notes" else ListInput
    attribute = _TEXTS_BY_BLOCK[block.name]
    tags = block.options("tag", vocabularies)
    return [kind(f"tag.{tag}", tags[tag], block, attribute, {"tag": tag}) for tag in tags]


def _inputs_by_attribute(block: Block) -> list[Input]:
    """Those that are no plain text or single choice are left to the full editor."""
    inputs = []
    for attribute in block.places:
        key = f"{block.name}.{attribute}"
        if attribute not in ("tag", "kind", "minutes", "pinyin", *block.code_sets):
            inputs.append(Input(key, _LABELS.get(key) or block.label(attribute), block, attribute))
    return inputs
