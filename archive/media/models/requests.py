"""Requests for footage, and the shots that they ask for."""

from pathlib import Path

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.media.models.timeline import Pick
from archive.notation.messages import Message


def packages_folder() -> Path:
    """Return the folder of the packages. Each can be made again, so no backup holds them."""
    return Path(settings.ARCHIVE_DATA_DIR, "derived", "packages")


class FootageRequest(models.Model):
    """Shots that somebody wants for an edit, and what for."""

    class News(models.TextChoices):
        """What the requester's home page says, until they have seen to it."""

        ANSWERED = "answered"
        DELIVERED = "delivered"

    name = models.TextField(_("name of the list"))
    requester = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    purpose = models.TextField(_("purpose of the footage"))
    needed_on = models.DateField(_("needed by"))
    # How much is delivered before and after each shot.
    handle_seconds = models.PositiveSmallIntegerField(_("handles in seconds"))
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    withdrawn_at = models.DateTimeField(null=True)
    # The file name of its latest package, which may have been cleared since. It is random, so
    # that a restored catalog can never find another request's package under it.
    package_name = models.TextField(blank=True, default="")
    news = models.CharField(max_length=10, choices=News, blank=True, default="")

    class Meta:
        verbose_name = _("footage request")
        verbose_name_plural = _("footage requests")
        default_permissions = ("add",)
        permissions = [("decide_footagerequest", _("Can approve footage requests"))]

    def __str__(self) -> str:
        return self.name

    @property
    def package(self) -> Path | None:
        """Return where its package lies, or ``None`` if none is there."""
        path = packages_folder() / self.package_name
        return path if self.package_name and path.is_file() else None


class RequestedShot(models.Model):
    """One shot of a request, with the archivist's decision.

    Its ``pick`` is a copy that belongs to no list. So editing the list changes nothing, while a
    merge of programs or the removal of a file moves it as it moves every pick.
    """

    class Decision(models.TextChoices):
        UNDECIDED = "undecided", _("Awaiting approval")
        APPROVED = "approved", _("Use approved")
        REFUSED = "refused", _("Use refused")

    request = models.ForeignKey(FootageRequest, models.CASCADE, related_name="shots")
    pick = models.OneToOneField(Pick, models.CASCADE, related_name="+")
    decision = models.CharField(
        max_length=10, choices=Decision, default=Decision.UNDECIDED, db_index=True
    )
    # Why it was refused.
    reason = models.TextField(blank=True, default="")
    decided_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    decided_at = models.DateTimeField(null=True)
    # When it first went into a package.
    delivered_at = models.DateTimeField(null=True)
    # Its clip's name in the latest package, and stored messages on how that clip was made.
    clip_name = models.TextField(blank=True, default="")
    notes = models.JSONField(default=list)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return str(self.pick)

    @property
    def note_texts(self) -> list[str]:
        """Return how its clip was made, and what it lacks, in the reader's language."""
        return [Message.from_json(note).render(gettext) for note in self.notes]
