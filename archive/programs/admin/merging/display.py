"""Two programs side by side, and the values in which they clash, as people read them."""

from collections.abc import Iterable
from typing import NamedTuple

from django.utils.translation import gettext

from archive.marc.formats.text_syntax import format_field
from archive.marc.records import unpack_field
from archive.programs.access import hidden_attributes, hidden_subfields
from archive.programs.admin.display import clock
from archive.programs.admin.wording import Wording
from archive.programs.blocks.base import Block
from archive.programs.blocks.registry import BLOCKS
from archive.programs.history.comparing import redacted
from archive.programs.merging.records import Clash
from archive.programs.models import Program
from archive.web.permissions import Person

# Of each block's rows.
_MOST_SHOWN = 6


class Line(NamedTuple):
    """What each of the two programs says under one heading."""

    heading: str
    ours: list[str]
    theirs: list[str]


def side_by_side(survivor: Program, duplicate: Program, wording: Wording) -> list[Line]:
    """Return the facts and the first rows of both, under each heading that either has."""
    our_facts, their_facts = _facts(survivor), _facts(duplicate)
    lines = [Line(name, [text], [their_facts[name]]) for name, text in our_facts.items()]
    for block in sorted(BLOCKS.values(), key=_place_in_table):
        ours, theirs = (_row_texts(block, each, wording) for each in (survivor, duplicate))
        lines.append(Line(str(block.model._meta.verbose_name_plural), ours, theirs))
    return [line for line in lines if any(line.ours + line.theirs)]


def clash_lines(clashes: Iterable[Clash], user: Person, wording: Wording) -> list[Line]:
    """Return each clash that this person may see."""
    hidden = hidden_subfields(user)
    lines = []
    for name, attribute, ours, theirs in clashes:
        if not name:
            our_texts, their_texts = (
                [
                    format_field(unpack_field(each))
                    for each in redacted([str(packed)], hidden)
                    if each
                ]
                for packed in (ours, theirs)
            )
            if their_texts:
                lines.append(Line(str(theirs)[:3], our_texts, their_texts))
        elif attribute not in hidden_attributes(user, BLOCKS[name]):
            block = BLOCKS[name]
            our_text, their_text = (
                wording.value_text(block, attribute, each) for each in (ours, theirs)
            )
            heading = f"{block.model._meta.verbose_name} · {block.label(attribute)}"
            lines.append(Line(heading, [our_text], [their_text]))
    return lines


def _place_in_table(block: Block) -> tuple[bool, bool, str]:
    """The title comes first, and the coded and administrative blocks last."""
    return block.name != "titles", block.tags[0] < "200" or block.name == "sources", block.tags[0]


def _facts(program: Program) -> dict[str, str]:
    return {
        gettext("date"): program.date or "",
        gettext("length"): clock(program.duration_seconds),
        gettext("set"): str(program.set or ""),
        gettext("verdict"): program.verdict_label,
        gettext("partner"): program.partner,
        gettext("Internal"): "✓" if program.is_internal else "",
    }


def _row_texts(block: Block, program: Program, wording: Wording) -> list[str]:
    rows = block.stored_rows(program, _MOST_SHOWN + 1)
    texts = [wording.row_text(block, row) for row in rows[:_MOST_SHOWN]]
    if len(rows) > _MOST_SHOWN:
        texts.append(f"… ×{block.rows(program).count()}")
    return texts
