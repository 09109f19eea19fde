"""The page that asks for machine text for a selection of programs, or for everything new."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext

from archive.jobs.models import Job
from archive.media.models import MediaFile
from archive.media.recognition.asking import RECOGNISERS, Recogniser
from archive.notation.messages import ArchiveError
from archive.programs.admin.search import selection_of
from archive.web.pages import render_page, show_refusal
from archive.web.permissions import require


def recognition_view(request: HttpRequest) -> HttpResponse:
    """Show how many files have machine text, and queue it for the rest.

    The search page posts a selection here. ``start`` and ``cancel`` name a kind of job.
    """
    require(request, "media.add_mediafile")
    selection = selection_of(request)
    files = MediaFile.objects.all()
    if selection.carried:
        files = files.filter(program__in=selection.programs.order_by().values("pk"))
    if "start" in request.POST or "cancel" in request.POST:
        try:
            _act(request, files)
        except ArchiveError as error:
            show_refusal(request, error)
        return redirect(request.path)
    return render_page(
        request,
        "media/recognition.html",
        gettext("Recognise text"),
        view="recognition",
        selection=selection,
        states=[_state_of(recogniser, files) for recogniser in RECOGNISERS.values()],
    )


def _act(request: HttpRequest, files: QuerySet[MediaFile]) -> None:
    if recogniser := RECOGNISERS.get(request.POST.get("start", "")):
        count = recogniser.request_many(files, again="again" in request.POST)
        messages.success(request, gettext("Files queued: %(count)s.") % {"count": count})
    elif recogniser := RECOGNISERS.get(request.POST.get("cancel", "")):
        count = recogniser.cancel_all()
        messages.success(request, gettext("Jobs cancelled: %(count)s.") % {"count": count})


def _state_of(recogniser: Recogniser, files: QuerySet[MediaFile]) -> dict[str, Any]:
    extra = recogniser.extra
    pending = recogniser.pending_jobs()
    new = recogniser.new(files)
    failed = Job.objects.filter(
        kind=recogniser.kind.name, status=Job.Status.FAILED, object_id__in=new.values("pk")
    )
    return {
        "name": recogniser.kind.name,
        "label": gettext(recogniser.kind.label),
        "advice": "" if extra.is_installed() else extra.advice.render(gettext),
        "done": recogniser.done(files).count(),
        "new": new.count(),
        "waiting": pending.filter(object_id__in=files.values("pk")).count(),
        "running": pending.filter(status=Job.Status.RUNNING),
        "failure": failed.order_by("pk").last(),
    }
