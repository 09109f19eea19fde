"""``Block``, which ties a model to its tags and declares everything about its rows."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from django.db import models
from django.utils.translation import gettext
from pymarc import Field, Record

from archive.marc.codes import CodeTable
from archive.marc.dialects import is_partners
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.declarations import Overview, PartnerSetting, Searched, Secret
from archive.programs.blocks.record_view import RecordView
from archive.programs.blocks.rows import Patch, Row, Values
from archive.programs.models import BlockRow, Program

UNKNOWN_CODE = ""


class Block(ABC):
    """One kind of row in a record, such as a title or a review.

    The editor, the API, search, the overview and what partners get all follow from what a block
    declares here. An *attribute* is a field of the block's model; *field* means a MARC field.
    ``docs/contributing/adding-a-block.md`` adds a block from start to finish.
    """

    # Where it lies in the record.

    # The block's key in the API and in a ``RowChange``.
    name: str
    model: type[BlockRow]
    tags: Sequence[str]
    # The attributes that can be edited, each with where it lies in the field, such as "$a".
    places: Mapping[str, str]
    # The tags that have an attribute, for those attributes that not all of the block's tags have.
    only_in: Mapping[str, Sequence[str]] = {}
    # Whether a record may have more than one row.
    repeatable = True
    # For a model that also holds other rows: the values that those in a record all have.
    constants: Mapping[str, str] = {}
    # Attributes that hold what the record has no place for. The API leaves them out.
    unrecorded_attributes: Sequence[str] = ()
    # Rows that agree in these are the same thing, and so keep one id, whatever else has changed.
    identifying_attributes: Sequence[str] = ()

    # How it is edited.

    # A permission that suffices to change this block alone.
    permission = "programs.change_program"
    # The editor's section, or "" for a block too long for it, which gets paged views instead.
    section: str = ""
    # Its place within the section.
    rank = 50
    # Whether the editor offers an empty row when the record has none.
    is_always_offered = False
    # It may repeat, but two people who each add the first row mean the same one.
    is_usually_single = False
    # Attributes of running text, which get a larger box.
    prose: Sequence[str] = ()
    # Attributes that hold a date or time. The editor shows 19970701 as 1997-07-01.
    dates: Sequence[str] = ()
    # What an empty box shows as an example, by attribute.
    examples: Mapping[str, str] = {}
    # The only values that an attribute may have: a fixed table, or the name of a vocabulary.
    choices: Mapping[str, CodeTable | str] = {}
    # Attributes among the choices that hold several one-letter codes at once.
    code_sets: Sequence[str] = ()
    # The name of a vocabulary whose values are offered for an attribute, but not required.
    suggestions: Mapping[str, str] = {}
    # Whether a copy of a program starts with these rows, and whether its next episode does.
    is_copied = True
    is_copied_to_next_episode = True
    # Whether later rows stay when a person goes back to a revision, unless they ask otherwise.
    outlasts_going_back = False
    # Whether changing its rows may change something that programs share, such as a heading.
    needs_catalog_lock = False
    # Whether its patches wait for those of other blocks, because they depend on the whole record.
    is_patched_last = False

    # Who sees it, and where.

    # The attributes that not everybody may see.
    secrets: Mapping[str, Secret] = {}
    # If given, a partner gets the block's fields only with this setting ticked.
    partner_setting: PartnerSetting | None = None
    # ``None`` leaves it to the rules for standard CNMARC fields in ``search/text.py``.
    searched: Searched | None = None
    # The kind of facet that an attribute's values are counted under.
    faceted: Mapping[str, str] = {}
    # The same for the foreign keys that ``link`` adds.
    faceted_links: Mapping[str, str] = {}
    # ``None`` is for a block that the catalog card or a panel shows, or that nobody needs there.
    overview: Overview | None = None

    @abstractmethod
    def read(self, view: RecordView) -> list[Row]:
        """Return the rows that the record holds. It may query no table but the vocabularies."""

    @abstractmethod
    def patch(self, record: Record, patches: Sequence[Patch], view: RecordView) -> None:
        """Change what the patches name in the record, and nothing else."""

    def link(self, rows: Sequence[Row]) -> None:  # noqa: B027
        """Add foreign keys to rows that are about to be stored. Most blocks have none."""

    def after_storing(  # noqa: B027
        self, rows_by_program: Mapping[int, Sequence[Row]], *, is_new: bool
    ) -> None:
        """Store what follows from the rows in other tables. Most blocks have nothing."""

    def may_change_what_is_shared(self, values: Values | None) -> bool:
        """Return whether giving a row these values, or removing it, needs the catalog's lock."""
        return self.needs_catalog_lock

    def as_typed(self, edited: Values, shown: Values) -> dict[str, Any]:
        """Return what a person means by these edits, in a form that holds all of ``shown``."""
        return dict(edited)

    def written_texts(self, row: Row) -> list[str]:
        """Return the texts of the row's subfields, as the record spells them."""
        values = [row[attribute] for attribute in self.recorded_attributes]
        return [
            text for value in values for text in (value if isinstance(value, list) else [value])
        ]

    def is_new_value(self, attribute: str, text: str) -> bool:
        """Return whether storing this would add to a list that a slip should not add to."""
        return False

    def bookkeeping(self, before: Row, after: Row) -> dict[str, object]:
        """Return further values to store with a row that changes, such as its own revision."""
        return {}

    def delete_rows(self, ids: Collection[int]) -> None:
        """Delete the stored rows that the record no longer holds."""
        self.model._default_manager.filter(pk__in=ids).delete()

    def facets(self, row: Row, vocabularies: Vocabularies) -> list[tuple[str, str]]:
        """Return the kind and value of each facet that this row gives its program."""
        facets = []
        for attribute, kind in self.faceted.items():
            values = row[attribute] if attribute in self.lists else [row[attribute]]
            for value in values:
                facets.append((kind, value))
        return facets

    def rows(self, program: Program) -> models.QuerySet[Any]:
        """Return the stored rows that stand for parts of the record, in the record's order."""
        rows = self.model._default_manager.filter(program=program, **self.constants)
        return rows.order_by("tag", "occurrence", "part")

    def stored_rows(self, program: Program, limit: int | None = None) -> list[Row]:
        """Return the same as ``rows``, as ``Row`` mappings instead of model instances."""
        return [Row(values) for values in self.rows(program).values()[:limit]]

    def unrecorded(self) -> models.QuerySet[Any]:
        """Return the rows, of any program, that no record holds, such as planned airings."""
        return self.model._default_manager.none()

    def update_unrecorded(self, rows: models.QuerySet[Any], **values: str) -> None:
        """Give new values to some of the ``unrecorded`` rows."""
        rows.update(**values)

    def options(self, attribute: str, vocabularies: Vocabularies) -> dict[str, str]:
        """Return labels by value, for an attribute in ``choices`` or ``suggestions``."""
        table_or_vocabulary = self.choices.get(attribute) or self.suggestions[attribute]
        return vocabularies.labels(table_or_vocabulary)

    def label(self, attribute: str) -> str:
        """Return what an attribute is called, in the reader's language."""
        if attribute == "tag":
            return gettext("kind")
        return str(self.attributes[attribute].verbose_name)

    def source(self, attribute: str) -> str:
        """Return where an attribute lies in the record, as people write it: ``960 $d``."""
        place = self.places[attribute]
        if not place or place == "tag":
            return ""
        if len(self.tags) == 1:
            return f"{self.tags[0]} {place}"
        return place

    def own_fields(self, view: RecordView) -> Iterator[tuple[Field, Row]]:
        """Yield each of the block's fields, with a new row that holds only its address.

        A field that is a partner's own airing or review is passed over.
        """
        # A block may have a hundred tags, and an import asks this of every block for each record.
        for tag in sorted(self._tag_set.intersection(view.by_tag)):
            for occurrence, field in enumerate(view.by_tag[tag]):
                if not is_partners(field):
                    yield field, Row(tag=tag, occurrence=occurrence, part=0)

    def subfield_codes(self, attribute: str) -> list[str]:
        """Return the codes of the subfields in which an attribute lies."""
        return re.findall(r"\$(\w)", self.places[attribute])

    @cached_property
    def attributes(self) -> dict[str, "models.Field[Any, Any]"]:
        """Return every attribute of the model, by name."""
        return {field.attname: field for field in self.model._meta.concrete_fields}

    @cached_property
    def recorded_attributes(self) -> list[str]:
        """Return the attributes that have a place in the record."""
        return [attribute for attribute, place in self.places.items() if place]

    @cached_property
    def lists(self) -> frozenset[str]:
        """Return the attributes that hold a list, because their subfield can be repeated."""
        return frozenset(
            name for name, field in self.attributes.items() if isinstance(field, models.JSONField)
        )

    @cached_property
    def secret_subfields(self) -> dict[str, Secret]:
        """Return the block's secrets, by subfield code.

        A subfield that the block does not know, such as ``$C``, may hold anything. So it is guarded
        like the block's first secret that needs a permission, under the code ``UNKNOWN_CODE``.
        """
        by_code = {}
        for attribute, secret in self.secrets.items():
            for code in self.subfield_codes(attribute):
                by_code[code] = secret
            if secret.permission:
                by_code.setdefault(UNKNOWN_CODE, secret)
        return by_code

    def known_code(self, code: str) -> str:
        """Return the subfield code if the block knows it, and otherwise ``UNKNOWN_CODE``."""
        return code if code in self._known_codes else UNKNOWN_CODE

    @cached_property
    def _known_codes(self) -> frozenset[str]:
        codes = [code for attribute in self.places for code in self.subfield_codes(attribute)]
        # $5 says whose field it is.
        return frozenset([*codes, "5"])

    @cached_property
    def _tag_set(self) -> frozenset[str]:
        return frozenset(self.tags)
