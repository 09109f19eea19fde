"""Listing and creating sets, and reviewing, renaming and completing one.

A set's own page and the routes are in ``broadcast``, which knows its airings and licences.
"""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.marc.received import clean_text
from archive.notation.lengths import parse_length
from archive.notation.messages import ArchiveError
from archive.notation.verdicts import STANDARD_OPINIONS, join_opinion
from archive.programs.access import hidden_subfields
from archive.programs.authorities.columns import column_names
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.models import BulkEdit, BulkEditItem, ProgramSet
from archive.programs.models.program import Verdict
from archive.programs.search.query import LONGEST_QUERY
from archive.programs.sets.contents import contents_of, episodes_of, find_sets
from archive.programs.sets.creating import (
    MOST_CREATED_AT_ONCE,
    NewSet,
    add_missing_episodes,
    create_set,
)
from archive.programs.sets.editing import ReviewParameters, rename_set, review_together
from archive.programs.station_time import read_day
from archive.web.pages import asked_page, posted_data, render_page, show_refusal, whole_number
from archive.web.permissions import require, user_of

_PAGE_SIZE = 50
_FORM = "programs/set_form.html"


def list_view(request: HttpRequest) -> HttpResponse:
    """List the sets, the latest first, or those with an episode that a search finds."""
    require(request, "programs.view_program")
    query = clean_text(request.GET.get("q", ""))[:LONGEST_QUERY]
    page = asked_page(request, find_sets(query).order_by("-pk"), _PAGE_SIZE)
    contents = contents_of(each.pk for each in page)
    sets = [(each, contents[each.pk]) for each in page]
    return render_page(
        request, "programs/sets.html", gettext("Sets"), query=query, page=page, sets=sets
    )


class _CleanTextForm(forms.Form):
    """Gives its texts without the characters that a record cannot hold."""

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data.items()
        return {name: clean_text(each) if isinstance(each, str) else each for name, each in values}


def _offering(name: str) -> forms.TextInput:
    return forms.TextInput({"list": f"offered-{name}", "autocomplete": "off"})


class NewSetForm(_CleanTextForm):
    """Asks what all episodes of a new set share."""

    title = forms.CharField(label=_("title"), widget=forms.TextInput({"autofocus": True}))
    total = forms.IntegerField(
        label=_("number of episodes"), min_value=1, max_value=MOST_CREATED_AT_ONCE
    )
    length = forms.CharField(
        label=_("length of each"),
        required=False,
        widget=forms.TextInput({"placeholder": "00:45:00"}),
    )
    source = forms.ChoiceField(label=_("program version"), help_text=_("bought or our own"))
    category = forms.CharField(
        label=_("category"), required=False, initial="影视剧", widget=_offering("category")
    )
    column = forms.CharField(label=_("column"), required=False, widget=_offering("column"))
    year = forms.IntegerField(label=_("year"), required=False, min_value=1900, max_value=2199)
    season = forms.IntegerField(label=_("season"), required=False, min_value=1, max_value=99)
    holder = forms.CharField(label=_("copyright holder"), required=False)
    supplier = forms.CharField(label=_("supplier"), required=False)
    episode_titles = forms.CharField(
        label=_("titles of the episodes"),
        required=False,
        strip=False,
        help_text=_("one on each line, if they have any"),
        widget=forms.Textarea({"rows": 3}),
    )

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        # Nothing is chosen at first: a bought serial entered as the station's own needs no licence.
        choices = [("", "—"), *Vocabularies().labels("program_version").items()]
        self.fields["source"].choices = choices  # type: ignore[attr-defined]

    def clean_length(self) -> str:
        length: str = self.cleaned_data["length"]
        try:
            return str(parse_length(length)) if length else ""
        except ArchiveError as error:
            raise forms.ValidationError(error.message.render(gettext)) from None

    def clean_episode_titles(self) -> list[str]:
        lines = self.cleaned_data["episode_titles"].rstrip().splitlines()
        return [clean_text(line).strip() for line in lines]


def add_view(request: HttpRequest) -> HttpResponse:
    """Catalogue all episodes of a new set."""
    require(request, "programs.add_program")
    form = NewSetForm(posted_data(request))
    if form.is_valid():
        try:
            created = create_set(NewSet(**form.cleaned_data), author=user_of(request))
        except ArchiveError as error:
            show_refusal(request, error)
        else:
            _tell_of_added(request, form.cleaned_data["total"])
            if find_sets().filter(title_key=created.title_key).count() > 1:
                text = gettext("Another set has this title too. It is named under the heading.")
                messages.warning(request, text)
            return _to_its_page(created)
    offered = {"category": Vocabularies().labels("category"), "column": column_names("level_1")}
    return render_page(request, _FORM, gettext("New set"), form=form, offered=offered.items())


def add_missing_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Catalogue a set's missing episodes."""
    require(request, "programs.add_program")
    program_set = get_object_or_404(ProgramSet, pk=pk)
    hidden = hidden_subfields(request.user)
    try:
        added = add_missing_episodes(program_set, hidden, author=user_of(request))
    except ArchiveError as error:
        show_refusal(request, error)
    else:
        _tell_of_added(request, len(added))
    return _to_its_page(program_set)


class ReviewForm(_CleanTextForm):
    """Asks for one review of many episodes."""

    verdict = forms.ChoiceField(
        label=_("verdict"), choices=[(name, Verdict(name).label) for name in STANDARD_OPINIONS]
    )
    opinion = forms.CharField(label=_("opinion"), required=False)
    reviewer = forms.CharField(label=_("reviewer"))
    date = forms.CharField(label=_("date"))

    def clean_opinion(self) -> str:
        try:
            join_opinion(self.cleaned_data.get("verdict", ""), self.cleaned_data["opinion"])
        except ArchiveError as error:
            raise forms.ValidationError(error.message.render(gettext)) from None
        return str(self.cleaned_data["opinion"])

    def clean_date(self) -> str:
        try:
            return f"{read_day(self.cleaned_data['date']):%Y%m%d}"
        except ArchiveError as error:
            raise forms.ValidationError(error.message.render(gettext)) from None


def review_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Give the same review to the episodes in ``ids``, or to all of a set's if none are named."""
    require(request, "programs.change_review")
    program_set = get_object_or_404(ProgramSet, pk=pk)
    episodes = episodes_of(program_set)
    if "ids" in request.POST:
        episodes = episodes.filter(pk__in=map(whole_number, request.POST.getlist("ids")))
    ids = list(episodes.values_list("pk", flat=True))

    user = user_of(request)
    initial = {"reviewer": user.get_full_name() or user.username, "date": timezone.localdate()}
    # The set's page posts the ticks alone, and that must show an empty form.
    form = ReviewForm(request.POST if "verdict" in request.POST else None, initial=initial)
    if not form.is_valid():
        title = gettext("Review %(title)s: %(count)s episodes")
        title %= {"title": program_set, "count": len(ids)}
        ticked = request.POST.getlist("ids")
        return render_page(request, _FORM, title, form=form, ids=ticked, set=program_set)
    asked = form.cleaned_data
    review = ReviewParameters(**asked)  # type: ignore[typeddict-item]
    edit = review_together(ids, review, author=user)
    overruled = episodes.exclude(verdict=asked["verdict"]).count()
    if overruled and not _is_waiting(edit):
        text = gettext("%(count)s episodes have a later review, which still decides.")
        messages.warning(request, text % {"count": overruled})
    return _after_bulk_edit(request, edit, program_set)


class RenameForm(_CleanTextForm):
    """Asks for a set's new title."""

    title = forms.CharField(label=_("title"))


def rename_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Give a set another title in the records of all its episodes."""
    require(request, "programs.change_program")
    program_set = get_object_or_404(ProgramSet, pk=pk)
    form = RenameForm(posted_data(request), initial={"title": program_set.title})
    if not form.is_valid():
        return render_page(request, _FORM, gettext("Rename"), form=form, set=program_set)
    first = episodes_of(program_set).first()
    edit = rename_set(program_set, form.cleaned_data["title"], author=user_of(request))
    # Its episodes may have joined another set, which had that title already.
    joined = ProgramSet.objects.filter(programs=first).first() if first else None
    return _after_bulk_edit(request, edit, joined or program_set)


def _is_waiting(edit: BulkEdit) -> bool:
    return edit.items.filter(outcome=BulkEditItem.Outcome.WAITING).exists()


def _after_bulk_edit(request: HttpRequest, edit: BulkEdit, program_set: ProgramSet) -> HttpResponse:
    """Go back to the set if all went well, and else to the edit's own page."""
    url = reverse("admin:programs_bulkedit_change", args=[edit.pk])
    if _is_waiting(edit) or edit.items.filter(outcome=BulkEditItem.Outcome.REFUSED).exists():
        return redirect(url)
    saved, undo = gettext("Saved."), gettext("Show or undo")
    messages.success(request, format_html('{} <a href="{}">{}</a>', saved, url, undo))
    return _to_its_page(program_set)


def _tell_of_added(request: HttpRequest, count: int) -> None:
    messages.success(request, gettext("Episodes catalogued: %(count)s.") % {"count": count})


def _to_its_page(program_set: ProgramSet) -> HttpResponse:
    return redirect("admin:programs_programset_change", program_set.pk)
