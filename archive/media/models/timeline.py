"""What lies along a media file's timeline. Frames count from 0, and an end is not included."""

from pathlib import Path

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from archive.marc.fields.levels import SHOT
from archive.media.models.files import MediaFile
from archive.programs.models import Program


class Proposal(models.Model):
    """A detected shot or story. It enters the record only when somebody accepts it."""

    media = models.ForeignKey(MediaFile, models.CASCADE, related_name="proposals")
    start = models.PositiveIntegerField()
    end = models.PositiveIntegerField()
    level = models.CharField(max_length=10, default=SHOT, db_default=SHOT)
    entry = models.TextField(blank=True)
    description = models.TextField(blank=True)
    # Somebody has worked on it, so detecting again leaves it.
    is_edited = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()
        ordering = ["start"]

    def __str__(self) -> str:
        return f"{self.start}-{self.end}"


class CaptionTrack(models.Model):
    """A caption file, kept as it came, or what a machine has read or heard."""

    class Source(models.TextChoices):
        FILE = "file", _("Captions")
        SCREEN = "screen", _("On screen")
        SPEECH = "speech", _("Speech")

    media = models.ForeignKey(MediaFile, models.CASCADE, related_name="tracks")
    name = models.TextField()
    original = models.BinaryField()
    source = models.CharField(
        max_length=10, choices=Source, default=Source.FILE, db_default=Source.FILE
    )
    # Of speech: which ``Sound`` was heard.
    sound = models.TextField(default="", db_default="")
    # Of machine text: what wrote it and what it left out, as stored messages.
    remarks = models.JSONField(default=list)

    class Meta:
        default_permissions = ()
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_machine_text(self) -> bool:
        return self.source != self.Source.FILE

    @property
    def label(self) -> str:
        """Return what people call it, in their language."""
        if not self.is_machine_text:
            return self.name
        return f"{self.get_source_display()} {self.sound}".strip()


class Cue(models.Model):
    """One caption, in seconds as its file states them."""

    track = models.ForeignKey(CaptionTrack, models.CASCADE, related_name="cues")
    start = models.FloatField()
    end = models.FloatField()
    text = models.TextField()
    # The text on one line, in the form in which searches compare it.
    folded = models.TextField()
    # Once somebody has corrected machine text: what the machine wrote. An emptied line stays,
    # so that another run does not bring it back.
    is_corrected = models.BooleanField(default=False, db_default=False)
    machine_text = models.TextField(default="", db_default="")

    class Meta:
        default_permissions = ()
        ordering = ["start", "pk"]

    def __str__(self) -> str:
        return self.text


class Clip(models.Model):
    """A stretch of an original, cut for use elsewhere."""

    media = models.ForeignKey(MediaFile, models.CASCADE, related_name="clips")
    start = models.PositiveIntegerField()
    end = models.PositiveIntegerField()

    class Meta:
        verbose_name = _("clip")
        default_permissions = ("add",)
        constraints = [models.UniqueConstraint(fields=["media", "start", "end"], name="one_clip")]

    def __str__(self) -> str:
        timebase = self.media.timebase
        return f"{timebase.timecode(self.start)}-{timebase.timecode(self.end)}"

    @property
    def location(self) -> Path:
        """Return where its file lies once it has been cut."""
        return self.media.derived / f"clip-{self.start}-{self.end}.mp4"


class ShotList(models.Model):
    """Shots that one person has collected for an edit."""

    name = models.TextField(_("name of the list"))
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    # New shots go to the list that its owner chose last.
    chosen_at = models.DateTimeField()

    class Meta:
        verbose_name = _("shot list")
        verbose_name_plural = _("shot lists")
        default_permissions = ()

    def __str__(self) -> str:
        return self.name


class Pick(models.Model):
    """A shot as it stood when it was collected, so that later edits do not move a finished cut."""

    # Empty for the copy that a footage request keeps.
    shot_list = models.ForeignKey(ShotList, models.CASCADE, null=True, related_name="picks")
    position = models.PositiveIntegerField()
    program = models.ForeignKey(Program, models.CASCADE, related_name="+")
    span = models.TextField()
    entry = models.TextField(blank=True)
    description = models.TextField(blank=True)

    class Meta:
        default_permissions = ()
        ordering = ["position", "pk"]

    def __str__(self) -> str:
        return f"{self.span} {self.entry}"
