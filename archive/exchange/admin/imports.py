"""Uploading a file of records, and how each import went."""

from functools import partial
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.admin.fields import DateField
from archive.exchange.admin.exports import download_record, export_selection
from archive.exchange.models import COUNTS, ImportBatch, PreviewMatch
from archive.exchange.undoing import items_of
from archive.exchange.uploads import discard_preview, queue_preview, queue_stage
from archive.jobs.admin import ListOnlyAdmin
from archive.jobs.kinds import KINDS
from archive.jobs.queueing import latest_job
from archive.marc.charsets import INPUT_ENCODINGS
from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError
from archive.programs.access import hidden_subfields
from archive.programs.admin.pages import page, report, require, user_of
from archive.programs.history import compare

_ENCODINGS = [("", _("Tell from the content")), *[(e, e.upper()) for e in INPUT_ENCODINGS]]


class RecordOptions(forms.Form):
    encoding = forms.ChoiceField(label=_("encoding"), required=False, choices=_ENCODINGS)
    profile = forms.ChoiceField(label=_("record format"), choices=ImportBatch.Profile)
    on_match = forms.ChoiceField(
        label=_("if a record is already in the catalog"), choices=ImportBatch.OnMatch
    )

    def columns(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in self.base_fields}


class ScheduleOptions(forms.Form):
    encoding = forms.ChoiceField(label=_("encoding"), required=False, choices=_ENCODINGS)
    channel = forms.CharField(
        label=_("channel, if the file names none"), required=False, max_length=90
    )
    date = DateField(label=_("date, if the file names none"), required=False)
    override = forms.CharField(label=_("reason for planning what is not cleared"), required=False)

    def columns(self) -> dict[str, Any]:
        names = ("channel", "date", "override")
        options = {name: clean_text(str(self.cleaned_data[name] or "")) for name in names}
        return {"encoding": self.cleaned_data["encoding"], "options": options}


def _options(batch: ImportBatch, request: HttpRequest) -> RecordOptions | ScheduleOptions:
    form = ScheduleOptions if batch.kind == ImportBatch.Kind.SCHEDULE else RecordOptions
    if request.method == "POST":
        return form(request.POST, request.FILES)
    return form(initial={**vars(batch), **batch.options})


@admin.register(ImportBatch)
class ImportBatchAdmin(ListOnlyAdmin):
    list_display = ["name", "kind", "created_at", "author", "stage", *COUNTS]
    list_filter = ["kind", "stage"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[ImportBatch]:
        batches = super().get_queryset(request)
        may_see_all = request.user.has_perm("programs.import_program")
        return batches if may_see_all else batches.filter(kind=ImportBatch.Kind.SCHEDULE)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("programs.import_program")

    def get_urls(self) -> list[URLPattern]:
        return self.routes(
            ("", self.changelist_view, "changelist"),
            ("add/", upload_view, "add"),
            ("schedule/", partial(upload_view, kind=ImportBatch.Kind.SCHEDULE), "schedule"),
            ("<int:pk>/change/", batch_view, "change"),
            ("record/<int:pk>/", download_record, "download"),
            ("export/", export_selection, "export"),
        )


def upload_view(request: HttpRequest, kind: str = ImportBatch.Kind.RECORDS) -> HttpResponse:
    batch = ImportBatch(kind=kind)
    require(request, batch.permission)
    form = _options(batch, request)
    form.fields = {"file": forms.FileField(label=_("file")), **form.fields}
    if form.is_valid():
        upload = form.cleaned_data["file"]
        name, author = clean_text(upload.name), user_of(request)
        batch = ImportBatch(kind=kind, name=name, author=author, **form.columns())
        queue_preview(batch, upload.chunks())
        return redirect("admin:exchange_importbatch_change", batch.pk)
    title = gettext(KINDS[batch.job_kind].label)
    return page(request, "exchange/upload.html", title, form=form, kind=kind)


def batch_view(request: HttpRequest, pk: int) -> HttpResponse:
    batch = get_object_or_404(ImportBatch, pk=pk)
    require(request, batch.permission)
    if request.method == "POST":
        return _advance(request, batch)
    job = latest_job(batch.job_kind, pk)
    # After the job: if that has ended by now, the counts are complete.
    batch.refresh_from_db()
    items = items_of(batch).select_related("program").order_by("pk")
    listed: QuerySet[Any] = batch.matches.select_related("program").order_by("pk")
    if batch.stage == ImportBatch.Stage.UNDO:
        listed = items.filter(undone="kept")
    elif batch.kind == ImportBatch.Kind.SCHEDULE:
        listed = items
    shown, hidden = (
        Paginator(listed, 25).get_page(request.GET.get("records")),
        hidden_subfields(request.user),
    )
    problems = Paginator(batch.problems.order_by("level", "pk"), 50)
    return page(
        request,
        "exchange/batch.html",
        batch.name,
        batch=batch,
        job=job,
        form=_options(batch, request),
        page=problems.get_page(request.GET.get("page")),
        records=shown,
        differences=[
            (m, compare(m.program.marc, m.marc, hidden))
            for m in shown
            if isinstance(m, PreviewMatch)
        ],
        reverted=items.filter(undone="reverted").count(),
        items=batch.items.select_related("program").order_by("pk")[:20],
    )


def _is_changed(batch: ImportBatch, form: RecordOptions | ScheduleOptions) -> bool:
    if not form.data.keys() & form.fields.keys():
        return False
    return not form.is_valid() or any(getattr(batch, k) != v for k, v in form.columns().items())


def _advance(request: HttpRequest, batch: ImportBatch) -> HttpResponse:
    stage, form = request.POST.get("stage"), _options(batch, request)
    try:
        if stage == "discard":
            discard_preview(batch.pk)
            return redirect("admin:exchange_importbatch_changelist")
        if stage == ImportBatch.Stage.IMPORT and _is_changed(batch, form):
            stage = ImportBatch.Stage.PREVIEW
            messages.warning(
                request, gettext("The options were changed. Look at the new preview first.")
            )
        if stage in (ImportBatch.Stage.IMPORT, ImportBatch.Stage.UNDO):
            queue_stage(batch.pk, str(stage), user_of(request))
        elif form.is_valid():
            queue_stage(batch.pk, ImportBatch.Stage.PREVIEW, user_of(request), form.columns())
        else:
            messages.error(
                request,
                " ".join(text for texts in form.errors.values() for text in map(str, texts)),
            )
    except ArchiveError as error:
        report(request, error)
    return redirect(request.path)
