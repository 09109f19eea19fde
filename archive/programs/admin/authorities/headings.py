"""People and bodies: finding, changing and merging them."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import admin, messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import URLPattern
from django.utils.translation import gettext

from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError
from archive.notation.pinyin import has_hanzi
from archive.programs.authorities.headings import find_headings
from archive.programs.authorities.renaming import save_heading
from archive.programs.blocks.pinyin import proposed_pinyin
from archive.programs.models import Heading
from archive.web.admin_lists import ListOnlyAdmin
from archive.web.pages import asked_page, render_page, show_refusal, whole_number
from archive.web.permissions import require, user_of

_PAGE_SIZE = 50


class HeadingForm(forms.ModelForm):
    """A person or a body. A changed name gets new pinyin, unless that was changed as well."""

    class Meta:
        model = Heading
        fields = ["name", "pinyin", "subordinate", "dates", "variants"]
        widgets = {
            "name": forms.TextInput(),
            "pinyin": forms.TextInput(),
            "subordinate": forms.TextInput(),
            "dates": forms.TextInput(),
            "variants": forms.Textarea({"rows": 3}),
        }

    def clean(self) -> dict[str, Any]:
        asked = {name: clean_text(text) for name, text in self.cleaned_data.items()}
        if "name" in self.changed_data and "pinyin" not in self.changed_data:
            asked["pinyin"] = self._pinyin_of(asked.get("name", ""))
        return asked

    def _pinyin_of(self, name: str) -> str:
        if not has_hanzi(name):
            return ""
        tag = "701" if self.instance.kind == Heading.Kind.PERSON else "711"
        return proposed_pinyin(tag, name, settings.ARCHIVE_PINYIN_SUBFIELD)


def list_view(request: HttpRequest) -> HttpResponse:
    """List the names that match ``q``, with boxes to tick those that are to be merged."""
    require(request, "programs.view_heading")
    query = request.GET.get("q", "")
    headings = find_headings(query).order_by("typed", "pk")
    # Two names that are to be merged are seldom on one page, so one is carried along in ``with``.
    carried = Heading.objects.filter(pk=whole_number(request.GET.get("with", ""))).first()
    return render_page(
        request,
        "programs/headings.html",
        gettext("Names"),
        page=asked_page(request, headings, _PAGE_SIZE),
        query=query,
        carried=carried,
    )


def heading_view(request: HttpRequest, pk: int) -> HttpResponse:
    """List the programs that use a name. A POST changes the name in all of them."""
    require(request, "programs.view_heading")
    heading = get_object_or_404(Heading, pk=pk)
    # Validating the form writes what was typed into the heading, so the title is taken first.
    title = str(heading)
    form = HeadingForm(request.POST or None, instance=heading)
    if request.method == "POST":
        require(request, "programs.change_heading")
        if form.is_valid():
            try:
                return _save(request, heading, absorbed=[])
            except ArchiveError as error:
                show_refusal(request, error)

    rows = heading.name_rows.filter(program__withdrawn_at=None).select_related("program")
    rows = rows.defer("program__marc", "program__original").order_by("-program__date", "-pk")
    page = asked_page(request, rows, _PAGE_SIZE)
    return render_page(
        request,
        "programs/heading.html",
        title,
        heading=heading,
        form=form,
        page=page,
        mention_count=heading.mentions.filter(program__withdrawn_at=None).count(),
    )


def merge_view(request: HttpRequest) -> HttpResponse:
    """Ask which of the ticked names is to be kept, and then merge the others into it."""
    require(request, "programs.change_heading")
    ids = [whole_number(text) for text in request.POST.getlist("ids")]
    headings = list(find_headings("").filter(pk__in=ids).order_by("-uses", "pk"))
    if len(headings) < 2:
        messages.error(request, gettext("Tick at least two names to merge."))
        return redirect("admin:programs_heading_changelist")

    headings_by_id = {heading.pk: heading for heading in headings}
    kept = headings_by_id.get(whole_number(request.POST.get("keep", "")))
    if kept:
        try:
            return _save(request, kept, absorbed=[other for other in headings if other != kept])
        except ArchiveError as error:
            show_refusal(request, error)
    return render_page(request, "programs/merge.html", gettext("Merge"), headings=headings)


def _save(request: HttpRequest, heading: Heading, absorbed: list[Heading]) -> HttpResponse:
    """Save the heading, and lead to the bulk edit that updates its records, if any need that."""
    edit = save_heading(heading, absorbed, author=user_of(request))
    if edit:
        return redirect("admin:programs_bulkedit_change", edit.pk)
    messages.success(request, gettext("Saved."))
    return redirect("admin:programs_heading_change", heading.pk)


@admin.register(Heading)
class HeadingAdmin(ListOnlyAdmin):
    """The routes to the pages about names."""

    def get_urls(self) -> list[URLPattern]:
        return self.routes(
            ("", list_view, "changelist"),
            ("merge/", merge_view, "merge"),
            ("<int:pk>/change/", heading_view, "change"),
        )
