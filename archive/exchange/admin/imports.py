"""Uploading a file of records, and how each import went."""

from typing import Any

from django import forms
from django.contrib import admin
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, path
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.exchange.admin.exports import download_record
from archive.exchange.models import COUNTS, ImportBatch
from archive.exchange.uploads import IMPORT, queue_import
from archive.jobs.admin import ListOnlyAdmin
from archive.jobs.models import Job
from archive.marc.charsets import INPUT_ENCODINGS
from archive.marc.received import clean_text
from archive.programs.admin.pages import page, require, user_of


class UploadForm(forms.ModelForm):
    file = forms.FileField(label=_("file"))
    encoding = forms.ChoiceField(
        label=_("encoding"),
        required=False,
        choices=[("", _("Tell from the content")), *[(e, e.upper()) for e in INPUT_ENCODINGS]],
    )

    class Meta:
        model = ImportBatch
        fields = ["file", "encoding", "profile", "on_match"]


@admin.register(ImportBatch)
class ImportBatchAdmin(ListOnlyAdmin):
    list_display = ["name", "created_at", "author", *COUNTS]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return request.user.has_perm("programs.import_program")

    def get_urls(self) -> list[URLPattern]:
        routes: list[tuple[str, Any, str]] = [
            ("", self.changelist_view, "importbatch_changelist"),
            ("add/", upload_view, "importbatch_add"),
            ("<int:pk>/change/", batch_view, "importbatch_change"),
            ("record/<int:pk>/", download_record, "download"),
        ]
        guard = self.admin_site.admin_view
        return [path(route, guard(view), name=f"exchange_{name}") for route, view, name in routes]


def upload_view(request: HttpRequest) -> HttpResponse:
    require(request, "programs.import_program")
    form = UploadForm(request.POST, request.FILES) if request.method == "POST" else UploadForm()
    if form.is_valid():
        upload, batch = form.cleaned_data["file"], form.save(commit=False)
        batch.name, batch.author = clean_text(upload.name), user_of(request)
        queue_import(batch, upload.chunks())
        return redirect("admin:exchange_importbatch_change", batch.pk)
    return page(request, "exchange/upload.html", gettext("Import records"), form=form)


def batch_view(request: HttpRequest, pk: int) -> HttpResponse:
    require(request, "exchange.view_importbatch")
    job = Job.objects.filter(kind=IMPORT, object_id=pk).last()
    batch = get_object_or_404(ImportBatch, pk=pk)
    problems = Paginator(batch.problems.order_by("level", "pk"), 100)
    items = batch.items.select_related("program").order_by("pk")
    return page(
        request,
        "exchange/batch.html",
        batch.name,
        batch=batch,
        job=job,
        page=problems.get_page(request.GET.get("page")),
        items=items[:20],
    )
