"""The job that checks a file whose proxy was made without a check. The proxy is left as it is."""

import ffmpeg
from django.db.models import QuerySet
from django.utils.translation import gettext_noop

from archive.jobs.kinds import JobKind, Progress
from archive.jobs.models import Job
from archive.jobs.queueing import ensure_job
from archive.media.ffmpeg.header import read_header
from archive.media.ffmpeg.levels import measure_levels
from archive.media.ffmpeg.loudness import MeteredRun
from archive.media.ffmpeg.streams import decodable_tracks, whole_source
from archive.media.files.pictures import draw_poster
from archive.media.files.proxies import MOST_LINES, tracks_in_proxy
from archive.media.models import MediaFile
from archive.media.quality.checking import Checker
from archive.notation.messages import ArchiveError, Message

CHECK = "tape_check"
# It reads the original's sound twice, and then the proxy.
_PASSES = 3


def unchecked_files() -> QuerySet[MediaFile]:
    """Return the files that have had a proxy made, but no check."""
    return MediaFile.objects.filter(proxy_seconds__isnull=False, tape_check__isnull=True)


def request_check(media: MediaFile, *, is_backlog: bool = False) -> Job:
    """Queue a check of the file, unless one is under way, and return the job."""
    return ensure_job(CHECK, media.pk, media.subject, is_backlog=is_backlog)


def check_file(media_id: int, progress: Progress) -> None:
    """Check the file, and draw its poster again.

    Raise ``ArchiveError`` if it has no proxy, or the original is missing.
    """
    media = MediaFile.objects.filter(pk=media_id).first()
    if media is None:
        return
    if not media.is_playable:
        raise ArchiveError(Message("A check needs a proxy, and the file has none."))
    path = media.existing_location()
    header = read_header(path)
    seconds = media.duration_seconds or 0
    tracks = decodable_tracks(header)
    levels = measure_levels(path, tracks, seconds, lambda done: progress(done / _PASSES))
    checker = Checker(media, header, levels)
    if checker.tracks:
        _listen(checker, lambda done: progress((1 + done) / _PASSES))
    media.tape_check = checker.finish(lambda done: progress((2 + done) / _PASSES)).as_stored()

    # The file may have been removed meanwhile, or taken in afresh.
    same_file = MediaFile.objects.filter(pk=media.pk, proxy_seconds=media.proxy_seconds)
    if same_file.update(tape_check=media.tape_check) and header.picture:
        draw_poster(media)


def _listen(checker: Checker, progress: Progress) -> None:
    """Run the original's sound through the meter, on the same clock as the proxy has."""
    used = [level.track for level in tracks_in_proxy(checker.levels)]
    source = whole_source(checker.media, checker.header, used, MOST_LINES)
    sounds = checker.tapped(source.sounds).values()
    output = ffmpeg.output(*sounds, "-", f="null", max_muxing_queue_size=9999)
    MeteredRun(output, checker.meter).follow(checker.media.duration_seconds or 0, progress)


CHECK_JOB = JobKind(
    name=CHECK,
    label=gettext_noop("Check the tape"),
    permission="media.add_mediafile",
    run=check_file,
    at_once=1,
    is_cancellable=True,
    gives_way=True,
)
