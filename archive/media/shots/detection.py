"""The job that proposes shots."""

from collections.abc import Iterator
from itertools import pairwise

from django.db import transaction
from django.utils.translation import gettext_noop

from archive.jobs.kinds import JobKind, Postponed, Progress
from archive.jobs.models import Job
from archive.jobs.queueing import ensure_job, latest_job
from archive.marc.fields.levels import SHOT
from archive.media.ffmpeg.thumbnails import HEIGHT, WIDTH
from archive.media.ffmpeg.tools import Ffmpeg, open_input
from archive.media.files.probing import PROBE
from archive.media.files.proxies import PROXY
from archive.media.models import MediaFile, Proposal
from archive.media.shots.cuts import find_cuts
from archive.media.shots.placing import placed_shots
from archive.media.shots.transitions import TransitionFinder
from archive.notation.lengths import parse_span
from archive.notation.messages import ArchiveError, Message
from archive.programs.locks import lock_program

DETECT = "detect"
_WAIT_FOR_PROXY_SECONDS = 3


def request_detection(media: MediaFile) -> Job:
    """Queue the detection of the file's shots, unless it is under way, and return the job."""
    return ensure_job(DETECT, media.pk, media.subject)


def wait_for_proxy(media_id: int) -> None:
    """Raise ``Postponed`` while the file is being measured, or its proxy is being made."""
    for kind in (PROBE, PROXY):
        job = latest_job(kind, media_id)
        if job and job.is_pending:
            raise Postponed(_WAIT_FOR_PROXY_SECONDS)


def detect_shots(media_id: int, progress: Progress) -> None:
    """Propose a shot between each two cuts, dissolves or fades. A sound file gets none.

    This reads the proxy, which decodes many times faster than a broadcast file. Raise
    ``Postponed`` while the proxy is on its way, and ``ArchiveError`` if there is none.
    """
    wait_for_proxy(media_id)
    media = MediaFile.objects.filter(pk=media_id).first()
    if media is None:
        return
    if media.status == MediaFile.Status.READY and not media.video_codec:
        return
    if not media.is_playable:
        raise ArchiveError(Message("Detecting shots needs a proxy, and the file has none."))
    _propose(media, _spans_between_cuts(media, progress))


def _spans_between_cuts(media: MediaFile, progress: Progress) -> list[tuple[int, int]]:
    """Return the start and end of each stretch, in frames."""
    picture = open_input(media.proxy)["v:0"].filter("scale", WIDTH, HEIGHT, flags="area")
    run = Ffmpeg(picture.output("pipe:", f="rawvideo", pix_fmt="gbrp"))
    rate = float(media.timebase.rate)
    transitions = TransitionFinder(rate)
    frames_read = 0

    def counted_frames() -> Iterator[bytes]:
        nonlocal frames_read
        for frame in run.pieces(3 * WIDTH * HEIGHT):
            frames_read += 1
            progress(frames_read / media.frame_count)
            transitions.add(frame)
            yield frame

    cuts = find_cuts(counted_frames(), rate)
    starts = sorted({*cuts, *transitions.between(cuts)})
    return list(pairwise([0, *starts, frames_read]))


@transaction.atomic
def _propose(media: MediaFile, spans: list[tuple[int, int]]) -> None:
    """Replace the file's proposals. What is logged or worked on stays, and is not proposed anew."""
    program = lock_program(media.program_id)
    if not program.media_files.filter(pk=media.pk).exists():
        # The file was removed while it was being read.
        return
    earlier = media.proposals.filter(level=SHOT)
    earlier.filter(is_edited=False).delete()
    worked_on = list(earlier.values_list("start", "end"))

    logged_starts = set()
    logged_to_the_frame = []
    for shot, placed in placed_shots(program):
        if placed is None or placed.media != media:
            continue
        logged_starts.add(placed.start)
        # One that is logged only to the second is an item, which holds many shots.
        if placed.end is not None and parse_span(shot.span).start.frames is not None:
            logged_to_the_frame.append((placed.start, placed.end))

    proposals = []
    for start, end in spans:
        is_logged = start in logged_starts or _lies_within_any(start, end, logged_to_the_frame)
        if not is_logged and not _overlaps_any(start, end, worked_on):
            proposals.append(Proposal(media=media, start=start, end=end))
    Proposal.objects.bulk_create(proposals)


def _lies_within_any(start: int, end: int, others: list[tuple[int, int]]) -> bool:
    return any(other_start <= start and end <= other_end for other_start, other_end in others)


def _overlaps_any(start: int, end: int, others: list[tuple[int, int]]) -> bool:
    return any(other_start < end and start < other_end for other_start, other_end in others)


DETECT_JOB = JobKind(
    name=DETECT,
    label=gettext_noop("Detect shots"),
    permission="media.add_mediafile",
    run=detect_shots,
    at_once=1,
    is_cancellable=True,
)
