from django import template

from archive.programs.admin.display import clock, field_name

register = template.Library()
register.filter("clock", clock)


@register.filter
def line_name(pieces: list[tuple[str, bool]]) -> str:
    """What a line of a record is called, where that says more than its tag."""
    tag = pieces[0][0][:3]
    return field_name(tag).removeprefix(tag)
