"""A change to many airings at once, with what is needed to undo it."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.notation.messages import Message


class PlanChange(models.Model):
    """One proposal that was carried out, such as planning a serial or copying a week."""

    # A stored ``Message``.
    summary = models.JSONField()
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+", verbose_name=_("by")
    )
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    is_undone = models.BooleanField(_("undone"), default=False)
    undone_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )

    class Meta:
        verbose_name = _("change of plan")
        verbose_name_plural = _("changes of plan")
        default_permissions = ()

    def __str__(self) -> str:
        return Message.from_json(self.summary).render(gettext)


class PlanChangeItem(models.Model):
    """One airing before and after, each as ``states.state_of`` gives it, or null for none."""

    change = models.ForeignKey(PlanChange, models.CASCADE, related_name="items")
    # No foreign key: the item must outlive the airing.
    airing_id = models.BigIntegerField()
    before = models.JSONField(null=True)
    after = models.JSONField(null=True)
    # The undo left it as it was, because somebody had changed it since.
    is_kept = models.BooleanField(default=False)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return f"{self.change_id}/{self.airing_id}"
