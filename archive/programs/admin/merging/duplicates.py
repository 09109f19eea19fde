"""The list of likely duplicates, and saying that two programs are none."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext

from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError
from archive.programs.merging.candidates import TITLE, Position, likely_duplicates
from archive.programs.merging.finding import merges_with_programs
from archive.programs.merging.likeness import (
    ONLY_ONE_PROGRAM,
    SHARED_MARKS,
    forget_distinction,
    mark_as_distinct,
)
from archive.programs.models import DistinctPair, Program
from archive.web.pages import asked_page, render_page, show_refusal, whole_number
from archive.web.permissions import require, user_of

LIST_ROUTE = "admin:programs_merge_changelist"
_PAGE_SIZE = 30
_DISTINCT = "distinct"
_MERGED = "merged"


def list_view(request: HttpRequest) -> HttpResponse:
    """Show the tab that ``?by=`` names: likely duplicates, those that are none, or the merges."""
    require(request, "programs.change_program")
    tabs: dict[str, object] = {TITLE: gettext("Same title")}
    tabs |= {name: mark.label for name, mark in SHARED_MARKS.items()}
    tabs |= {_DISTINCT: gettext("Not duplicates"), _MERGED: gettext("Merged")}
    tab = request.GET.get("by", "")
    tab = tab if tab in tabs else TITLE

    context: dict[str, Any] = {"tabs": tabs.items(), "tab": tab}
    if tab == _MERGED:
        context["page"] = asked_page(request, merges_with_programs(), _PAGE_SIZE)
    elif tab == _DISTINCT:
        distinct = DistinctPair.objects.order_by("-pk").values_list("first", "second")
        context["page"] = asked_page(request, distinct, _PAGE_SIZE)
        context["pairs"] = _with_programs(list(context["page"]))
    else:
        start = Position(
            clean_text(request.GET.get("from", "")),
            whole_number(request.GET.get("passed", "")),
            is_done=request.GET.get("done") == "1",
        )
        pairs, context["following"] = likely_duplicates(tab, start, _PAGE_SIZE)
        context["pairs"] = _with_programs(pairs)
    return render_page(request, "programs/merging/list.html", gettext("Duplicates"), **context)


def distinct_view(request: HttpRequest) -> HttpResponse:
    """Remember that two programs are not duplicates, or with ``forget`` take that back."""
    require(request, "programs.change_program")
    try:
        one, other = named_pair(request.POST)
    except ArchiveError as error:
        show_refusal(request, error)
        return redirect(LIST_ROUTE)
    if "forget" in request.POST:
        forget_distinction(one, other)
    else:
        mark_as_distinct(one, other, author=user_of(request))
        messages.success(request, gettext("These two will not be suggested again."))
    back = request.POST.get("next", "")
    is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None)
    return redirect(back if is_ours else reverse(LIST_ROUTE))


def named_pair(asked: QueryDict) -> tuple[Program, Program]:
    """Return the programs that ``survivor`` and ``duplicate`` name, or raise ``ArchiveError``."""
    ids = [whole_number(asked.get(name, "")) for name in ("survivor", "duplicate")]
    programs = Program.objects.in_bulk(ids)
    if len(programs) != len(ids):
        raise ArchiveError(ONLY_ONE_PROGRAM)
    return programs[ids[0]], programs[ids[1]]


def _with_programs(pairs: Sequence[tuple[int, int]]) -> list[tuple[Program, Program]]:
    light = Program.objects.defer("marc", "original", "warnings", "source_marc", "foreign_record")
    programs = light.in_bulk({pk for pair in pairs for pk in pair})
    return [(programs[first], programs[second]) for first, second in pairs]
