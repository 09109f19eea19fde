"""Giving a program a media file, as a copy or in place, and taking it away again."""

import re
import shutil
import unicodedata
from collections.abc import Collection, Iterable
from functools import partial
from pathlib import Path, PurePosixPath

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from archive.jobs.models import Job
from archive.jobs.queueing import cancel_job, ensure_job, latest_job
from archive.media.captions.tracks import index_captions
from archive.media.files.probing import PROBE
from archive.media.files.proxies import PROXY
from archive.media.files.roots import address_of, shown_path
from archive.media.files.storage import storing
from archive.media.models import Fixity, MediaFile
from archive.media.quality.earlier import CHECK
from archive.media.recognition.jobs import READ_SCREEN, TRANSCRIBE
from archive.media.same_shot.fingerprinting import forget_fingerprint
from archive.media.shots.clips import CLIP
from archive.media.shots.detection import DETECT
from archive.media.shots.marking import release_shots
from archive.media.watching.removals import note_removal
from archive.notation.messages import ArchiveError, Message
from archive.programs.editing import refuse_withdrawn
from archive.programs.locks import lock_program
from archive.programs.models import Program
from archive.programs.search.facets import YES
from archive.programs.search.index import replace_facet

# 至 and 到 would be read as the dash of a span.
_UNFIT_FOR_LABEL = re.compile(r"[\W至到]+")
_LONGEST_LABEL = 30


def attach_media(program: Program, name: str, chunks: Iterable[bytes]) -> tuple[MediaFile, Job]:
    """Copy the content into the data folder. Return the media file, and the job that measures it.

    Content that the program already has makes no second file. It replaces the stored copy, which
    repairs one that is missing or changed. A withdrawn program is refused.
    """
    refuse_withdrawn(program)
    with storing(name, chunks) as stored:
        lock_program(program.pk)
        media = program.media_files.filter(root="", sha256=stored["sha256"]).first()
        if media:
            _replace_content(media, Path(settings.MEDIA_ROOT, stored["path"]))
        else:
            media = _add(program, MediaFile(**stored))
        return media, _queue_probe(media)


@transaction.atomic
def register_media(program: Program, path: Path) -> tuple[MediaFile, Job]:
    """Note a file that stays where it is. Return the media file, and the job that measures it.

    The file is only ever read. Registering it again measures it again. Raise ``ArchiveError`` if
    the path is no file under a media root, or the program is withdrawn.
    """
    refuse_withdrawn(lock_program(program.pk))
    root, relative = address_of(path)
    if not path.is_file():
        raise ArchiveError(Message("There is no file %(path)s.", path=shown_path(path)))
    size = path.stat().st_size
    media = program.media_files.filter(root=root, path=relative).first()
    if media is None:
        name = shown_path(path.name)
        media = _add(program, MediaFile(name=name, root=root, path=relative, size=size))
    return media, _queue_probe(media)


@transaction.atomic
def accept_as_it_is(media: MediaFile) -> None:
    """Take in a registered file afresh, because it was changed on purpose.

    Its checksum, proxy and clips are dropped, and it is measured again. A copy in the data folder
    is left as it is.
    """
    if not media.root:
        return
    _forget_derived(media)
    MediaFile.objects.filter(pk=media.pk).update(
        sha256="",
        fixity=Fixity.INTACT,
        proxy_seconds=None,
        playable_seconds=None,
        sound_tracks=[],
        tape_check=None,
    )
    _queue_probe(media)


@transaction.atomic
def detach_media(media: MediaFile, *, author: User | None = None) -> None:
    """Take the file from its program, with its proxy, clips and captions.

    This deletes the archive's copy, but never a registered file. Its shots stay in the record.
    """
    release_shots(media, author=author)
    if not media.root:
        transaction.on_commit(partial(media.location.unlink, missing_ok=True))
    _forget_derived(media)
    note_removal(media)
    media.delete()
    update_media_facet(media.program_id)
    index_captions(media.program_id)


def _add(program: Program, media: MediaFile) -> MediaFile:
    media.program = program
    media.label = _unused_label(program, media.name)
    media.save()
    update_media_facet(program.pk)
    return media


def _unused_label(program: Program, file_name: str) -> str:
    """Return what a 968 will call the file: for "下 集.mov", 下_集, or else 下_集_2 and so on."""
    stem = unicodedata.normalize("NFKC", PurePosixPath(file_name).stem)
    stem = _UNFIT_FOR_LABEL.sub("_", stem)[:_LONGEST_LABEL] or "_"
    return free_label(stem, set(program.media_files.values_list("label", flat=True)))


def free_label(stem: str, taken: Collection[str]) -> str:
    """Return the stem as a file's label, with a number behind it if it is taken."""
    label = stem
    number = 1
    while label in taken:
        number += 1
        label = f"{stem}_{number}"
    return label


def _replace_content(media: MediaFile, fresh_copy: Path) -> None:
    media.location.parent.mkdir(parents=True, exist_ok=True)
    fresh_copy.replace(media.location)
    media.fixity = Fixity.INTACT
    media.checked_at = timezone.now()
    media.save(update_fields=["fixity", "checked_at"])


def _queue_probe(media: MediaFile) -> Job:
    job = latest_job(PROBE, media.pk)
    is_under_way = job is not None and job.is_pending
    # An unreadable file keeps its status, which tells the probe to let it settle again.
    if not is_under_way and media.status != MediaFile.Status.FAILED:
        MediaFile.objects.filter(pk=media.pk).update(status=MediaFile.Status.QUEUED)
    return ensure_job(PROBE, media.pk, media.subject)


def _forget_derived(media: MediaFile) -> None:
    """Delete the proxy, pictures and clips, and cancel the jobs that work on them."""
    clip_jobs = Job.objects.filter(kind=CLIP, object_id__in=media.clips.values("pk"))
    file_jobs = Job.objects.filter(
        kind__in=[PROXY, DETECT, CHECK, READ_SCREEN, TRANSCRIBE], object_id=media.pk
    )
    for job in clip_jobs | file_jobs:
        cancel_job(job)
    media.clips.all().delete()
    forget_fingerprint(media)
    transaction.on_commit(partial(shutil.rmtree, media.derived, ignore_errors=True))


def update_media_facet(program_id: int) -> None:
    """Let search know whether the program has any media file."""
    has_media = MediaFile.objects.filter(program_id=program_id).exists()
    replace_facet(program_id, "has_media", [YES] if has_media else [])
