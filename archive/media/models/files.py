"""The files that the archive keeps, or knows of."""

from functools import cached_property
from pathlib import Path
from typing import ClassVar

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.media.files.roots import locate
from archive.notation.messages import ArchiveError, Message
from archive.notation.timecodes import Timebase
from archive.programs.models import Attachment, Program

# Media files that are damaged, disagree with their record, or could not be measured.
FAULTY = models.Q(damaged=True) | models.Q(disagrees=True) | models.Q(status="failed")


class Fixity(models.TextChoices):
    """What the last check found, when it compared a file with its size and checksum."""

    INTACT = "intact", _("Intact")
    MISSING = "missing", _("Missing or unreadable")
    CHANGED = "changed", _("Changed since it was taken in")


class StoredFile(models.Model):
    """A file with its checksum: in the data folder, or in place under a media root."""

    program: "models.ForeignKey[Program, Program]"
    name = models.TextField(_("file name"))
    # The name of its media root. Empty for a copy in the data folder.
    root = models.TextField(blank=True, default="")
    # Under the root or MEDIA_ROOT, with forward slashes, so that either can move.
    path = models.TextField()
    size = models.BigIntegerField(_("size"))
    # Empty until a registered file has settled.
    sha256 = models.CharField(max_length=64, blank=True)
    added_at = models.DateTimeField(_("created"), auto_now_add=True)
    fixity = models.CharField(max_length=10, choices=Fixity, default=Fixity.INTACT, db_index=True)
    # When it was last read in full.
    checked_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True
        default_permissions: ClassVar[tuple[str, ...]] = ()

    def __str__(self) -> str:
        return self.name

    @property
    def location(self) -> Path:
        """Return where the file should lie. Raise ``ArchiveError`` if that is outside the roots."""
        if self.root:
            return locate(self.root, self.path)
        return Path(settings.MEDIA_ROOT, self.path)

    def existing_location(self) -> Path:
        """Return ``location``, or raise ``ArchiveError`` if no file is there."""
        path = self.location
        if not path.is_file():
            raise ArchiveError(Message("The file is missing from the media folder."))
        return path


class Document(StoredFile):
    """A file of a 967. It outlasts that field, so that no edit of the record can lose it."""

    program = models.ForeignKey(Program, models.CASCADE, related_name="documents")
    attachment = models.ForeignKey(Attachment, models.SET_NULL, null=True, related_name="+")


class MediaFile(StoredFile):
    """A video or sound file of a program, with what probing found."""

    class Status(models.TextChoices):
        WAITING = "waiting", _("Waiting for the file to be complete")
        QUEUED = "queued", _("Being measured")
        READY = "ready", _("Measured")
        FAILED = "failed", _("Unreadable")

    program = models.ForeignKey(
        Program, models.CASCADE, related_name="media_files", verbose_name=_("program")
    )
    # What a 968 calls it, when the program has several files.
    label = models.TextField(default="")
    # How a registered file last looked while it was settling.
    signature = models.TextField(blank=True, default="")

    status = models.CharField(_("status"), max_length=10, choices=Status, default=Status.QUEUED)
    # What the header claims, known at once, and what the packets add up to.
    header_seconds = models.FloatField(null=True)
    duration_seconds = models.FloatField(_("length"), null=True)
    damaged = models.BooleanField(_("damaged"), default=False)
    # Whether the record states another length.
    disagrees = models.BooleanField(default=False)
    # Whether somebody has said that it is only a part of the program, or its trailer.
    is_extract = models.BooleanField(default=False)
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
    # How many channels of a broadcast the file carries side by side. Only one is used.
    services = models.PositiveIntegerField(default=1)
    # Each ``Overlap`` of recordings that were joined in the file.
    overlaps = models.JSONField(default=list)
    # What probing found wrong, as stored messages.
    findings = models.JSONField(default=list)
    # How long the proxy's picture runs, once there is one, and the proxy as a whole.
    proxy_seconds = models.FloatField(null=True)
    playable_seconds = models.FloatField(null=True)
    # The ``PROXY_VERSION`` that made the proxy, and the ``SoundTrack``s that it found.
    proxy_version = models.PositiveSmallIntegerField(default=0)
    sound_tracks = models.JSONField(default=list)
    # The ``Sound`` that was last chosen to be transcribed.
    speech_sound = models.TextField(default="", db_default="")
    # Its ``TapeCheck``, once it has been checked.
    tape_check = models.JSONField(null=True)

    class Meta:
        verbose_name = _("media file")
        verbose_name_plural = _("media files")
        default_permissions = ("add", "delete", "view")
        permissions = [("download_original", _("Can download original media"))]
        indexes = [models.Index(fields=["sha256", "size"], name="media_checksums")]
        constraints = [
            models.UniqueConstraint(
                fields=["program", "sha256"],
                condition=models.Q(root=""),
                name="one_copy_per_program",
            )
        ]

    @property
    def subject(self) -> str:
        """Return what the list of jobs calls this file."""
        return f"{self.program.number} {self.name}"

    @property
    def derived(self) -> Path:
        """Return the folder of what can be made again from the original."""
        # Grouped by the thousand, so that no folder grows too large to list.
        group = self.pk // 1000
        return Path(settings.ARCHIVE_DATA_DIR, "derived", str(group), str(self.pk))

    @property
    def proxy(self) -> Path:
        """Return the path of the small copy that browsers play, whether or not it exists yet."""
        return self.derived / "proxy.mp4"

    def track_proxy(self, number: int) -> Path:
        """Return the path of one track's sound alone. Only a file with several has these."""
        return self.derived / f"track-{number}.m4a"

    @property
    def keyframes(self) -> Path:
        """Return the folder of the small pictures of single frames."""
        return self.derived / "frames"

    @property
    def poster(self) -> Path:
        """Return the path of the picture that stands for the file: a still, or a waveform."""
        return self.derived / ("poster.jpg" if self.video_codec else "waveform.svg")

    @cached_property
    def is_playable(self) -> bool:
        """Return whether its proxy has been made, and is still there."""
        return self.proxy_seconds is not None and self.proxy.exists()

    @cached_property
    def timebase(self) -> Timebase:
        """Return what converts between its frame numbers, timecodes and seconds."""
        return Timebase.of(self.frame_rate, self.start_timecode)

    @cached_property
    def frame_count(self) -> int:
        """Return how many frames the file has, and at least 1.

        These are the picture's frames. But if the sound runs on for a second or more after the
        picture, or there is no proxy yet, the whole length counts.
        """
        picture_seconds = self.proxy_seconds or 0
        whole_seconds = self.playable_seconds or self.duration_seconds or 0
        picture_lasts = picture_seconds > 0 and picture_seconds > whole_seconds - 1
        seconds = picture_seconds if picture_lasts else whole_seconds
        return max(1, self.timebase.count_of(seconds))

    @property
    def frames_per_second(self) -> float | None:
        """Return the frame rate as a number, such as 29.97, or ``None`` if it has none."""
        frames, _slash, seconds = self.frame_rate.partition("/")
        return round(int(frames) / int(seconds), 3) if seconds else None

    @property
    def finding_texts(self) -> list[str]:
        """Return what probing found wrong, in the reader's language."""
        return [Message.from_json(finding).render(gettext) for finding in self.findings]
