"""Submitting, returning and passing records, each person's queue, and who has done how much."""

from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext

from archive.notation.messages import ArchiveError
from archive.programs.admin.program_page import program_for
from archive.programs.checking import stages
from archive.programs.checking.stages import LEAD, Stage
from archive.programs.checking.workload import workload
from archive.programs.models import Cataloguing, Program
from archive.programs.station_time import day_range, station_zone
from archive.web.pages import asked_page, posted_revision, render_page, show_refusal, whole_number
from archive.web.permissions import require, user_of

_PAGE_SIZE = 100


class Queue(NamedTuple):
    """One of a person's lists of records that wait."""

    label: str
    states: QuerySet[Cataloguing]


def queues_of(request: HttpRequest) -> dict[str, Queue]:
    """Return the person's queues by name, the most pressing first."""
    user = user_of(request)
    return {
        "returned": Queue(gettext("Returned to you"), stages.own_queue(user, Stage.RETURNED)),
        "check": Queue(gettext("For you to check"), stages.checking_queue(user)),
        "draft": Queue(gettext("Your drafts"), stages.own_queue(user, Stage.DRAFT)),
        "submitted": Queue(gettext("Submitted by you"), stages.own_queue(user, Stage.SUBMITTED)),
    }


def stage_context(request: HttpRequest, program: Program) -> dict[str, Any]:
    """Return what ``checking/card.html`` shows on a program's overview."""
    state = stages.cataloguing_of(program)
    return {"cataloguing": state, "may_check": state and stages.may_check(user_of(request), state)}


def stage_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Take the posted ``step`` with one record. A checker is then led to the next that waits."""
    program = program_for(request, pk)
    require(request, "programs.change_program")
    if _take_step(request, program, posted_revision(request)):
        state = stages.cataloguing_of(program)
        messages.success(request, f"{program}: {state}")
        following = stages.checking_queue(user_of(request)).first()
        if following and request.POST.get("step") != "submit":
            pk = following.pk
    return redirect("admin:programs_program_overview", pk)


def _take_step(request: HttpRequest, program: Program, revision: int) -> bool:
    """Return whether it was taken. If not, the next page says why."""
    author = user_of(request)
    try:
        match request.POST.get("step"):
            case "pass":
                stages.pass_record(program, revision=revision, author=author)
            case "return":
                stages.return_record(program, request.POST.get("comment", ""), author=author)
            case _:
                stages.submit_record(program, author=author)
    except ArchiveError as error:
        show_refusal(request, error)
        return False
    return True


def queue_view(request: HttpRequest) -> HttpResponse:
    """List one of the person's queues. A POST takes the ``step`` with each ticked record."""
    require(request, "programs.change_program")
    if request.method == "POST":
        # Each tick names the program and the revision that the list showed.
        ticks = [tick.partition("@") for tick in request.POST.getlist("ids")]
        revisions = {whole_number(pk): whole_number(revision) for pk, _at, revision in ticks}
        programs = Program.objects.filter(pk__in=revisions).defer("marc", "original")
        done = sum(_take_step(request, program, revisions[program.pk]) for program in programs)
        messages.success(request, gettext("Records passed on: %(count)s.") % {"count": done})
        return redirect(request.get_full_path())

    queues = queues_of(request)
    counts = {name: queue.states.count() for name, queue in queues.items()}
    shown = request.GET.get("show", "")
    if shown not in queues:
        shown = next((name for name, count in counts.items() if count), "draft")
    states = queues[shown].states.select_related("program", "cataloguer", "checker")
    return render_page(
        request,
        "programs/checking/queue.html",
        gettext("My queue"),
        queues=[(name, queue.label, counts[name]) for name, queue in queues.items()],
        shown=shown,
        page=asked_page(request, states.defer("program__marc", "program__original"), _PAGE_SIZE),
    )


def workload_view(request: HttpRequest) -> HttpResponse:
    """Show who has catalogued and checked how much between two days, at first in this month."""
    require(request, LEAD)
    today = timezone.localdate()
    first, last = today.replace(day=1), today
    try:
        asked_first, asked_last = day_range(request.GET.get("from", ""), request.GET.get("to", ""))
        first = date.fromisoformat(asked_first) if asked_first else first
        last = date.fromisoformat(asked_last) if asked_last else last
    except ArchiveError as error:
        show_refusal(request, error)
    start, end = (datetime.combine(day, time(), station_zone()) for day in (first, last))
    return render_page(
        request,
        "programs/checking/workload.html",
        gettext("Who catalogued how much"),
        first=first.isoformat(),
        last=last.isoformat(),
        people=workload(start, end + timedelta(days=1)),
    )
