from django.db import models

from archive.notation.folding import fold
from archive.programs.models.program import LONGEST_KEY, Program


def title_key(title: str) -> str:
    return "".join(fold(title).split())[:LONGEST_KEY]


class SearchEntry(models.Model):
    """The folded text that a program is found by. The table ``search_index`` indexes it."""

    program = models.OneToOneField(Program, models.CASCADE, primary_key=True, related_name="+")
    title = models.TextField()
    names = models.TextField()
    numbers = models.TextField()
    subjects = models.TextField()
    rest = models.TextField()
    # What no partner may search by.
    local = models.TextField()
    # From captions, not from the record.
    spoken = models.TextField(default="")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.title


class Facet(models.Model):
    """One value that a program is counted under, such as its category."""

    program = models.ForeignKey(Program, models.CASCADE, related_name="facets")
    kind = models.CharField(max_length=20)
    value = models.CharField(max_length=LONGEST_KEY)

    class Meta:
        default_permissions = ()
        indexes = [models.Index(fields=["kind", "value", "program"])]

    def __str__(self) -> str:
        return f"{self.kind}={self.value}"
