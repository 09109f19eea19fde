"""The page on which a file to import is uploaded, or its cells are pasted."""

from collections.abc import Iterable
from typing import Any

from django import forms
from django.conf import settings
from django.core.files.uploadedfile import UploadedFile
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.http import content_disposition_header
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.exchange.admin.import_options import ImportOptionsForm, RecordOptionsForm
from archive.exchange.admin.table_options import ScheduleOptionsForm, SheetOptionsForm
from archive.exchange.imports.background import queue_preview
from archive.exchange.imports.bundles import bundle_name, bundled
from archive.exchange.imports.tables.blank_sheets import BLANK_SHEETS
from archive.exchange.models import ImportBatch
from archive.jobs.kinds import KINDS
from archive.marc.received import clean_text
from archive.tables.writing import XLSX
from archive.web.pages import render_page
from archive.web.permissions import require, user_of

_TABLE_FORMS: dict[str, type[ImportOptionsForm]] = {
    ImportBatch.Kind.SCHEDULE: ScheduleOptionsForm,
    ImportBatch.Kind.SHEET: SheetOptionsForm,
}


class FileForm(forms.Form):
    """Takes a file."""

    file = forms.FileField(label=_("file"))

    def content(self) -> tuple[str, Iterable[bytes]]:
        """Return the name and the bytes of what was sent. The form must be valid."""
        upload = self.cleaned_data["file"]
        return clean_text(upload.name), upload.chunks()


class _SeveralFilesInput(forms.FileInput):
    allow_multiple_selected = True


class _SeveralFilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[UploadedFile]:
        # One empty file among many is for the import to report, and must not cost the others.
        self.allow_empty_file = len(data) > 1
        clean_one = super().clean
        return [clean_one(upload, initial) for upload in data or [None]]


class RecordFilesForm(FileForm):
    """Takes one file or several."""

    file = _SeveralFilesField(
        label=_("files, or a zip"),
        widget=_SeveralFilesInput(
            {
                "data-most-files": settings.DATA_UPLOAD_MAX_NUMBER_FILES,
                "data-too-many": _("These are too many files. Put them into one zip."),
            }
        ),
    )

    def content(self) -> tuple[str, Iterable[bytes]]:
        """Return the name and the bytes of what was sent, as one bundle if it is several files."""
        uploads = self.cleaned_data["file"]
        name = bundle_name([upload.name for upload in uploads])
        return name, uploads[0].chunks() if len(uploads) == 1 else bundled(uploads)


class FileOrCellsForm(FileForm):
    """Takes a file, or else cells that were copied from a spreadsheet, a document or a page."""

    file = forms.FileField(label=_("file"), required=False)
    # A leading tab is an empty first cell.
    pasted = forms.CharField(
        label=_("or paste cells, with their header"),
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 5, "wrap": "off", "data-pastes-table": "pasted_html"}),
    )
    # The clipboard's own table, which also says what is merged or struck out.
    pasted_html = forms.CharField(required=False, widget=forms.HiddenInput)

    def clean(self) -> None:
        has_file = bool(self.cleaned_data.get("file"))
        has_cells = bool(self.cleaned_data.get("pasted", "").strip())
        if has_file == has_cells and not self.errors:
            raise forms.ValidationError(gettext("Either choose a file or paste cells."))

    def content(self) -> tuple[str, Iterable[bytes]]:
        """Return the name and the bytes of what was sent. The form must be valid."""
        if self.cleaned_data["file"]:
            return super().content()
        text = self.cleaned_data["pasted_html"] or self.cleaned_data["pasted"]
        return gettext("Pasted cells"), [text.encode("utf-8-sig")]


def options_form(batch: ImportBatch, request: HttpRequest) -> ImportOptionsForm:
    """Return the form for the batch's kind: as posted, or else showing the batch's options."""
    form_class = _TABLE_FORMS.get(batch.kind, RecordOptionsForm)
    if request.method == "POST":
        return form_class(batch, request.POST)
    initial = {**vars(batch), **batch.options, "partner": batch.partner or batch.proposed_partner}
    return form_class(batch, initial=initial)


def upload_view(request: HttpRequest, kind: str = ImportBatch.Kind.RECORDS) -> HttpResponse:
    """Ask for a file of this kind. Once one is posted, queue its preview and go to its page."""
    blank_batch = ImportBatch(kind=kind)
    require(request, blank_batch.permission)
    form = options_form(blank_batch, request)
    source_class = FileOrCellsForm if kind in _TABLE_FORMS else RecordFilesForm
    source = source_class(request.POST, request.FILES) if form.is_bound else source_class()
    if not (source.is_valid() and form.is_valid()):
        return render_page(
            request,
            "exchange/upload.html",
            gettext(KINDS[blank_batch.job_kind].label),
            form=form,
            source=source,
            kind=kind,
            blank_sheets={name: each for name, each in BLANK_SHEETS.items() if each.kind == kind},
        )

    name, chunks = source.content()
    batch = ImportBatch(kind=kind, name=name, author=user_of(request), **form.chosen())
    queue_preview(batch, chunks)
    return redirect("admin:exchange_importbatch_change", batch.pk)


def download_blank_sheet(request: HttpRequest, name: str) -> HttpResponse:
    """Send an empty workbook to fill in, with its headings in the reader's language."""
    if name not in BLANK_SHEETS:
        raise Http404
    blank = BLANK_SHEETS[name]
    require(request, ImportBatch(kind=blank.kind).permission)
    return workbook_response(blank.workbook(), gettext(blank.label))


def workbook_response(content: bytes, stem: str) -> HttpResponse:
    """Return a workbook as a download named ``stem``.xlsx."""
    disposition = content_disposition_header(as_attachment=True, filename=f"{stem}.xlsx")
    return HttpResponse(content, XLSX, headers={"Content-Disposition": disposition})
