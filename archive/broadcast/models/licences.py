"""A licence, of one program or of a whole set."""

from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from archive.broadcast.models.channels import Channel
from archive.programs.models import Program, ProgramSet

MOST_RUNS = 100_000
MOST_FREE_RERUN_HOURS = 31 * 24


class Licence(models.Model):
    """The right to air a program: between two dates, on some channels, so many times.

    Without a last day, channels or a number of runs, it has no such limit. The runs that are used
    are not stored: ``licences.counting_runs`` counts them from the program's airings.

    It is for a ``program`` or for a ``set``. One for a set covers each episode, also those that
    are catalogued later, and its runs count for each by itself.
    """

    program = models.ForeignKey(Program, models.CASCADE, null=True, related_name="licences")
    set = models.ForeignKey(ProgramSet, models.PROTECT, null=True, related_name="licences")
    starts_on = models.DateField(_("first day"))
    ends_on = models.DateField(_("last day"), null=True, blank=True, db_index=True)
    channels = models.ManyToManyField(Channel, verbose_name=_("channels"), blank=True)
    runs = models.PositiveIntegerField(
        _("runs allowed"), null=True, blank=True, validators=[MaxValueValidator(MOST_RUNS)]
    )
    # One rerun within so many hours of a run's start counts as no run.
    free_rerun_hours = models.PositiveIntegerField(
        _("hours for a free rerun"),
        null=True,
        blank=True,
        validators=[MaxValueValidator(MOST_FREE_RERUN_HOURS)],
    )
    reference = models.CharField(_("contract"), max_length=200, blank=True)
    # It grows with each change, so that an edit which started before that can be refused.
    revision = models.PositiveIntegerField(default=1)

    class Meta:
        verbose_name = _("licence")
        verbose_name_plural = _("licences")
        default_permissions = ("change",)
        ordering = ["starts_on", "pk"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(program=None) ^ models.Q(set=None), name="program_or_set"
            )
        ]

    def __str__(self) -> str:
        return f"{self.starts_on} – {self.ends_on or '∞'}"

    def programs(self) -> models.QuerySet[Program]:
        """Return the programs that it covers and that are not withdrawn."""
        current = Program.objects.filter(withdrawn_at=None).defer("marc", "original", "warnings")
        if self.set_id:
            return current.filter(set=self.set_id).order_by("episode", "pk")
        return current.filter(pk=self.program_id or 0)
