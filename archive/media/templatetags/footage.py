"""What templates ask before they offer a download."""

from typing import Any

from django import template

from archive.media.requests.access import may_download_freely
from archive.web.permissions import Person

register = template.Library()
register.filter(may_download_freely)


@register.filter
def offered_to(clips: list[Any], user: Person) -> list[Any]:
    """Return the clips, or none if this person must request footage."""
    return clips if may_download_freely(user) else []
