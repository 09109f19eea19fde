"""The 96x blocks that the Nanjing format adds. 961 belongs to ``archive.broadcast``."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from archive.marc.fields.levels import SHOT
from archive.programs.models.authorities import Heading
from archive.programs.models.program import LONGEST_NUMBER, Program, Verdict
from archive.programs.models.rows import BlockRow, precision, text, texts


class Details(BlockRow):
    """960: category, column, length and episode."""

    categories = texts(_("categories"))
    subcategories = texts(_("subcategories"))
    shot = text(_("date shot"))
    shot_value = models.DateField(null=True)
    shot_precision = precision()
    length = text(_("length"))
    length_seconds = models.FloatField(null=True)
    column = text(_("column"))
    column_2 = text(_("column, level 2"))
    column_3 = text(_("column, level 3"))
    episodes = text(_("total episodes or discs"))
    episodes_value = models.PositiveIntegerField(null=True)
    episode = text(_("this episode or disc"))
    episode_value = models.PositiveIntegerField(null=True)

    class Meta(BlockRow.Meta):
        verbose_name = _("program details")
        verbose_name_plural = _("program details")


class Review(BlockRow):
    """962: one review. A field may hold several."""

    reviewer = text(_("reviewer"))
    date = text(_("date"))
    date_value = models.DateField(null=True)
    date_precision = precision()
    opinion = text(_("opinion"))
    verdict = models.CharField(_("verdict"), max_length=12, choices=Verdict)

    class Meta(BlockRow.Meta):
        verbose_name = _("review")
        verbose_name_plural = _("reviews")
        default_permissions = ("change",)


class Award(BlockRow):
    """963: one award. A field may hold several."""

    name = text(_("name of the award"))
    date = text(_("date"))
    date_value = models.DateField(null=True)
    date_precision = precision()
    level = text(_("level"))

    class Meta(BlockRow.Meta):
        verbose_name = _("award")
        verbose_name_plural = _("awards")


class Copyright(BlockRow):
    """965: who holds the rights, and what was paid to whom."""

    holder = text(_("copyright holder"))
    statement = text(_("copyright statement"))
    amount = text(_("purchase amount"))
    supplier = text(_("supplier"))

    class Meta(BlockRow.Meta):
        verbose_name = _("copyright")
        verbose_name_plural = _("copyright")


class Attachment(BlockRow):
    """967: material kept with the program, such as a script."""

    names = texts(_("names of attachments"))
    types = texts(_("types"))
    call_number = text(_("call number"))
    notes = texts(_("notes"))
    quantity = text(_("quantity"))

    class Meta(BlockRow.Meta):
        verbose_name = _("attachment")
        verbose_name_plural = _("attachments")


class Shot(BlockRow):
    """968: a segment, a scene or a shot. A song or a sound effect is one of these too."""

    entry = text(_("entry"))
    materials = texts(_("kinds of material"))
    responsible = text(_("responsible person"))
    span = text(_("start and end"))
    start_seconds = models.FloatField(null=True)
    end_seconds = models.FloatField(null=True)
    length = text(_("length"))
    length_seconds = models.FloatField(null=True)
    descriptions = texts(_("shot descriptions"))
    notes = texts(_("notes"))
    level = models.CharField(_("level of description"), max_length=7, default=SHOT)
    keywords = texts(_("keywords"))
    place = text(_("place"))
    date = text(_("date"))
    date_value = models.DateField(null=True)
    date_precision = precision()
    # Each is a name, or a name and a role with a slash between them.
    people = texts(_("people"))
    shot_size = text(_("shot size"))
    camera_motion = text(_("camera motion"))
    angle = text(_("camera angle"))
    natural_sound = text(_("natural sound"))
    # All that it is found by, in the form in which searches compare it.
    folded = models.TextField(default="")

    class Meta(BlockRow.Meta):
        verbose_name = _("segment or shot")
        verbose_name_plural = _("segments and shots")


class Mention(models.Model):
    """A person whom any of a program's segments, scenes or shots names."""

    program = models.ForeignKey(Program, models.CASCADE, related_name="+")
    heading = models.ForeignKey(Heading, models.CASCADE, related_name="mentions")

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.program_id}/{self.heading_id}"


class HostLink(BlockRow):
    """463: the program that this one is a segment of, and where it lies in that."""

    title = text(_("title"))
    number = text(_("record number"))
    # The start of the number, which is short enough to be indexed.
    key = models.CharField(max_length=LONGEST_NUMBER, default="", db_index=True)
    volume = text(_("start and end"))

    class Meta(BlockRow.Meta):
        verbose_name = _("host program")
        verbose_name_plural = _("host programs")
