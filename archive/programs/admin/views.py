"""The pages that show a program, and withdrawing it."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext

from archive.marc.text_syntax import format_text
from archive.notation.messages import ArchiveError
from archive.programs.access import Person, hidden_columns, hidden_subfields, redact
from archive.programs.admin.display import cell
from archive.programs.admin.editor import MOST_ROWS, SECTIONS
from archive.programs.admin.forms import block_options
from archive.programs.admin.pages import (
    posted_revision,
    program_for,
    program_page,
    report,
    require,
    user_of,
)
from archive.programs.blocks.base import BLOCKS, Block
from archive.programs.editing import restore_program, withdraw_program
from archive.programs.history import compare
from archive.programs.models import Program
from archive.programs.vocabularies import Vocabularies


def overview(request: HttpRequest, pk: int) -> HttpResponse:
    program, vocabularies = program_for(request, pk), Vocabularies()
    blocks = sorted(BLOCKS.values(), key=lambda block: block.rank)
    sections = []
    for name, label in SECTIONS.items():
        shown = [
            _shown(b, program, request.user, vocabularies) for b in blocks if b.section == name
        ]
        if shown := [block for block in shown if block["rows"]]:
            sections.append((label, shown))
    return program_page(request, program, "overview", "programs/overview.html", sections=sections)


def _shown(
    block: Block, program: Program, user: Person, vocabularies: Vocabularies
) -> dict[str, Any]:
    options = block_options(block, vocabularies)
    columns = [column for column in block.places if column not in hidden_columns(user, block)]
    stored = list(block.rows(program)[: MOST_ROWS + 1])
    rows = []
    for row in stored[:MOST_ROWS]:
        values = [(block.label(column), cell(block, row, column, options)) for column in columns]
        if hasattr(row, "verdict"):
            values.append((block.label("verdict"), row.get_verdict_display()))
        rows.append([(label, text) for label, text in values if text])
    return {
        "name": block.name,
        "title": block.model._meta.verbose_name_plural,
        "rows": [row for row in rows if row],
        "has_more": len(stored) > MOST_ROWS,
    }


def marc_view(request: HttpRequest, pk: int) -> HttpResponse:
    program = program_for(request, pk)
    text = format_text(redact(program.record, hidden_subfields(request.user)))
    return program_page(request, program, "marc", "programs/marc.html", text=text)


def history_view(request: HttpRequest, pk: int) -> HttpResponse:
    program, hidden = program_for(request, pk), hidden_subfields(request.user)
    revisions = program.revisions.select_related("author").defer("original").order_by("-number")
    listed = Paginator(revisions, 20).get_page(request.GET.get("page"))
    numbers = [revision.number - 1 for revision in listed]
    earlier = dict(program.revisions.filter(number__in=numbers).values_list("number", "marc"))
    entries = [
        (r, compare(earlier[r.number - 1], r.marc, hidden) if r.number > 1 else []) for r in listed
    ]
    return program_page(
        request, program, "history", "programs/history.html", page=listed, entries=entries
    )


def withdraw_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Withdraws a program, or restores a withdrawn one."""
    program = program_for(request, pk)
    require(request, "programs.delete_program")
    if request.method != "POST":
        return program_page(request, program, "", "programs/withdraw.html")
    operation = restore_program if "restore" in request.POST else withdraw_program
    try:
        program = operation(
            program,
            revision=posted_revision(request),
            author=user_of(request),
            reason=request.POST.get("reason", ""),
        )
    except ArchiveError as error:
        report(request, error)
    else:
        messages.success(
            request, gettext("Withdrawn") if program.withdrawn_at else gettext("Restored")
        )
    return redirect("admin:programs_program_overview", pk)
