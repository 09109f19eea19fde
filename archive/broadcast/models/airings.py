"""An airing, and the trace that it leaves when it is removed."""

from datetime import datetime

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.models.channels import Channel
from archive.notation.episodes import stated_episode
from archive.notation.messages import Message, attempt
from archive.notation.moments import format_day
from archive.programs.models import Program
from archive.programs.models.program import AUDIOVISUAL_TYPES
from archive.programs.models.rows import BlockRow, precision, text
from archive.programs.station_time import read_moment

# Books and pictures are never on air.
AIRABLE_TYPES = AUDIOVISUAL_TYPES


class Airing(BlockRow):
    """One transmission.

    An aired one stands for part of a 961: part 0 is the first run in ``$a``, and the reruns
    follow. A planned or cancelled one is not in the record. Nor is one without a program, such as
    an advertisement, which goes by its listed title.
    """

    class Kind(models.TextChoices):
        FIRST = "first", _("First run")
        RERUN = "rerun", _("Rerun")

    class Status(models.TextChoices):
        AIRED = "aired", _("Aired")
        PLANNED = "planned", _("Planned")
        CANCELLED = "cancelled", _("Cancelled")

    program = models.ForeignKey(  # type: ignore[assignment]
        Program, models.CASCADE, null=True, related_name="airing_rows"
    )
    listed_title = text(_("listed title"))
    # An override says why the airing was planned although it was not cleared, and by whom.
    # ``overridden`` holds what stood against it then. A schedule's row that was left unlinked
    # because its program was not cleared has ``overridden`` alone.
    override_reason = text(_("reason for overriding"))
    override_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, db_index=False, related_name="+"
    )
    overridden = models.JSONField(null=True)
    # It grows with each change, so that an edit which started before that can be refused.
    revision = models.PositiveIntegerField(default=1)
    # When anything that the API says of it last changed.
    changed_at = models.DateTimeField(default=timezone.now)
    # Once it has aired: the time for which it had been planned, spelled like ``time``.
    planned_time = text(_("planned time"))
    # A schedule or a person has called it a rerun, so it is one even if it is the earliest.
    is_marked_rerun = models.BooleanField(default=False)
    # A ripple stops before it.
    is_fixed = models.BooleanField(_("fixed time"), default=False)
    # What the playout system calls the material.
    house_number = text(_("house number"))
    # For a serial that was planned as a whole: the weekdays of its slot, such as "12345".
    slot_weekdays = models.CharField(max_length=7, blank=True, default="")

    status = models.CharField(_("status"), max_length=10, choices=Status, default="aired")
    kind = models.CharField(_("first run or rerun"), max_length=10, choices=Kind, blank=True)
    time = text(_("airtime"))
    channel_name = text(_("channel"))
    column = text(_("column"))
    length = text(_("length"))

    channel = models.ForeignKey(
        Channel, models.PROTECT, null=True, db_index=False, verbose_name=_("channel")
    )
    time_value = models.DateField(null=True)
    time_precision = precision()
    # Both are null where the time of day is unknown; the end also where no length is known.
    start = models.DateTimeField(null=True)
    end = models.DateTimeField(null=True)
    # The airing's own length, or else the program's.
    length_seconds = models.FloatField(null=True, db_index=True)
    # The period that it is known to lie in: start to end, or its day, month or year.
    period_start = models.DateTimeField(null=True)
    period_end = models.DateTimeField(null=True)

    class Meta(BlockRow.Meta):
        verbose_name = _("airing")
        verbose_name_plural = _("airings")
        default_permissions = ("view", "change")
        indexes = [
            models.Index(fields=["period_start", "id"]),
            models.Index(fields=["channel", "period_start"]),
            models.Index(fields=["changed_at", "id"]),
        ]

    def __str__(self) -> str:
        return f"{self.when} {self.channel_name}".strip()

    @property
    def title(self) -> str:
        """The title of its program, or else the title that it is listed under."""
        return str(self.program) if self.program else self.listed_title

    @property
    def episode(self) -> int | None:
        """The episode of its program, or else the one that its listed title names."""
        return self.program.episode if self.program else stated_episode(self.listed_title)

    @property
    def planned_start(self) -> datetime | None:
        """When it is or was to start. ``None`` if it aired without a plan."""
        if self.status != self.Status.AIRED:
            return self.start
        moment = attempt(read_moment, self.planned_time)
        return moment.instant if moment else None

    @property
    def is_uncleared(self) -> bool:
        """Whether it is a plan that was left unlinked because its program was not cleared."""
        return bool(self.overridden) and not self.program_id and self.status == self.Status.PLANNED

    @property
    def objections(self) -> list[str]:
        """What stood against it when it was planned, in the reader's language."""
        return [Message.from_json(stored).render(gettext) for stored in self.overridden or []]

    @property
    def is_in_record(self) -> bool:
        """Whether a 961 holds it, as one does for each airing of a program that has aired."""
        return self.program_id is not None and self.status == self.Status.AIRED

    @property
    def when(self) -> str:
        """The airtime as precisely as it is known, or as typed if it could not be read."""
        if self.start:
            return f"{timezone.localtime(self.start):%Y-%m-%d %H:%M:%S}"
        if self.time_value:
            return format_day(self.time_value, self.time_precision)
        return self.time


class RemovedAiring(models.Model):
    """What an airing was when it was deleted, for a traffic system that asks what has changed.

    Its attributes are named as those of ``Airing``, so that the same filters serve both.
    """

    id = models.BigIntegerField(primary_key=True)
    changed_at = models.DateTimeField()
    program = models.ForeignKey(Program, models.CASCADE, null=True, related_name="+")
    channel = models.ForeignKey(Channel, models.SET_NULL, null=True, related_name="+")
    listed_title = models.TextField()
    kind = models.CharField(max_length=10)
    time = models.TextField()
    column = models.TextField()
    time_value = models.DateField(null=True)
    time_precision = precision()
    start = models.DateTimeField(null=True)
    end = models.DateTimeField(null=True)
    length_seconds = models.FloatField(null=True)
    period_start = models.DateTimeField(null=True)
    period_end = models.DateTimeField(null=True)
    revision = models.PositiveIntegerField()

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["changed_at", "id"])]

    def __str__(self) -> str:
        return str(self.pk)
