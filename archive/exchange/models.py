from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.notation.messages import Message
from archive.programs.models import Program

COUNTS = ("read", "created", "updated", "unchanged", "skipped", "rejected")


class ImportBatch(models.Model):
    """One import of one or more files, with its options and counts."""

    class Profile(models.TextChoices):
        AUTO = "auto", _("Decide for each record")
        NANJING = "nanjing", _("Nanjing audiovisual format")
        CNMARC = "cnmarc", "CNMARC"
        UNIMARC = "unimarc", "UNIMARC"

    class OnMatch(models.TextChoices):
        SKIP = "skip", _("Keep the catalog's record")
        UPDATE = "update", _("Replace it with the file's")

    class Stage(models.TextChoices):
        PREVIEW = "preview", _("Preview")
        IMPORT = "import", _("Imported")
        UNDO = "undo", _("Import undone")

    stage = models.CharField(_("status"), max_length=10, choices=Stage, default="import")
    name = models.TextField(_("file name"))
    # An uploaded file, under the data folder. It is kept, rejected records and all.
    upload = models.TextField(blank=True)
    encoding = models.CharField(_("encoding"), max_length=20, blank=True)
    profile = models.CharField(_("record format"), max_length=10, choices=Profile, default="auto")
    on_match = models.CharField(
        _("if a record is already in the catalog"), max_length=10, choices=OnMatch, default="skip"
    )
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("by")
    )
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    # Of the current stage.
    finished_at = models.DateTimeField(_("finished"), null=True)
    undone_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    # How many records were in each encoding, and the first few titles, to judge that by.
    encodings = models.JSONField(default=dict)
    titles = models.JSONField(default=list)

    read = models.PositiveIntegerField(_("read"), default=0)
    created = models.PositiveIntegerField(_("added"), default=0)
    updated = models.PositiveIntegerField(_("updated"), default=0)
    unchanged = models.PositiveIntegerField(_("unchanged"), default=0)
    skipped = models.PositiveIntegerField(_("skipped"), default=0)
    rejected = models.PositiveIntegerField(_("rejected"), default=0)

    class Meta:
        verbose_name = _("import")
        verbose_name_plural = _("imports")
        default_permissions = ("view",)

    def __str__(self) -> str:
        return self.name

    @property
    def counts(self) -> list[tuple[str, int]]:
        fields = {field.name: field for field in self._meta.concrete_fields}
        return [(str(fields[name].verbose_name), getattr(self, name)) for name in COUNTS]


class ImportItem(models.Model):
    """The program that one record of a batch became or matched, and its revision then."""

    batch = models.ForeignKey(ImportBatch, models.CASCADE, related_name="items")
    # Which of the batch's files, from 0, and which of its records, from 1.
    file = models.PositiveIntegerField()
    position = models.PositiveIntegerField()
    program = models.ForeignKey(Program, models.CASCADE, related_name="import_items")
    outcome = models.CharField(max_length=10)
    revision = models.PositiveIntegerField()
    # For an update: the program's columns that the record before it does not state.
    previous = models.JSONField(null=True)
    # Empty, "reverted" or "kept".
    undone = models.CharField(max_length=10, blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.batch_id}/{self.position} {self.outcome}"


class PreviewMatch(models.Model):
    """A record of a previewed file that differs from its program in the catalog."""

    batch = models.ForeignKey(ImportBatch, models.CASCADE, related_name="matches")
    position = models.PositiveIntegerField()
    program = models.ForeignKey(Program, models.CASCADE, related_name="+")
    marc = models.TextField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.batch_id}/{self.position}"


class ImportProblem(models.Model):
    """Something wrong with one record of a batch, or with a whole file if ``record`` is null."""

    class Level(models.TextChoices):
        ERROR = "error", _("Error")
        WARNING = "warning", _("Warning")

    batch = models.ForeignKey(ImportBatch, models.CASCADE, related_name="problems")
    file = models.TextField()
    record = models.PositiveIntegerField(null=True)
    place = models.JSONField(null=True)
    number = models.TextField(blank=True)
    field = models.TextField(blank=True)
    level = models.CharField(max_length=10, choices=Level)
    message = models.JSONField()

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return Message.from_json(self.message).render(gettext)

    @property
    def place_text(self) -> str:
        return Message.from_json(self.place).render(gettext) if self.place else ""
