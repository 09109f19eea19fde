"""A program's revisions, going back to one, marking it as internal, and withdrawing it."""

from typing import NamedTuple

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext

from archive.marc.records import pack, unpack
from archive.notation.messages import ArchiveError
from archive.programs.admin.editor.outcomes import report_saved
from archive.programs.admin.program_page import program_for, program_page
from archive.programs.admin.wording import Comparison, Wording
from archive.programs.blocks.base import Block
from archive.programs.editing import (
    mark_internal,
    restore_program,
    revert_program,
    undo_revision,
    withdraw_program,
)
from archive.programs.history.changed_rows import PackedRecord
from archive.programs.history.going_back import blocks_at_stake, record_as_at, record_without
from archive.programs.locks import lock_program
from archive.programs.merging.finding import merges_by_revision
from archive.programs.models import Program, Revision
from archive.web.pages import asked_page, posted_revision, show_refusal, whole_number
from archive.web.permissions import require, user_of

_PAGE_SIZE = 20
# Between two revisions.
_MOST_NOTES = 200


class _Stake(NamedTuple):
    """A block whose later rows stay unless its box is ticked, and what ticking it would change."""

    block: Block
    label: str
    differences: Comparison


def history_view(request: HttpRequest, pk: int) -> HttpResponse:
    """List the revisions, latest first, each with what it changed.

    ``?back_to=N`` and ``?undo=N`` show what going back to a revision or undoing it would change,
    and a POST does that.
    """
    program = program_for(request, pk)
    if request.method == "POST":
        return _go_back(request, program)
    if "back_to" in request.GET or "undo" in request.GET:
        return _show_going_back(request, program)

    revisions = program.revisions.select_related("author").defer("original").order_by("-number")
    page = asked_page(request, revisions, _PAGE_SIZE)
    earlier = program.revisions.filter(number__in=[revision.number - 1 for revision in page])
    by_number = {revision.number: revision for revision in earlier.defer("original")}
    wording = Wording(request.user)
    merges = merges_by_revision(program)
    entries = []
    for revision in page:
        differences = None
        if revision.number > 1:
            differences = wording.compare(by_number[revision.number - 1], revision)
        notes = program.history_notes.filter(revision=revision.number).select_related("author")
        latest_notes = notes.order_by("-pk")[:_MOST_NOTES]
        entries.append((revision, differences, latest_notes, merges.get(revision.number)))
    return program_page(
        request, program, "history", "programs/history.html", page=page, entries=entries
    )


def _revision_named(program: Program, text: str, *, is_undo: bool) -> Revision:
    revisions = program.revisions.filter(number__gt=1) if is_undo else program.revisions.all()
    return get_object_or_404(revisions, number=whole_number(text))


def _show_going_back(request: HttpRequest, program: Program) -> HttpResponse:
    require(request, "programs.change_program")
    is_undo = "undo" in request.GET
    old = _revision_named(program, request.GET["undo" if is_undo else "back_to"], is_undo=is_undo)
    wording = Wording(request.user)
    earlier = record_without(program, old) if is_undo else record_as_at(program, old)
    planned = PackedRecord(pack(earlier.record), earlier.profile)
    staying = [] if is_undo else earlier.kept_tags
    stakes = []
    for block in () if is_undo else blocks_at_stake(program, old):
        record, profile, _kept_tags = record_as_at(program, old, [block.name])
        with_block = PackedRecord(pack(record), profile)
        label = str(block.model._meta.verbose_name_plural)
        stakes.append(_Stake(block, label, wording.compare(planned, with_block)))
    return program_page(
        request,
        program,
        "history",
        "programs/going_back.html",
        old=old,
        is_undo=is_undo,
        differences=wording.compare(_without(program, staying), _without(planned, staying)),
        kept_tags=earlier.kept_tags,
        stakes=stakes,
    )


def _without(state: Program | PackedRecord, tags: list[str]) -> PackedRecord:
    """Fields that stay may change places, which must not look as if they changed."""
    record = unpack(state.marc)
    record.remove_fields(*tags)
    return PackedRecord(pack(record), state.profile)


def _go_back(request: HttpRequest, program: Program) -> HttpResponse:
    require(request, "programs.change_program")
    is_undo = "undo" in request.POST
    named = request.POST.get("undo" if is_undo else "number", "")
    old = _revision_named(program, named, is_undo=is_undo)
    revision, author = posted_revision(request), user_of(request)
    including = request.POST.getlist("including")
    try:
        if is_undo:
            kept_tags = record_without(program, old).kept_tags
            saved = undo_revision(program, old.number, revision=revision, author=author)
        else:
            kept_tags = record_as_at(program, old, including).kept_tags
            saved = revert_program(
                program, old.number, revision=revision, author=author, including=including
            )
    except ArchiveError as error:
        show_refusal(request, error)
        return redirect(request.path)
    report_saved(request, program, saved)
    if kept_tags:
        text = gettext("These fields have been changed since, and stay as they are: %(tags)s")
        messages.warning(request, text % {"tags": ", ".join(kept_tags)})
    return redirect(request.path)


def internal_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Mark the program as internal if the box was ticked, and take the mark off if it was not."""
    program = program_for(request, pk)
    require(request, "programs.change_program")
    # It overwrites nobody's edit, so a page that is out of date may ask for it.
    with transaction.atomic():
        revision = lock_program(pk).revision
        mark_internal(
            program, "internal" in request.POST, revision=revision, author=user_of(request)
        )
    return redirect("admin:programs_program_overview", pk)


def withdraw_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Ask for a reason, and then withdraw the program, or restore a withdrawn one."""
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
        show_refusal(request, error)
    else:
        text = gettext("Withdrawn") if program.withdrawn_at else gettext("Restored")
        messages.success(request, text)
    return redirect("admin:programs_program_overview", pk)
