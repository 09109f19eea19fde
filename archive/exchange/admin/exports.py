"""Downloading one record or a selection, at once or from the background."""

import re
import tempfile
from typing import NamedTuple, cast

from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.core.exceptions import PermissionDenied
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.exchange.exports.background import EXPORT, queue_export
from archive.exchange.exports.options import ExportOptions, export_for
from archive.exchange.exports.shortening import explain_refusal
from archive.exchange.exports.writing import FORMS, Export
from archive.exchange.models import ExportFile, Partner
from archive.jobs.models import Job
from archive.jobs.queueing import latest_job
from archive.marc.formats.iso2709 import TooLongError
from archive.marc.problems import Problem
from archive.marc.writing import Writer
from archive.notation.messages import ArchiveError
from archive.programs.admin.program_page import program_for
from archive.programs.admin.search import Selection, selection_of
from archive.programs.models import Program
from archive.web.admin_lists import ListOnlyAdmin
from archive.web.pages import render_page, show_refusal
from archive.web.permissions import require, user_of

# More programs than this are exported in the background.
MOST_AT_ONCE = 1000
_MOST_FILES_LISTED = 20
UNSAFE_IN_A_FILE_NAME = re.compile(r"[^\w.-]")


def too_long_panel(request: HttpRequest, program: Program) -> str:
    """Return why the program's record does not fit into ISO 2709, or ``""`` if it does."""
    writer = Writer()
    try:
        writer.encode(program.marc)
    except TooLongError as refusal:
        return explain_refusal(program, program.marc, refusal, writer).message.render(gettext)
    return ""


class ExportForm(forms.Form):
    """Asks what kind of file is wanted, and for whom."""

    format = forms.ChoiceField(
        label=_("file format"),
        choices=[
            ("iso2709", "ISO 2709"),
            ("xml", "MARC XML"),
            ("json", "MARC-in-JSON"),
            ("text", _("Text")),
            ("pbcore", "PBCore 2.1"),
            ("xlsx", "Excel"),
            ("csv", "CSV"),
        ],
    )
    encoding = forms.ChoiceField(
        label=_("encoding"), choices=Partner._meta.get_field("encoding").choices or ()
    )
    profile = forms.ChoiceField(
        label=_("content"),
        choices=[
            ("full", _("Everything")),
            ("partner", _("For a partner: no prices or reviews")),
            ("cnmarc", Partner.Profile.CNMARC.label),
            ("marc21", Partner.Profile.MARC21.label),
        ],
    )
    partner = forms.TypedChoiceField(
        label=_("or as agreed with a partner"),
        required=False,
        coerce=int,
        choices=lambda: [("", "—"), *Partner.objects.values_list("pk", "name")],
    )

    def chosen_options(self) -> ExportOptions:
        """Return what was chosen. The form must be valid."""
        return cast("ExportOptions", self.cleaned_data)


def export_selection(request: HttpRequest) -> HttpResponseBase:
    """Ask how the selected programs are to be exported, and then export them."""
    selection = selection_of(request)
    # The first POST comes from the search page, and holds only the selection.
    form = ExportForm(request.POST if "format" in request.POST else None)
    if form.is_valid():
        try:
            return _download_or_queue(request, selection, form.chosen_options())
        except ArchiveError as error:
            show_refusal(request, error)
    title = gettext("Export the selected records")
    return render_page(request, "exchange/export.html", title, form=form, selection=selection)


def _download_or_queue(
    request: HttpRequest, selection: Selection, options: ExportOptions
) -> HttpResponseBase:
    export = export_for(request.user, selection.programs, options)
    name = f"programs.{export.suffix}"
    if selection.programs.count() <= MOST_AT_ONCE:
        download = _write_download(export, name, options)
        if not (export.rejections or export.shortened or export.remarks):
            return download
    # A download can show no report. So an export that has one is made again in the background,
    # like a large one, and the list of exports shows the report beside the file.
    queue_export(user_of(request), name, selection.carried, options)
    return redirect("admin:exchange_exportfile_changelist")


def download_record(request: HttpRequest, pk: int) -> HttpResponseBase:
    """Send one program as a file, or go back to its record and say why that cannot be done."""
    program = program_for(request, pk)
    record_page = redirect("admin:programs_program_marc", pk)
    defaults = {"format": "iso2709", "encoding": "utf-8", "profile": "full"}
    form = ExportForm({**defaults, **request.GET.dict()})
    if not form.is_valid():
        return record_page

    options = form.chosen_options()
    try:
        export = export_for(request.user, Program.objects.filter(pk=pk), options)
        name = UNSAFE_IN_A_FILE_NAME.sub("_", f"{program.number}.{export.suffix}")
        download = _write_download(export, name, options)
    except ArchiveError as error:
        show_refusal(request, error)
        return record_page
    if export.written:
        # A download can show nothing, so the next page does.
        for shortened in export.shortened:
            messages.warning(request, shortened.message.render(gettext))
        return download

    for rejection in export.rejections:
        messages.error(request, rejection.message.render(gettext))
    for remark in export.remarks:
        messages.error(request, remark.message.render(gettext))
    return record_page


def _write_download(export: Export, name: str, options: ExportOptions) -> FileResponse:
    """Write the whole file first, so that a rejected record is reported and not just missing."""
    # The response closes it.
    file = tempfile.TemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR)  # noqa: SIM115
    file.writelines(export)
    file.seek(0)
    content_type = FORMS[options["format"]].media_type
    return FileResponse(file, as_attachment=True, filename=name, content_type=content_type)


@admin.register(ExportFile)
class ExportFileAdmin(ListOnlyAdmin):
    """Gives the list of exports, and their files, a place in the admin."""

    def get_urls(self) -> list[URLPattern]:
        return self.routes(("", files_view, "changelist"), ("<int:pk>/", file_view, "download"))


class _ListedExport(NamedTuple):
    file: ExportFile
    job: Job | None
    problems: list[dict[str, str]]


def files_view(request: HttpRequest) -> HttpResponse:
    """List the person's latest background exports, each with its job and its report."""
    require(request, "programs.view_program")
    files = ExportFile.objects.filter(author=user_of(request)).order_by("-pk")
    exports = []
    for file in files[:_MOST_FILES_LISTED]:
        problems = [Problem.from_json(stored).render(gettext) for stored in file.problems]
        exports.append(_ListedExport(file, latest_job(EXPORT, file.pk), problems))
    is_live = any(export.job and export.job.is_pending for export in exports)
    return render_page(
        request, "exchange/exports.html", gettext("Exports"), files=exports, live=is_live
    )


def file_view(request: HttpRequest, pk: int) -> FileResponse:
    """Send a finished export. It holds what its author may see, so nobody else gets it."""
    require(request, "programs.view_program")
    file = get_object_or_404(ExportFile, pk=pk)
    if file.author != request.user:
        raise PermissionDenied
    if not file.location.exists():
        raise Http404
    content_type = FORMS[file.options["format"]].media_type
    return FileResponse(
        file.location.open("rb"), as_attachment=True, filename=file.name, content_type=content_type
    )
