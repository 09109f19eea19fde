"""The list of media files, and a program's own."""

from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.jobs.admin import ListOnlyAdmin
from archive.jobs.queueing import latest_job
from archive.media.attaching import attach_media, detach_media
from archive.media.models import FAULTY, MediaFile
from archive.media.probing import PROBE, warnings_of
from archive.notation.messages import ArchiveError
from archive.programs.admin.display import clock
from archive.programs.admin.overview import PANELS
from archive.programs.admin.pages import (
    TABS,
    Tab,
    program_for,
    program_page,
    report,
    require,
    whole_number,
)
from archive.programs.models import Program

TABS.append(Tab(40, "media", _("Media"), "media_mediafile_program"))


def _panel(request: HttpRequest, program: Program) -> list[tuple[MediaFile, list[str]]]:
    return [(media, warnings_of(media)) for media in program.media_files.order_by("pk")[:10]]


PANELS.append(("media/panel.html", _panel))


class FaultFilter(admin.SimpleListFilter):
    title, parameter_name = _("status"), "faulty"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("yes", _("Media that is damaged or disagrees with its record"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(FAULTY) if self.value() else queryset


@admin.register(MediaFile)
class MediaFileAdmin(ListOnlyAdmin):
    list_display = ["link", "program", "status", "length", "warnings", "added_at"]
    list_display_links = None
    list_filter = [FaultFilter]
    list_select_related = ["program"]
    list_per_page = 50
    search_fields = ["name", "program__number", "program__title"]

    @admin.display(description=_("file name"), ordering="name")
    def link(self, media: MediaFile) -> str:
        url = reverse("admin:media_mediafile_program", args=[media.program_id])
        return format_html('<a href="{}">{}</a>', url, media.name)

    @admin.display(description=_("length"), ordering="duration_seconds")
    def length(self, media: MediaFile) -> str:
        return clock(media.duration_seconds)

    @admin.display(description=_("Warning"))
    def warnings(self, media: MediaFile) -> str:
        return " ".join(warnings_of(media))

    def get_urls(self) -> list[URLPattern]:
        return self.routes(
            ("", self.changelist_view, "changelist"),
            ("program/<int:pk>/", program_media, "program"),
        )


def program_media(request: HttpRequest, pk: int) -> HttpResponse:
    program = program_for(request, pk)
    require(request, "media.view_mediafile")
    if request.method == "POST":
        if "remove" in request.POST:
            require(request, "media.delete_mediafile")
            detach_media(
                get_object_or_404(
                    program.media_files, pk=whole_number(request.POST.get("remove", ""))
                )
            )
            messages.success(request, gettext("Removed."))
        else:
            _attach(request, program)
        return redirect(request.path)
    files = [
        (m, latest_job(PROBE, m.pk), warnings_of(m)) for m in program.media_files.order_by("pk")
    ]
    pending = any(job and job.is_pending for _media, job, _warnings in files)
    return program_page(request, program, "media", "media/program.html", files=files, live=pending)


def _attach(request: HttpRequest, program: Program) -> None:
    require(request, "media.add_mediafile")
    uploads = request.FILES.getlist("file")
    if not uploads:
        messages.error(request, gettext("Choose a file first."))
    for upload in uploads:
        try:
            attach_media(program, upload.name or "", upload.chunks())
        except ArchiveError as error:
            report(request, error)
        except OSError as error:
            messages.error(
                request, gettext("A file could not be used: %(cause)s") % {"cause": error}
            )
