"""The terms of the lists that a station edits, such as its categories and tape formats."""

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _


class Term(models.Model):
    """One entry of a list that the station edits. Records may hold values that are in no list."""

    class Vocabulary(models.TextChoices):
        CATEGORY = "category", _("Categories (960)")
        CLASS_NUMBER = "class_number", _("Class numbers (690)")
        ROLE = "role", _("Roles (7xx)")
        PROGRAM_VERSION = "program_version", _("Program versions (205)")
        PRODUCTION_VERSION = "production_version", _("Production versions (205)")
        TAPE_FORMAT = "tape_format", _("Tape formats (307)")
        SHOT_SIZE = "shot_size", _("Shot sizes (968)")
        CAMERA_MOTION = "camera_motion", _("Camera motions (968)")
        CAMERA_ANGLE = "camera_angle", _("Camera angles (968)")
        DISC_TYPE = "disc_type", _("Disc types (195)")
        DISC_SIZE = "disc_size", _("Disc sizes (195)")
        DISC_VIDEO = "disc_video", _("Disc video formats (195)")
        DISC_FILE_SYSTEM = "disc_file_system", _("Disc file systems (195)")
        DISC_STRUCTURE = "disc_structure", _("Disc structures (195)")
        DISC_USE = "disc_use", _("Disc use types (195)")
        DISC_COMPRESSION = "disc_compression", _("Disc compression (195)")

    vocabulary = models.CharField(_("vocabulary"), max_length=30, choices=Vocabulary)
    value = models.CharField(
        _("value"), max_length=100, help_text=_("What is written into the record.")
    )
    label_zh = models.CharField(_("Chinese label"), max_length=100, blank=True)
    label_en = models.CharField(_("English label"), max_length=100, blank=True)
    aliases = models.TextField(_("other spellings"), blank=True, help_text=_("One on each line."))

    class Meta:
        verbose_name = _("term")
        verbose_name_plural = _("vocabularies")
        ordering = ["vocabulary", "pk"]
        constraints = [
            models.UniqueConstraint(fields=["vocabulary", "value"], name="one_term_per_value")
        ]

    def __str__(self) -> str:
        return self.value

    def clean(self) -> None:
        """Refuse a value of a disc's list that would not fit its one position in 195."""
        is_code = len(self.value) == 1 and self.value.isascii()
        if self.vocabulary.startswith("disc_") and not is_code:
            raise ValidationError({"value": _("A 195 code is one letter or digit.")})

    @property
    def label(self) -> str:
        """The label in the active language, or the value if it has none."""
        label = self.label_en if get_language() == "en" else self.label_zh
        return label or self.value
