"""Changing a selection after a preview, and following or undoing any bulk edit."""

from typing import Any, NamedTuple

from django.contrib import admin
from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.translation import gettext

from archive.jobs.queueing import latest_job
from archive.marc.records import pack
from archive.notation.messages import ArchiveError
from archive.programs.admin.bulk_form import AskedEdit, BulkForm
from archive.programs.admin.search import selection_of
from archive.programs.admin.wording import Comparison, Wording
from archive.programs.bulk_edits.running import (
    BULK_EDIT,
    foresee_edit,
    foresee_undo,
    permission_for,
    queue_bulk_edit,
    queue_undo,
)
from archive.programs.history.changed_rows import PackedRecord
from archive.programs.history.foreseeing import MOST_FORESEEN_AT_ONCE
from archive.programs.models import BulkEdit, BulkEditItem, Program
from archive.web.admin_lists import ListOnlyAdmin
from archive.web.labels import Label
from archive.web.pages import asked_page, render_page, show_refusal
from archive.web.permissions import Person, may, require, user_of

_PAGE_SIZE = 50
_MOST_PREVIEWED = 20


class _Previewed(NamedTuple):
    """What the edit would change in one program, or why it would refuse it."""

    program: Program
    differences: Comparison | None
    refusal: str = ""


def bulk_edit_view(request: HttpRequest) -> HttpResponse:
    """Ask what to change in the selected programs. Queue the edit when the form comes back.

    If it comes back with ``preview``, show what it would do instead, and store nothing.
    """
    require(request, "programs.change_program")
    selection = selection_of(request)
    # The search page posts the selection alone, and that must show an empty form.
    form = BulkForm(request.POST if "target" in request.POST else None, request.user)
    context: dict[str, object] = {"form": form, "selection": selection}
    if form.is_valid():
        asked = form.asked_edit()
        if "preview" not in request.POST:
            edit = queue_bulk_edit(
                asked.operation,
                asked.parameters,
                selection.programs.values_list("pk", flat=True),
                summary=asked.summary,
                author=user_of(request),
            )
            return redirect("admin:programs_bulkedit_change", edit.pk)
        context["asked"] = asked
        context["previewed"] = _preview(asked, selection.programs, request.user)
    return render_page(request, "programs/bulk_form.html", gettext("Bulk edit"), **context)


def _preview(asked: AskedEdit, programs: QuerySet[Program], user: Person) -> list[_Previewed]:
    wording = Wording(user)
    previewed = []
    for program in programs.order_by("pk")[:_MOST_PREVIEWED]:
        try:
            record, profile = foresee_edit(asked.operation, asked.parameters, program)
        except ArchiveError as error:
            previewed.append(_Previewed(program, None, error.message.render(gettext)))
        else:
            differences = wording.compare(program, PackedRecord(pack(record), profile))
            previewed.append(_Previewed(program, differences))
    return previewed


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
