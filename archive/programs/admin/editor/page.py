"""The page on which a program is created or edited, every block at once."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext

from archive.notation.messages import ArchiveError
from archive.programs.admin.editor.outcomes import conflict_context, report_saved
from archive.programs.admin.editor.record_forms import Editor
from archive.programs.admin.program_page import RULE_NAMES, program_for, program_page
from archive.programs.changes import Base, Changes, may_apply
from archive.programs.drafts.material_templates import TEMPLATES
from archive.programs.editing import StaleEditError, create_program, edit_program
from archive.programs.models import Program
from archive.programs.station_settings import default_rules
from archive.web.pages import posted_revision, render_page, show_refusal
from archive.web.permissions import require, user_of


def add_view(request: HttpRequest) -> HttpResponse:
    """Edit a new program: a blank one, or one from ``?template=``, ``?copy=`` or ``?after=``."""
    require(request, "programs.add_program")
    return _edit(request, None)


def change_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Edit those blocks of a program that the person may change."""
    return _edit(request, program_for(request, pk))


def _edit(request: HttpRequest, program: Program | None) -> HttpResponse:
    """Save what was posted. Show the forms if nothing was, or if it could not be saved."""
    editor = Editor(request, program)
    context: dict[str, Any] = {
        "editor": editor,
        "revision": program.revision if program else 0,
        "rule_names": RULE_NAMES.items(),
        "rules": _chosen_rules(request, editor),
    }
    if request.method == "POST":
        context["revision"] = posted_revision(request)
        context["reason"] = request.POST.get("reason", "")
        try:
            changes = editor.changes()
            if changes is not None:
                return _save(request, editor.base, changes)
            messages.error(request, gettext("Please correct the values marked below."))
        except StaleEditError as error:
            assert program is not None, "Nobody else can have edited a new program."
            context.update(conflict_context(request, error, program))
        except ArchiveError as error:
            show_refusal(request, error)

    if program is None:
        title = gettext("New program")
        return render_page(
            request, "programs/editor.html", title, templates=TEMPLATES.items(), **context
        )
    return program_page(request, program, "edit", "programs/editor.html", **context)


def _chosen_rules(request: HttpRequest, editor: Editor) -> str:
    """Return the name of the rules that the live check starts with."""
    parameters = request.POST or request.GET
    chosen = parameters.get("rules")
    if chosen:
        return chosen
    if editor.template is TEMPLATES["disc"]:
        return "foshan"
    return default_rules()


def _save(request: HttpRequest, base: Base, changes: Changes) -> HttpResponse:
    user = user_of(request)
    reason = request.POST.get("reason", "")
    program = base.program
    if program is None:
        saved = create_program(changes, draft=base, author=user, reason=reason)
    elif not changes.rows and not changes.values:
        saved = program
    elif may_apply(user, changes):
        revision = posted_revision(request)
        saved = edit_program(program, changes, revision=revision, author=user, reason=reason)
    else:
        raise PermissionDenied
    report_saved(request, program, saved)
    if "continue" in request.POST:
        return redirect("admin:programs_program_change", saved.pk)
    return redirect("admin:programs_program_overview", saved.pk)
