"""The page on which a program is created or edited, every block at once."""

import re
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.notation.messages import ArchiveError
from archive.programs.access import hidden_columns, hidden_subfields, may_apply, may_change
from archive.programs.admin.forms import LeaderForm, RowForm, block_options, suggestion_lists
from archive.programs.admin.pages import (
    page,
    posted_revision,
    program_for,
    program_page,
    report,
    require,
    user_of,
)
from archive.programs.blocks.base import BLOCKS, Block
from archive.programs.changes import Changes, RowChange
from archive.programs.editing import StaleEditError, create_program, edit_program
from archive.programs.history import compare
from archive.programs.models import Program
from archive.programs.vocabularies import Vocabularies

SECTIONS = {
    "title": _("Title and program"),
    "content": _("Content and people"),
    "carrier": _("Version and carriers"),
    "rights": _("Reviews, awards and rights"),
    "record": _("Numbers and record"),
}
# A block with more rows is edited on its own pages.
MOST_ROWS = 50


class BlockEditor:
    """The forms of one block: those posted, or else one for each stored row."""

    def __init__(
        self,
        request: HttpRequest,
        data: QueryDict | None,
        block: Block,
        program: Program | None,
        vocabularies: Vocabularies,
    ) -> None:
        self.block = block
        self.title = block.model._meta.verbose_name_plural
        self.item = block.model._meta.verbose_name
        self.tags = block.tags[0] if len(block.tags) == 1 else ""
        rows = list(block.rows(program)[: MOST_ROWS + 1]) if program else []
        self._existing = {row.pk for row in rows}
        self._options = block_options(block, vocabularies)
        self._hidden = hidden_columns(user_of(request), block)
        self.suggestions = suggestion_lists(block, self._options)
        self.is_long = len(rows) > MOST_ROWS
        if data is not None:
            posted = (re.fullmatch(rf"({block.name}-\d+)-seen", key) for key in data)
            self.forms = [self._form(data, match[1], None) for match in posted if match]
            if self.is_long and program:
                self._existing = set(block.rows(program).values_list("pk", flat=True))
        else:
            shown = [] if self.is_long else rows or [None] * (block.rank < 10)
            self.forms = [self._form(None, f"{block.name}-{n}", r) for n, r in enumerate(shown)]
        self.blank = self._form(None, f"{block.name}-__row__", None)

    def _form(self, data: QueryDict | None, prefix: str, row: object) -> RowForm:
        return RowForm(data, prefix, self.block, row, self._options, self._hidden)

    def changes(self) -> list[RowChange]:
        return [change for form in self.forms if (change := form.change(self._existing))]


def add_view(request: HttpRequest) -> HttpResponse:
    require(request, "programs.add_program")
    return _edit(request, None)


def change_view(request: HttpRequest, pk: int) -> HttpResponse:
    return _edit(request, program_for(request, pk))


def _edit(request: HttpRequest, program: Program | None) -> HttpResponse:
    user, vocabularies = user_of(request), Vocabularies()
    data = request.POST if request.method == "POST" else None
    editors = [
        BlockEditor(request, data, block, program, vocabularies)
        for block in sorted(BLOCKS.values(), key=lambda block: block.rank)
        if block.section and (program is None or may_change(user, block))
    ]
    whole = program is None or user.has_perm("programs.change_program")
    leader = LeaderForm(data, program) if whole else None
    context: dict[str, Any] = {"revision": program.revision if program else 0}

    if data is not None:
        context |= {"revision": posted_revision(request), "reason": data.get("reason", "")}
        forms = [*([leader] if leader else []), *(f for editor in editors for f in editor.forms)]
        if not [form for form in forms if not form.is_valid()]:
            rows = [change for editor in editors for change in editor.changes()]
            changes = Changes(rows, leader.edited() if leader else {})
            try:
                return _save(request, program, changes)
            except StaleEditError as error:
                context |= conflict(request, error, program)
            except ArchiveError as error:
                report(request, error)
        else:
            messages.error(request, gettext("Please correct the values marked below."))

    context["leader"] = leader
    context["sections"] = [
        (name, label, members)
        for name, label in SECTIONS.items()
        if (members := [editor for editor in editors if editor.block.section == name])
    ]
    if program is None:
        return page(request, "programs/editor.html", gettext("New program"), **context)
    return program_page(request, program, "edit", "programs/editor.html", **context)


def _save(request: HttpRequest, program: Program | None, changes: Changes) -> HttpResponse:
    user, reason = user_of(request), request.POST.get("reason", "")
    if program is None:
        saved = create_program(changes, author=user, reason=reason)
    elif not changes.rows and not changes.values:
        saved = program
    elif may_apply(user, changes):
        revision = posted_revision(request)
        saved = edit_program(program, changes, revision=revision, author=user, reason=reason)
    else:
        raise PermissionDenied
    if program and saved.revision == program.revision:
        messages.info(request, gettext("Nothing was changed."))
    else:
        messages.success(request, gettext("Saved as revision %(n)s.") % {"n": saved.revision})
    route = "change" if "continue" in request.POST else "overview"
    return redirect(f"admin:programs_program_{route}", saved.pk)


def conflict(
    request: HttpRequest, error: StaleEditError, program: Program | None
) -> dict[str, Any]:
    """What others changed meanwhile. Saving again applies this person's edits on top of it."""
    assert program is not None
    revisions = program.revisions.select_related("author")
    base = revisions.filter(number=error.based_on).first()
    latest = revisions.get(number=error.current)
    hidden = hidden_subfields(user_of(request))
    return {
        "revision": error.current,
        "conflict": latest,
        "differences": compare(base.marc, latest.marc, hidden) if base else [],
    }
