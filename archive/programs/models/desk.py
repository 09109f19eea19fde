"""What belongs to the work of cataloguing, and to no record: stages, templates, saved searches."""

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from archive.programs.models.program import Program


class Cataloguing(models.Model):
    """How far a record that was catalogued here has come. One without this needs no checking."""

    class Stage(models.TextChoices):
        DRAFT = "draft", _("Draft")
        SUBMITTED = "submitted", _("Waiting to be checked")
        RETURNED = "returned", _("Returned for changes")
        CHECKED = "checked", _("Record checked")

    program = models.OneToOneField(Program, models.CASCADE, primary_key=True)
    stage = models.CharField(max_length=10, choices=Stage, default=Stage.DRAFT)
    # Who made the record or last submitted it, and who last returned or passed it.
    cataloguer = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    checker = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, db_index=False, related_name="+"
    )
    comment = models.TextField(blank=True)
    # When it reached its stage, and the revision that it then had.
    changed_at = models.DateTimeField(default=timezone.now)
    revision = models.PositiveIntegerField(default=1)
    # The name of the template that it was made from, if any.
    template = models.CharField(max_length=40, blank=True)

    class Meta:
        verbose_name = _("cataloguing")
        default_permissions = ()
        permissions = [
            ("check_record", _("Can check colleagues’ records")),
            ("lead_cataloguing", _("Can check their own records, and see everybody’s work")),
        ]
        indexes = [models.Index(fields=["stage", "changed_at"])]

    def __str__(self) -> str:
        return self.get_stage_display()


class StationTemplate(models.Model):
    """A template of the station's own, or its version of the built-in one with the same name."""

    name = models.CharField(max_length=40, unique=True)
    label_zh = models.CharField(_("Chinese label"), max_length=40)
    label_en = models.CharField(_("English label"), max_length=40, blank=True)
    # The rest is explained by ``drafts.material_templates.Template``.
    record_type = models.CharField(max_length=1)
    fields = models.TextField(blank=True)
    inputs = models.JSONField(default=list)
    rules = models.CharField(max_length=10, blank=True)
    is_hidden = models.BooleanField(default=False)

    class Meta:
        verbose_name = _("template")
        verbose_name_plural = _("templates")
        default_permissions = ("change",)

    def __str__(self) -> str:
        return self.label_zh


class SavedSearch(models.Model):
    """A search that one person has named. ``parameters`` is its page's query string."""

    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    name = models.CharField(max_length=60)
    finds_segments = models.BooleanField(default=False)
    parameters = models.TextField()

    class Meta:
        default_permissions = ()
        ordering = ["name"]
        constraints = [
            models.UniqueConstraint(fields=["owner", "name"], name="one_search_per_name")
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def url(self) -> str:
        """The address that runs it."""
        page = "segments_found" if self.finds_segments else "changelist"
        return f"{reverse(f'admin:programs_program_{page}')}?{self.parameters}"
