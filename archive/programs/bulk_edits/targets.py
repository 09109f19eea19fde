"""What a bulk edit can change: every attribute that the blocks declare."""

from dataclasses import dataclass

from django.utils.text import capfirst

from archive.programs.access import hidden_attributes
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.base import Block
from archive.programs.blocks.registry import BLOCKS
from archive.programs.bulk_edits.values import naming_attribute
from archive.web.permissions import Person

# These are offered first. Forms have sent these keys since the first release.
_USUAL_KEYS = (
    "details.categories", "details.subcategories", "details.column", "details.column_2",
    "details.column_3", "details.episodes", "details.length", "versions.program_version",
    "versions.production_version", "video_carriers.format", "series.title", "publications.date",
    "publications.publishers", "publications.shooting_places", "subjects.term.606",
    "classifications.number.690", "names.name.701", "names.name.711", "notes.paragraphs.300",
    "copyright.holder", "copyright.statement", "copyright.supplier", "holdings.shelf_mark",
)  # fmt: skip


@dataclass(frozen=True)
class Target:
    """A value that a bulk edit can change. It has a ``tag`` if it makes a whole field."""

    block: Block
    attribute: str
    tag: str = ""

    @property
    def key(self) -> str:
        """Its value in the form, such as ``details.column`` or ``names.name.701``."""
        key = f"{self.block.name}.{self.attribute}"
        return f"{key}.{self.tag}" if self.tag else key

    def label(self, vocabularies: Vocabularies) -> str:
        """Return what people call it: its block, and then its attribute or its kind of field."""
        name = self.block.label(self.attribute)
        if self.tag and "tag" in self.block.choices:
            name = self.block.options("tag", vocabularies)[self.tag]
        return capfirst(f"{self.block.model._meta.verbose_name}: {name}") or ""


def usual_targets(user: Person) -> list[Target]:
    """Return the values that stations change most, without those that the person may not see."""
    targets = []
    for key in _USUAL_KEYS:
        name, *rest = key.split(".")
        target = Target(BLOCKS[name], *rest)
        if target.attribute not in hidden_attributes(user, target.block):
            targets.append(target)
    return targets


def other_targets(user: Person, block: Block, vocabularies: Vocabularies) -> list[Target]:
    """Return the rest of a block's values that the person may see.

    Where a block has several kinds of field, its naming attribute is also offered for each kind.
    """
    left_out = {"tag", *hidden_attributes(user, block)}
    targets = [Target(block, name) for name in block.recorded_attributes if name not in left_out]
    if "tag" in block.choices and naming_attribute(block) not in left_out:
        for tag in block.options("tag", vocabularies):
            targets.append(Target(block, naming_attribute(block), tag))
    if len(block.tags) == 1:
        # With one tag, the attribute and the whole field are the same thing.
        targets = [each for each in targets if f"{each.key}.{block.tags[0]}" not in _USUAL_KEYS]
    return [target for target in targets if target.key not in _USUAL_KEYS]
