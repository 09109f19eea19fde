"""The list of media files, and the routes to the pages about them."""

from collections.abc import Callable
from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _

from archive.media.admin import downloads, player, recognition, storerooms, transcript
from archive.media.admin.program_files import program_media
from archive.media.admin.same_shot import same_shot_view
from archive.media.files.probing import warnings_of
from archive.media.models import FAULTY, MediaFile
from archive.programs.admin.display import clock
from archive.web.admin_lists import ListOnlyAdmin


class FaultFilter(admin.SimpleListFilter):
    """Narrows the list to the files that need a look."""

    title = _("status")
    parameter_name = "faulty"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return [("yes", _("Media that is damaged or disagrees with its record"))]

    def queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return queryset.filter(FAULTY) if self.value() else queryset


@admin.register(MediaFile)
class MediaFileAdmin(ListOnlyAdmin):
    """The list of all media files, and the routes to the pages and downloads about them."""

    list_display = ["link", "program", "status", "length", "warnings", "added_at"]
    list_display_links = None
    list_filter = [FaultFilter]
    list_select_related = ["program"]
    list_per_page = 50
    search_fields = ["name", "program__number", "program__title"]

    @admin.display(description=_("file name"), ordering="name")
    def link(self, media: MediaFile) -> str:
        """Return the file's name, as a link to its program's Media tab."""
        url = reverse("admin:media_mediafile_program", args=[media.program_id])
        return format_html('<a href="{}">{}</a>', url, media.name)

    @admin.display(description=_("length"), ordering="duration_seconds")
    def length(self, media: MediaFile) -> str:
        """Return the measured length, or nothing if there is none yet."""
        return clock(media.duration_seconds)

    @admin.display(description=_("Warning"))
    def warnings(self, media: MediaFile) -> str:
        """Return all that is wrong with the file, in one line."""
        return " ".join(warnings_of(media))

    def get_urls(self) -> list[URLPattern]:
        return [
            self._cacheable_route("<int:pk>/proxy.mp4", downloads.proxy, "proxy"),
            self._cacheable_route("<int:pk>/tracks/<int:number>.m4a", downloads.track, "track"),
            self._cacheable_route("<int:pk>/poster/", downloads.poster, "poster"),
            self._cacheable_route("<int:pk>/frames/<int:frame>.jpg", downloads.frame, "keyframe"),
            *self.routes(
                ("", self.changelist_view, "changelist"),
                ("program/<int:pk>/", program_media, "program"),
                ("program/<int:pk>/player/", player.player_view, "player"),
                ("<int:pk>/shots/", player.shots_view, "shots"),
                ("<int:pk>/same-shot/", same_shot_view, "same_shot"),
                ("<int:pk>/original/", downloads.original, "original"),
                ("captions/<int:pk>/", downloads.captions, "captions"),
                ("captions/<int:pk>/lines/", transcript.lines_view, "lines"),
                ("<int:pk>/recognise/", transcript.recognise_view, "recognise"),
                ("recognition/", recognition.recognition_view, "recognition"),
                ("clips/<int:pk>/", downloads.clip, "clip"),
                ("documents/<int:pk>/", downloads.document, "document"),
                ("scan/", storerooms.scan_view, "scan"),
                ("fixity/", storerooms.fixity_view, "fixity"),
            ),
        ]

    def _cacheable_route(self, route: str, view: Callable[..., Any], name: str) -> URLPattern:
        """Let a view set its own caching, so that a browser keeps keyframes and what it played."""
        guarded = self.admin_site.admin_view(view, cacheable=True)
        return path(route, guarded, name=f"media_mediafile_{name}")
