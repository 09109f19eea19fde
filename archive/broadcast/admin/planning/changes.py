"""The list of changes of plan, and each one's page, where it is undone."""

from typing import Any

from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.models import PlanChange
from archive.broadcast.planning.undoing import foresee_undo, later_change, undo_plan_change
from archive.broadcast.store.states import airings_in
from archive.notation.messages import ArchiveError
from archive.web.admin_lists import ListOnlyAdmin
from archive.web.pages import asked_page, render_page, show_refusal
from archive.web.permissions import may, require, user_of

_PAGE_SIZE = 200


def change_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Show what a change did, and what undoing it would do. A POST undoes it."""
    require(request, "broadcast.change_airing")
    change = get_object_or_404(PlanChange, pk=pk)
    if request.method == "POST":
        try:
            undone = undo_plan_change(change, author=user_of(request))
        except ArchiveError as error:
            show_refusal(request, error)
        else:
            counts = {"reverted": undone.reverted, "kept": undone.kept_count}
            messages.success(request, gettext("Reverted %(reverted)s, kept %(kept)s.") % counts)
        return redirect(request.path)

    page = asked_page(request, change.items.order_by("-is_kept", "pk"), _PAGE_SIZE)
    befores = airings_in([(item.airing_id, item.before) for item in page if item.before])
    afters = airings_in([(item.airing_id, item.after) for item in page if item.after])
    before_by_id = {airing.pk: airing for airing in befores}
    after_by_id = {airing.pk: airing for airing in afters}
    lines = []
    for item in page:
        before, after = before_by_id.get(item.airing_id), after_by_id.get(item.airing_id)
        lines.append((before, after, after or before, item.is_kept))
    return render_page(
        request,
        "broadcast/planning/change.html",
        str(change),
        change=change,
        foreseen=None if change.is_undone else foresee_undo(change),
        later=later_change(change),
        page=page,
        lines=lines,
    )


@admin.register(PlanChange)
class PlanChangeAdmin(ListOnlyAdmin):
    """Lists the changes of plan, the latest first, for whoever may change airings."""

    list_display = ["what", "author", "created_at", "is_undone"]
    list_select_related = ["author"]
    change_list_template = "broadcast/planning/changes.html"

    @admin.display(description=_("change"))
    def what(self, change: PlanChange) -> str:
        return str(change)

    def has_view_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return may(request, "broadcast.change_airing")

    def get_urls(self) -> list[URLPattern]:
        return self.routes(
            ("", self.changelist_view, "changelist"),
            ("<int:pk>/change/", change_view, "change"),
        )
