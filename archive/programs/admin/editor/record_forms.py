"""All the forms of the editor's page, and the edit that they add up to."""

import re
from dataclasses import replace
from typing import NamedTuple

from django.http import HttpRequest, QueryDict
from django.utils.translation import gettext_lazy as _

from archive.programs.access import hidden_attributes, may_change
from archive.programs.admin.display import block_options
from archive.programs.admin.editor.drafts import asked_draft, sealed
from archive.programs.admin.editor.forms import LeaderForm, RowForm, SeenForm, suggestion_lists
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.base import Block
from archive.programs.blocks.registry import BLOCKS
from archive.programs.blocks.rows import Row
from archive.programs.changes import Base, Changes, RowChange
from archive.programs.drafts.station_templates import station_templates
from archive.programs.models import Program
from archive.web.labels import Label
from archive.web.pages import posted_data
from archive.web.permissions import may, user_of

SECTIONS = {
    "title": _("Title and program"),
    "content": _("Content and people"),
    "carrier": _("Version and carriers"),
    "rights": _("Reviews, awards and rights"),
    "record": _("Numbers and record"),
}
# A block with more rows is edited on its own pages.
MOST_ROWS = 50


class BlockEditor:
    """The forms of one block: those that were posted, or else one for each row.

    A form's prefix is the block's name and a number, as in ``titles-0``.
    """

    def __init__(self, editor: "Editor", block: Block) -> None:
        self.block = block
        self.title = block.model._meta.verbose_name_plural
        # In a block with several tags, each row has an input for its own.
        self.only_tag = block.tags[0] if len(block.tags) == 1 else ""
        self._base = editor.base
        self._options = block_options(block, editor.vocabularies)
        self._hidden = hidden_attributes(editor.user, block)
        self.suggestions = suggestion_lists(block, self._options)

        rows = editor.base.rows(block, MOST_ROWS + 1)
        self.is_long = len(rows) > MOST_ROWS
        is_offered = block.is_always_offered or block.name in editor.offered
        if editor.data is not None:
            self.forms = self._posted_forms(editor.data)
        elif self.is_long:
            self.forms = []
        elif not rows and is_offered:
            self.forms = self._forms_for([Row()])
        else:
            self.forms = self._forms_for(rows)

    def blank(self) -> RowForm:
        """Return the form that ``editor.js`` copies for a new row. It fills in the number."""
        return self._form(None, f"{self.block.name}-__row__", Row())

    def changes(self) -> list[RowChange]:
        """Return a change for each row that was added, edited or removed, once all are valid."""
        if not self.forms:
            return []
        existing_ids = [row["id"] for row in self._base.rows(self.block)]
        changes = []
        for form in self.forms:
            change = form.change(existing_ids)
            if change:
                changes.append(change)

        is_single = self.block.is_usually_single or not self.block.repeatable
        showed_a_row = any(form.row_id for form in self.forms)
        if changes and existing_ids and is_single and not showed_a_row:
            # A colleague or the probe has added the row since. Fill it in, and do not double it.
            changes[0] = _filling_in(existing_ids[0], changes[0])
        return changes

    def _posted_forms(self, data: QueryDict) -> list[RowForm]:
        """Return a form for each ``seen`` input, because the browser may have added rows."""
        forms = []
        for input_name in data:
            match = re.fullmatch(rf"(?P<prefix>{self.block.name}-\d+)-seen", input_name)
            if match:
                forms.append(self._form(data, match["prefix"], Row()))
        return forms

    def _forms_for(self, rows: list[Row]) -> list[RowForm]:
        return [
            self._form(None, f"{self.block.name}-{number}", row) for number, row in enumerate(rows)
        ]

    def _form(self, data: QueryDict | None, prefix: str, row: Row) -> RowForm:
        return RowForm(data, prefix, self.block, row, self._options, self._hidden)


def _filling_in(row_id: int, addition: RowChange) -> RowChange:
    """Turn a new row into a change of a stored one. Boxes that were left empty clear nothing."""
    values = addition.values or {}
    filled = {attribute: value for attribute, value in values.items() if value}
    return replace(addition, row_id=row_id, values=filled)


class Section(NamedTuple):
    """A card of the page, with the blocks that stand on it."""

    name: str
    label: Label
    blocks: list[BlockEditor]


class Editor:
    """Every form of the page, for a program or else for the draft that the address names.

    A person gets the forms only of what they may change. For a new program, that is everything.
    """

    def __init__(
        self, request: HttpRequest, program: Program | None, begun: Base | None = None
    ) -> None:
        """``begun`` is a draft that was typed into a short form, and is now shown in full."""
        is_new = program is None
        self.user = user_of(request)
        self.vocabularies = Vocabularies()
        self.data = None if begun else posted_data(request)
        templates = station_templates(with_hidden=True) if is_new else {}
        self.template = templates.get(request.GET.get("template", ""))
        # The blocks for which the template asks for an empty row.
        self.offered = self.template.offered if self.template else []
        self.base = Base.of(program) if program else begun or asked_draft(request, self.template)
        # The form passes it on, since the address alone does not say what was typed.
        self.sealed_draft = sealed(begun) if begun else request.POST.get("draft", "")

        self.blocks = []
        for block in sorted(BLOCKS.values(), key=lambda each: each.rank):
            if block.section and (is_new or may_change(self.user, block)):
                self.blocks.append(BlockEditor(self, block))

        may_change_leader = is_new or may(request, "programs.change_program")
        self.leader = LeaderForm(self.data, self.base) if may_change_leader else None

    def changes(self) -> Changes | None:
        """Return the edit that was posted, or ``None`` if a form has errors."""
        forms: list[SeenForm] = [self.leader] if self.leader else []
        for block in self.blocks:
            forms += block.forms
        # Every form is validated, not only those up to the first error.
        invalid = [form for form in forms if not form.is_valid()]
        if invalid:
            return None

        rows = []
        for block in self.blocks:
            rows += block.changes()
        return Changes(rows, self.leader.edited() if self.leader else {})

    def sections(self) -> list[Section]:
        """Return the sections in which this person has a block to edit."""
        sections = []
        for name, label in SECTIONS.items():
            blocks = [editor for editor in self.blocks if editor.block.section == name]
            if blocks:
                sections.append(Section(name, label, blocks))
        return sections
