from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.jobs.kinds import KINDS
from archive.notation.messages import Message


class Job(models.Model):
    """One piece of background work on one object, such as probing a media file."""

    class Status(models.TextChoices):
        QUEUED = "queued", _("Queued")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    kind = models.CharField(_("kind"), max_length=40)
    object_id = models.BigIntegerField()
    subject = models.TextField(_("subject of the job"), blank=True)
    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.QUEUED)
    progress = models.PositiveSmallIntegerField(_("progress"), default=0)
    attempts = models.PositiveSmallIntegerField(_("attempts"), default=0)
    # Whoever holds the token owns the job until the lease runs out.
    token = models.CharField(max_length=32, blank=True)
    lease_until = models.DateTimeField(null=True)
    # Which of ``JobKind.slots`` the job holds while it runs. No two jobs can hold the same.
    slot = models.CharField(max_length=50, null=True, blank=True, unique=True)
    not_before = models.DateTimeField(null=True)
    # One of many that were queued at once. It gives way even to the kinds that give way.
    is_backlog = models.BooleanField(default=False, db_default=False)
    error = models.JSONField(null=True)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    finished_at = models.DateTimeField(_("finished"), null=True)

    class Meta:
        verbose_name = _("job")
        verbose_name_plural = _("jobs")
        indexes = [
            models.Index(fields=["status", "kind"]),
            models.Index(fields=["kind", "object_id"]),
        ]

    def __str__(self) -> str:
        return f"#{self.pk} {self.subject}"

    @property
    def is_pending(self) -> bool:
        """Return whether the job is still queued or running."""
        return self.status in (self.Status.QUEUED, self.Status.RUNNING)

    @property
    def is_cancellable(self) -> bool:
        """Return whether the job is pending, and of a kind that people may cancel."""
        return self.is_pending and self.kind in KINDS and KINDS[self.kind].is_cancellable

    @property
    def error_text(self) -> str:
        """Return why the job failed, in the reader's language, or an empty text if it has not."""
        if not self.error:
            return ""
        return Message.from_json(self.error).render(gettext)
