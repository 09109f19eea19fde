"""The pages on which a program is created or edited: in its short form, or every block at once."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext

from archive.marc.records import pack
from archive.notation.messages import ArchiveError
from archive.programs.admin.editor.drafts import episodes_in_the_way
from archive.programs.admin.editor.outcomes import conflict_context, report_saved, report_shelf_mark
from archive.programs.admin.editor.record_forms import Editor
from archive.programs.admin.editor.short_form import PREFIX, ShortEditor
from archive.programs.admin.program_page import RULE_NAMES, program_for, program_page
from archive.programs.admin.rule_choice import chosen_rules, remember_rules
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.changes import Base, Changes, RowChange, apply_changes, may_apply
from archive.programs.checking.stages import cataloguing_of, submit_record
from archive.programs.drafts.inputs import EPISODE
from archive.programs.drafts.station_templates import station_templates, template_name_of
from archive.programs.editing import StaleEditError, create_program, edit_program
from archive.programs.models import Cataloguing, Program
from archive.web.pages import posted_revision, render_page, show_refusal, whole_number
from archive.web.permissions import may, require, user_of

AnyEditor = Editor | ShortEditor
_ADD = "programs.add_program"


def add_view(request: HttpRequest) -> HttpResponse:
    """Edit a new program: a blank one, or one from ``?template=``, ``?copy=`` or ``?after=``.

    A template gives its short form, unless the address also has ``all``. ``?usual`` leads to the
    template that the person used last.
    """
    require(request, _ADD)
    if "usual" in request.GET:
        return _to_usual_template(request)
    return _edit(request, None, editor_for(request, None))


def short_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Edit a program in its short form. One who may change only some blocks gets those instead."""
    program = program_for(request, pk)
    if not may(request, "programs.change_program"):
        return redirect("admin:programs_program_change", pk)
    return _edit(request, program, editor_for(request, program, is_short=True))


def change_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Edit those blocks of a program that the person may change."""
    program = program_for(request, pk)
    return _edit(request, program, Editor(request, program))


def editor_for(
    request: HttpRequest, program: Program | None, *, is_short: bool = False
) -> AnyEditor:
    """Return the forms that were posted, or else those that the address asks for."""
    if request.method == "POST":
        is_short = f"{PREFIX}-seen" in request.POST
    elif program is None:
        is_short = "all" not in request.GET
    templates = station_templates(with_hidden=True) if is_short else {}
    name = request.GET.get("template", "")
    if templates and name not in templates and (source := program or _source_of(request)):
        name = template_name_of(source, templates)
    if name in templates and may(request, "programs.change_program" if program else _ADD):
        return ShortEditor(request, program, name, templates[name])
    return Editor(request, program)


def _source_of(request: HttpRequest) -> Program | None:
    """Return the program whose short form a copy or a successor gets, if ``?template`` asks."""
    if "template" not in request.GET:
        return None
    named = request.GET.get("copy") or request.GET.get("after") or request.GET.get("next", "")
    return Program.objects.filter(pk=whole_number(named)).first()


def _to_usual_template(request: HttpRequest) -> HttpResponse:
    templates = station_templates()
    own = Cataloguing.objects.filter(cataloguer=user_of(request), template__in=templates)
    last = own.order_by("-pk").values_list("template", flat=True).first()
    query = urlencode({"template": last or next(iter(templates), "")})
    return redirect(f"{request.path}?{query}")


def posted_changes(request: HttpRequest, editor: AnyEditor) -> Changes | None:
    """Return the editor's changes, with a 7xx for each proposed name that was ticked."""
    changes = editor.changes()
    if changes is None:
        return None
    ticked = [text.split("|", 2) for text in request.POST.getlist("proposed")]
    names = [
        RowChange("names", None, {"tag": tag, "roles": roles.split("、"), "name": name})
        for tag, roles, name in filter(lambda parts: len(parts) == 3, ticked)
    ]
    return replace(changes, rows=[*changes.rows, *names])


def remember_chosen_rules(request: HttpRequest) -> None:
    """Remember the form's rules if the person has chosen them, and not its template."""
    if request.POST.get("has_chosen_rules"):
        remember_rules(request, request.POST.get("rules", ""))


def _edit(request: HttpRequest, program: Program | None, editor: AnyEditor) -> HttpResponse:
    """Save what was posted. Show the forms if nothing was, or if it could not be saved."""
    context: dict[str, Any] = {"revision": program.revision if program else 0}
    if request.method == "POST":
        context["revision"] = posted_revision(request)
        context["reason"] = request.POST.get("reason", "")
        remember_chosen_rules(request)
        try:
            changes = posted_changes(request, editor)
            if changes is None:
                messages.error(request, gettext("Please correct the values marked below."))
            elif program is None and "all_fields" in request.POST:
                editor = Editor(request, None, _draft_with(editor.base, changes))
            else:
                saved = _save(request, editor.base, changes)
                return _after_saving(request, editor, program, saved)
        except StaleEditError as error:
            assert program is not None, "Nobody else can have edited a new program."
            context.update(conflict_context(request, error, program))
        except ArchiveError as error:
            show_refusal(request, error)
    return _render(request, program, editor, context)


def _render(
    request: HttpRequest, program: Program | None, editor: AnyEditor, context: dict[str, Any]
) -> HttpResponse:
    is_short = isinstance(editor, ShortEditor)
    page = "programs/short_form.html" if is_short else "programs/editor.html"
    own_rules = editor.template.rules if editor.template else ""
    rules = (request.POST or request.GET).get("rules") or own_rules or chosen_rules(request)
    context |= {"editor": editor, "rule_names": RULE_NAMES.items(), "rules": rules}
    context["templates"] = station_templates().items()
    if program is None:
        context["in_the_way"] = episodes_in_the_way(request)
        return render_page(request, page, gettext("New program"), **context)
    context |= {"cataloguing": cataloguing_of(program), "is_editing": True}
    return program_page(request, program, "edit" if is_short else "fields", page, **context)


def _draft_with(base: Base, changes: Changes) -> Base:
    record, profile = apply_changes(base, changes, Vocabularies())
    draft = Base(pack(record), profile)
    draft.is_internal = base.is_internal
    return draft


@transaction.atomic
def _save(request: HttpRequest, base: Base, changes: Changes) -> Program:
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
    if request.POST.get("submits"):
        require(request, "programs.change_program")
        submit_record(saved, author=user)
    return saved


def _after_saving(
    request: HttpRequest, editor: AnyEditor, before: Program | None, saved: Program
) -> HttpResponse:
    if "next" in request.POST and isinstance(editor, ShortEditor):
        return _to_the_next(request, editor, saved)
    is_untouched = before is not None and saved.revision == before.revision
    if not (is_untouched and ("all_fields" in request.POST or request.POST.get("submits"))):
        report_saved(request, before, saved)
    if "continue" in request.POST or "all_fields" in request.POST:
        return redirect("admin:programs_program_change", saved.pk)
    return redirect("admin:programs_program_overview", saved.pk)


def _to_the_next(request: HttpRequest, editor: ShortEditor, saved: Program) -> HttpResponse:
    link = reverse("admin:programs_program_overview", args=[saved.pk])
    messages.success(request, format_html('{} <a href="{}">{}</a>', gettext("Saved."), link, saved))
    report_shelf_mark(request, saved)
    if saved.warnings:
        text = gettext("It has problems, which its page lists: %(count)s.")
        messages.warning(request, text % {"count": len(saved.warnings)})
    query: dict[str, object] = {"template": editor.name}
    if saved.episode and EPISODE in editor.template.inputs:
        query |= {"after": saved.pk, "revision": saved.revision}
    else:
        query |= {"next": saved.pk}
    if request.POST.get("submits"):
        query["submits"] = 1
    return redirect(f"{reverse('admin:programs_program_add')}?{urlencode(query)}")
