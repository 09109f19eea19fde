"""The table of segments as a part of a form. Its script keeps all its lines in one hidden input."""

import json
from functools import cached_property
from typing import Any

from django.core.exceptions import BadRequest
from django.core.paginator import Paginator
from django.http import HttpRequest
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext

from archive.marc.fields.levels import SEGMENT
from archive.marc.received import clean_text
from archive.notation.lengths import Length, parse_span
from archive.notation.messages import attempt
from archive.notation.timecodes import Timebase
from archive.programs.admin.display import block_options
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.registry import BLOCKS
from archive.programs.changes import Base, RowChange
from archive.programs.models import Program
from archive.programs.pictures import Stretch, pictures_of
from archive.programs.segments import table
from archive.programs.segments.cells import CELLS_OF_AN_ACT, LABELS, OWN_CELLS
from archive.programs.segments.hosts import part_key, parts_of
from archive.web.permissions import Person

PAGE_SIZE = 300
_MOST_LINES = 2000


class SegmentTable:
    """A page of a program's or a draft's 968s. A first new line has the ``usual_level``."""

    def __init__(self, request: HttpRequest, base: Base, usual_level: str) -> None:
        self._user = request.user
        self._program = base.program
        self._usual_level = usual_level
        self._details = base.rows(BLOCKS["details"])
        self._rows = table.in_order(base.rows(BLOCKS["shots"]))
        self.page = Paginator(self._rows, PAGE_SIZE).get_page(self._page_number(request))
        if "segments" in request.POST:
            self._lines = posted_lines(request)
        else:
            self._lines = [table.line_of(row) for row in self.page]

    def changes(self) -> list[RowChange] | None:
        """Return the edit that was posted, or ``None`` if any times cannot be read."""
        if any(each.errors for each in self._times):
            return None
        return table.changes_of(self._lines, self._times, self._rows)

    def total_length(self) -> Length | None:
        """Return where the last line ends, if the lines run from zero and each has its length."""
        lines = zip(self._lines, self._times, strict=True)
        times = [own for line, own in lines if not (line.is_blank or line.is_removed)]
        ends = [own.end for own in times if own.end]
        if not times or len(ends) < len(times) or (times[0].start or Length(0)).seconds:
            return None
        return max(ends, key=lambda end: end.total_seconds)

    @cached_property
    def _times(self) -> list[table.Times]:
        return table.times_of(self._lines, timebase_of(self._user, self._program))

    @property
    def lines_as_json(self) -> str:
        """The value of the hidden input, as ``posted_lines`` reads it."""
        lines = [
            {"id": line.row_id, "cells": line.cells, "seen": line.seen, "removed": line.is_removed}
            for line in self._lines
        ]
        return json.dumps(lines, ensure_ascii=False)

    @cached_property
    def setup(self) -> dict[str, Any]:
        """What the script needs to draw the lines."""
        block = BLOCKS["shots"]
        options = block_options(block, Vocabularies())
        categories = [text for row in self._details for text in row["categories"]]
        is_news = any("新闻" in text for text in categories) or not categories
        has_reporters = is_news or any(line.text("reporters") for line in self._lines)
        return {
            "labels": {name: capfirst(str(label)) for name, label in LABELS.items()},
            "ownCells": OWN_CELLS if has_reporters else OWN_CELLS | {SEGMENT: CELLS_OF_AN_ACT},
            "choices": {name: list(options[name].items()) for name in block.choices},
            "suggestions": {name: list(options[name].items()) for name in block.suggestions},
            "usualLevel": self._usual_level,
            "program": self._program.pk if self._program else "",
            "stored": self._about_stored_rows(self._program) if self._program else {},
        }

    def _page_number(self, request: HttpRequest) -> int | str | None:
        """A search hit knows its field, in ``?at=``, but not its page."""
        for index, row in enumerate(self._rows):
            if str(row.occurrence) == request.GET.get("at"):
                return index // PAGE_SIZE + 1
        return request.GET.get("page")

    def _about_stored_rows(self, program: Program) -> dict[int, dict[str, Any]]:
        """Return, by a row's id, how deep it lies, its picture and the program made from it."""
        depths = dict(zip((row.id for row in self._rows), table.depths_of(self._rows), strict=True))
        spans = [attempt(parse_span, row["span"]) for row in self.page]
        poster, *pictures = pictures_of(self._user, [Stretch(program, s) for s in [None, *spans]])
        parts = parts_of(program)
        about = {}
        for row, span, picture in zip(self.page, spans, pictures, strict=True):
            part = parts.get(part_key(row["span"], row["entry"]))
            about[row.id] = {
                "occurrence": row.occurrence,
                "depth": depths[row.id],
                "player": picture.player_url if picture and span else "",
                "part": reverse("admin:programs_program_overview", args=[part.pk]) if part else "",
                "caution": gettext("None of the program’s files has these times.")
                if poster and not picture
                else "",
            }
        return about


def timebase_of(user: Person, program: Program | None) -> Timebase | None:
    """Return the timebase of the file that the table's player shows, if there is one."""
    (poster,) = pictures_of(user, [Stretch(program)]) if program else [None]
    return poster.timebase if poster else None


def posted_lines(request: HttpRequest) -> list[table.Line]:
    """Return the lines that the table's script has sent. Anything else is answered with 400."""
    try:
        sent = json.loads(request.POST.get("segments", ""))
        lines = [
            table.Line(
                cells=_cells(line["cells"]),
                seen=_cells(line.get("seen") or {}),
                row_id=int(line["id"]) if line.get("id") else None,
                is_removed=bool(line.get("removed")),
            )
            for line in sent
        ]
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        raise BadRequest from None
    if len(lines) > _MOST_LINES:
        raise BadRequest
    return lines


def _cells(sent: dict[str, str]) -> dict[str, str]:
    return {name: clean_text(text) for name, text in sent.items() if name in LABELS}
