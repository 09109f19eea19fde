"""The page on which a program's segments are logged, and what its table asks while one types."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext

from archive.marc.fields.levels import SEGMENT, SHOT
from archive.notation.lengths import Length
from archive.notation.messages import ArchiveError
from archive.programs.access import hidden_subfields
from archive.programs.admin.editor.outcomes import conflict_context, report_saved
from archive.programs.admin.panels import panels_for
from archive.programs.admin.program_page import program_for, program_page
from archive.programs.admin.segments.table_form import SegmentTable, posted_lines, timebase_of
from archive.programs.changes import Base, Changes
from archive.programs.checking.stages import cataloguing_of
from archive.programs.editing import StaleEditError, edit_program
from archive.programs.models import Program
from archive.programs.segments.hosts import make_program_of
from archive.programs.segments.rundowns import read_rundown
from archive.programs.segments.table import times_of
from archive.web.pages import posted_revision, show_refusal, whole_number
from archive.web.permissions import may, require, user_of


def table_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Show the table beside the player. A POST saves it, and may make one line a program."""
    program = program_for(request, pk)
    levels = set(program.shot_rows.values_list("level", flat=True).distinct())
    table = SegmentTable(request, Base.of(program), SHOT if levels == {SHOT} else SEGMENT)
    context: dict[str, Any] = {"revision": program.revision}
    if request.method == "POST":
        require(request, "programs.change_program")
        context["revision"] = posted_revision(request)
        try:
            if response := _save(request, program, table):
                return response
            messages.error(request, gettext("Please correct the values marked below."))
        except StaleEditError as error:
            context.update(conflict_context(request, error, program))
        except ArchiveError as error:
            show_refusal(request, error)
    return program_page(
        request,
        program,
        "segments",
        "programs/segments/page.html",
        table=table,
        cataloguing=cataloguing_of(program),
        is_editing=True,
        is_read_only=bool(program.withdrawn_at) or not may(request, "programs.change_program"),
        problems=[each for each in program.problems if each["field"].startswith("968")],
        panels=panels_for(request, program, place="segments"),
        **context,
    )


def _save(request: HttpRequest, program: Program, table: SegmentTable) -> HttpResponse | None:
    rows = table.changes()
    if rows is None:
        return None
    author = user_of(request)
    saved = program
    if rows:
        reason = request.POST.get("reason", "")
        revision = posted_revision(request)
        saved = edit_program(
            program, Changes(rows), revision=revision, author=author, reason=reason
        )
    if "make_program" not in request.POST:
        report_saved(request, program, saved)
        return redirect(request.get_full_path())

    require(request, "programs.add_program")
    row_id = whole_number(request.POST.get("make_program", ""))
    try:
        part = make_program_of(saved, row_id, hidden_subfields(author), author=author)
    except ArchiveError as error:
        show_refusal(request, error)
        return redirect(request.get_full_path())
    return redirect("admin:programs_program_overview", part.pk)


def times_view(request: HttpRequest) -> JsonResponse:
    """Answer with the times that the posted lines would be saved with, and where the last ends."""
    require(request, "programs.view_program")
    program = Program.objects.filter(pk=whole_number(request.POST.get("program", ""))).first()
    timebase = timebase_of(request.user, program)
    times = times_of(posted_lines(request), timebase)
    lines = [
        {
            "start": str(each.start or ""),
            "length": str(each.length or ""),
            "end": str(each.end or ""),
            "overlaps": each.overlaps,
            "errors": {name: error.render(gettext) for name, error in each.errors.items()},
        }
        for each in times
    ]
    ends = [each.end for each in times if each.end]
    last = max(ends, key=lambda end: end.total_seconds, default=Length(0))
    return JsonResponse({"lines": lines, "end": str(last)})


def rundown_view(request: HttpRequest) -> JsonResponse:
    """Answer with the lines of the rundown that was pasted, and what to check in them."""
    require(request, "programs.view_program")
    try:
        rundown = read_rundown(request.POST.get("text", ""))
    except ArchiveError as error:
        return JsonResponse({"lines": [], "remarks": [error.message.render(gettext)]})
    remarks = [remark.render(gettext) for remark in rundown.remarks]
    return JsonResponse({"lines": rundown.lines, "remarks": remarks})
