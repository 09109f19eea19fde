"""A program, its revisions, and the series that new record numbers are taken from."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from pymarc import Record

from archive.marc.problems import Problem
from archive.marc.records import unpack
from archive.notation.episodes import ordinals_in, stated_episode, with_episode
from archive.programs.models.sets import LONGEST_KEY as LONGEST_KEY
from archive.programs.models.sets import ProgramSet

LONGEST_NUMBER = 100
# By leader/6: what can be seen or heard. The volume of a book is no episode.
AUDIOVISUAL_TYPES = tuple("gijlm")


class Verdict(models.TextChoices):
    """What a review's opinion comes to: whether the program may be aired."""

    APPROVED = "approved", _("Approved")
    REJECTED = "rejected", _("Not approved")
    REVISE = "revise", _("Air after changes")
    UNDETERMINED = "undetermined", _("Undetermined")


class Program(models.Model):
    """One MARC record, whole. Every other attribute and every block row is derived from it.

    Change a program only through ``archive.programs.editing``.
    """

    class Profile(models.TextChoices):
        NANJING = "nanjing", _("Nanjing audiovisual format")
        CNMARC = "cnmarc", "CNMARC"
        UNIMARC = "unimarc", "UNIMARC"

    # The record in the packed form of archive.marc.records.
    marc = models.TextField()
    profile = models.CharField(_("record format"), max_length=10, choices=Profile)
    revision = models.PositiveIntegerField(_("revision"), default=1)
    created_at = models.DateTimeField(_("created"))
    updated_at = models.DateTimeField(_("last changed"))
    withdrawn_at = models.DateTimeField(_("withdrawn"), null=True)
    # Withdrawn because its import was undone. A later import may take its place and number.
    is_vacant = models.BooleanField(default=False)

    # The bytes of an unedited, well-formed ISO 2709 record that the packed form cannot reproduce.
    original = models.BinaryField(null=True)
    original_encoding = models.CharField(max_length=20, blank=True)
    # What the record was called and said when last imported, so that its file finds it again.
    source_agency = models.CharField(max_length=LONGEST_NUMBER, blank=True)
    source_number = models.CharField(max_length=LONGEST_NUMBER, blank=True)
    source_digest = models.CharField(max_length=32, blank=True)
    source_identifier = models.CharField(max_length=LONGEST_KEY, blank=True)
    # For a partner's or a converted record: what it said then, to tell what was edited here.
    source_marc = models.TextField(blank=True)
    # A MARC 21 or PBCore record as it came.
    foreign_form = models.CharField(max_length=10, blank=True)
    foreign_record = models.TextField(blank=True)
    # The agency code of the partner whose record this is.
    partner = models.CharField(max_length=LONGEST_NUMBER, blank=True)
    is_internal = models.BooleanField(default=False)

    number = models.CharField(_("record number"), max_length=LONGEST_NUMBER, unique=True)
    agency = models.CharField(_("agency"), max_length=LONGEST_NUMBER, blank=True)
    title = models.TextField(_("title"), blank=True)
    part = models.TextField(_("part"), blank=True)
    record_type = models.CharField(_("type of material"), max_length=1)
    duration_seconds = models.FloatField(_("length"), null=True)
    # As precise as is known: 1997, 1997-07 or 1997-07-01.
    date = models.CharField(_("date"), max_length=10, null=True)  # noqa: DJ001
    # Of the latest review.
    verdict = models.CharField(max_length=12, blank=True)
    is_bought = models.BooleanField(default=False)
    title_key = models.CharField(max_length=LONGEST_KEY, blank=True)
    sort_title = models.CharField(max_length=LONGEST_KEY, null=True)  # noqa: DJ001
    # The title of its set as the record gives it, that title's key, and its packed ``SetMarks``.
    set_title = models.TextField(blank=True, default="")
    set_key = models.CharField(max_length=LONGEST_KEY, blank=True)
    set_marks = models.TextField(blank=True, default="")
    set = models.ForeignKey(
        ProgramSet, models.PROTECT, null=True, db_index=False, related_name="programs"
    )
    episode = models.PositiveIntegerField(null=True)
    # What the Nanjing rules find.
    warnings = models.JSONField(default=list)

    class Meta:
        verbose_name = _("program")
        verbose_name_plural = _("programs")
        indexes = [
            # Not db_index, for which PostgreSQL gets a second index that nothing here uses.
            *(
                models.Index(fields=[name])
                for name in ("source_number", "source_digest", "source_identifier")
            ),
            *(models.Index(fields=[name]) for name in ("title_key", "set_key", "sort_title")),
            models.Index(fields=["set", "episode"]),
            models.Index(
                fields=["id"],
                condition=models.Q(set=None) & ~models.Q(set_key=""),
                name="unplaced_programs",
            ),
            # The list of likely duplicates reads this index alone.
            models.Index(fields=["title_key", "episode", "date", "withdrawn_at"], name="namesakes"),
            models.Index(fields=["duration_seconds", "id"]),
            models.Index(fields=["date", "id"]),
            models.Index(fields=["updated_at", "id"]),
            models.Index(
                fields=["withdrawn_at"],
                condition=models.Q(withdrawn_at__isnull=False),
                name="withdrawn_programs",
            ),
        ]
        permissions = [
            ("view_purchase_amount", _("Can see purchase amounts")),
            ("view_review_opinion", _("Can see review opinions")),
            ("import_program", _("Can import records")),
        ]

    def __str__(self) -> str:
        """Return its title and part, with its episode unless those state it already.

        An episode with a title of its own is named with its set: ``青川渡口（江城记忆 第1集）``.
        """
        name = f"{self.title or gettext('(no title)')} {self.part}".strip()
        if not self.episode or self.record_type not in AUDIOVISUAL_TYPES:
            return name
        if self.episode in (*ordinals_in(self.part), stated_episode(self.title)):
            return name
        if self.set_title and self.set_key != self.title_key:
            return f"{name}（{with_episode(self.set_title, self.episode)}）"
        return with_episode(name, self.episode)

    @property
    def record(self) -> Record:
        """The record, unpacked afresh each time. Changing it does not change the program."""
        return unpack(self.marc)

    @property
    def level(self) -> str:
        """The bibliographic level, from position 7 of the leader. A blank gives ``""``."""
        return self.marc[7].strip()

    @property
    def hierarchy(self) -> str:
        """The hierarchical level, from position 8 of the leader. A blank gives ``""``."""
        return self.marc[8].strip()

    @property
    def verdict_label(self) -> str:
        """The verdict of the latest review, in the reader's language."""
        if not self.verdict:
            return gettext("Not reviewed")
        return str(Verdict(self.verdict).label)

    @property
    def problems(self) -> list[dict[str, str]]:
        """The stored ``warnings``, each as ``Problem.render`` gives it in the reader's language."""
        return [Problem.from_json(stored).render(gettext) for stored in self.warnings]


def withdrawn_programs() -> models.QuerySet[Program]:
    """Return the programs that are withdrawn.

    Among many rows, excluding these few is far quicker than a join to each row's program.
    """
    return Program.objects.filter(withdrawn_at__isnull=False)


class Revision(models.Model):
    """A program's whole record as one save left it."""

    class Action(models.TextChoices):
        CREATED = "created", _("Created")
        IMPORTED = "imported", _("Imported")
        EDITED = "edited", _("Edited")
        MEASURED = "measured", _("Length measured")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        RESTORED = "restored", _("Restored")
        REVERTED = "reverted", _("Reverted")
        PLANNED = "planned", _("Schedule changed")
        LICENSED = "licensed", _("Licence changed")
        INTERNAL = "internal", _("Marked as internal")
        SHARED = "shared", _("No longer internal")
        UNDONE = "undone", _("Import undone")
        SUBMITTED = "submitted", _("Submitted for checking")
        RETURNED = "returned", _("Returned for changes")
        CHECKED = "checked", _("Record checked")

    program = models.ForeignKey(Program, models.CASCADE, related_name="revisions", db_index=False)
    number = models.PositiveIntegerField()
    marc = models.TextField()
    profile = models.CharField(max_length=10, choices=Program.Profile)
    # The bytes an imported record came as, whenever reading it changed anything.
    original = models.BinaryField(null=True)
    action = models.CharField(max_length=10, choices=Action)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    reason = models.TextField(blank=True)
    created_at = models.DateTimeField()

    class Meta:
        verbose_name = _("revision")
        verbose_name_plural = _("revisions")
        default_permissions = ()
        constraints = [
            models.UniqueConstraint(fields=["program", "number"], name="one_revision_per_number")
        ]

    def __str__(self) -> str:
        return f"{self.program_id}/{self.number}"


class HistoryNote(models.Model):
    """A change that concerns a program but not its record, such as a plan or a licence.

    It is no revision, so it stores no copy of the record and makes no open edit stale.
    """

    program = models.ForeignKey(Program, models.CASCADE, related_name="history_notes")
    # The revision that the program was at.
    revision = models.PositiveIntegerField()
    action = models.CharField(max_length=10, choices=Revision.Action)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, db_index=False, related_name="+"
    )
    text = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.text


class NumberSeries(models.Model):
    """The last serial issued under one database type and year, such as ``211997``."""

    prefix = models.CharField(max_length=6, primary_key=True)
    last_serial = models.PositiveIntegerField(default=0)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.prefix}{self.last_serial:06}"


class StaleProgram(models.Model):
    """A program whose record this version reads otherwise than the version that stored it.

    A migration lists them here, because it cannot run the blocks. ``rereading`` empties the list.
    """

    program = models.OneToOneField(Program, models.CASCADE, primary_key=True, related_name="+")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return str(self.program_id)
