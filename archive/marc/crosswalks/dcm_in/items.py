"""The units of a DCM description and their items, with an account of which have found a home."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from lxml import etree

from archive.marc.fields.levels import SCENE, SEGMENT, SHOT, known_level
from archive.notation.folding import simplify

PROGRAM = "program"
_LEVELS_BY_TYPE_ID = {"PROGRAM": PROGRAM, "SEQUENCE": SEGMENT, "SCENE": SCENE, "SHOT": SHOT}
# Any other item has 0 as its default, which means nothing.
_MAY_BE_ZERO = ("现场同期声", "正题名", "场景名", "镜头名")
_ZERO = re.compile(r"0+(?:\.0+)?")
# What stands in these groups is about something else: another program, a source or an award.
_GROUPS_ABOUT_OTHERS = ("关联", "来源", "获奖", "附件")


@dataclass(eq=False)
class Item:
    """An ``AttributeItem``. Its ``value`` is empty if it says nothing, as a mere group's does."""

    name: str
    value: str
    # The names of the groups that it stands in, from the outermost.
    groups: tuple[str, ...]
    # All items of its own group, with itself.
    neighbours: list["Item"] = field(repr=False)
    is_taken: bool = False

    def take(self) -> str:
        """Return the value, and note that it has a home."""
        self.is_taken = True
        return self.value

    def take_beside(self, *names: str) -> list[str]:
        """Return the values of these names that go with this item, such as a person's roles.

        If the group has several items like this one, they share a single value, or else pair up
        with as many values in order. Values that fit neither way are left alone.
        """
        namesakes = [each for each in self.neighbours if each.name == self.name]
        values = []
        for name in names:
            found = [each for each in self.neighbours if each.name == name]
            if len(namesakes) > 1 and len(found) > 1:
                found = [found[namesakes.index(self)]] if len(found) == len(namesakes) else []
            values += [each.take() for each in found if each.value]
        return values


class Unit:
    """A ``TopUnit`` or ``SubUnit``. ``level`` is ``None`` if it names none that we know."""

    def __init__(self, element: etree._Element) -> None:
        self.element = element
        self.name = text_in(element, "Name")
        blocks = element.findall("{*}Attributes")
        of_a_level = [block for block in blocks if _level_of(block)]
        own = of_a_level[:1] or blocks[:1]
        self.level = _level_of(own[0]) if own else None
        self.type_id = text_in(own[0], "TypeID") if own else ""
        self.items = list(_items_in(own[0], ())) if own else []
        self.unread = [
            child
            for child in element.iterchildren("{*}*")
            if child not in own and name_of(child) not in ("Name", "TrimIn", "Duration", "SubUnit")
        ]

    def find(self, *names: str) -> list[Item]:
        """Return the items with these names that say something of this unit, and take none."""
        return [
            item
            for item in self.items
            if item.name in names
            and item.value
            and not any(group in _GROUPS_ABOUT_OTHERS for group in item.groups)
        ]

    def take(self, *names: str) -> list[str]:
        """Return the values of the items with these names, in order and each once."""
        return list(dict.fromkeys(item.take() for item in self.find(*names)))

    def take_first(self, *names: str) -> str:
        """Return the first such value, or ``""``. Those that differ from it still lack a home."""
        items = self.find(*names)
        for item in items:
            if item.value == items[0].value:
                item.take()
        return items[0].value if items else ""

    def untaken(self) -> list[Item]:
        """Return the items that say something, and have found no home so far."""
        return [item for item in self.items if item.value and not item.is_taken]


def name_of(element: etree._Element) -> str:
    """Return the element's name without its namespace."""
    return etree.QName(element).localname


def text_in(parent: etree._Element, name: str) -> str:
    """Return the text of the first child with this name, with its white space tidied."""
    child = parent.find(f"{{*}}{name}")
    return "" if child is None else " ".join("".join(child.itertext()).split())


def _level_of(block: etree._Element) -> str | None:
    by_id = _LEVELS_BY_TYPE_ID.get(text_in(block, "TypeID").upper())
    return by_id or known_level(text_in(block, "TypeName"))


def _items_in(parent: etree._Element, groups: tuple[str, ...]) -> Iterator[Item]:
    """Yield the items under an element at any depth, each before those that it holds."""
    neighbours: list[Item] = []
    for child in parent.iterchildren("{*}*"):
        if name_of(child) != "AttributeItem":
            if len(child):
                yield from _items_in(child, groups)
            continue
        name = simplify(text_in(child, "ItemName")) or text_in(child, "ItemCode") or "Value"
        for value in _values_of(child, name):
            neighbours.append(Item(name, value, groups, neighbours))
            yield neighbours[-1]
        yield from _items_in(child, (*groups, name))


def _values_of(element: etree._Element, name: str) -> list[str]:
    values = []
    for child in element.iterfind("{*}Value"):
        value = " ".join(" ".join(child.itertext()).split())
        is_default = _ZERO.fullmatch(value) and name not in _MAY_BE_ZERO
        values.append("" if is_default else value)
    return values or [""]
