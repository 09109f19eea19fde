"""Scanning a folder under a media root, and the list of files that are missing or changed."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.translation import gettext

from archive.jobs.queueing import ensure_job, latest_job
from archive.media.files.fixity import FIXITY, faulty_files
from archive.media.files.folder_matching import scan_folder
from archive.media.files.roots import typed_path
from archive.media.models import Document, MediaFile
from archive.notation.messages import ArchiveError
from archive.programs.models import ProgramSet
from archive.web.pages import render_page, show_refusal
from archive.web.permissions import require

# In each list of files.
_MOST_SHOWN = 1000
# A job names the object that it works on, but the check of all files has none.
_NO_OBJECT = 0


def set_folder_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Do as ``scan_view`` does, by the episode numbers of a set."""
    return scan_view(request, get_object_or_404(ProgramSet, pk=pk))


def scan_view(request: HttpRequest, program_set: ProgramSet | None = None) -> HttpResponse:
    """Show which program each file in ``folder`` belongs to. A POST registers those that match."""
    require(request, "media.add_mediafile")
    folder = request.GET.get("folder", "")
    is_confirmed = request.method == "POST"
    scan = None
    if folder:
        try:
            scan = scan_folder(typed_path(folder), register=is_confirmed, program_set=program_set)
        except ArchiveError as error:
            show_refusal(request, error)

    if scan and is_confirmed:
        text = gettext("Files registered: %(count)s.")
        messages.success(request, text % {"count": len(scan.matched)})
        if program_set and not scan.unmatched:
            return redirect("admin:programs_programset_change", program_set.pk)
        return redirect(request.get_full_path())

    matched = []
    unmatched = []
    if scan:
        matched = scan.matched[:_MOST_SHOWN]
        for finding in scan.unmatched[:_MOST_SHOWN]:
            if finding.reason:
                unmatched.append((finding.address, finding.reason.render(gettext)))
    return render_page(
        request,
        "media/scan.html",
        gettext("Scan a folder"),
        view="scan",
        set=program_set,
        roots=list(settings.ARCHIVE_MEDIA_ROOTS),
        folder=folder,
        scan=scan,
        matched=matched,
        unmatched=unmatched,
    )


def fixity_view(request: HttpRequest) -> HttpResponse:
    """List the media files and documents that are missing or changed. A POST queues a check."""
    require(request, "media.view_mediafile")
    if request.method == "POST":
        require(request, "media.add_mediafile")
        ensure_job(FIXITY, _NO_OBJECT, "")
        return redirect(request.path)
    job = latest_job(FIXITY, _NO_OBJECT)
    files: list[MediaFile | Document] = []
    for files_of_one_kind in faulty_files():
        files += files_of_one_kind.select_related("program")[:_MOST_SHOWN]
    return render_page(
        request, "media/fixity.html", gettext("Check files"), view="fixity", job=job, files=files
    )
