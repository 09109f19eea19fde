"""Asking for machine text: for one file, or for many, which then wait as a backlog."""

from dataclasses import dataclass

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from archive.jobs.kinds import JobKind
from archive.jobs.models import Job
from archive.jobs.queueing import cancel_job, ensure_job, latest_job
from archive.media.models import CaptionTrack, MediaFile
from archive.media.recognition.extras import OCR, SPEECH, Extra
from archive.media.recognition.jobs import READ_SCREEN_JOB, TRANSCRIBE_JOB
from archive.media.recognition.sounds import sound_named

_PENDING = (Job.Status.QUEUED, Job.Status.RUNNING)
_JOBS_IN_A_BATCH = 1000


@dataclass(frozen=True)
class Recogniser:
    """One of the two ways to machine text. ``needs`` names the codec that a file must have."""

    kind: JobKind
    extra: Extra
    source: str
    needs: str

    def suits(self, media: MediaFile) -> bool:
        return bool(getattr(media, self.needs))

    def request(self, media: MediaFile) -> Job:
        """Queue it for the file, ahead of any backlog. Refuse if the extra is not installed."""
        self.extra.require()
        return ensure_job(self.kind.name, media.pk, media.subject)

    def suitable(self, files: QuerySet[MediaFile]) -> QuerySet[MediaFile]:
        """Return those of the files that it can work on."""
        measured = files.filter(status=MediaFile.Status.READY, program__withdrawn_at=None)
        return measured.exclude(**{self.needs: ""})

    def done(self, files: QuerySet[MediaFile]) -> QuerySet[MediaFile]:
        """Return those of the files that have its text."""
        return self.suitable(files).filter(self._has_track())

    def new(self, files: QuerySet[MediaFile], *, again: bool = False) -> QuerySet[MediaFile]:
        """Return those of the files that neither wait for it nor, unless ``again``, have had it."""
        is_waiting = Exists(self.pending_jobs().filter(object_id=OuterRef("pk")))
        idle = self.suitable(files).exclude(is_waiting)
        return idle if again else idle.exclude(self._has_track())

    def request_many(self, files: QuerySet[MediaFile], *, again: bool = False) -> int:
        """Queue it as a backlog for the ``new`` files, the latest first. Return how many."""
        self.extra.require()
        new = self.new(files, again=again).order_by("-pk")
        with transaction.atomic():
            jobs = [
                Job(kind=self.kind.name, object_id=pk, subject=f"{number} {name}", is_backlog=True)
                for pk, number, name in new.values_list("pk", "program__number", "name")
            ]
            Job.objects.bulk_create(jobs, _JOBS_IN_A_BATCH)
        return len(jobs)

    def pending_jobs(self) -> QuerySet[Job]:
        return Job.objects.filter(kind=self.kind.name, status__in=_PENDING)

    def cancel_all(self) -> int:
        """Cancel its jobs, and return how many. Each goes on where it stopped if asked again."""
        return self.pending_jobs().update(
            status=Job.Status.CANCELLED, token="", slot=None, finished_at=timezone.now()
        )

    def _has_track(self) -> Exists:
        return Exists(CaptionTrack.objects.filter(media=OuterRef("pk"), source=self.source))


SCREEN_READER = Recogniser(READ_SCREEN_JOB, OCR, CaptionTrack.Source.SCREEN, "video_codec")
TRANSCRIBER = Recogniser(TRANSCRIBE_JOB, SPEECH, CaptionTrack.Source.SPEECH, "audio_codec")
RECOGNISERS = {each.kind.name: each for each in (SCREEN_READER, TRANSCRIBER)}


@transaction.atomic
def choose_sound(media: MediaFile, name: str) -> None:
    """Say which ``Sound`` is transcribed from now on. Work on another one is cancelled."""
    name = name.strip().upper()
    # A file that is not measured yet is checked by its job.
    if media.is_playable:
        sound_named(media, name)
    if MediaFile.objects.filter(pk=media.pk).exclude(speech_sound=name).update(speech_sound=name):
        job = latest_job(TRANSCRIBER.kind.name, media.pk)
        if job:
            cancel_job(job)
