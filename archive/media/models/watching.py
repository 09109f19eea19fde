"""The folders that are watched, and what became of each file that was seen in one."""

from pathlib import PurePosixPath

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.media.models.files import MediaFile
from archive.notation.messages import Message


class WatchedFolder(models.Model):
    """A media root, or a folder under one, whose new files are taken in by themselves."""

    root = models.TextField()
    # Under the root, with forward slashes. Empty for the root itself.
    path = models.TextField(blank=True)
    # The names of the ``Processing``s that its new files are given.
    processing = models.JSONField(default=list)
    looked_at = models.DateTimeField(null=True)
    # How long it last took to list, which decides how often that is done.
    listing_seconds = models.FloatField(default=0)
    # Why it could not be read at the last look, as a stored message.
    fault = models.JSONField(null=True)

    class Meta:
        verbose_name = _("watch folder")
        verbose_name_plural = _("watch folders")
        default_permissions = ("change",)
        ordering = ["root", "path"]
        constraints = [models.UniqueConstraint(fields=["root", "path"], name="watched_once")]

    def __str__(self) -> str:
        return f"{self.root}/{self.path}" if self.path else self.root

    @property
    def prefix(self) -> str:
        """Return what the path of each file in it begins with."""
        return f"{self.path}/" if self.path else ""

    @property
    def fault_text(self) -> str:
        """Return why it could not be read, in the reader's language, or else an empty text."""
        return Message.from_json(self.fault).render(gettext) if self.fault else ""


class Arrival(models.Model):
    """A file under a media root, and what became of it.

    It points to no folder, so a refusal outlasts the watch. It points to a program only through
    its media file, so it follows a merge.
    """

    class State(models.TextChoices):
        WAITING = "waiting", _("Waiting for a record")
        SETTLING = "settling", _("On their way")
        TAKEN = "taken", _("Taken in lately")
        PASSED_OVER = "passed_over", _("Passed over")
        DISMISSED = "dismissed", _("Dismissed or removed")

    root = models.TextField()
    path = models.TextField()
    state = models.CharField(max_length=12, choices=State)
    # Stored messages: why it is in this state, and any doubts.
    notes = models.JSONField(default=list)
    size = models.BigIntegerField(null=True)
    # How the file looked at ``changed_at``.
    signature = models.TextField(blank=True, default="")
    changed_at = models.DateTimeField(default=timezone.now)
    # When a waiting file was last compared with the catalog. Empty if that is wanted at once.
    compared_at = models.DateTimeField(null=True)
    # What it became, or for a caption file what it was attached to.
    media = models.ForeignKey(MediaFile, models.CASCADE, null=True, related_name="+")

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["state", "changed_at"], name="arrivals_by_state")]
        constraints = [models.UniqueConstraint(fields=["root", "path"], name="one_arrival")]

    def __str__(self) -> str:
        return f"{self.root}/{self.path}"

    @property
    def name(self) -> str:
        """Return the file's name without its folders."""
        return PurePosixPath(self.path).name

    @property
    def note_texts(self) -> list[str]:
        """Return the notes in the reader's language."""
        return [Message.from_json(note).render(gettext) for note in self.notes]

    def move_to(self, state: str, *notes: Message) -> None:
        """Store a new state with its notes, unless the row says so already or has moved on."""
        stored = [note.to_json() for note in notes]
        if (state, stored) == (self.state, self.notes):
            return
        # Somebody may have attached or dismissed the file since this row was read.
        unmoved = Arrival.objects.filter(pk=self.pk, state=self.state)
        if state != self.state:
            self.changed_at = timezone.now()
        self.state, self.notes = state, stored
        unmoved.update(state=state, notes=stored, changed_at=self.changed_at, media=self.media_id)
