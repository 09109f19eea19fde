"""Who may decide on requests, and who may download footage without one."""

from archive.media.models import FootageRequest
from archive.programs.station_settings import requires_requests
from archive.web.permissions import Person

SEND = "media.add_footagerequest"
DECIDE = "media.decide_footagerequest"


def may_open(user: Person, footage: FootageRequest) -> bool:
    """Return whether the person may see the request and fetch its package."""
    return footage.requester_id == user.pk or user.has_perm(DECIDE)


def may_download_freely(user: Person) -> bool:
    """Return whether the station's settings leave originals and clips open to this person."""
    return user.has_perm(DECIDE) or not requires_requests()
