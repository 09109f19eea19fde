"""The frame around every page of one program: its heading and its tabs."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from archive.programs.models import Program
from archive.web.labels import Label
from archive.web.pages import render_page
from archive.web.permissions import may, require

RULE_NAMES = {"nanjing": _("Nanjing format"), "foshan": _("Foshan disc rules"), "calis": "CALIS"}


@dataclass(frozen=True)
class Tab:
    """A page of a program, at ``admin:<route>`` with the program's id and ``arguments``.

    Tabs stand in the order of their ``rank``. A person who lacks ``permission`` is not offered it.
    Pages with the same ``group`` share one tab of that name, and are listed beside it when open.
    """

    name: str
    label: Label
    route: str
    rank: int
    arguments: tuple[str, ...] = ()
    permission: str = "programs.view_program"
    group: Label = ""


class _Link(NamedTuple):
    label: Label
    url: str
    is_current: bool


_tabs: dict[str, Tab] = {}


def register_tab(tab: Tab) -> None:
    """Add a tab to every program's pages. Call it from an app's ``ready``."""
    _tabs[tab.name] = tab


def program_for(request: HttpRequest, pk: int) -> Program:
    """Return the program that an address names, or answer with 403 or 404."""
    require(request, "programs.view_program")
    return get_object_or_404(Program, pk=pk)


def program_page(
    request: HttpRequest, program: Program, tab: str, template: str, **context: Any
) -> HttpResponse:
    """Render a page of the program, with the tab named ``tab`` marked as the current one."""
    groups: dict[str, list[_Link]] = {}
    for offered in sorted(_tabs.values(), key=lambda each: each.rank):
        if may(request, offered.permission):
            url = reverse(f"admin:{offered.route}", args=[program.pk, *offered.arguments])
            link = _Link(offered.label, url, offered.name == tab)
            groups.setdefault(str(offered.group or offered.label), []).append(link)

    context |= {"tabs": [], "subtabs": []}
    for label, links in groups.items():
        is_current = any(link.is_current for link in links)
        context["tabs"].append(_Link(label, links[0].url, is_current))
        if is_current and len(links) > 1:
            context["subtabs"] = links
    return render_page(request, template, str(program), program=program, **context)
