"""A page of Markdown as HTML, with the anchors that GitHub would give its headings."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise

from django.utils.safestring import SafeString, mark_safe
from markdown_it import MarkdownIt
from markdown_it.token import Token


@dataclass(frozen=True)
class Heading:
    """A heading. The page's title has ``level`` 1."""

    level: int
    text: str
    anchor: str


@dataclass(frozen=True)
class Page:
    """A rendered page, and its headings in order."""

    html: SafeString
    headings: list[Heading]

    @property
    def title(self) -> str:
        """Return the text of the first heading."""
        return self.headings[0].text if self.headings else ""


def rendered(source: str) -> Page:
    """Render the Markdown. HTML in it is shown as text, and a link cannot run a script."""
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(source)
    headings: list[Heading] = []
    for token, content in pairwise(tokens):
        if token.type != "heading_open":
            continue
        text = _plain_text(content)
        anchor = _anchor_for(text, taken=[heading.anchor for heading in headings])
        token.attrSet("id", anchor)
        headings.append(Heading(int(token.tag.removeprefix("h")), text, anchor))
    return Page(mark_safe(markdown.renderer.render(tokens, markdown.options, {})), headings)


def _plain_text(inline: Token) -> str:
    parts = inline.children or []
    return "".join(part.content for part in parts if part.type in ("text", "code_inline"))


def _anchor_for(text: str, taken: Collection[str]) -> str:
    """Return "back-up" for "Back up!". A heading that is repeated gets "back-up-1", and so on."""
    plain = re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-")
    anchor = plain
    repeats = 0
    while anchor in taken:
        repeats += 1
        anchor = f"{plain}-{repeats}"
    return anchor
