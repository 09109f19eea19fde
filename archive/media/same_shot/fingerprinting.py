"""The job that takes a file's fingerprint from its proxy, and puts it in the index."""

from contextlib import suppress
from pathlib import Path

import numpy as np
from django.db import transaction
from django.db.models import OuterRef, Q, QuerySet, Subquery
from django.utils.translation import gettext_noop

from archive.jobs.batch_sql import insert_values, refresh_statistics
from archive.jobs.kinds import JobKind, Progress
from archive.jobs.models import Job
from archive.jobs.queueing import cancel_job, ensure_job, latest_job
from archive.media.models import Fingerprint, FrameKey, MediaFile
from archive.media.same_shot.fingerprint_files import (
    BYTES_PER_FRAME,
    FingerprintFile,
    fingerprint_path,
)
from archive.media.same_shot.framing import decoding
from archive.media.same_shot.signatures import HEIGHT, WIDTH, keys_of, signatures_of
from archive.notation.messages import ArchiveError, Message

FINGERPRINT = "fingerprint"
KEYFRAME_SECONDS = 0.5
# While the picture stands still, its key is stored only this often.
REPEAT_SECONDS = 4
_FRAMES_AT_ONCE = 100
_BACKLOG_AT_ONCE = 10


def request_fingerprint(media: MediaFile) -> Job:
    """Queue the file's fingerprint ahead of the backlog, unless it is under way."""
    return ensure_job(FINGERPRINT, media.pk, media.subject)


def follow_new_proxy(media: MediaFile) -> None:
    """Drop what was taken from an earlier proxy, and queue a fingerprint if there is a picture."""
    forget_fingerprint(media)
    if media.video_codec:
        request_fingerprint(media)


@transaction.atomic
def forget_fingerprint(media: MediaFile) -> None:
    """Take the file out of the index, and stop any job that would put it in."""
    if job := latest_job(FINGERPRINT, media.pk):
        cancel_job(job)
    Fingerprint.objects.filter(media=media).delete()
    FrameKey.objects.filter(media=media).delete()


def forget_missing_fingerprints() -> None:
    """Take out of the index each file whose signatures are gone, as they are after a restore."""
    for media in list(MediaFile.objects.filter(fingerprint__isnull=False)):
        if not fingerprint_path(media).exists():
            forget_fingerprint(media)


def without_fingerprint() -> QuerySet[MediaFile]:
    """Return the video files that a search should cover, and cannot yet."""
    files = MediaFile.objects.filter(fingerprint__isnull=True, program__withdrawn_at=None)
    return files.exclude(video_codec="")


def catch_up_fingerprints() -> None:
    """Queue a few files that have a proxy and no fingerprint, once the last few are done."""
    jobs = Job.objects.filter(kind=FINGERPRINT)
    if jobs.filter(status=Job.Status.QUEUED, is_backlog=True).exists():
        return
    latest = jobs.filter(object_id=OuterRef("pk")).order_by("-pk")
    due = (
        without_fingerprint()
        .filter(proxy_seconds__isnull=False)
        .alias(job_status=Subquery(latest.values("status")[:1]))
        # One that failed or was cancelled waits for somebody to retry it.
        .filter(Q(job_status__isnull=True) | Q(job_status=Job.Status.DONE))
    )
    for media in due.select_related("program").order_by("-pk")[:_BACKLOG_AT_ONCE]:
        ensure_job(FINGERPRINT, media.pk, media.subject, is_backlog=True)


def take_fingerprint(media_id: int, progress: Progress) -> None:
    """Write the signatures of the file's frames, and index its keyframes.

    After an interruption it goes on where it stopped. Raise ``ArchiveError`` if there is no proxy.
    """
    media = MediaFile.objects.filter(pk=media_id).exclude(video_codec="").first()
    if media is None:
        return
    if not media.is_playable:
        raise ArchiveError(Message("A fingerprint needs a proxy, and the file has none."))
    # Named after the proxy, so that work on an earlier one is never continued.
    unfinished = media.derived / f".fingerprint.{media.proxy.stat().st_mtime_ns}.part"
    _write_signatures(media, unfinished, progress)
    progress(1)
    unfinished.replace(fingerprint_path(media))
    for leftover in media.derived.glob(".fingerprint.*.part"):
        with suppress(OSError):
            leftover.unlink()
    index_keyframes(media)


def _write_signatures(media: MediaFile, path: Path, progress: Progress) -> None:
    with path.open("ab") as file:
        done = path.stat().st_size // BYTES_PER_FRAME
        file.truncate(done * BYTES_PER_FRAME)
        run = decoding(media, done, WIDTH, HEIGHT)
        for piece in run.pieces(_FRAMES_AT_ONCE * WIDTH * HEIGHT):
            # A killed ffmpeg may leave a part of a frame. Its run then says what happened.
            count = len(piece) // (WIDTH * HEIGHT)
            if count == 0:
                continue
            pixels = np.frombuffer(piece, np.uint8, count * WIDTH * HEIGHT)
            file.write(signatures_of(pixels.reshape(count, HEIGHT, WIDTH)).tobytes())
            done += count
            progress(done / media.frame_count)


def index_keyframes(media: MediaFile) -> None:
    """Replace the file's entries in the index by those that its stored signatures give."""
    rows = [(media.pk, frame, key) for frame, key in _keyframes(FingerprintFile(media))]
    with transaction.atomic():
        playable = MediaFile.objects.filter(pk=media.pk, proxy_seconds__isnull=False)
        if not playable.select_for_update().values_list("pk"):
            # The file was removed or changed while it was being read.
            return
        FrameKey.objects.filter(media=media).delete()
        insert_values(FrameKey._meta.db_table, ["media_id", "frame", "key"], rows)
        Fingerprint.objects.get_or_create(media=media)
    refresh_statistics(FrameKey)


def _keyframes(file: FingerprintFile) -> list[tuple[int, int]]:
    """Return the number and the key of each frame that belongs in the index."""
    step = int(file.rate * KEYFRAME_SECONDS)
    signatures = file.signatures(0, file.frames)[::step]
    keys = keys_of(signatures).tolist()
    last_stored: dict[int, int] = {}
    keyframes = []
    for position in np.flatnonzero(signatures.any(axis=1)).tolist():
        frame, key = position * step, keys[position]
        if key not in last_stored or frame - last_stored[key] >= REPEAT_SECONDS * file.rate:
            last_stored[key] = frame
            keyframes.append((frame, key))
    return keyframes


FINGERPRINT_JOB = JobKind(
    name=FINGERPRINT,
    label=gettext_noop("Take a fingerprint"),
    permission="media.add_mediafile",
    run=take_fingerprint,
    at_once=1,
    is_cancellable=True,
    gives_way=True,
)
