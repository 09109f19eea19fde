"""Translating the texts of the icons in Django's lists, which Django writes only in English."""

from django import template
from django.utils.html import format_html
from django.utils.translation import gettext, gettext_noop

register = template.Library()

_TEXTS = {
    "Search": gettext_noop("Search"),
    "True": gettext_noop("Yes"),
    "False": gettext_noop("No"),
}


@register.filter(is_safe=True)
def translate_icons(html: str) -> str:
    """Return rendered HTML with the icons' ``alt`` in the reader's language.

    No user's text can match, since its quotation marks have been escaped.
    """
    for english, text in _TEXTS.items():
        html = html.replace(f' alt="{english}"', format_html(' alt="{}"', gettext(text)))
    return html
