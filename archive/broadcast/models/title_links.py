"""What a person has said that a schedule's title or house number means."""

from django.db import models

from archive.programs.models import Program, ProgramSet
from archive.programs.models.program import LONGEST_KEY


class TitleLink(models.Model):
    """A spelling and its ``program``, or a spelling without its episode and its ``set``."""

    class Kind(models.TextChoices):
        TITLE = "title"
        SET = "set"
        HOUSE_NUMBER = "house"

    kind = models.CharField(max_length=5, choices=Kind)
    key = models.CharField(max_length=LONGEST_KEY)
    program = models.ForeignKey(Program, models.CASCADE, null=True, related_name="+")
    set = models.ForeignKey(ProgramSet, models.CASCADE, null=True, related_name="title_links")

    class Meta:
        default_permissions = ()
        constraints = [models.UniqueConstraint(fields=["key", "kind"], name="one_link_per_key")]

    def __str__(self) -> str:
        return self.key
