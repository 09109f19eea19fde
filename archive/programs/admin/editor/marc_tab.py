"""The whole record as text, to read and to edit."""

import re
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext

from archive.marc.formats.text import read_typed
from archive.marc.formats.text_syntax import format_text
from archive.marc.records import unpack
from archive.notation.messages import ArchiveError
from archive.programs.access import hidden_subfields, redact
from archive.programs.admin.editor.outcomes import conflict_context, report_saved
from archive.programs.admin.program_page import program_for, program_page
from archive.programs.editing import StaleEditError, replace_record
from archive.programs.history.merging_lines import merge_lines
from archive.programs.models import Program
from archive.programs.write.typed_records import follow_typed_changes
from archive.web.pages import posted_revision, show_refusal
from archive.web.permissions import may, user_of

# The start of a record's text, up to and including the record status at position 5 of the leader.
_RECORD_STATUS = re.compile(r"\A(LDR .{5}).")


def marc_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Show the record as text. A POST replaces the record with the text that was typed."""
    program = program_for(request, pk)
    hidden = hidden_subfields(request.user)
    # Saving a record that was shown with values left out would erase them.
    may_edit = may(request, "programs.change_program") and not hidden
    context: dict[str, Any] = {"editable": may_edit and not program.withdrawn_at}
    if request.method != "POST":
        context["text"] = format_text(redact(program.record, hidden))
        context["revision"] = program.revision
        return program_page(request, program, "marc", "programs/marc.html", **context)

    if not may_edit:
        raise PermissionDenied
    typed = request.POST.get("text", "")
    revision = posted_revision(request)
    reason = request.POST.get("reason", "")
    # If the save is refused, the form comes back as it was sent.
    context.update(text=typed, revision=revision, reason=reason)
    try:
        received = read_typed(typed)
        record = received.record
        assert record is not None, "read_typed refuses a text that holds no record."
        # Spelt as the stored revisions are, and taken before the save can change the record.
        mine = format_text(record)
        notices = follow_typed_changes(program.record, record, program.profile)
        saved = replace_record(
            program, record, revision=revision, author=user_of(request), reason=reason
        )
    except StaleEditError as error:
        context.update(conflict_context(request, error, program))
        context["text"] = _merged_text(program, error, mine)
    except ArchiveError as error:
        show_refusal(request, error)
    else:
        report_saved(request, program, saved)
        for notice in notices:
            messages.info(request, notice.render(gettext))
        for problem in received.problems:
            messages.warning(request, f"{problem.field} {problem.message.render(gettext)}")
        return redirect(request.path)
    return program_page(request, program, "marc", "programs/marc.html", **context)


def _merged_text(program: Program, error: StaleEditError, mine: str) -> str:
    """Return the latest record with this person's changes, for them to check and save again."""
    revisions = program.revisions.filter(number__in=[error.based_on, error.current])
    texts = {revision.number: format_text(unpack(revision.marc)) for revision in revisions}
    theirs = texts[error.current]
    # The form may name a revision that never existed.
    base = texts.get(error.based_on, theirs)
    merged = merge_lines(_lines_to_merge(base), _lines_to_merge(theirs), _lines_to_merge(mine))
    return "\n".join(merged)


def _lines_to_merge(text: str) -> list[str]:
    # The status differs after any save, and would make both leaders look changed. So every side
    # gets "c", for a corrected record.
    return _RECORD_STATUS.sub(r"\1c", text).split("\n")
