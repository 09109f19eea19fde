"""The list of imports, and each import's page, where it is confirmed or undone."""

from functools import partial
from typing import Any
from urllib.parse import quote

from django.contrib import admin, messages
from django.core.paginator import Page, Paginator
from django.db import transaction
from django.db.models import Max, Min, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.translation import gettext

from archive.exchange.admin.exports import download_record, export_selection
from archive.exchange.admin.import_options import ImportOptionsForm
from archive.exchange.admin.originals import download_original
from archive.exchange.admin.own_sheet import download_rejected, own_sheet
from archive.exchange.admin.uploads import download_blank_sheet, options_form, upload_view
from archive.exchange.imports.background import discard_preview, lock_idle_batch, queue_stage
from archive.exchange.imports.foreseeing import foresee_undo
from archive.exchange.imports.schedules.left_over import cancel_unlogged, offered_items
from archive.exchange.imports.undoing import items_of
from archive.exchange.models import COUNTS, ImportBatch, PreviewMatch, UndoOutcome
from archive.exchange.models.import_items import PlanOutcome
from archive.exchange.oai.harvesting import HARVEST, last_harvest
from archive.jobs.models import Job
from archive.jobs.queueing import latest_job
from archive.notation.messages import ArchiveError
from archive.programs.access import hidden_subfields
from archive.programs.history.comparing import Difference, compare
from archive.programs.history.foreseeing import MOST_FORESEEN_AT_ONCE, ForeseenUndo
from archive.web.admin_lists import ListOnlyAdmin
from archive.web.pages import render_page, show_refusal, whole_number
from archive.web.permissions import may, require, user_of

_RECORDS_PER_PAGE = 25
_PROBLEMS_PER_PAGE = 50
_FIRST_RECORDS_SHOWN = 20


@admin.register(ImportBatch)
class ImportBatchAdmin(ListOnlyAdmin):
    """The list of imports, and the routes for importing and exporting."""

    list_display = ["name", "kind", "created_at", "author", "partner", "stage", *COUNTS]
    list_filter = ["kind", "stage"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[ImportBatch]:
        """Show only schedules to a person who may not import programs."""
        batches = super().get_queryset(request)
        if may(request, "programs.import_program"):
            return batches
        return batches.filter(kind=ImportBatch.Kind.SCHEDULE)

    def has_add_permission(self, request: HttpRequest) -> bool:
        return may(request, "programs.import_program")

    def get_urls(self) -> list[URLPattern]:
        return self.routes(
            ("", self.changelist_view, "changelist"),
            ("add/", upload_view, "add"),
            ("schedule/", partial(upload_view, kind=ImportBatch.Kind.SCHEDULE), "schedule"),
            ("sheet/", partial(upload_view, kind=ImportBatch.Kind.SHEET), "sheet"),
            ("<int:pk>/change/", batch_view, "change"),
            ("<int:pk>/rejected/", download_rejected, "rejected"),
            ("blank/<slug:name>/", download_blank_sheet, "blank"),
            ("record/<int:pk>/", download_record, "download"),
            ("record/<int:pk>/original/", download_original, "original"),
            ("export/", export_selection, "export"),
        )


def batch_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Show how an import stands, or act on the button that was pressed on its page."""
    batch = get_object_or_404(ImportBatch, pk=pk)
    require(request, batch.permission)
    if request.method == "POST":
        return _act_on_button(request, batch)

    job = latest_job(batch.job_kind, pk) or _harvest_job(batch)
    # The batch is read after the job: if that has ended by now, the counts are complete.
    batch.refresh_from_db()
    records = Paginator(_listed_records(batch), _RECORDS_PER_PAGE)
    records_page = records.get_page(request.GET.get("records"))
    problems = Paginator(batch.problems.order_by("level", "pk"), _PROBLEMS_PER_PAGE)
    return render_page(
        request,
        "exchange/batch.html",
        batch.name,
        batch=batch,
        job=job,
        form=options_form(batch, request),
        page=problems.get_page(request.GET.get("page")),
        foreseen=_foreseen_undo(request, batch, job),
        unlogged=offered_items(batch) if batch.stage != ImportBatch.Stage.UNDO else (),
        period=_period_query(batch),
        sheet=own_sheet(request, batch),
        records=records_page,
        compared_matches=_compare_with_catalog(request, records_page),
        reverted=items_of(batch).filter(undone=UndoOutcome.REVERTED).count(),
        first_items=batch.items.select_related("program").order_by("pk")[:_FIRST_RECORDS_SHOWN],
    )


def _period_query(batch: ImportBatch) -> str:
    """Return the days of a schedule as the parameters of a report, such as ``&from=…&to=…``."""
    period = batch.schedule_items.aggregate(first=Min("when"), last=Max("when"))
    day = slice(len("YYYY-MM-DD"))
    return f"&from={period['first'][day]}&to={period['last'][day]}" if period["first"] else ""


def _foreseen_undo(
    request: HttpRequest, batch: ImportBatch, job: Job | None
) -> ForeseenUndo | None:
    can_be_undone = batch.stage == ImportBatch.Stage.IMPORT and not (job and job.is_pending)
    is_quick = batch.created + batch.updated <= MOST_FORESEEN_AT_ONCE
    return foresee_undo(batch) if can_be_undone and (is_quick or "foresee" in request.GET) else None


def _harvest_job(batch: ImportBatch) -> Job | None:
    """Return the partner's harvesting job, if this batch is the one that it fills."""
    if batch.partner and batch == last_harvest(batch.partner):
        return latest_job(HARVEST, batch.partner.pk)
    return None


def _listed_records(batch: ImportBatch) -> QuerySet[Any]:
    """Return what an undo has kept, a schedule's rows, or the records that differ in a preview."""
    listed: QuerySet[Any]
    if batch.stage == ImportBatch.Stage.UNDO:
        listed = items_of(batch).filter(undone=UndoOutcome.KEPT)
    elif batch.kind == ImportBatch.Kind.SCHEDULE:
        rows = batch.schedule_items.exclude(outcome=PlanOutcome.UNLOGGED)
        return rows.select_related("program").order_by("position", "pk")
    else:
        listed = batch.matches.all()
    return listed.select_related("program").order_by("pk")


def _compare_with_catalog(
    request: HttpRequest, records: "Page[Any]"
) -> list[tuple[PreviewMatch, list[Difference]]]:
    hidden = hidden_subfields(request.user)
    matches = [record for record in records if isinstance(record, PreviewMatch)]
    return [(match, compare(match.program.marc, match.marc, hidden)) for match in matches]


def _act_on_button(request: HttpRequest, batch: ImportBatch) -> HttpResponse:
    """The button posts the ``stage`` to go to. Changing an option posts none, and previews."""
    stage = request.POST.get("stage")
    form = options_form(batch, request)
    try:
        if stage == "discard":
            discard_preview(batch.pk)
            return redirect("admin:exchange_importbatch_changelist")
        if stage == "cancel":
            _cancel_ticked_plans(request, batch)
        elif stage == ImportBatch.Stage.UNDO:
            queue_stage(batch.pk, ImportBatch.Stage.UNDO, user_of(request))
        elif stage == ImportBatch.Stage.IMPORT:
            _confirm_import(request, batch, form)
        else:
            _preview_again(request, batch, form)
    except ArchiveError as error:
        show_refusal(request, error)
    if row := request.POST.get("include") or request.POST.get("exclude"):
        # The person comes back to the row that they clicked.
        return redirect(f"{request.get_full_path()}#row-{quote(row, safe='')}")
    return redirect(request.path)


@transaction.atomic
def _cancel_ticked_plans(request: HttpRequest, batch: ImportBatch) -> None:
    if lock_idle_batch(batch.pk).stage == ImportBatch.Stage.IMPORT:
        ids = [whole_number(text) for text in request.POST.getlist("ids")]
        count = cancel_unlogged(batch, ids, user_of(request))
        messages.success(request, gettext("Cancelled: %(count)s.") % {"count": count})


def _confirm_import(request: HttpRequest, batch: ImportBatch, form: ImportOptionsForm) -> None:
    """Import only with the options that the person has seen a preview of."""
    if _differs_from_preview(form, batch):
        messages.warning(
            request, gettext("The options were changed. Look at the new preview first.")
        )
        _preview_again(request, batch, form)
    else:
        queue_stage(batch.pk, ImportBatch.Stage.IMPORT, user_of(request))


def _preview_again(request: HttpRequest, batch: ImportBatch, form: ImportOptionsForm) -> None:
    if form.is_valid():
        queue_stage(batch.pk, ImportBatch.Stage.PREVIEW, user_of(request), form.chosen())
        return
    errors: list[str] = []
    for errors_of_field in form.errors.values():
        errors.extend(str(error) for error in errors_of_field)
    messages.error(request, " ".join(errors))


def _differs_from_preview(form: ImportOptionsForm, batch: ImportBatch) -> bool:
    were_options_posted = any(name in form.data for name in form.fields)
    if not were_options_posted:
        return False
    if not form.is_valid():
        return True
    return any(getattr(batch, attribute) != value for attribute, value in form.chosen().items())
