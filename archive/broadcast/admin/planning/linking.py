"""The list of unlinked rows, and the page that links one of them together with its like."""

from datetime import timedelta
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.admin.fields import asked_date
from archive.broadcast.admin.planning.proposal_page import (
    ProposalForm,
    form_arguments,
    proposal_page,
)
from archive.broadcast.airtimes import calendar_span
from archive.broadcast.linking.remembering import remember
from archive.broadcast.linking.unlinked import changes_to_link_like, unlinked_titles
from archive.broadcast.models import Airing, TitleLink
from archive.broadcast.planning.proposals import Proposal
from archive.notation.messages import Message
from archive.programs.models import Program
from archive.web.pages import asked_page, render_page, whole_number
from archive.web.permissions import require

_DAYS_BACK = 30
_DAYS_AHEAD = 60
_LINKS_PER_PAGE = 50


def unlinked_view(request: HttpRequest) -> HttpResponse:
    """List a period's unlinked titles, and the remembered links. A POST forgets one of those."""
    require(request, "broadcast.view_airing")
    if request.method == "POST":
        require(request, "broadcast.change_airing")
        TitleLink.objects.filter(pk=whole_number(request.POST.get("forget", ""))).delete()
        messages.success(request, gettext("Forgotten. The rows that it has linked stay linked."))
        return redirect(request.get_full_path())

    today = timezone.localdate()
    first = asked_date(request, "from", today - timedelta(days=_DAYS_BACK))
    last = asked_date(request, "to", today + timedelta(days=_DAYS_AHEAD))
    titles, is_whole = unlinked_titles(*calendar_span(first, last))
    links = TitleLink.objects.select_related("program", "set").order_by("-pk")
    return render_page(
        request,
        "broadcast/unlinked.html",
        gettext("Unlinked rows"),
        view="unlinked",
        first=first,
        last=last,
        titles=titles,
        is_whole=is_whole,
        page=asked_page(request, links, _LINKS_PER_PAGE),
    )


class LinkForm(ProposalForm):
    """Carries the program to which an airing and its like are to be linked."""

    explanation = _("These rows are alike. Later imports will link such rows in the same way.")

    program = forms.ModelChoiceField(
        Program.objects.filter(withdrawn_at=None), widget=forms.HiddenInput
    )

    def __init__(self, airing: Airing, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._airing = airing

    def propose(self) -> Proposal:
        program = self.cleaned_data["program"]
        summary = Message("Link the rows like “%(title)s”", title=self._airing.listed_title)
        return Proposal(summary, changes_to_link_like(self._airing, program))

    def after_carrying_out(self) -> None:
        remember(self._airing, self.cleaned_data["program"])


def link_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Link an airing and the rows that are like it."""
    form = LinkForm(get_object_or_404(Airing, pk=pk), **form_arguments(request))
    back = reverse("admin:broadcast_airing_unlinked")
    return proposal_page(request, gettext("Link rows that are alike"), form, back)
