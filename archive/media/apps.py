"""What media and the tape library add to the catalog at start-up."""

from django.apps import AppConfig
from django.core import checks
from django.utils.translation import gettext_lazy as _


class MediaConfig(AppConfig):
    name = "archive.media"
    verbose_name = _("Media")

    def ready(self) -> None:
        # Modules that use models can be imported only now, so each step imports its own.
        _register_checks()
        _register_background_work()
        _register_watching()
        _register_followers()
        _register_with_merging()
        _register_with_search()
        _register_with_api()
        _register_with_program_pages()
        _register_requests()


def _register_checks() -> None:
    from archive.media.checks import check_tools

    checks.register(check_tools)


def _register_background_work() -> None:
    from archive.jobs.kinds import register_job_kind, register_periodic_work
    from archive.media.files.fixity import FIXITY_JOB, queue_audit_when_due
    from archive.media.files.probing import PROBE_JOB
    from archive.media.files.proxies import PROXY_JOB, remake_outdated_proxy
    from archive.media.quality.earlier import CHECK_JOB
    from archive.media.recognition.jobs import READ_SCREEN_JOB, TRANSCRIBE_JOB
    from archive.media.same_shot.fingerprinting import FINGERPRINT_JOB, catch_up_fingerprints
    from archive.media.shots.clips import CLIP_JOB
    from archive.media.shots.detection import DETECT_JOB

    register_job_kind(CLIP_JOB)
    register_job_kind(PROXY_JOB)
    register_job_kind(PROBE_JOB)
    register_job_kind(DETECT_JOB)
    register_job_kind(READ_SCREEN_JOB)
    register_job_kind(TRANSCRIBE_JOB)
    register_job_kind(FIXITY_JOB)
    register_job_kind(FINGERPRINT_JOB)
    register_periodic_work(catch_up_fingerprints)
    register_job_kind(CHECK_JOB)
    register_periodic_work(queue_audit_when_due)
    register_periodic_work(remake_outdated_proxy)


def _register_watching() -> None:
    from archive.jobs.kinds import register_job_kind, register_periodic_work
    from archive.media.files.processing import Processing, register_processing
    from archive.media.recognition.asking import RECOGNISERS
    from archive.media.shots.detection import request_detection
    from archive.media.watching.polling import LOOK_JOB, queue_look_when_due

    register_job_kind(LOOK_JOB)
    register_periodic_work(queue_look_when_due)
    register_processing(Processing("detect_shots", _("Detect shots"), request_detection))
    for name, each in RECOGNISERS.items():
        label = _(each.kind.label)
        register_processing(Processing(name, label, each.request, each.extra.is_installed))


def _register_requests() -> None:
    from archive.jobs.kinds import register_job_kind, register_periodic_work
    from archive.media.admin.request_notices import uses_panel
    from archive.media.requests.packages import PACKAGE_JOB, clear_old_packages
    from archive.programs.admin.panels import Panel, register_panel

    register_job_kind(PACKAGE_JOB)
    register_periodic_work(clear_old_packages)
    register_panel(Panel("media/requests/uses_panel.html", uses_panel, rank=40))


def _register_followers() -> None:
    from archive.media.files.stated_lengths import flag_disagreements
    from archive.media.tapes.holdings import follow_shelf_marks
    from archive.programs.followers import register_follower

    register_follower(flag_disagreements)
    register_follower(follow_shelf_marks)


def _register_with_merging() -> None:
    from archive.media.merging import documents, files, tapes
    from archive.programs.merging.likeness import SharedMark, register_shared_mark
    from archive.programs.merging.moves import register_move

    register_shared_mark("files", SharedMark(_("Same media file"), files.with_content, "sha256"))
    register_move("tapes", tapes.MoveTapes, tapes.MoveTapesBack)
    register_move("files", files.MoveFiles, files.MoveFilesBack)
    register_move("documents", documents.MoveDocuments, documents.MoveDocumentsBack)


def _register_with_search() -> None:
    from archive.media.posters import find_pictures
    from archive.media.search_hits import add_media_to_matches
    from archive.programs.pictures import register_picture_source
    from archive.programs.search.facets import FacetKind, register_facet
    from archive.programs.search.highlights import register_match_extender

    register_facet("has_media", FacetKind(_("Has media"), rank=1, is_flag=True, is_external=True))
    register_match_extender(add_media_to_matches, relations=["media_files"])
    register_picture_source(find_pictures)


def _register_with_api() -> None:
    from archive.media.api.serializers import CopySerializer, MediaFileSerializer
    from archive.programs.api.serializers import register_related_list

    register_related_list("copies", CopySerializer)
    register_related_list("media_files", MediaFileSerializer)


def _register_with_program_pages() -> None:
    from archive.media.admin.copy_form import copies_panel
    from archive.media.admin.player import table_player
    from archive.media.admin.program_files import media_panel
    from archive.programs.admin.panels import Panel, register_panel
    from archive.programs.admin.program_page import Tab, register_tab

    files = "media.view_mediafile"
    copies = "media.view_copy"
    register_tab(Tab("player", _("Player"), "media_mediafile_player", rank=28, permission=files))
    holdings = _("Media and tapes")
    register_tab(
        Tab("media", _("Media"), "media_mediafile_program", 40, permission=files, group=holdings)
    )
    register_tab(
        Tab(
            "copies",
            _("Tapes and discs"),
            "media_copy_program",
            45,
            permission=copies,
            group=holdings,
        )
    )
    register_panel(Panel("media/table_player.html", table_player, 10, files, place="segments"))
    register_panel(Panel("media/copies_panel.html", copies_panel, rank=10, permission=copies))
    register_panel(Panel("media/panel.html", media_panel, rank=20, permission=files))
