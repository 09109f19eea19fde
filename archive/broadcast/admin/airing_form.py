"""The page on which one airing is added, moved, linked or removed."""

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.broadcast.admin.fields import EitherField, readable_time
from archive.broadcast.admin.links import asked_way_back, rundown_url
from archive.broadcast.airings import CHANGED_MEANWHILE, remove_airing, save_airing
from archive.broadcast.candidates import find_airable
from archive.broadcast.clearance import UnclearedError
from archive.broadcast.days import day_of
from archive.broadcast.linking.finding import Linker
from archive.broadcast.linking.unlinked import changes_to_link_like
from archive.broadcast.models import Airing, Channel
from archive.broadcast.trouble import standings_of
from archive.notation.messages import ArchiveError, ConflictError
from archive.programs.models import Program
from archive.web.pages import render_page, show_refusal, whole_number
from archive.web.permissions import require, user_of


class AiringForm(forms.Form):
    """Holds an airing's own values. Its program is posted beside the form, by id."""

    time = forms.CharField(label=_("airtime"))
    channel = forms.ModelChoiceField(Channel.objects.all(), label=_("channel"), required=False)
    length = forms.CharField(
        label=_("length"), required=False, help_text=_("empty for the program’s")
    )
    column = forms.CharField(label=_("column"), required=False)
    listed_title = forms.CharField(label=_("listed title"), required=False)
    status = forms.ChoiceField(
        label=_("status"), required=False, choices=[("", _("By its time")), *Airing.Status.choices]
    )
    is_fixed = EitherField(
        _("when others ripple"), no=_("It moves with them"), yes=_("Its time is fixed")
    )


def _shown_values(airing: Airing) -> dict[str, Any]:
    return {
        "time": airing.when,
        "channel": airing.channel_id,
        "length": airing.length,
        "column": airing.column,
        "listed_title": airing.listed_title,
        "status": airing.status,
        "is_fixed": "yes" if airing.is_fixed else "",
    }


def version_of(airing: Airing) -> str:
    """Return a text that changes whenever somebody moves, links or airs the airing.

    A form posts it back, so that a stale edit can be refused.
    """
    values = [airing.program_id, *_shown_values(airing).values()]
    return "|".join(str(value) for value in values)


def airing_view(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """Show the form of an airing, or of a new one if there is no ``pk``, and act on its POST."""
    is_post = request.method == "POST"
    if pk and not is_post:
        require(request, "broadcast.view_airing")
    else:
        require(request, "broadcast.change_airing")
    airing = get_object_or_404(Airing, pk=pk) if pk else None
    given = request.POST if is_post else request.GET
    program = airing.program if airing else None
    if "program" in given:
        # An empty value unlinks the airing.
        program = Program.objects.filter(pk=whole_number(given.get("program", ""))).first()

    form = _form_for(request, airing)
    reasons = None
    if form.is_valid():
        try:
            return _submit(request, form, airing, program)
        except UnclearedError as error:
            reasons = error.reasons
        except ArchiveError as error:
            show_refusal(request, error)

    query = request.GET.get("q", "")
    found = find_airable(query) if query else None
    if not query and airing and not program:
        # The likeliest words by which to find its program.
        query = airing.listed_title
        meaning = Linker().meaning_of(query)
        found = [each for each in meaning.programs[:1] if each] or list(meaning.suggestions) or None
    return render_page(
        request,
        "broadcast/airing_form.html",
        airing.title if airing else gettext("Add an airing"),
        form=form,
        airing=airing,
        linked=program,
        version=version_of(airing) if airing else "",
        back=given.get("back", ""),
        reasons=reasons,
        standing=standings_of([airing])[airing.pk] if airing else None,
        query=query,
        found=found,
    )


def _form_for(request: HttpRequest, airing: Airing | None) -> AiringForm:
    initial = _shown_values(airing) if airing else request.GET.dict()
    if request.method != "POST":
        return AiringForm(initial=initial)
    # A drag on the grid posts only the time and the channel.
    data: dict[str, Any] = {**initial, **request.POST.dict()}
    if "time" in data:
        data["time"] = readable_time(data["time"])
    return AiringForm(data, initial=initial)


def _submit(
    request: HttpRequest, form: AiringForm, airing: Airing | None, program: Program | None
) -> HttpResponse:
    user = user_of(request)
    if airing and request.POST.get("version") != version_of(airing):
        raise ConflictError(CHANGED_MEANWHILE)
    if airing and "remove" in request.POST:
        remove_airing(airing, author=user)
        messages.success(request, gettext("Removed."))
        return _go_back(request, airing)

    values = _values_to_save(form, airing, program)
    override = request.POST.get("override", "")
    is_fixed = form.cleaned_data["is_fixed"]
    saved = save_airing(program, airing, values, author=user, override=override, is_fixed=is_fixed)
    messages.success(request, gettext("Saved."))
    _warn_of_overlaps(request, saved)
    was_linked_now = airing and program and not airing.program
    if program and was_linked_now and changes_to_link_like(saved, program):
        query = urlencode({"preview": "", "program": program.pk, "back": asked_way_back(request)})
        return redirect(f"{reverse('admin:broadcast_airing_link', args=[saved.pk])}?{query}")
    return _go_back(request, saved)


def _values_to_save(
    form: AiringForm, airing: Airing | None, program: Program | None
) -> dict[str, str]:
    """Return all the values of a new airing, but only the changed ones of an existing one."""
    names = form.changed_data if airing else list(form.fields)
    values = {name: form.cleaned_data[name] for name in names if name != "is_fixed"}
    if "channel" in values:
        channel = values.pop("channel")
        values["channel_name"] = channel.name if channel else ""
    if airing and airing.program and not program:
        # It is being unlinked, and needs a title of its own.
        values["listed_title"] = form.cleaned_data["listed_title"] or airing.title
    return values


def _go_back(request: HttpRequest, airing: Airing) -> HttpResponse:
    """Redirect to the page that the person came from, or else to the airing's day or the list."""
    if back := asked_way_back(request):
        return redirect(back)
    if airing.channel and airing.time_value:
        day = airing.channel.day_of(airing.start) if airing.start else airing.time_value
        return redirect(rundown_url(airing.channel, day))
    return redirect("admin:broadcast_airing_changelist")


def _warn_of_overlaps(request: HttpRequest, airing: Airing) -> None:
    if not airing.channel or not airing.start:
        return
    day = day_of(airing.channel, airing.channel.day_of(airing.start))
    for overlap in day.overlaps:
        if airing not in overlap.airings:
            continue
        earlier, later = overlap.airings
        other = later if earlier == airing else earlier
        text = gettext("It overlaps “%(title)s” from %(time)s.")
        time = f"{timezone.localtime(overlap.start):%H:%M:%S}"
        messages.warning(request, text % {"title": other.title, "time": time})
