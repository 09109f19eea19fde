"""Changing a selection, and following or undoing any bulk edit."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django import forms
from django.contrib import admin
from django.db.models import Count, Q
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.jobs.queueing import latest_job
from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError
from archive.programs.admin.search import selection_of
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.registry import BLOCKS
from archive.programs.bulk_edits.running import (
    BULK_EDIT,
    foresee_undo,
    permission_for,
    queue_bulk_edit,
    queue_undo,
)
from archive.programs.history.foreseeing import MOST_FORESEEN_AT_ONCE
from archive.programs.models import BulkEdit, BulkEditItem
from archive.web.admin_lists import ListOnlyAdmin
from archive.web.labels import Label
from archive.web.pages import asked_page, render_page, show_refusal
from archive.web.permissions import may, require, user_of

_PAGE_SIZE = 50


@dataclass(frozen=True)
class _Target:
    """A value that a bulk edit can change. It has a ``tag`` if it makes a whole field."""

    block: str
    attribute: str
    tag: str = ""

    @property
    def key(self) -> str:
        """Its value in the form, such as ``details.column`` or ``names.name.701``."""
        key = f"{self.block}.{self.attribute}"
        return f"{key}.{self.tag}" if self.tag else key

    def label(self) -> str:
        """Return what people call it: its block, and then its attribute or its kind of field."""
        block = BLOCKS[self.block]
        if self.tag and "tag" in block.choices:
            name = block.options("tag", Vocabularies())[self.tag]
        else:
            name = block.label(self.attribute)
        return capfirst(f"{block.model._meta.verbose_name}: {name}") or ""


_TARGETS = (
    _Target("details", "categories"),
    _Target("details", "subcategories"),
    _Target("details", "column"),
    _Target("details", "column_2"),
    _Target("details", "column_3"),
    _Target("details", "episodes"),
    _Target("details", "length"),
    _Target("versions", "program_version"),
    _Target("versions", "production_version"),
    _Target("video_carriers", "format"),
    _Target("series", "title"),
    _Target("publications", "date"),
    _Target("publications", "publishers"),
    _Target("publications", "shooting_places"),
    _Target("subjects", "term", tag="606"),
    _Target("classifications", "number", tag="690"),
    _Target("names", "name", tag="701"),
    _Target("names", "name", tag="711"),
    _Target("notes", "paragraphs", tag="300"),
    _Target("copyright", "holder"),
    _Target("copyright", "statement"),
    _Target("copyright", "supplier"),
    _Target("holdings", "shelf_mark"),
)
_TARGETS_BY_KEY = {target.key: target for target in _TARGETS}
_ACTIONS = {"set": _("Set to"), "add": _("Add"), "replace": _("Replace")}


def _target_choices() -> list[tuple[str, str]]:
    return [(target.key, target.label()) for target in _TARGETS]


class BulkForm(forms.Form):
    """Asks which value of the selected programs is to change, and how."""

    target = forms.ChoiceField(label=_("What to change"))
    action = forms.ChoiceField(label=_("How"), choices=list(_ACTIONS.items()))
    old = forms.CharField(label=_("Value to replace"), required=False)
    value = forms.CharField(label=_("New value"), required=False)

    def __init__(self, data: QueryDict | None) -> None:
        super().__init__(data)
        # The labels are in the reader's language, so they cannot be made at import.
        self.fields["target"] = forms.ChoiceField(
            label=self.fields["target"].label, choices=_target_choices()
        )

    def clean(self) -> dict[str, Any]:
        asked = self.cleaned_data
        action = asked.get("action")
        target = _TARGETS_BY_KEY.get(asked.get("target", ""))
        if action == "set" and target and target.tag:
            self.add_error("action", _("A record can have several of these: add or replace one."))
        if action == "replace" and not asked.get("old"):
            self.add_error("old", _("Enter the whole value to replace."))
        if action == "add" and not asked.get("value"):
            self.add_error("value", _("Enter the value to add."))
        return asked


def bulk_edit_view(request: HttpRequest) -> HttpResponse:
    """Ask what to change in the selected programs. Queue the edit when the form comes back."""
    require(request, "programs.change_program")
    selection = selection_of(request)
    # The search page posts the selection alone, and that must show an empty form.
    form = BulkForm(request.POST if "target" in request.POST else None)
    if not form.is_valid():
        title = gettext("Bulk edit")
        return render_page(
            request, "programs/bulk_form.html", title, form=form, selection=selection
        )

    target = _TARGETS_BY_KEY[form.cleaned_data["target"]]
    asked = {name: clean_text(form.cleaned_data[name]) for name in ("action", "old", "value")}
    arguments = {**asked, "block": target.block, "column": target.attribute}
    if target.tag:
        arguments["tag"] = target.tag
    edit = queue_bulk_edit(
        "value",
        arguments,
        selection.programs.values_list("pk", flat=True),
        summary=_summary(target, asked),
        author=user_of(request),
    )
    return redirect("admin:programs_bulkedit_change", edit.pk)


def _summary(target: _Target, asked: Mapping[str, str]) -> str:
    """Return the edit in one line, such as ``Series: title 江城 → 江城记忆``."""
    signs = {"set": "=", "add": "+", "replace": f"{asked['old']} →"}
    sign = signs[asked["action"]]
    value = asked["value"] or "∅"
    return f"{target.label()} {sign} {value}"


def progress_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Show what a bulk edit has done to each program so far. A POST queues its undoing."""
    job = latest_job(BULK_EDIT, pk)
    edit = get_object_or_404(BulkEdit, pk=pk)
    require(request, permission_for(edit))
    if request.method == "POST":
        try:
            queue_undo(edit, user_of(request))
        except ArchiveError as error:
            show_refusal(request, error)
        return redirect(request.path)

    # What needs a look comes first.
    is_fine = ~Q(outcome__in=[BulkEditItem.Outcome.REFUSED, BulkEditItem.Outcome.KEPT])
    items = edit.items.select_related("program").alias(is_fine=is_fine).order_by("is_fine", "pk")
    is_quick = "foresee" in request.GET or edit.items.count() <= MOST_FORESEEN_AT_ONCE
    can_be_undone = not edit.is_undone and not (job and job.is_pending)
    return render_page(
        request,
        "programs/bulk_edit.html",
        edit.summary,
        edit=edit,
        job=job,
        foreseen=foresee_undo(edit) if can_be_undone and is_quick else None,
        counts=_outcome_counts(edit),
        page=asked_page(request, items, _PAGE_SIZE),
    )


def _outcome_counts(edit: BulkEdit) -> list[tuple[Label, int]]:
    """Return the label of each outcome that occurs, with its number of programs."""
    counts = dict(edit.items.values_list("outcome").annotate(count=Count("*")).order_by())
    return [
        (outcome.label, counts[outcome.value])
        for outcome in BulkEditItem.Outcome
        if outcome.value in counts
    ]


@admin.register(BulkEdit)
class BulkEditAdmin(ListOnlyAdmin):
    """The list of bulk edits, for whoever may change programs, and the routes to their pages."""

    list_display = ["summary", "author", "created_at", "is_undone"]

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return may(request, "programs.change_program")

    def get_urls(self) -> list[URLPattern]:
        return self.routes(
            ("", self.changelist_view, "changelist"),
            ("new/", bulk_edit_view, "new"),
            ("<int:pk>/change/", progress_view, "change"),
        )
