"""The protocol that ties a model to its tags, and the list of blocks."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

from django.db import models
from django.utils.translation import gettext
from pymarc import Field, Record

from archive.marc.codes import CodeTable
from archive.marc.dialects import is_partners
from archive.programs.blocks.reading import Reading
from archive.programs.models import BlockRow, Program
from archive.programs.vocabularies import Vocabularies

# A row's columns by name. Every row has "tag", "occurrence" and "part".
Row = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Patch:
    """A change to one row. It is new if ``field`` is ``None`` and removed if ``values`` is.

    ``values`` holds only what differs from ``before``.
    """

    field: Field | None
    before: Row
    values: Mapping[str, Any] | None


class Block(ABC):
    """One kind of row. A new block is one subclass under ``@register``."""

    # The block's key in the API.
    name: str
    model: type[BlockRow]
    tags: Sequence[str]
    # The editable columns, each with where it lies in the field, such as "$a".
    places: Mapping[str, str]
    # The editor's section, or "" for a block too long for it, which gets paged views instead.
    section: str = ""
    # Its place within the section. A block ranked below 10 is offered even when it has no row.
    rank = 50
    repeatable = True
    # It may repeat, but two people who each add the first row mean the same one.
    is_usually_single = False
    # Columns of running text, which get a larger box.
    prose: Sequence[str] = ()
    # A permission that suffices to change this block alone.
    permission = "programs.change_program"
    # Columns that need a permission to be seen.
    restricted: Mapping[str, str] = {}
    # A fixed table or a vocabulary's name: offered as the only choices, or as suggestions.
    choices: Mapping[str, CodeTable | str] = {}
    suggestions: Mapping[str, str] = {}
    # Columns that have one value in every row that stands for part of a record.
    constants: Mapping[str, str] = {}
    # Columns that hold what the record has no place for.
    unrecorded_columns: Sequence[str] = ()
    # The kind of facet that a column's values count under.
    faceted: Mapping[str, str] = {}
    # The same for the foreign keys that ``link`` adds.
    faceted_links: Mapping[str, str] = {}

    @abstractmethod
    def read(self, reading: Reading) -> list[Row]:
        """The rows that the record holds. Touches no database table but the vocabularies."""

    @abstractmethod
    def patch(self, record: Record, patches: Sequence[Patch], reading: Reading) -> None:
        """Change what the patches name in the record, and nothing else."""

    def facets(self, row: Row, vocabularies: Vocabularies) -> list[tuple[str, str]]:
        return [
            (kind, value)
            for column, kind in self.faceted.items()
            for value in (row[column] if column in self.lists else [row[column]])
        ]

    def unrecorded(self) -> models.QuerySet[Any]:
        """Rows of any program that stand for nothing in a record, such as planned airings."""
        return self.model._default_manager.none()

    def link(self, rows: Sequence[Row]) -> None:  # noqa: B027
        """Add foreign keys to rows that are about to be stored."""

    def rows(self, program: Program) -> models.QuerySet[Any]:
        """The stored rows that stand for parts of the record, in its order."""
        rows = self.model._default_manager.filter(program=program, **self.constants)
        return rows.order_by("tag", "occurrence", "part")

    def options(self, column: str, vocabularies: Vocabularies) -> dict[str, str]:
        """Labels by value, for a column in ``choices`` or ``suggestions``."""
        return vocabularies.labels(self.choices.get(column) or self.suggestions[column])

    def source(self, column: str) -> str:
        """Where a column lies, for people: ``960 $d``."""
        place = self.places[column]
        if not place or place == "tag":
            return ""
        return f"{self.tags[0]} {place}" if len(self.tags) == 1 else place

    def label(self, column: str) -> str:
        return gettext("kind") if column == "tag" else str(self.columns[column].verbose_name)

    def fields(self, reading: Reading) -> Iterator[tuple[Field, Row]]:
        """Each of the block's fields but a partner's own, with a row that holds its address."""
        for tag in sorted(self._tag_set.intersection(reading.by_tag)):
            for occurrence, field in enumerate(reading.by_tag[tag]):
                if not is_partners(field):
                    yield field, {"tag": tag, "occurrence": occurrence, "part": 0}

    @cached_property
    def _tag_set(self) -> frozenset[str]:
        return frozenset(self.tags)

    @cached_property
    def columns(self) -> dict[str, "models.Field[Any, Any]"]:
        return {field.attname: field for field in self.model._meta.concrete_fields}

    @cached_property
    def lists(self) -> frozenset[str]:
        """The columns of repeatable subfields."""
        return frozenset(n for n, f in self.columns.items() if isinstance(f, models.JSONField))


BLOCKS: dict[str, Block] = {}

B = TypeVar("B", bound=type[Block])


def register(block: B) -> B:
    BLOCKS[block.name] = block()
    return block
