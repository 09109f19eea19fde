"""A channel, and its broadcast days."""

from datetime import UTC, date, datetime, time, timedelta

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from archive.notation.folding import name_key

LONGEST_CHANNEL_NAME = 100


class Channel(models.Model):
    """A channel, known by its name, its code and any aliases."""

    name = models.CharField(_("name"), max_length=LONGEST_CHANNEL_NAME, unique=True)
    code = models.CharField(_("code"), max_length=50, blank=True)
    day_start = models.PositiveSmallIntegerField(
        _("hour at which its broadcast day starts"), default=6, validators=[MaxValueValidator(11)]
    )
    tolerance_minutes = models.PositiveSmallIntegerField(
        _("tolerance of the as-run log, in minutes"),
        default=10,
        validators=[MaxValueValidator(720)],
        help_text=_("A row of the log that is this close to a plan is that planned airing."),
    )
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
        """Refuse a name, code or alias of another channel, unless this one absorbs that one."""
        for other in Channel.objects.exclude(pk=self.pk):
            if self.keys & other.keys and not self.absorbs(other):
                raise ValidationError(
                    _("Channel “%(name)s” already goes by one of these names."),
                    params={"name": other.name},
                )

    @property
    def keys(self) -> set[str]:
        """The folded forms of its name, code and aliases, by which a text is matched to it."""
        spellings = [self.name, self.code, *self.aliases.splitlines()]
        return {name_key(spelling) for spelling in spellings} - {""}

    def window(self, day: date) -> tuple[datetime, datetime]:
        """Return the start and the end of a broadcast day, in UTC. The end is excluded.

        Summer time makes some days 23 or 25 hours long.
        """
        zone = timezone.get_default_timezone()
        start = datetime.combine(day, time(self.day_start), zone)
        end = datetime.combine(day + timedelta(days=1), time(self.day_start), zone)
        return start.astimezone(UTC), end.astimezone(UTC)

    def day_of(self, instant: datetime) -> date:
        """Return an instant's broadcast day. If days start at 06:00, 01:30 is in the day before."""
        return (timezone.localtime(instant) - timedelta(hours=self.day_start)).date()

    def absorbs(self, other: "Channel") -> bool:
        """Return whether an alias names the other channel, which saving then merges into this."""
        alias_keys = [name_key(alias) for alias in self.aliases.splitlines()]
        return name_key(other.name) in alias_keys
