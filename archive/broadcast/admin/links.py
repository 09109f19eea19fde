"""The addresses by which the scheduler's pages lead to each other.

``back`` is the address of the page to return to after saving.
"""

from datetime import date
from urllib.parse import urlencode

from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme

from archive.broadcast.days import Stretch
from archive.broadcast.models import Airing, Channel
from archive.programs.admin.display import clock
from archive.programs.models import ProgramSet

# A longer gap is not filled by one program.
LONG_GAP_SECONDS = 3 * 3600


def rundown_url(channel: Channel, day: date) -> str:
    """Return the address of a channel's broadcast day as a list."""
    return f"{reverse('admin:broadcast_airing_grid')}?view=list&channel={channel.pk}&date={day}"


def week_url(channel: Channel, day: date) -> str:
    """Return the address of the channel's week that holds this day."""
    return f"{reverse('admin:broadcast_airing_grid')}?view=week&channel={channel.pk}&date={day}"


def set_url(program_set: ProgramSet) -> str:
    """Return the address of a set's page."""
    return reverse("admin:programs_programset_change", args=[program_set.pk])


def asked_way_back(request: HttpRequest) -> str:
    """Return the address in ``back`` if it is one of this site, and else an empty text."""
    back = request.POST.get("back") or request.GET.get("back", "")
    is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, allowed_hosts=None)
    return back if is_ours else ""


def airing_url(airing: Airing, back: str) -> str:
    """Return the address of an airing's form."""
    path = reverse("admin:broadcast_airing_change", args=[airing.pk])
    return f"{path}?{urlencode({'back': back})}"


def gap_url(channel: Channel, gap: Stretch, back: str) -> str:
    """Return the address of the page that offers programs for a gap."""
    wish = {"channel": channel.pk, "at": timezone.localtime(gap.start).isoformat()}
    if gap.seconds <= LONG_GAP_SECONDS:
        wish["length"] = clock(gap.seconds)
    path = reverse("admin:broadcast_airing_fill")
    return f"{path}?{urlencode(wish, safe=':')}&{urlencode({'back': back})}"
