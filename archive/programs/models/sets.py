"""A set: a serial, a series or a numbered column, whose episodes are programs."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from archive.notation.pinyin import has_hanzi

# PostgreSQL cannot index much longer text.
LONGEST_KEY = 200


class ProgramSet(models.Model):
    """The programs that belong together, as their records say. ``sets.placing`` decides which.

    Beside its title, it keeps what tells it from a namesake, as its first episode stated that.
    """

    title = models.TextField(_("title"))
    title_key = models.CharField(max_length=LONGEST_KEY)
    # The agency code of the partner whose records these are.
    partner = models.TextField(blank=True, default="")
    # The record number to which its episodes' 461 links.
    number = models.TextField(blank=True, default="")
    season = models.PositiveIntegerField(_("season"), null=True)
    # A part of a larger whole, such as 第二部.
    subset = models.TextField(blank=True, default="")
    total = models.PositiveIntegerField(null=True)
    year = models.PositiveIntegerField(_("year"), null=True)
    # The set that its first episode came from. If all others follow, this is that set, renamed.
    split_from = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+")

    class Meta:
        verbose_name = _("set")
        verbose_name_plural = _("sets")
        default_permissions = ()
        indexes = [models.Index(fields=["title_key"])]

    def __str__(self) -> str:
        return with_season(self.title, self.season)

    @property
    def distinction(self) -> str:
        """What a person can tell it from a namesake by, such as ``第二部 1999``."""
        return " ".join(str(mark) for mark in (self.subset, self.year, self.partner) if mark)


def with_season(title: str, season: int | None) -> str:
    """Return a set's title with its season behind it, if it has one."""
    if not season:
        return title
    return f"{title} 第{season}季" if has_hanzi(title) else f"{title} S{season}"
