"""The home page: recent work, and what needs attention."""

from datetime import timedelta
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.db.models import QuerySet
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext

from archive.broadcast.admin.reports import EXPIRY_DAYS
from archive.broadcast.admin.trouble import trouble_labels
from archive.broadcast.licences.editing import current_licences
from archive.broadcast.trouble import current_troubles
from archive.exchange.models import Conflict, ImportBatch
from archive.jobs.models import Job
from archive.media.admin.request_notices import request_news
from archive.media.files.fixity import faulty_files
from archive.media.models import FAULTY, MediaFile
from archive.media.requests.access import DECIDE
from archive.media.requests.deciding import undecided_requests, undelivered_requests
from archive.media.tapes.loans import overdue_loans
from archive.media.watching.folders import unreachable_folders
from archive.media.watching.inbox import waiting_files
from archive.programs.admin.checking import queues_of
from archive.programs.admin.saved_searches import saved_searches
from archive.programs.drafts.station_templates import station_templates
from archive.programs.models import Program, Revision
from archive.programs.pictures import Picture, posters_of
from archive.programs.search.facets import YES
from archive.programs.search.query import MOST_COUNTED, Search
from archive.station.admin.backups import backup_state
from archive.station.admin.settings_page import is_set_up_offered
from archive.station.administering import ADMINISTER
from archive.station.changed_settings import changed_settings

_POSTERS = 8
_RECENT_PROGRAMS = 8
# One program may have many of the latest revisions, so more are read than are shown.
_RECENT_REVISIONS = 10 * _RECENT_PROGRAMS


class _Concern(NamedTuple):
    """A kind of thing that may need attention, who can put it right, and the page that lists it."""

    label: str
    permission: str
    things: QuerySet[Any] | Search
    route: str
    query: str = ""


class AttentionLink(NamedTuple):
    """One line under "Needs attention". ``shown_count`` is text, since it may be "10,000+"."""

    label: str
    shown_count: str
    url: str


def home_context(request: HttpRequest) -> dict[str, Any]:
    """Return what ``admin/index.html`` shows to the person who asks."""
    revisions = (
        Revision.objects.filter(program__withdrawn_at=None)
        .select_related("program", "author")
        .defer("marc", "original", "program__marc", "program__original")
    )
    own = revisions.filter(author=request.user.pk).exclude(action=Revision.Action.IMPORTED)
    return {
        "templates": station_templates().items(),
        "saved_searches": saved_searches(request),
        "queues": _queue_links(request),
        "posters": _latest_posters(request),
        "own": _latest_of_each_program(own),
        "recent": _latest_of_each_program(revisions),
        "changed_settings": [warning.render(gettext) for warning in changed_settings()],
        "attention": _attention_links(request),
        **_for_administrator(request),
    }


def _latest_posters(request: HttpRequest) -> list[tuple[Program, Picture]]:
    """Return the programs whose media came in last, with their pictures."""
    playable = MediaFile.objects.filter(proxy_seconds__isnull=False, program__withdrawn_at=None)
    ids = playable.exclude(video_codec="").order_by("-pk").values_list("program", flat=True)
    latest = list(dict.fromkeys(ids[: 3 * _POSTERS]))[:_POSTERS]
    programs = Program.objects.defer("marc", "original").in_bulk(latest)
    posters = posters_of(request.user, list(programs.values()))
    return [(programs[pk], poster) for pk in latest if (poster := posters[pk])]


def _queue_links(request: HttpRequest) -> list[AttentionLink]:
    if not request.user.has_perm("programs.change_program"):
        return []
    page = reverse("admin:programs_program_queue")
    return [
        AttentionLink(queue.label, str(count), f"{page}?show={name}")
        for name, queue in queues_of(request).items()
        if (count := _count(queue.states))
    ]


def _for_administrator(request: HttpRequest) -> dict[str, Any]:
    if not request.user.has_perm(ADMINISTER):
        return {}
    return {"is_set_up_offered": is_set_up_offered(), "backup": backup_state()}


def _latest_of_each_program(revisions: QuerySet[Revision]) -> list[Revision]:
    """Return the last revision of each of the programs that changed last, newest first."""
    by_program: dict[int, Revision] = {}
    for revision in revisions.order_by("-pk")[:_RECENT_REVISIONS]:
        by_program.setdefault(revision.program_id, revision)
    return list(by_program.values())[:_RECENT_PROGRAMS]


def _attention_links(request: HttpRequest) -> list[AttentionLink]:
    """Return a link for each kind of thing that is amiss and that this person can put right."""
    links = _schedule_links() if request.user.has_perm("broadcast.change_airing") else []
    links += [AttentionLink(*notice) for notice in request_news(request)]
    for concern in _concerns():
        if not request.user.has_perm(concern.permission):
            continue
        count = _count(concern.things)
        if count == 0:
            continue
        shown_count = f"{MOST_COUNTED:,}+" if count > MOST_COUNTED else str(count)
        page = reverse(f"admin:{concern.route}")
        links.append(AttentionLink(concern.label, shown_count, f"{page}?{concern.query}"))
    return links


def _schedule_links() -> list[AttentionLink]:
    """These come first, since an airing cannot wait."""
    page = reverse("admin:broadcast_airing_trouble")
    troubles = current_troubles()._asdict()
    return [
        AttentionLink(label, str(len(troubles[name])), f"{page}#{name}")
        for name, label in trouble_labels().items()
        if troubles[name]
    ]


def _count(things: QuerySet[Any] | Search) -> int:
    """Count the things, but stop at one more than ``MOST_COUNTED``."""
    if isinstance(things, Search):
        return things.count
    return things.values("pk")[: MOST_COUNTED + 1].count()


def _concerns() -> list[_Concern]:
    """Return every concern, in the order of the page. Nothing is counted yet."""
    unreviewed = [("verdict", "none"), ("production_version", "播出版")]
    faulty_media, faulty_attachments = faulty_files()
    today = timezone.localdate()
    expiring = current_licences().filter(
        ends_on__range=(today, today + timedelta(days=EXPIRY_DAYS))
    )
    return [
        _Concern(
            label=gettext("Footage requests awaiting approval"),
            permission=DECIDE,
            things=undecided_requests(),
            route="media_footagerequest_changelist",
            query="show=undecided",
        ),
        _Concern(
            label=gettext("Approved footage not yet delivered"),
            permission=DECIDE,
            things=undelivered_requests(),
            route="media_footagerequest_changelist",
            query="show=undelivered",
        ),
        _Concern(
            label=gettext("Records with problems"),
            permission="programs.change_program",
            things=Search(facets=[("has_problems", YES)]),
            route="programs_program_problems",
            query="rules=nanjing&from=home",
        ),
        _Concern(
            label=gettext("Transmission copies not yet reviewed"),
            permission="programs.change_review",
            things=Search(facets=unreviewed),
            route="programs_program_changelist",
            query=urlencode(unreviewed),
        ),
        _Concern(
            label=gettext("Imports waiting to be confirmed"),
            permission="programs.import_program",
            things=ImportBatch.objects.filter(stage=ImportBatch.Stage.PREVIEW),
            route="exchange_importbatch_changelist",
            query="stage__exact=preview",
        ),
        _Concern(
            label=gettext("Partners’ changes that clash with ours"),
            permission="programs.import_program",
            things=Conflict.objects.all(),
            route="exchange_conflict_changelist",
        ),
        _Concern(
            label=gettext("Files waiting in the inbox"),
            permission="media.add_mediafile",
            things=waiting_files(),
            route="media_arrival_changelist",
        ),
        _Concern(
            label=gettext("Watch folders that cannot be read"),
            permission="media.add_mediafile",
            things=unreachable_folders(),
            route="media_watchedfolder_changelist",
        ),
        _Concern(
            label=gettext("Media that is damaged or disagrees with its record"),
            permission="media.add_mediafile",
            things=MediaFile.objects.filter(FAULTY, program__withdrawn_at=None),
            route="media_mediafile_changelist",
            query="faulty=yes",
        ),
        _Concern(
            label=gettext("Missing or changed files"),
            permission="media.add_mediafile",
            things=faulty_media,
            route="media_mediafile_fixity",
        ),
        _Concern(
            label=gettext("Missing or changed attachments"),
            permission="media.add_mediafile",
            things=faulty_attachments,
            route="media_mediafile_fixity",
        ),
        _Concern(
            label=gettext("Overdue loans"),
            permission="media.change_loan",
            things=overdue_loans(),
            route="media_copy_loans",
            query="overdue",
        ),
        _Concern(
            label=gettext("Licences about to expire"),
            permission="broadcast.change_licence",
            things=expiring,
            route="broadcast_airing_reports",
            query="report=expiring",
        ),
        _Concern(
            label=gettext("Failed jobs"),
            permission="jobs.view_job",
            things=Job.objects.filter(status=Job.Status.FAILED),
            route="jobs_job_changelist",
            query="status__exact=failed",
        ),
    ]
