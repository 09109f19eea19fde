"""The page of backups, and what the home page says of the last one."""

import shutil
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.translation import gettext
from django.views.decorators.http import require_safe

from archive.jobs.models import Job
from archive.media.admin.byte_ranges import send_file
from archive.notation.messages import ArchiveError
from archive.station.administering import ADMINISTER
from archive.station.backups.background import backup_plan, current_backup_job, request_backup
from archive.station.backups.folder import (
    delete_backup,
    find_backup,
    kept_backups,
    last_backup_time,
    usable_folder,
)
from archive.station.backups.room import size_of_uploads
from archive.web.pages import render_page, show_refusal
from archive.web.permissions import require

# By then at least one night has been missed.
_OLD = timedelta(days=2)


class BackupState(NamedTuple):
    """When the last backup was made, whether that is too long ago, and the latest job."""

    made_at: datetime | None
    is_old: bool
    job: Job | None


def backup_state() -> BackupState:
    """Return how the backups stand. A failure is left out once a later backup has been made."""
    # The job is read first, so that one that has ended is seen with its file.
    job = current_backup_job()
    made_at = last_backup_time()
    if job and job.finished_at and made_at and made_at > job.finished_at:
        job = None
    is_old = made_at is not None and timezone.now() - made_at > _OLD
    return BackupState(made_at, is_old, job)


def backups_view(request: HttpRequest) -> HttpResponse:
    """List the backups. A POST with ``start`` queues one, and one with ``delete`` deletes one."""
    require(request, ADMINISTER)
    if request.method == "POST":
        if "start" in request.POST:
            request_backup()
        elif "delete" in request.POST:
            _delete(request, request.POST["delete"])
        return redirect("admin:station_backups")
    return render_page(
        request,
        "station/backups.html",
        gettext("Backups"),
        # The state is read before the list, so that a job that is shown as ended has its file.
        backup=backup_state(),
        kept=kept_backups(),
        plan=backup_plan(),
        size_of_uploads=size_of_uploads(),
        media_folder=settings.MEDIA_ROOT,
        folder=settings.ARCHIVE_BACKUP_DIR,
        **_state_of_disk(),
    )


def _delete(request: HttpRequest, name: str) -> None:
    backup = find_backup(name)
    if backup is None:
        messages.error(request, gettext("There is no such backup."))
        return
    try:
        delete_backup(backup)
    except ArchiveError as error:
        show_refusal(request, error)
    else:
        messages.success(request, gettext("Removed."))


def _state_of_disk() -> dict[str, Any]:
    """Return the free bytes and whether the catalog has the same disk, or else what is wrong."""
    try:
        folder = usable_folder()
        return {
            "free": shutil.disk_usage(folder).free,
            "shares_disk": folder.stat().st_dev == settings.ARCHIVE_DATA_DIR.stat().st_dev,
        }
    except ArchiveError as error:
        return {"folder_fault": error.message.render(gettext)}
    except OSError as error:
        return {"folder_fault": gettext("A file could not be used: %(cause)s") % {"cause": error}}


@require_safe
def download_view(request: HttpRequest, name: str) -> HttpResponseBase:
    """Stream one of the listed backups. A download that breaks off can be resumed."""
    require(request, ADMINISTER)
    backup = find_backup(name)
    if backup is None:
        raise Http404
    try:
        return send_file(request, backup.path, "application/zip", save_as=backup.path.name)
    except OSError as error:
        cause = {"path": backup.path, "cause": error.strerror}
        messages.error(request, gettext("%(path)s cannot be read: %(cause)s") % cause)
        return redirect("admin:station_backups")
