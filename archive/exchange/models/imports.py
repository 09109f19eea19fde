"""Imports, and what became of each record or row."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.models import Airing
from archive.exchange.models.partners import Partner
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
        MARC21 = "marc21", "MARC 21"

    class OnMatch(models.TextChoices):
        SKIP = "skip", _("Keep the catalog's record")
        UPDATE = "update", _("Replace it with the file's")

    class Stage(models.TextChoices):
        PREVIEW = "preview", _("Preview")
        IMPORT = "import", _("Imported")
        UNDO = "undo", _("Import undone")

    class Kind(models.TextChoices):
        RECORDS = "records", _("Records")
        SCHEDULE = "schedule", _("Schedule")
        SHEET = "sheet", _("Spreadsheet")
        HARVEST = "harvest", _("Harvest")

    kind = models.CharField(_("kind"), max_length=10, choices=Kind, default="records")
    partner = models.ForeignKey(
        Partner, models.PROTECT, null=True, related_name="batches", verbose_name=_("partner")
    )
    # The one that 801 names, where nobody has yet said whose file it is.
    proposed_partner = models.ForeignKey(Partner, models.SET_NULL, null=True, related_name="+")
    # A schedule's channel, date and override, and the channels that importing it created; a
    # spreadsheet's columns; the time from which a harvest asked.
    options = models.JSONField(default=dict)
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
    def permission(self) -> str:
        is_schedule = self.kind == self.Kind.SCHEDULE
        return "broadcast.change_airing" if is_schedule else "programs.import_program"

    @property
    def job_kind(self) -> str:
        return f"import_{self.kind}"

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
    # The place on a tape that a spreadsheet's row gave it.
    recording_id = models.BigIntegerField(null=True)
    # Empty, "reverted" or "kept".
    undone = models.CharField(max_length=10, blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.batch_id}/{self.position} {self.outcome}"


class ScheduleItem(models.Model):
    """The airing that one row of a schedule became or matched, as the import left it."""

    batch = models.ForeignKey(ImportBatch, models.CASCADE, related_name="schedule_items")
    position = models.PositiveIntegerField()
    outcome = models.CharField(max_length=10)
    # No foreign key: the item must outlive the airing.
    airing_id = models.BigIntegerField(null=True)
    program = models.ForeignKey(Program, models.CASCADE, null=True, related_name="+")
    title = models.TextField()
    when = models.TextField()
    channel_name = models.TextField()
    length_seconds = models.FloatField(null=True)
    status = models.CharField(max_length=10, choices=Airing.Status)
    # Set if the import linked an airing that was there under its title, to its status then.
    unlinked_status = models.CharField(max_length=10, blank=True)
    undone = models.CharField(max_length=10, blank=True)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.when} {self.channel_name} {self.title}"

    @classmethod
    def of(
        cls, batch: ImportBatch, position: int, outcome: str, airing: Airing, unlinked_status: str
    ) -> "ScheduleItem":
        copied = ("program_id", "when", "channel_name", "length_seconds", "status")
        return cls(
            batch=batch,
            position=position,
            outcome=outcome,
            unlinked_status=unlinked_status,
            airing_id=airing.pk,
            title=airing.listed_title or airing.title,
            **{name: getattr(airing, name) for name in copied},
        )

    def describes(self, airing: Airing) -> bool:
        """Whether nobody has moved, linked or aired it since."""
        compared = ("program_id", "when", "channel_name", "status")
        return all(getattr(self, name) == getattr(airing, name) for name in compared)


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


class Conflict(models.Model):
    """A partner's change that waits because it clashes with work done here.

    An empty ``marc`` means that the partner has deleted the record.
    """

    program = models.OneToOneField(Program, models.CASCADE, related_name="conflict")
    batch = models.ForeignKey(ImportBatch, models.CASCADE, related_name="conflicts")
    marc = models.TextField(blank=True)
    # The program's source columns, as they are to be once it is settled.
    columns = models.JSONField(default=dict)

    class Meta:
        verbose_name = _("conflict")
        verbose_name_plural = _("conflicts")
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.program)


class SheetColumn(models.Model):
    """What somebody last said that a spreadsheet's heading means."""

    heading = models.CharField(max_length=100, primary_key=True)
    target = models.CharField(max_length=30)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.heading}={self.target}"
