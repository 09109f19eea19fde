"""Telling a person how a save went, on any page that edits a record."""

from typing import TypedDict

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext

from archive.programs.admin.wording import Comparison, Wording
from archive.programs.editing import StaleEditError
from archive.programs.models import Program, Revision
from archive.programs.write.shelf_marks import generated_shelf_mark


class ConflictContext(TypedDict):
    """What a page needs to show ``programs/conflict.html`` above the form that was refused."""

    # The number that the form now carries, so that saving again is accepted.
    revision: int
    # The latest revision, which says who made it, and when.
    conflict: Revision
    differences: Comparison | None


def report_saved(request: HttpRequest, before: Program | None, saved: Program) -> None:
    """Say on the next page which revision was made, or that none was needed.

    ``before`` is the program as it was read for the edit, or ``None`` for a new one.
    """
    if before and saved.revision == before.revision:
        messages.info(request, gettext("Nothing was changed."))
    else:
        messages.success(request, gettext("Saved as revision %(n)s.") % {"n": saved.revision})
    if before is None:
        report_shelf_mark(request, saved)


def report_shelf_mark(request: HttpRequest, saved: Program) -> None:
    """Say on the next page that the program's shelf mark was generated, if it was."""
    shelf_mark = generated_shelf_mark(saved.record)
    if shelf_mark:
        notice = gettext(
            "The shelf mark %(mark)s follows this catalog's own scheme: class number, pinyin "
            "initials, running number. Change it in 905 if your library has another."
        )
        messages.info(request, notice % {"mark": shelf_mark})


def conflict_context(
    request: HttpRequest, error: StaleEditError, program: Program
) -> ConflictContext:
    """Return what others changed meanwhile. Saving again applies this person's edits on top."""
    revisions = program.revisions.select_related("author")
    base = revisions.filter(number=error.based_on).first()
    latest = revisions.get(number=error.current)
    differences = Wording(request.user).compare(base, latest) if base else None
    return {"revision": error.current, "conflict": latest, "differences": differences}
