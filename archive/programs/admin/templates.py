"""The pages on which a station changes the templates, and adds its own."""

import secrets
from typing import Any

from django import forms
from django.contrib import admin, messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.urls import URLPattern
from django.utils.text import capfirst
from django.utils.translation import gettext, override
from django.utils.translation import gettext_lazy as _

from archive.marc.codes import RECORD_TYPES
from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError
from archive.programs.admin.program_page import RULE_NAMES
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.drafts.inputs import SEGMENTS, all_inputs, inputs_named
from archive.programs.drafts.material_templates import TEMPLATES, Template
from archive.programs.drafts.station_templates import save_template, station_templates
from archive.programs.models import StationTemplate
from archive.web.admin_lists import ListOnlyAdmin
from archive.web.pages import posted_data, render_page, show_refusal
from archive.web.permissions import require

_PERMISSION = "programs.change_stationtemplate"


class TemplateForm(forms.Form):
    """All of a template but its boxes, which the page lists in their order."""

    label_zh = forms.CharField(label=_("Chinese label"), max_length=40)
    label_en = forms.CharField(label=_("English label"), max_length=40, required=False)
    record_type = forms.ChoiceField(label=_("type of material"))
    rules = forms.ChoiceField(
        label=_("Rules"),
        choices=[("", _("As each person chooses")), *RULE_NAMES.items()],
        required=False,
    )
    has_segments = forms.BooleanField(label=_("With the table of segments"), required=False)
    is_hidden = forms.BooleanField(label=_("Not offered for new programs"), required=False)
    starting_fields = forms.CharField(
        label=_("What every new record starts with"),
        help_text=_("MARC text, such as 960 ##$a新闻$e青川新闻"),
        required=False,
        widget=forms.Textarea({"rows": 6, "class": "mono", "spellcheck": "false"}),
    )

    def __init__(self, data: QueryDict | None, stored: StationTemplate) -> None:
        initial = {"starting_fields": stored.fields, "has_segments": SEGMENTS in stored.inputs}
        super().__init__(data, initial=vars(stored) | initial)
        types = list(Vocabularies().labels(RECORD_TYPES).items())
        self.fields["record_type"] = forms.ChoiceField(label=_("type of material"), choices=types)

    def fill(self, stored: StationTemplate, boxes: list[str]) -> None:
        """Give the template what was posted. The form must be valid."""
        asked = self.cleaned_data
        for name in ("label_zh", "label_en", "record_type", "rules"):
            setattr(stored, name, clean_text(asked[name]))
        stored.is_hidden = asked["is_hidden"]
        stored.fields = clean_text(asked["starting_fields"]).replace("\r", "")
        stored.inputs = [*boxes, SEGMENTS] if asked["has_segments"] else boxes


def list_view(request: HttpRequest) -> HttpResponse:
    """List the templates, each with its boxes."""
    require(request, _PERMISSION)
    stored = {each.name: each for each in StationTemplate.objects.all()}
    vocabularies = Vocabularies()
    listed = [
        (name, template, inputs_named(template.inputs, vocabularies), stored.get(name))
        for name, template in station_templates(with_hidden=True).items()
    ]
    return render_page(request, "programs/templates.html", gettext("Templates"), listed=listed)


def change_view(request: HttpRequest, name: str) -> HttpResponse:
    """Change a template, or with ``?copy`` add one like it. ``reset`` discards a stored one."""
    require(request, _PERMISSION)
    stored = _stored_or_built_in(name)
    if "reset" in request.POST:
        StationTemplate.objects.filter(name=name).delete()
        return redirect("admin:programs_stationtemplate_changelist")
    if "copy" in request.GET:
        stored.pk, stored.name = None, f"own-{secrets.token_hex(4)}"
        stored.label_zh = stored.label_en = ""

    form = TemplateForm(posted_data(request), stored)
    keys = request.POST.getlist("box") if form.is_bound else stored.inputs
    boxes = inputs_named(list(dict.fromkeys(map(clean_text, keys))), Vocabularies())
    if form.is_valid():
        form.fill(stored, [box.key for box in boxes])
        try:
            save_template(stored)
        except ArchiveError as error:
            show_refusal(request, error)
        else:
            messages.success(request, gettext("Saved."))
            return redirect("admin:programs_stationtemplate_changelist")
    title = (
        station_templates(with_hidden=True)[name].label
        if stored.label_zh
        else gettext("New template")
    )
    context = {"form": form, "boxes": boxes, "offered": _offered(), "stored": stored}
    is_built_in = stored.name in TEMPLATES
    return render_page(request, "programs/template.html", title, is_built_in=is_built_in, **context)


def _stored_or_built_in(name: str) -> StationTemplate:
    stored = StationTemplate.objects.filter(name=name).first()
    if stored:
        return stored
    if name not in TEMPLATES:
        raise Http404
    built_in = TEMPLATES[name]
    return StationTemplate(
        name=name,
        label_zh=_label_in("zh-hans", built_in),
        label_en=_label_in("en", built_in),
        record_type=built_in.record_type,
        fields=built_in.fields,
        inputs=list(built_in.inputs),
        rules=built_in.rules,
    )


def _label_in(language: str, template: Template) -> str:
    with override(language):
        return str(template.label)


def _offered() -> dict[str, list[Any]]:
    """Return every box that can be added, under the name of its block."""
    offered: dict[str, list[Any]] = {}
    for box in all_inputs(Vocabularies()).values():
        offered.setdefault(str(capfirst(box.block.model._meta.verbose_name_plural)), []).append(box)
    return offered


@admin.register(StationTemplate)
class TemplateAdmin(ListOnlyAdmin):
    """The routes to the pages about templates."""

    def get_urls(self) -> list[URLPattern]:
        return self.routes(("", list_view, "changelist"), ("<slug:name>/", change_view, "edit"))
