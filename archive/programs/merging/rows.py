"""Comparing two records' rows by what they mean, not by how they are spelled."""

from archive.notation.folding import name_key
from archive.programs.blocks.base import Block
from archive.programs.blocks.rows import Row
from archive.programs.blocks.subfields import SubfieldBlock

# These follow from another value, or describe the record and not the program.
_NOT_COMPARED = ("pinyin", "entered")
# At a coded position, "u" is for unknown.
_UNKNOWN = "u"

# What a row states, by attribute. A single value is a set of one, and an empty one is left out.
Meaning = dict[str, frozenset[str]]


def meaning_of(block: Block, row: Row) -> Meaning:
    """Return what the row states, so that ``25分`` and ``00:25:00`` are equal."""
    values = {name: row[name] for name in block.recorded_attributes if name not in _NOT_COMPARED}
    if isinstance(block, SubfieldBlock):
        values = block.standardised(values)
    # An ISRC or ISBN has a plain spelling to compare by.
    if row.get("code"):
        values["number"] = row["code"]

    meaning = {}
    for attribute, value in values.items():
        is_coded = block.places[attribute].startswith("/")
        number = row.get(f"{attribute}_value")
        texts = value if isinstance(value, list) else [number if type(number) is int else value]
        keys = {name_key(str(text)) or str(text) for text in texts if text}
        if is_coded:
            keys = {key for key in keys if key.strip("| ") and key != _UNKNOWN}
        if keys:
            meaning[attribute] = frozenset(keys)
    return meaning


def says_all_of(one: Meaning, other: Meaning) -> bool:
    """Return whether the first row states everything that the second does."""
    return all(values <= one.get(attribute, frozenset()) for attribute, values in other.items())


def contradictions(one: Meaning, other: Meaning) -> list[str]:
    """Return the attributes in which both rows state something, and not the same."""
    return [name for name, values in other.items() if one.get(name, values) != values]
