"""The filters ``clock``, ``line_name`` and ``standing_merge``, for ``{% load programs %}``."""

from django import template

from archive.programs.admin.display import clock, field_name
from archive.programs.merging.finding import standing_merge
from archive.programs.search.highlights import Marked

register = template.Library()
register.filter("clock", clock)
register.filter("standing_merge", standing_merge)


@register.filter
def line_name(pieces: Marked) -> str:
    """Return what a line of MARC text is called, or "" if that would only repeat its tag."""
    first_text, _is_marked = pieces[0]
    tag = first_text[:3]
    return field_name(tag).removeprefix(tag)
