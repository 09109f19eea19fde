"""The inbox of files that no record matched, and the page of the watch folders."""

from collections.abc import Sequence
from pathlib import PurePosixPath
from typing import NamedTuple

from django.conf import settings
from django.contrib import admin, messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern, reverse
from django.utils.translation import gettext
from django.views.decorators.http import require_POST

from archive.marc.received import clean_text
from archive.media.files.processing import PROCESSINGS
from archive.media.models import Arrival, WatchedFolder
from archive.media.watching.folders import (
    choose_processing,
    stop_watching,
    unreachable_folders,
    watch_folder,
)
from archive.media.watching.inbox import attach_arrival, dismiss, put_back, start_record
from archive.media.watching.matching import match_file
from archive.media.watching.names import Description, describe
from archive.media.watching.polling import latest_look, look_now
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Program
from archive.programs.search.query import Search
from archive.web.admin_lists import ListOnlyAdmin
from archive.web.pages import asked_page, render_page, show_refusal, whole_number
from archive.web.permissions import require, user_of

State = Arrival.State
_KEEP_MEDIA = "media.add_mediafile"
_FILES_PER_PAGE = 25
_MOST_FOUND = 8


@admin.register(Arrival)
class ArrivalAdmin(ListOnlyAdmin):
    """The route to the inbox."""

    def get_urls(self) -> list[URLPattern]:
        return self.routes(("", inbox_view, "changelist"))


@admin.register(WatchedFolder)
class WatchedFolderAdmin(ListOnlyAdmin):
    """The routes to the watch folders, and to the button that looks at them now."""

    def get_urls(self) -> list[URLPattern]:
        return self.routes(
            ("", folders_view, "changelist"), ("look/", require_POST(look_view), "look")
        )


class _Row(NamedTuple):
    """A listed file. One that waits has programs to choose from, and what a draft would say."""

    arrival: Arrival
    offered: Sequence[Program] = ()
    draft: Description | None = None
    # What the person searched for, to find this file's program.
    query: str = ""


def inbox_view(request: HttpRequest) -> HttpResponse:
    """List the watched files in the state that ``?show=`` names. A POST deals with one."""
    require(request, _KEEP_MEDIA)
    if request.method == "POST":
        try:
            return _deal_with_file(request)
        except ArchiveError as error:
            show_refusal(request, error)
        except OSError as error:
            text = gettext("A file could not be used: %(cause)s")
            messages.error(request, text % {"cause": error})
        return redirect(request.get_full_path())

    # Read before the files, so that the page never shows an ended look beside an old list.
    job = latest_look()
    shown = request.GET.get("show", "")
    shown = shown if shown in State.values else State.WAITING
    arrivals = Arrival.objects.filter(state=shown).order_by("-changed_at", "-pk")
    arrivals = arrivals.select_related("media__program").defer(
        "media__program__marc", "media__program__original"
    )
    page = asked_page(request, arrivals, _FILES_PER_PAGE)
    counts = dict(Arrival.objects.values_list("state").annotate(Count("pk")))
    return render_page(
        request,
        "media/inbox.html",
        gettext("Inbox"),
        view="inbox",
        shown=shown,
        states=[(state, label, counts.get(state, 0)) for state, label in State.choices],
        page=page,
        rows=[_row_of(request, arrival) for arrival in page],
        job=job,
        is_watching=WatchedFolder.objects.exists(),
        unreachable=unreachable_folders(),
    )


def _row_of(request: HttpRequest, arrival: Arrival) -> _Row:
    """Suggestions are worked out afresh, so none names a program that was since merged away."""
    if arrival.state != State.WAITING:
        return _Row(arrival)
    draft = describe(PurePosixPath(arrival.path))
    query = clean_text(request.GET.get("q", "")).strip()
    if query and whole_number(request.GET.get("file", "")) == arrival.pk:
        return _Row(arrival, _found(request, query), draft, query)
    match = match_file(arrival.path)
    return _Row(arrival, [match.program] if match.program else match.suggestions, draft)


def _found(request: HttpRequest, query: str) -> list[Program]:
    require(request, "programs.view_program")
    try:
        ids = Search(query).ids(_MOST_FOUND)
    except ArchiveError as error:
        show_refusal(request, error)
        return []
    programs = Program.objects.defer("marc", "original").in_bulk(ids)
    return [programs[pk] for pk in ids]


def _deal_with_file(request: HttpRequest) -> HttpResponse:
    """Do what the pressed button's value says: an action, and to attach, a program's id."""
    arrival = Arrival.objects.filter(pk=whole_number(request.POST.get("file", ""))).first()
    if arrival is None:
        raise ArchiveError(Message("That file is no longer in the inbox."))
    action, _space, program_id = request.POST.get("action", "").partition(" ")
    author = user_of(request)
    if action == "start":
        require(request, "programs.add_program")
        program = start_record(arrival, author=author)
        text = gettext("The title, episode and date were read from %(name)s. Please check them.")
        messages.success(request, text % {"name": arrival.name})
        return redirect("admin:programs_program_short", program.pk)
    if action == "attach":
        program = get_object_or_404(Program, pk=whole_number(program_id))
        attach_arrival(arrival, program, author=author)
        text = gettext("%(name)s now belongs to %(program)s.")
        messages.success(request, text % {"name": arrival.name, "program": program})
    elif action == "dismiss":
        dismiss(arrival, author=author)
    elif action == "put_back":
        put_back(arrival)
        look_now()
    return redirect(request.get_full_path())


def look_view(request: HttpRequest) -> HttpResponse:
    """Queue a look at all watch folders, and lead to the inbox, which follows it."""
    require(request, _KEEP_MEDIA)
    look_now()
    return redirect(reverse("admin:media_arrival_changelist") + "?looking")


def folders_view(request: HttpRequest) -> HttpResponse:
    """List the watch folders. With a POST, an administrator adds, changes or removes one."""
    require(request, _KEEP_MEDIA)
    if request.method == "POST":
        require(request, "media.change_watchedfolder")
        try:
            _change_folders(request)
        except ArchiveError as error:
            show_refusal(request, error)
        except OSError as error:
            text = gettext("A file could not be used: %(cause)s")
            messages.error(request, text % {"cause": error})
        else:
            return redirect(request.path)
    return render_page(
        request,
        "media/watch_folders.html",
        gettext("Watch folders"),
        view="folders",
        folders=WatchedFolder.objects.all(),
        roots=list(settings.ARCHIVE_MEDIA_ROOTS),
        choices=PROCESSINGS.values(),
        typed=clean_text(request.POST.get("path", "")),
        ticked=request.POST.getlist("processing") if "path" in request.POST else [],
    )


def _change_folders(request: HttpRequest) -> None:
    processing = list(dict.fromkeys(request.POST.getlist("processing")))
    if "folder" not in request.POST:
        watch_folder(request.POST.get("path", ""), processing)
        look_now()
        return
    folder = get_object_or_404(WatchedFolder, pk=whole_number(request.POST["folder"]))
    if "stop" in request.POST:
        stop_watching(folder)
    else:
        choose_processing(folder, processing)
        messages.success(request, gettext("Saved."))
