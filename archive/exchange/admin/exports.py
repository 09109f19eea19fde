"""Downloading one record or a selection."""

import re
import tempfile

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db.models import QuerySet
from django.http import FileResponse, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.exchange.exporting import Export
from archive.programs.access import hidden_subfields
from archive.programs.admin.finding import selection_of
from archive.programs.admin.pages import page, program_for
from archive.programs.models import Program

_FILES = {
    "iso2709": ("iso", "application/marc"),
    "xml": ("xml", "application/xml"),
    "json": ("json", "application/json"),
    "text": ("txt", "text/plain"),
}


class ExportForm(forms.Form):
    format = forms.ChoiceField(
        label=_("file format"),
        choices=[
            ("iso2709", "ISO 2709"),
            ("xml", "MarcXchange XML"),
            ("json", "MARC-in-JSON"),
            ("text", _("Text")),
        ],
    )
    encoding = forms.ChoiceField(
        label=_("encoding"), choices=[("utf-8", "UTF-8"), ("gb18030", "GB18030 (GBK)")]
    )
    profile = forms.ChoiceField(
        label=_("content"),
        choices=[("full", _("Everything")), ("partner", _("For a partner: no prices or reviews"))],
    )


def export_selection(request: HttpRequest) -> HttpResponseBase:
    selection = selection_of(request)
    form = ExportForm(request.POST if "format" in request.POST else None)
    context = {}
    if form.is_valid():
        export = _export(request, selection.programs, form)
        response = _download(export, "programs", form)
        if not export.rejections or "anyway" in request.POST:
            return response
        context["rejections"] = [r.message.render(gettext) for r in export.rejections[:100]]
    title = gettext("Export the selected records")
    return page(request, "exchange/export.html", title, form=form, selection=selection, **context)


def download_record(request: HttpRequest, pk: int) -> HttpResponseBase | HttpResponse:
    program = program_for(request, pk)
    defaults = {"format": "iso2709", "encoding": "utf-8", "profile": "full"}
    form = ExportForm({**defaults, **request.GET.dict()})
    if form.is_valid():
        export = _export(request, Program.objects.filter(pk=pk), form)
        response = _download(export, re.sub(r"[^\w.-]", "_", program.number), form)
        if not export.rejections:
            return response
        messages.error(request, export.rejections[0].message.render(gettext))
    return redirect("admin:programs_program_marc", pk)


def _export(request: HttpRequest, programs: QuerySet[Program], form: ExportForm) -> Export:
    asked, hidden = form.cleaned_data, hidden_subfields(request.user)
    return Export(programs, asked["format"], asked["encoding"], asked["profile"], hidden)


def _download(export: Export, name: str, form: ExportForm) -> FileResponse:
    """Written out first, so that a rejected record is reported rather than silently missing."""
    file = tempfile.TemporaryFile(dir=settings.FILE_UPLOAD_TEMP_DIR)  # noqa: SIM115
    file.writelines(export)
    file.seek(0)
    suffix, content_type = _FILES[form.cleaned_data["format"]]
    return FileResponse(
        file,
        as_attachment=True,
        filename=f"{name}.{suffix}",
        content_type=f"{content_type}; charset={form.cleaned_data['encoding']}",
    )
