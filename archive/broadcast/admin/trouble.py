"""The page that lists the airings which need a scheduler."""

from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext

from archive.broadcast.trouble import current_troubles
from archive.web.pages import render_page
from archive.web.permissions import require

_MOST_SHOWN = 300


def trouble_labels() -> dict[str, str]:
    """Return what each list of ``Troubles`` is called, by its name."""
    return {
        "uncleared": gettext("Plans that are not cleared"),
        "without_material": gettext("Plans without file or tape"),
        "outside_licence": gettext("Aired outside a licence"),
        "unconfirmed": gettext("Past plans not yet confirmed"),
    }


def trouble_view(request: HttpRequest) -> HttpResponse:
    """List the troubled airings, the nearest first."""
    require(request, "broadcast.view_airing")
    troubles = current_troubles()._asdict()
    sections = [
        (name, label, len(troubles[name]), troubles[name][:_MOST_SHOWN])
        for name, label in trouble_labels().items()
    ]
    return render_page(
        request,
        "broadcast/trouble.html",
        gettext("Needs attention"),
        view="trouble",
        sections=sections,
    )
