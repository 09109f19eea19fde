"""The short form: the boxes that one kind of material usually needs, on one screen."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from typing import NamedTuple

from django import forms
from django.http import HttpRequest, QueryDict
from django.utils import timezone
from django.utils.translation import gettext

from archive.marc.fields.levels import SEGMENT, SHOT
from archive.notation.episodes import ordinals_in, read_ordinal, renumbered
from archive.programs.access import hidden_attributes
from archive.programs.admin.editor.drafts import asked_draft
from archive.programs.admin.editor.forms import SeenForm, for_editing
from archive.programs.admin.editor.widgets import box_for
from archive.programs.admin.segments.table_form import SegmentTable
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.base import Block
from archive.programs.blocks.registry import BLOCKS
from archive.programs.blocks.rows import Row, Values
from archive.programs.changes import Base, Changes, RowChange
from archive.programs.drafts.carrying import carried_texts, dated_title
from archive.programs.drafts.inputs import (
    AIRDATE,
    COLUMN,
    EPISODE,
    SEGMENTS,
    TITLE,
    Input,
    ListInput,
    inputs_named,
)
from archive.programs.drafts.material_templates import Template
from archive.programs.models import Program
from archive.web.pages import posted_data, whole_number
from archive.web.permissions import user_of

PREFIX = "short"
_CHANNEL = "airings.channel_name"
_LENGTH = "details.length"
# These usually hold more than a word, and get the width of two boxes.
_WIDE_ATTRIBUTES = ("title", "opinion", "responsibility", "other_responsibility")


class Box(NamedTuple):
    """An input as the page shows it. ``size`` is a class of the style sheet."""

    field: forms.BoundField
    size: str


class BoxesForm(SeenForm):
    """One field for each input, named by its key."""

    def __init__(
        self, data: QueryDict | None, inputs: list[Input], texts: Mapping[str, str]
    ) -> None:
        super().__init__(data, PREFIX, texts)
        self.suggestions: dict[str, Mapping[str, str]] = {}
        self.asked_about: list[str] = []
        self._inputs = inputs
        self._posted = data or QueryDict()
        vocabularies = Vocabularies()
        for each in inputs:
            field = self._field_for(each, vocabularies)
            field.label, field.required = each.label, False
            self.fields[each.key] = field

    def _field_for(self, each: Input, vocabularies: Vocabularies) -> forms.Field:
        block, attribute = each.block, each.attribute
        if attribute in block.choices:
            return self.choice_field(each.key, {"": "—", **block.options(attribute, vocabularies)})
        field = forms.CharField(widget=box_for(self.shown.get(each.key), prose=each.is_prose))
        attributes = field.widget.attrs
        if attribute in block.suggestions:
            attributes["list"] = f"suggest-{each.key}"
            self.suggestions[attributes["list"]] = block.options(attribute, vocabularies)
        if attribute in block.examples:
            attributes["placeholder"] = gettext("e.g. %(text)s") % {
                "text": block.examples[attribute]
            }
        if each.key.startswith("role."):
            attributes["data-names"] = ""
        return field

    def clean(self) -> None:
        typed, edited = self.cleaned_data, self.edited()
        # A channel by itself would say that the program has aired.
        if edited.get(_CHANNEL) and typed.get(AIRDATE) == "" and not self.shown.get(AIRDATE):
            self.add_error(AIRDATE, gettext("Enter the airdate too, or clear the channel."))
        for each in self._inputs:
            text = edited.get(each.key)
            if text and each.block.is_new_value(each.attribute, text):
                self._ask_about(each.key, text)

    def _ask_about(self, key: str, text: str) -> None:
        """The form comes back with the value in ``asked_about``, so a second save goes on."""
        self.asked_about.append(text)
        if text not in self._posted.getlist("asked_about"):
            question = gettext(
                "“%(text)s” is not in the list. Correct it, or save again to add it."
            )
            self.add_error(key, question % {"text": text})


class ShortEditor:
    """The short form of a program, or else of the draft that the address names.

    It has the ``base`` and ``changes`` of the full ``Editor``, so that one page saves both.
    """

    def __init__(
        self, request: HttpRequest, program: Program | None, name: str, template: Template
    ) -> None:
        self.name = name
        self.template = template
        self.base = Base.of(program) if program else asked_draft(request, template)
        self.base.template = name
        self._rows = cache(self.base.rows)
        named = inputs_named(template.inputs, Vocabularies())
        self._inputs = {each.key: each for each in named if _may_see(request, each)}
        self.form = BoxesForm(posted_data(request), list(self._inputs.values()), self._texts())
        # Where the title can be made from the column and the airdate, the form says so.
        if {COLUMN, AIRDATE, SEGMENTS} <= set(template.inputs):
            hint = gettext("If empty: the column and the airdate")
            self.form.fields[TITLE].widget.attrs["placeholder"] = hint
        if program is None and not self.form.is_bound:
            self._carry_over(request)
        self._user = user_of(request)

        self.table = None
        self._may_add_up = False
        if SEGMENTS in template.inputs:
            level = SHOT if "素材" in template.fields else SEGMENT
            self.table = SegmentTable(request, self.base, level)
            # A few logged shots say nothing of the whole, but a rundown does.
            if program is None and level == SEGMENT and _LENGTH in self._inputs:
                hint = gettext("If empty: the total")
                self.form.fields[_LENGTH].widget.attrs["placeholder"] = hint
                self._may_add_up = True

    def boxes(self) -> Iterator[Box]:
        """Yield the inputs in the template's order."""
        for key, each in self._inputs.items():
            size = (
                "whole" if each.is_prose else "double" if each.attribute in _WIDE_ATTRIBUTES else ""
            )
            yield Box(self.form[key], size)

    def changes(self) -> Changes | None:
        """Return the edit that was posted, or ``None`` if a box or a line has an error."""
        is_valid = self.form.is_valid()
        segments = self.table.changes() if self.table else []
        if not is_valid or segments is None:
            return None
        edited = self.form.edited()
        edited |= self._made_title(edited) | self._added_length()
        if self.form.errors:
            return None
        self.form.cleaned_data.update(edited)
        return Changes([*self._row_changes(edited), *self._renumbering(edited), *segments])

    def first_error(self) -> str:
        """Return why there are no ``changes``."""
        errors = [str(error) for errors in self.form.errors.values() for error in errors]
        return errors[0] if errors else gettext("Correct the times that are marked in the table.")

    def _made_title(self, edited: Mapping[str, str]) -> dict[str, str]:
        """An empty title is made of the column and the airdate, and then follows them."""
        if not {COLUMN, AIRDATE} <= self._inputs.keys():
            return {}
        typed, shown = self.form.cleaned_data, self.form.shown
        title = dated_title(typed[COLUMN], typed[AIRDATE])
        was_made = typed[TITLE] == dated_title(shown.get(COLUMN, ""), shown.get(AIRDATE, ""))
        if not typed[TITLE] and typed[COLUMN] and typed[AIRDATE] and not title:
            self.form.add_error(AIRDATE, gettext("Write the date with its year, like 2009-04-01."))
        follows = was_made and bool({COLUMN, AIRDATE} & edited.keys())
        return {TITLE: title} if title and (follows or not typed[TITLE]) else {}

    def _added_length(self) -> dict[str, str]:
        if not (self._may_add_up and self.table) or self.form.cleaned_data[_LENGTH]:
            return {}
        total = self.table.total_length()
        return {_LENGTH: str(total)} if total else {}

    def _texts(self, base: Base | None = None) -> dict[str, str]:
        rows_of = cache(base.rows) if base else self._rows
        return {
            key: for_editing(each.block, each.attribute, each.text_in(rows_of(each.block)))
            for key, each in self._inputs.items()
        }

    def _carry_over(self, request: HttpRequest) -> None:
        """Start with what ``?next=`` passes on. It is not marked as seen, so it is saved."""
        last = Program.objects.filter(pk=whole_number(request.GET.get("next", ""))).first()
        if last:
            is_daily = "role.记者" not in self._inputs
            self.form.initial.update(
                carried_texts(last, self._texts(Base.of(last)), is_daily=is_daily)
            )

    def _row_changes(self, edited: Mapping[str, str]) -> list[RowChange]:
        """The boxes of one row give one change, so that a new row is added only once."""
        changes = []
        by_row: dict[tuple[Block, str], list[Input]] = defaultdict(list)
        for key, each in self._inputs.items():
            if not isinstance(each, ListInput):
                by_row[each.block, each.where.get("tag", "")].append(each)
            elif key in edited:
                shown = self.form.shown.get(key, "")
                changes += each.changes(self._rows(each.block), str(shown), edited[key])
        for inputs in by_row.values():
            if any(each.key in edited for each in inputs):
                changes.append(self._change_of_row(inputs, edited))
        return changes

    def _change_of_row(self, inputs: list[Input], edited: Mapping[str, str]) -> RowChange:
        first = inputs[0]
        block = first.block
        typed = {each.attribute: each.value_of(self.form.cleaned_data[each.key]) for each in inputs}
        values = {each.attribute: typed[each.attribute] for each in inputs if each.key in edited}
        row = first.row_in(self._rows(block))
        if block.name == "reviews":
            return self._change_of_review(block, row, typed, values)
        if row is None:
            return RowChange(block.name, None, {**first.where, **values})
        is_emptied = not any(self.form.cleaned_data[each.key] for each in inputs)
        if is_emptied and block.name == "airings":
            return RowChange(block.name, row.id)
        return RowChange(block.name, row.id, values)

    def _change_of_review(
        self, block: Block, last: Row | None, typed: Values, edited: Values
    ) -> RowChange:
        """A person corrects their own review of today. Otherwise they add one, and sign it."""
        reviewer = self._user.get_full_name() or self._user.username
        today = timezone.localdate()
        values = block.as_typed(edited, typed)
        if last and (last["reviewer"], last["date_value"]) == (reviewer, today):
            return RowChange(block.name, last.id, values)
        signature = {"reviewer": reviewer, "date": today.isoformat()}
        return RowChange(block.name, None, signature | values)

    def _renumbering(self, edited: Mapping[str, str]) -> list[RowChange]:
        """The episode is also stated in the title's part, the series and the link to the set."""
        old = read_ordinal(str(self.form.shown.get(EPISODE, "")))
        new = read_ordinal(edited.get(EPISODE, ""))
        if not old or EPISODE not in edited:
            return []
        changes = []
        for title in self._rows(BLOCKS["titles"])[:1]:
            parts = [_with_episode(part, old, new) for part in title["part_numbers"]]
            changes.append(RowChange("titles", title.id, {"part_numbers": parts}))
        for name in ("series", "set_links"):
            for row in self._rows(BLOCKS[name]):
                if ordinals_in(row["volume"]) == [old]:
                    changes.append(RowChange(name, row.id, {"volume": str(new or "")}))
        return changes


def _with_episode(part: str, old: int, new: int | None) -> str:
    if ordinals_in(part) != [old] or part.endswith(("部", "辑")):
        return part
    return str(new or "") if part.isdecimal() else renumbered(part, new)


def _may_see(request: HttpRequest, each: Input) -> bool:
    return each.attribute not in hidden_attributes(request.user, each.block)
