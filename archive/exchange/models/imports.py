"""An import with its options and its report. ``import_items`` has what it did to the catalog."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.exchange.models.partners import Partner
from archive.notation.messages import Message
from archive.programs.models import Program

# The attributes in which a batch counts its records: those read, then each ``ImportOutcome``.
COUNTS = ("read", "created", "updated", "unchanged", "skipped", "rejected")

# Nothing reports these any more, but the problems of earlier imports still need them translated.
_FORMER_MESSAGES = (Message("The sheet %(name)s has no title column, and was left out."),)


class ImportBatch(models.Model):
    """One import of one or more files, with its options and counts.

    An uploaded file starts at the stage ``PREVIEW``; a command or a harvest starts at ``IMPORT``.
    From there a batch can only go on to ``UNDO``. A stage has ended once ``finished_at`` is set.
    """

    class Profile(models.TextChoices):
        """The format that the records are read as."""

        AUTO = "auto", _("Decide for each record")
        NANJING = "nanjing", _("Nanjing audiovisual format")
        CNMARC = "cnmarc", "CNMARC"
        UNIMARC = "unimarc", "UNIMARC"
        MARC21 = "marc21", "MARC 21"

    class OnMatch(models.TextChoices):
        """What to do with a record that differs from its program in the catalog."""

        SKIP = "skip", _("Keep the catalog's record")
        UPDATE = "update", _("Replace it with the file's")

    class Stage(models.TextChoices):
        """The step that was last asked for, whether or not it has ended."""

        PREVIEW = "preview", _("Preview")
        IMPORT = "import", _("Imported")
        UNDO = "undo", _("Import undone")

    class Kind(models.TextChoices):
        """What is imported."""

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
    # A schedule's channel, date and override, and the channels that importing it created; what a
    # person has said of a table's columns and rows; the time from which a harvest asked.
    options = models.JSONField(default=dict)
    # For a table or a schedule, a ``StoredLayout``. For records, what ``imports.homeless`` counts.
    layout = models.JSONField(default=dict)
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
        """The permission that a person needs to see, run or undo this import."""
        if self.kind == self.Kind.SCHEDULE:
            return "broadcast.change_airing"
        return "programs.import_program"

    @property
    def job_kind(self) -> str:
        """The kind of the background job that runs each of its stages."""
        return f"import_{self.kind}"

    @property
    def partner_agency(self) -> str:
        """The agency code of the partner whose records these are, or "" for our own."""
        return self.partner.agency if self.partner else ""

    @property
    def counts(self) -> list[tuple[str, int]]:
        """The label and the value of each of ``COUNTS``."""
        labels = {each.name: str(each.verbose_name) for each in self._meta.concrete_fields}
        return [(labels[name], getattr(self, name)) for name in COUNTS]

    def add_to_count(self, outcome: str) -> None:
        """Count one more record with this ``ImportOutcome``. The batch is not saved."""
        setattr(self, outcome, getattr(self, outcome) + 1)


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
        """An error costs the record or the file, and a warning does not."""

        ERROR = "error", _("Error")
        WARNING = "warning", _("Warning")

    batch = models.ForeignKey(ImportBatch, models.CASCADE, related_name="problems")
    file = models.TextField()
    record = models.PositiveIntegerField(null=True)
    # Like ``message``, a ``Message`` as JSON, so that each reader sees it in their own language.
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
        """Where the record is in its file, such as "line 12", in the reader's language."""
        return Message.from_json(self.place).render(gettext) if self.place else ""
