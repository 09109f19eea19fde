from pathlib import Path

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.notation.messages import Message
from archive.programs.models import Program

FAULTY = models.Q(damaged=True) | models.Q(disagrees=True) | models.Q(status="failed")


class MediaFile(models.Model):
    """A video or sound file of a program, with what probing found."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("Being measured")
        READY = "ready", _("Measured")
        FAILED = "failed", _("Unreadable")

    program = models.ForeignKey(
        Program, models.CASCADE, related_name="media_files", verbose_name=_("program")
    )
    name = models.TextField(_("file name"))
    # Under MEDIA_ROOT, with forward slashes, so that the data folder can move.
    path = models.TextField()
    size = models.BigIntegerField(_("size"))
    sha256 = models.CharField(max_length=64)
    added_at = models.DateTimeField(_("created"), auto_now_add=True)

    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.QUEUED)
    # What the header claims, known at once, and what the packets add up to.
    header_seconds = models.FloatField(null=True)
    duration_seconds = models.FloatField(_("length"), null=True)
    damaged = models.BooleanField(_("damaged"), default=False)
    # Whether the record states another length.
    disagrees = models.BooleanField(default=False)
    container = models.TextField(blank=True)
    video_codec = models.TextField(blank=True)
    width = models.PositiveIntegerField(null=True)
    height = models.PositiveIntegerField(null=True)
    # Exact, as a fraction: 30000/1001.
    frame_rate = models.TextField(blank=True)
    aspect_ratio = models.TextField(blank=True)
    field_order = models.TextField(blank=True)
    audio_codec = models.TextField(blank=True)
    audio_channels = models.PositiveIntegerField(null=True)
    sample_rate = models.PositiveIntegerField(null=True)
    start_timecode = models.TextField(blank=True)
    findings = models.JSONField(default=list)

    class Meta:
        verbose_name = _("media file")
        verbose_name_plural = _("media files")
        default_permissions = ("add", "delete", "view")
        constraints = [
            models.UniqueConstraint(fields=["program", "sha256"], name="one_copy_per_program")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def location(self) -> Path:
        return Path(settings.MEDIA_ROOT, self.path)

    @property
    def frames_per_second(self) -> float | None:
        frames, _slash, seconds = self.frame_rate.partition("/")
        return round(int(frames) / int(seconds), 3) if seconds else None

    @property
    def finding_texts(self) -> list[str]:
        return [Message.from_json(finding).render(gettext) for finding in self.findings]
