"""The licences of a program, beside its 965, and those of a whole set."""

from copy import copy
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.admin.fields import DateField, TextField
from archive.broadcast.admin.links import set_url
from archive.broadcast.licences.editing import REMOVED_MEANWHILE, remove_licence, save_licence
from archive.broadcast.licences.ledger import Ledger
from archive.broadcast.models import Channel, Licence
from archive.broadcast.models.licences import MOST_FREE_RERUN_HOURS, MOST_RUNS
from archive.notation.messages import ArchiveError, ConflictError
from archive.programs.admin.overview import show_block
from archive.programs.admin.program_page import program_for, program_page
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.registry import BLOCKS
from archive.programs.models import ProgramSet
from archive.web.pages import posted_data, posted_revision, render_page, show_refusal, whole_number
from archive.web.permissions import require, user_of

_SAME_CONTRACT = ("program_id", "set_id", "starts_on", "ends_on", "reference")


class LicenceForm(forms.Form):
    """Holds the terms of a licence."""

    starts_on = DateField(label=_("first day"))
    ends_on = DateField(label=_("last day"), required=False, help_text=_("empty for no end"))
    runs = forms.IntegerField(
        label=_("runs allowed"),
        required=False,
        min_value=0,
        max_value=MOST_RUNS,
        help_text=_("empty for no limit"),
    )
    free_rerun_hours = forms.IntegerField(
        label=_("hours for a free rerun"),
        required=False,
        min_value=0,
        max_value=MOST_FREE_RERUN_HOURS,
        help_text=_("empty for none"),
    )
    reference = TextField(label=_("contract"), required=False, max_length=200)
    channels = forms.ModelMultipleChoiceField(
        Channel.objects.all(),
        label=_("channels"),
        required=False,
        help_text=_("none ticked for all"),
        widget=forms.CheckboxSelectMultiple({"class": "ticks"}),
    )


class _LicenceEditor:
    """The form for a new licence, or for that one of ``licences`` which ``?row=`` names."""

    def __init__(self, request: HttpRequest, licences: QuerySet[Licence]) -> None:
        self._request = request
        self._editing = licences.filter(pk=whole_number(request.GET.get("row", ""))).first()
        initial: dict[str, Any] = {"starts_on": timezone.localdate()}
        if self._editing:
            initial = {**vars(self._editing), "channels": self._editing.channels.all()}
        self._form = LicenceForm(posted_data(request), initial=initial)

    def context(self) -> dict[str, Any]:
        """Return what ``licence_form.html`` shows."""
        return {"form": self._form, "editing": self._editing}

    def save_posted(self, blank: Licence) -> bool:
        """Save or remove what was posted, and return whether that was done.

        ``blank`` says what a new licence is for.
        """
        if self._request.method != "POST":
            return False
        require(self._request, "broadcast.change_licence")
        try:
            if "row" in self._request.GET and not self._editing:
                raise ConflictError(REMOVED_MEANWHILE)
            if not self._form.is_valid():
                return False
            self._submit(blank)
        except ArchiveError as error:
            show_refusal(self._request, error)
            return False
        return True

    def _submit(self, blank: Licence) -> None:
        request = self._request
        # A copy, so that a refused edit does not show as if it were stored.
        licence = copy(self._editing) if self._editing else blank
        licence.revision = posted_revision(request)
        if self._editing and "remove" in request.POST:
            remove_licence(licence, author=user_of(request))
            messages.success(request, gettext("Removed."))
            return
        terms = dict(self._form.cleaned_data)
        channels = terms.pop("channels")
        for name, value in terms.items():
            setattr(licence, name, value)
        save_licence(licence, channels, author=user_of(request))
        messages.success(request, gettext("Saved."))
        same = {name: getattr(licence, name) for name in _SAME_CONTRACT}
        if Licence.objects.filter(**same).count() > 1:
            text = gettext("Another licence has the same days and contract. Their runs add up.")
            messages.warning(request, text)


def licences_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Show a program's licences with their runs, and a form for a new one or the one in ``row``."""
    program = program_for(request, pk)
    editor = _LicenceEditor(request, program.licences.all())
    is_for_set = program.set and "whole_set" in request.POST
    if editor.save_posted(Licence(set=program.set) if is_for_set else Licence(program=program)):
        return redirect(request.path)

    usage = Ledger([program.pk]).usage_of(program.pk)
    return program_page(
        request,
        program,
        "licences",
        "broadcast/licences.html",
        licences=[(licence, usage.counts(licence)) for licence in usage.licences],
        copyright=show_block(BLOCKS["copyright"], request.user, program, Vocabularies()),
        **editor.context(),
    )


def set_licence_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Add a licence for a whole set, or change the one in ``row``."""
    require(request, "broadcast.change_licence")
    program_set = get_object_or_404(ProgramSet, pk=pk)
    editor = _LicenceEditor(request, program_set.licences.all())
    if editor.save_posted(Licence(set=program_set)):
        return redirect(set_url(program_set))
    title = gettext("License %(title)s") % {"title": program_set}
    back = set_url(program_set)
    return render_page(request, "broadcast/sets/licence.html", title, back=back, **editor.context())
