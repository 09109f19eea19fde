"""A program's own airings: on its overview, and on their tab."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import F, QuerySet
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.airings import remove_airing, save_airing
from archive.broadcast.clearance import UnclearedError
from archive.broadcast.models import Airing
from archive.programs.admin.display import clock
from archive.programs.admin.editor.forms import RowForm
from archive.programs.admin.editor.row_pages import RowPages
from archive.programs.admin.overview import MOST_SHOWN
from archive.programs.models import Program
from archive.web.pages import whole_number


def end_of(airing: Airing) -> str:
    """Return the time of day at which an airing ends, or an empty text if that is not known."""
    return f"{timezone.localtime(airing.end):%H:%M:%S}" if airing.end else ""


def _in_order(program: Program) -> QuerySet[Airing]:
    return Airing.objects.filter(program=program).order_by(
        F("period_start").asc(nulls_last=True), "pk"
    )


class AiringPages(RowPages):
    """Planned airings are listed and edited beside those in the record."""

    def rows(self) -> QuerySet[Airing]:
        return _in_order(self.program)

    def headings(self) -> list[str]:
        time, *others = super().headings()
        return [time, gettext("end"), *others, gettext("status")]

    def cells(self, row: Airing) -> list[str]:
        return [
            row.when,
            end_of(row),
            row.channel_name,
            row.column,
            clock(row.length_seconds) or row.length,
            row.get_kind_display(),
            row.get_status_display(),
        ]

    def form(self, row: Airing | None) -> RowForm:
        choices = list(Airing.Status.choices)
        if row is None:
            choices.insert(0, ("", _("By its time")))
        status = forms.ChoiceField(label=_("status"), choices=choices, required=False)
        override = forms.CharField(
            label=_("reason for planning what is not cleared"), required=False
        )
        form = super().form(row)
        form.add_input("status", status, row.status if row else "")
        form.add_input("override", override, "")
        # A plan changes without a new revision of its program, so it carries its own.
        seen_revision = forms.IntegerField(required=False, widget=forms.HiddenInput)
        form.add_input("airing_revision", seen_revision, str(row.revision) if row else "")
        return form

    def save(self, row: Airing | None, values: Mapping[str, Any] | None, revision: int) -> Program:
        texts = dict(values or {})
        override = texts.pop("override", "")
        texts.pop("airing_revision", None)
        if row and (seen := whole_number(self.request.POST.get("row-airing_revision", ""))):
            row.revision = seen
        try:
            if row and values is None:
                remove_airing(row, revision=revision, author=self.user)
            else:
                save_airing(
                    self.program, row, texts, revision=revision, author=self.user, override=override
                )
        except UnclearedError as error:
            for reason in error.reasons:
                messages.warning(self.request, str(reason))
            raise
        return Program.objects.get(pk=self.program.pk)


def airings_panel(request: HttpRequest, program: Program) -> dict[str, Any]:
    """Return what the overview shows of a program's airings: the earliest, and the latest few."""
    airings = _in_order(program).exclude(status=Airing.Status.CANCELLED)
    count = airings.count()
    left_out = max(0, count - MOST_SHOWN)
    return {
        "count": count,
        "first": airings[:1],
        "latest": airings[1 + left_out :],
        "is_cut": left_out > 0,
    }
