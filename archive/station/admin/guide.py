"""The pages of the manual, served from the installed files."""

from django.http import Http404, HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import redirect
from django.views.decorators.http import require_safe

from archive.media.admin.byte_ranges import send_file
from archive.station.guide.files import manual_files, translation_of
from archive.station.guide.rendering import rendered
from archive.station.guide.topics import CONTENTS
from archive.web.pages import render_page


def contents_view(request: HttpRequest) -> HttpResponse:
    """Lead to the list of all pages, in the reader's language."""
    return redirect(CONTENTS.url())


@require_safe
def page_view(request: HttpRequest, name: str) -> HttpResponseBase:
    """Show a page of the manual, or send one of its pictures."""
    path = manual_files().get(name)
    if path is None:
        raise Http404
    if path.suffix == ".png":
        return send_file(request, path, "image/png")
    page = rendered(path.read_text(encoding="utf-8"))
    return render_page(
        request,
        "station/guide.html",
        page.title,
        page=page,
        is_chinese=name.endswith(".zh.md"),
        translation=translation_of(name),
    )
