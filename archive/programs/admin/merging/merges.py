"""Merging two programs after a preview, and following or undoing a merge."""

from collections.abc import Iterable
from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, reverse
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from archive.marc.records import pack
from archive.notation.messages import ArchiveError, Message
from archive.programs.admin.merging.display import clash_lines, side_by_side
from archive.programs.admin.merging.duplicates import (
    LIST_ROUTE,
    distinct_view,
    list_view,
    named_pair,
)
from archive.programs.admin.search import selection_of
from archive.programs.admin.wording import Wording
from archive.programs.history.changed_rows import PackedRecord
from archive.programs.merging.joining import foresee_merge, merge_programs
from archive.programs.merging.records import Clash
from archive.programs.merging.undoing import foresee_parting, undo_merge
from archive.programs.models import Merge, Program
from archive.web.admin_lists import ListOnlyAdmin
from archive.web.pages import posted_revision, render_page, show_refusal, whole_number
from archive.web.permissions import may, require, user_of


def selection_view(request: HttpRequest) -> HttpResponse:
    """Lead from two programs that were ticked on the search page to the preview of their merge."""
    _require_merging(request)
    ids = list(selection_of(request).programs.order_by("pk").values_list("pk", flat=True)[:3])
    if len(ids) != 2:
        messages.error(request, gettext("Tick exactly two programs to merge."))
        return redirect("admin:programs_program_changelist")
    return redirect(f"{reverse('admin:programs_merge_new')}?survivor={ids[0]}&duplicate={ids[1]}")


def merge_view(request: HttpRequest) -> HttpResponse:
    """Show what merging ``?duplicate=`` into ``?survivor=`` would do. A POST does that."""
    _require_merging(request)
    try:
        survivor, duplicate = named_pair(request.GET)
    except ArchiveError as error:
        show_refusal(request, error)
        return redirect(LIST_ROUTE)
    if request.method != "POST":
        return _preview(request, survivor, duplicate)
    try:
        merge = merge_programs(
            survivor,
            duplicate,
            revision=posted_revision(request),
            duplicate_revision=whole_number(request.POST.get("duplicate_revision", "")),
            author=user_of(request),
            lift_ban="lift_ban" in request.POST,
            seen=request.POST.get("seen", ""),
        )
    except ArchiveError as error:
        show_refusal(request, error)
        return redirect(request.get_full_path())
    return redirect("admin:programs_merge_change", merge.pk)


def _preview(request: HttpRequest, survivor: Program, duplicate: Program) -> HttpResponse:
    wording = Wording(request.user)
    context: dict[str, object] = {
        "survivor": survivor,
        "duplicate": duplicate,
        "lines": side_by_side(survivor, duplicate, wording),
    }
    try:
        foreseen = foresee_merge(survivor, duplicate)
    except ArchiveError as error:
        context["refusal"] = error.message.render(gettext)
    else:
        record, profile = foreseen.patched
        context |= {
            "seen": foreseen.seen,
            "differences": wording.compare(survivor, PackedRecord(pack(record), profile)),
            "clashes": clash_lines(foreseen.clashes, request.user, wording),
            "moves": _texts(foreseen.moved_things),
            "warnings": _texts(foreseen.warnings),
            "lifted_ban": foreseen.lifted_ban and foreseen.lifted_ban.render(gettext),
        }
    title = gettext("Merge two programs")
    return render_page(request, "programs/merging/preview.html", title, **context)


def merge_page(request: HttpRequest, pk: int) -> HttpResponse:
    """Show what a merge did, and what undoing it would do. A POST undoes it."""
    require(request, "programs.change_program")
    merge = get_object_or_404(Merge, pk=pk)
    if request.method == "POST":
        _require_merging(request)
        try:
            undo_merge(merge, author=user_of(request))
        except ArchiveError as error:
            show_refusal(request, error)
        return redirect(request.path)

    wording = Wording(request.user)
    context: dict[str, object] = {
        "merge": merge,
        "survivor": merge.survivor,
        "duplicate": merge.duplicate,
        "clashes": clash_lines((Clash(*each) for each in merge.clashes), request.user, wording),
        "moves": _texts(map(Message.from_json, merge.moves)),
        "warnings": _texts(map(Message.from_json, merge.warnings)),
        "kept": _texts(map(Message.from_json, merge.kept)),
    }
    if not merge.is_undone:
        context |= _foreseen_undo(merge, wording)
    title = gettext("Merge two programs")
    return render_page(request, "programs/merging/merge.html", title, **context)


def _foreseen_undo(merge: Merge, wording: Wording) -> dict[str, object]:
    try:
        foreseen = foresee_parting(merge)
    except ArchiveError as error:
        return {"refusal": error.message.render(gettext)}
    record, profile = foreseen.survivor
    return {
        "differences": wording.compare(merge.survivor, PackedRecord(pack(record), profile)),
        "returning": foreseen.count,
        "kept": _texts(foreseen.kept),
    }


def _texts(lines: Iterable[Message]) -> list[str]:
    return [line.render(gettext) for line in lines]


def _require_merging(request: HttpRequest) -> None:
    """A merge changes one program and withdraws another."""
    require(request, "programs.change_program")
    require(request, "programs.delete_program")


@admin.register(Merge)
class MergeAdmin(ListOnlyAdmin):
    """The routes to the pages of duplicates and merges."""

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return may(request, "programs.change_program")

    def get_urls(self) -> list[URLPattern]:
        return self.routes(
            ("", list_view, "changelist"),
            ("distinct/", require_POST(distinct_view), "distinct"),
            ("selection/", require_POST(selection_view), "selection"),
            ("new/", merge_view, "new"),
            ("<int:pk>/change/", merge_page, "change"),
        )
