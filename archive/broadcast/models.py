from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from archive.notation.folding import name_key
from archive.notation.moments import format_day
from archive.programs.models.rows import BlockRow, precision, text

LONGEST_CHANNEL_NAME = 100


class Channel(models.Model):
    """A channel, known by its name, its code and any aliases."""

    name = models.CharField(_("name"), max_length=LONGEST_CHANNEL_NAME, unique=True)
    code = models.CharField(_("code"), max_length=50, blank=True)
    aliases = models.TextField(
        _("other spellings"),
        blank=True,
        help_text=_("One on each line. Naming another channel here merges it into this one."),
    )

    class Meta:
        verbose_name = _("channel")
        verbose_name_plural = _("channels")
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        for other in Channel.objects.exclude(pk=self.pk):
            if self.keys & other.keys and not self.absorbs(other):
                raise ValidationError(
                    _("Channel “%(name)s” already goes by one of these names."),
                    params={"name": other.name},
                )

    @property
    def keys(self) -> set[str]:
        return set(map(name_key, [self.name, self.code, *self.aliases.splitlines()])) - {""}

    def absorbs(self, other: "Channel") -> bool:
        return name_key(other.name) in map(name_key, self.aliases.splitlines())


class Airing(BlockRow):
    """One transmission of a program.

    An aired one stands for part of a 961: part 0 is the first run in ``$a``, and the reruns
    follow. A planned one is not in the record.
    """

    class Kind(models.TextChoices):
        FIRST = "first", _("First run")
        RERUN = "rerun", _("Rerun")

    class Status(models.TextChoices):
        AIRED = "aired", _("Aired")
        PLANNED = "planned", _("Planned")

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
        ]

    def __str__(self) -> str:
        return f"{self.when} {self.channel_name}".strip()

    @property
    def when(self) -> str:
        """The airtime as precisely as it is known, or as typed if it could not be read."""
        if self.start:
            return f"{timezone.localtime(self.start):%Y-%m-%d %H:%M:%S}"
        return format_day(self.time_value, self.time_precision) if self.time_value else self.time
