"""The page that every bulk change of plan shares: its form, its preview, and the confirmation."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext

from archive.broadcast.admin.links import asked_way_back, week_url
from archive.broadcast.planning.proposals import Preview, Proposal, carry_out, preview
from archive.broadcast.reconciling.as_run import start_of
from archive.notation.messages import ArchiveError
from archive.web.pages import render_page, show_refusal
from archive.web.permissions import require, user_of

_MOST_LINES_SHOWN = 1000
_MOST_FINDINGS_SHOWN = 20


class ProposalForm(forms.Form):
    """Asks what a proposal needs. A subclass declares the fields, and makes the proposal."""

    # A sentence above the form.
    explanation: object = ""

    def propose(self) -> Proposal:
        """Return the proposal that the valid form asks for, or raise ``ArchiveError``."""
        raise NotImplementedError

    def after_carrying_out(self) -> None:
        """Do whatever else belongs to the change, once it is stored."""


def form_arguments(request: HttpRequest, **initial: Any) -> dict[str, Any]:
    """Return a form's data and initial values. A link with ``preview`` is previewed at once."""
    if request.method == "POST":
        return {"data": request.POST}
    if "preview" in request.GET:
        data = request.GET.copy()
        for name, value in initial.items():
            data.setdefault(name, value)
        return {"data": data}
    return {"initial": {**initial, **request.GET.dict()}}


def proposal_page(
    request: HttpRequest, title: str, form: ProposalForm, back: str = ""
) -> HttpResponse:
    """Show the form and its preview, or carry out what was previewed and go ``back``."""
    require(request, "broadcast.change_airing")
    back = asked_way_back(request) or back
    if request.method == "POST" and "confirm" not in request.POST:
        # A preview gets an address of its own, so that the browser's Back can return to it.
        asked = request.POST.copy()
        for name in ("csrfmiddlewaretoken", "previewed"):
            asked.pop(name, None)
        return redirect(f"{request.path}?preview&{asked.urlencode()}")
    seen = None
    if form.is_valid():
        if "confirm" in request.POST and request.POST.get("previewed"):
            try:
                return _confirm(request, form, back)
            except ArchiveError as error:
                show_refusal(request, error)
        try:
            seen = preview(form.propose())
        except ArchiveError as error:
            form.add_error(None, error.message.render(gettext))
    context = _shown(seen) if seen else {}
    context["override"] = request.POST.get("override") or request.GET.get("override", "")
    return render_page(
        request, "broadcast/planning/proposal.html", title, form=form, back=back, **context
    )


def _confirm(request: HttpRequest, form: ProposalForm, back: str) -> HttpResponse:
    change, seen = carry_out(
        form.propose,
        author=user_of(request),
        override=request.POST.get("override", ""),
        previewed=request.POST["previewed"],
    )
    form.after_carrying_out()
    url = reverse("admin:broadcast_planchange_change", args=[change.pk])
    count = gettext("Airings changed: %(count)s.") % {"count": len(seen.lines)}
    undo = gettext("Show or undo")
    messages.success(request, format_html('{} · {} <a href="{}">{}</a>', change, count, url, undo))
    first = seen.lines[0].airing if seen.lines else None
    if not back and first and first.channel:
        back = week_url(first.channel, first.channel.day_of(start_of(first)))
    return redirect(back or url)


def _shown(seen: Preview) -> dict[str, Any]:
    overlapping: dict[int, list[str]] = {}
    for overlap in seen.overlaps:
        for one, other in (overlap.airings, overlap.airings[::-1]):
            # An unsaved airing has no hash, so each is known by its identity.
            overlapping.setdefault(id(one), []).append(other.title)
    lines = [(line, overlapping.get(id(line.airing), [])) for line in seen.lines]
    objections = seen.objections
    return {
        "seen": seen,
        "summary": seen.proposal.summary.render(gettext),
        "notes": [note.render(gettext) for note in seen.proposal.notes],
        "objections": objections[:_MOST_FINDINGS_SHOWN],
        "is_cut": len(objections) > _MOST_FINDINGS_SHOWN,
        "uncleared": sum(bool(line.reasons) for line in seen.lines),
        "without_material": sum(line.lacks_material for line in seen.lines),
        "lines": lines[:_MOST_LINES_SHOWN],
    }
