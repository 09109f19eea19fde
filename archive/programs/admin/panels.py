"""Panels: what other apps show on a program's overview, such as its tapes and its airings."""

from collections.abc import Callable
from dataclasses import dataclass

from django.http import HttpRequest

from archive.programs.models import Program
from archive.web.permissions import may


@dataclass(frozen=True)
class Panel:
    """``template`` is rendered with whatever ``content`` returns, under the name ``panel``.

    Panels stand in the order of their ``rank``. A person who lacks ``permission`` does not get it.
    """

    template: str
    content: Callable[[HttpRequest, Program], object]
    rank: int
    permission: str = "programs.view_program"
    # "overview", or "segments" for the place beside the table of segments.
    place: str = "overview"


_panels: dict[str, Panel] = {}


def register_panel(panel: Panel) -> None:
    """Add a panel to every program's overview. Call it from an app's ``ready``."""
    _panels[panel.template] = panel


def panels_for(
    request: HttpRequest, program: Program, place: str = "overview"
) -> list[tuple[str, object]]:
    """Return the template and the content of each panel that this person may see."""
    shown = []
    for panel in sorted(_panels.values(), key=lambda each: each.rank):
        if panel.place == place and may(request, panel.permission):
            shown.append((panel.template, panel.content(request, program)))
    return shown
