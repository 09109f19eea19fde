"""Downloading the DCM XML that a program came as, which no export gives."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header
from django.utils.translation import gettext

from archive.exchange.admin.exports import UNSAFE_IN_A_FILE_NAME
from archive.marc.crosswalks.dcm_in import DCM
from archive.programs.access import hidden_subfields
from archive.programs.admin.program_page import program_for
from archive.programs.models import Program
from archive.web.permissions import may

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'


def original_panel(request: HttpRequest, program: Program) -> Program | None:
    """Return the program if it has such an original and this person may have it."""
    return program if program.foreign_form == DCM and _may_see_originals(request) else None


def download_original(request: HttpRequest, pk: int) -> HttpResponse:
    """Send the program's original, or go back to the program and say that it has none."""
    if not _may_see_originals(request):
        raise PermissionDenied
    program = program_for(request, pk)
    if program.foreign_form != DCM:
        messages.error(request, gettext("This program was not imported from DCM XML."))
        return redirect("admin:programs_program_overview", pk)
    name = UNSAFE_IN_A_FILE_NAME.sub("_", f"{program.number}.dcm.xml")
    disposition = content_disposition_header(as_attachment=True, filename=name)
    return HttpResponse(
        _DECLARATION + program.foreign_record,
        "application/xml",
        headers={"Content-Disposition": disposition},
    )


def _may_see_originals(request: HttpRequest) -> bool:
    """There is no telling where an original holds a secret, so it is for those who may see all."""
    return may(request, "programs.import_program") and not hidden_subfields(request.user)
