"""A merge of two programs, and two programs that somebody has found to be different."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.programs.models.program import Program


class Merge(models.Model):
    """The ``duplicate`` was merged into the ``survivor`` and withdrawn. An undo needs no more."""

    survivor = models.ForeignKey(Program, models.CASCADE, related_name="+")
    duplicate = models.ForeignKey(Program, models.CASCADE, related_name="+")
    # The revision that each was at before the merge, and the one that the merge left it at.
    survivor_before = models.PositiveIntegerField()
    survivor_after = models.PositiveIntegerField()
    duplicate_before = models.PositiveIntegerField()
    duplicate_after = models.PositiveIntegerField()
    made_internal = models.BooleanField(default=False)
    # What each registered kind of ``Move`` needs to take its part back, by its name.
    moved = models.JSONField(default=dict)
    # What the preview said: stored ``Message``s, and each ``Clash`` as a list.
    moves = models.JSONField(default=list)
    warnings = models.JSONField(default=list)
    clashes = models.JSONField(default=list)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("by")
    )
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    is_undone = models.BooleanField(_("undone"), default=False)
    undone_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    # What the undo left as it was, as stored ``Message``s.
    kept = models.JSONField(default=list)

    class Meta:
        verbose_name = _("merge of programs")
        verbose_name_plural = _("merges of programs")
        default_permissions = ()

    def __str__(self) -> str:
        return gettext("%(duplicate)s was merged into %(survivor)s") % {
            "duplicate": f"{self.duplicate} ({self.duplicate.number})",
            "survivor": f"{self.survivor} ({self.survivor.number})",
        }


class DistinctPair(models.Model):
    """Two programs that look alike, but are not duplicates. ``first`` has the lower id."""

    first = models.ForeignKey(Program, models.CASCADE, related_name="+", db_index=False)
    second = models.ForeignKey(Program, models.CASCADE, related_name="+")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, db_index=False, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["first", "second"], name="one_distinct_pair")
        ]

    def __str__(self) -> str:
        return f"{self.first_id}≠{self.second_id}"
