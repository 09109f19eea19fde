"""Uploading a file of records, and how each import went."""

from django import forms
from django.contrib import admin
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.exchange.admin.exports import download_record, export_selection
from archive.exchange.models import COUNTS, ImportBatch, PreviewMatch
from archive.exchange.uploads import IMPORT, discard_preview, queue_preview, queue_stage
from archive.jobs.admin import ListOnlyAdmin
from archive.jobs.queueing import latest_job
from archive.marc.charsets import INPUT_ENCODINGS
from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError
from archive.programs.access import hidden_subfields
from archive.programs.admin.pages import page, report, require, user_of
from archive.programs.history import compare


class OptionsForm(forms.ModelForm):
    encoding = forms.ChoiceField(
        label=_("encoding"),
        required=False,
        choices=[("", _("Tell from the content")), *[(e, e.upper()) for e in INPUT_ENCODINGS]],
    )

    class Meta:
        model = ImportBatch
        fields = ["encoding", "profile", "on_match"]


class UploadForm(OptionsForm):
    file = forms.FileField(label=_("file"))
    field_order = ["file"]


@admin.register(ImportBatch)
class ImportBatchAdmin(ListOnlyAdmin):
    list_display = ["name", "created_at", "author", "stage", *COUNTS]
    list_filter = ["stage"]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("programs.import_program")

    def get_urls(self) -> list[URLPattern]:
        return self.routes(
            ("", self.changelist_view, "changelist"),
            ("add/", upload_view, "add"),
            ("<int:pk>/change/", batch_view, "change"),
            ("record/<int:pk>/", download_record, "download"),
            ("export/", export_selection, "export"),
        )


def upload_view(request: HttpRequest) -> HttpResponse:
    require(request, "programs.import_program")
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        upload, batch = form.cleaned_data["file"], form.save(commit=False)
        batch.name, batch.author = clean_text(upload.name), user_of(request)
        queue_preview(batch, upload.chunks())
        return redirect("admin:exchange_importbatch_change", batch.pk)
    return page(request, "exchange/upload.html", gettext("Import records"), form=form)


def batch_view(request: HttpRequest, pk: int) -> HttpResponse:
    require(request, "exchange.view_importbatch")
    # The job first: if it has ended by now, the batch read next is complete.
    job = latest_job(IMPORT, pk)
    batch = get_object_or_404(ImportBatch, pk=pk)
    if request.method == "POST":
        return _advance(request, batch)
    hidden = hidden_subfields(request.user)
    matches = batch.matches.select_related("program").order_by("pk")
    kept = batch.items.filter(undone="kept").select_related("program").order_by("pk")
    listed = Paginator(kept if batch.stage == ImportBatch.Stage.UNDO else matches, 20)
    shown = listed.get_page(request.GET.get("records"))
    problems = Paginator(batch.problems.order_by("level", "pk"), 50)
    return page(
        request,
        "exchange/batch.html",
        batch.name,
        batch=batch,
        job=job,
        form=OptionsForm(instance=batch),
        page=problems.get_page(request.GET.get("page")),
        records=shown,
        differences=[
            (m, compare(m.program.marc, m.marc, hidden))
            for m in shown
            if isinstance(m, PreviewMatch)
        ],
        reverted=batch.items.filter(undone="reverted").count(),
        items=batch.items.select_related("program").order_by("pk")[:20],
    )


def _advance(request: HttpRequest, batch: ImportBatch) -> HttpResponse:
    require(request, "programs.import_program")
    stage, form = request.POST.get("stage"), OptionsForm(request.POST)
    try:
        if stage == "discard":
            discard_preview(batch.pk)
            return redirect("admin:exchange_importbatch_changelist")
        if stage == ImportBatch.Stage.PREVIEW and form.is_valid():
            queue_stage(batch.pk, stage, user_of(request), form.cleaned_data)
        elif stage in (ImportBatch.Stage.IMPORT, ImportBatch.Stage.UNDO):
            queue_stage(batch.pk, str(stage), user_of(request))
    except ArchiveError as error:
        report(request, error)
    return redirect(request.path)
