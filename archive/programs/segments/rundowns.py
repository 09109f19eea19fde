"""Reading a rundown (串联单) that was copied from a spreadsheet or a document.

Nothing is stored: the person sees the lines, and every guess and every row that was passed over.
"""

import re
from dataclasses import dataclass, field

from django.utils.translation import override

from archive.marc.fields.levels import SEGMENT, join_person
from archive.marc.received import clean_text
from archive.notation.folding import fold
from archive.notation.lengths import Length, parse_length
from archive.notation.messages import ArchiveError, Message, NotationError, attempt
from archive.notation.name_lists import LIST_SEPARATOR, split_credits, split_list
from archive.notation.timecodes import Timebase
from archive.programs.segments.cells import LABELS, REPORTER
from archive.programs.segments.rundown_columns import CREW, RUNNING_TOTAL, RundownVocabulary
from archive.programs.segments.rundown_times import (
    Line,
    StoryLengths,
    nest_parts,
    seconds_in,
    settle_starts,
)
from archive.tables.asides import Aside
from archive.tables.cells import Cell
from archive.tables.choices import Choices
from archive.tables.layout.columns import TITLE, Column
from archive.tables.layout.finding import find_tables
from archive.tables.layout.tables import FoundTable, TableRow
from archive.tables.ledger import Ledger
from archive.tables.opening import open_text

MOST_STORIES = 500
_YES_OR_NO = {"有": "1", "是": "1", "√": "1", "y": "1", "1": "1", "无": "0", "否": "0", "0": "0"}
_JOINED_BY = {"descriptions": " | ", "notes": " | ", "entry": " "}
_BREAK_IN_CHINESE = re.compile(r"(?<=[^\x00-\x7f])\s*\n\s*(?=[^\x00-\x7f])")
# The lengths of a story's parts, which add up to its own.
_PARTS_OF_A_STORY = re.compile("口播|导语|图像|画面|正片|成片|编后")
_MAY_NOT_HAVE_AIRED = re.compile("^(?:撤|已撤|撤稿|撤下|备播|备用|备稿|未播|不播|取消|缓播)$")
_NAMES_A_TAPE = re.compile("带号|磁带|素材号|卡号")
# A list in a document has no columns: 1、大桥合龙（张三） 1′30″
_LISTED_STORY = re.compile(
    r"(?:\d{1,2}\s*[、.．]\s*)?(?P<entry>.+?)\s*(?:[(（](?P<reporters>[^()（）]{2,20})[)）])?"
    r"\s+(?P<length>[0-9０-９][^\s]{2,10})"
)


@dataclass
class Rundown:
    """The cells of each story, and what the person should check."""

    lines: list[Line] = field(default_factory=list)
    remarks: list[Message] = field(default_factory=list)


def read_rundown(text: str) -> Rundown:
    """Read pasted cells, with tabs between them or as an HTML table. A header is not needed.

    Raises ``ArchiveError`` if they hold no story, or more than ``MOST_STORIES``.
    """
    vocabulary = RundownVocabulary(Choices())
    layout = find_tables(open_text(_in_columns(clean_text(text)), vocabulary.score), vocabulary)
    lines = [line for table in layout.tables for line in _TableReader(table, layout.ledger).lines()]
    if not 0 < len(lines) <= MOST_STORIES:
        message = Message("Paste 1 to %(count)s rows, each with a title.", count=MOST_STORIES)
        raise ArchiveError(message)

    remarks = list(layout.ledger.remarks())
    for row in layout.ledger.lines:
        remarks += row.warnings
        if not (row.positions or row.warnings or row.aside is Aside.HEADER):
            shown = " ".join(cell.line for cell in row.row.cells if cell.is_own)[:80]
            reason = row.aside.reason
            remarks.append(
                Message("“%(text)s” was passed over: %(reason)s.", text=shown, reason=reason)
            )
    return Rundown(lines, list({str(remark): remark for remark in remarks}.values()))


def _in_columns(text: str) -> str:
    """Put tabs into a list whose every line ends in a length."""
    stories = [_LISTED_STORY.fullmatch(line.strip()) for line in text.splitlines() if line.strip()]
    listed = [story for story in stories if story and attempt(parse_length, story["length"])]
    if "\t" in text or not listed or len(listed) < len(stories):
        return text
    return "\n".join("\t".join(story.groupdict("").values()) for story in listed)


class _TableReader:
    def __init__(self, table: FoundTable, ledger: Ledger) -> None:
        self._table = table
        self._ledger = ledger
        self._lengths = {
            column: StoryLengths(table.cells_of(column), column.heading)
            for column in self._columns_of_length()
        }

    def lines(self) -> list[Line]:
        for column in self._table.columns:
            self._remark_on(column)
        lines = []
        for row in self._table.records():
            line = self._line(row)
            if line.keys() & LABELS:
                self._ledger.add_entry(row.line)
                lines.append({"level": SEGMENT} | line)
            else:
                self._ledger.pass_over(row.line, Aside.HEADING)

        remarks: list[Message | None] = [*nest_parts(lines)]
        if starts := self._table.column_for("start"):
            has_tapes = any(_NAMES_A_TAPE.search(each.heading) for each in self._table.columns)
            remarks.append(settle_starts(lines, starts.heading, has_tapes=has_tapes))
        for remark in filter(None, remarks):
            self._ledger.remark(remark)
        return [{name: text for name, text in line.items() if name in LABELS} for line in lines]

    def _columns_of_length(self) -> list[Column]:
        """Return the one that has the whole or the real length, or else those that add up to it."""
        columns = [each for each in self._table.columns_for("length") if self._table.cells_of(each)]
        parts = [each for each in columns if _PARTS_OF_A_STORY.search(each.heading)]
        wholes = [each for each in columns if each not in parts]
        real = [each for each in wholes if "实" in each.heading]
        return (real or wholes)[:1] or parts

    def _remark_on(self, column: Column) -> None:
        name = "entry" if column.meaning == TITLE else column.meaning
        if self._is_kept_as_a_note(column):
            message = Message("The column “%(name)s” was kept in the notes.", name=column.heading)
        elif column.is_guess and name in LABELS:
            with override(None):
                meaning = Message(str(LABELS[name]))
            message = Message(
                "The column “%(name)s” was taken for: %(meaning)s.",
                name=column.heading,
                meaning=meaning,
            )
        elif column.is_guess and name == RUNNING_TOTAL:
            message = Message("The column “%(name)s” adds up the lengths.", name=column.heading)
        else:
            return
        self._ledger.remark(message)

    def _is_kept_as_a_note(self, column: Column) -> bool:
        """So is a second column of one kind, such as the planned length beside the real."""
        if column.meaning == "length":
            return column not in self._lengths and bool(self._table.cells_of(column))
        is_single = column.meaning in ("start", "end", "date", "natural_sound")
        is_second = is_single and column is not self._table.column_for(column.meaning)
        return not column.meaning or is_second

    def _line(self, row: TableRow) -> Line:
        texts: dict[str, list[str]] = {}
        for column in self._table.columns:
            cell = row.cell(column)
            if cell.remark:
                self._ledger.warn(row.line, cell.remark, column.heading)
            if _MAY_NOT_HAVE_AIRED.match(cell.line):
                message = Message(
                    "“%(text)s” may not have aired. If not, remove it.", text=row.summary()
                )
                self._ledger.warn(row.line, message)
            if cell.text and not cell.is_from_left:
                for name, text in self._read_cell(row, column, cell):
                    texts.setdefault(name, []).append(text)
        line = {name: _JOINED_BY.get(name, LIST_SEPARATOR).join(texts[name]) for name in texts}

        parts = [seconds_in({"length": text}, "length") for text in texts.get("length", [])]
        if len(parts) > 1 and None not in parts:
            line["length"] = str(Length.of(sum(filter(None, parts))))
        start, end = (attempt(parse_length, line.get(name, "")) for name in ("start", "end"))
        if start and end and "length" not in line:
            line["length"] = str(Timebase.fitting([start, end]).between(start, end) or line["end"])
        return line

    def _read_cell(self, row: TableRow, column: Column, cell: Cell) -> list[tuple[str, str]]:
        """Return each text that the cell gives, with the name of its cell in the table."""
        meaning, text = column.meaning, " ".join(_BREAK_IN_CHINESE.sub("", cell.text).split())
        is_unclear = meaning == "natural_sound" and fold(text) not in _YES_OR_NO
        if self._is_kept_as_a_note(column) or is_unclear:
            return [("notes", text if column.is_unnamed else f"{column.heading}：{text}")]
        if meaning == "natural_sound":
            return [(meaning, _YES_OR_NO[fold(text)])]
        if meaning == "length":
            return [(meaning, self._length(row, column, cell))]
        if meaning in ("reporters", CREW):
            return [
                ("reporters", name) if role == REPORTER else ("people", join_person(name, role))
                for name, role in _credits(column, cell.text)
            ]
        if meaning == "keywords":
            return [(meaning, keyword) for keyword in split_list(cell.text)]
        # A running number or total goes into no cell, since the table has both of its own.
        return [("entry" if meaning == TITLE else meaning, text)]

    def _length(self, row: TableRow, column: Column, cell: Cell) -> str:
        """A length that cannot be read stays as it was typed, and the table then marks it."""
        if cell.is_from_above:
            message = Message(
                "“%(text)s” shares its length with the row above.", text=row.summary()
            )
            self._ledger.warn(row.line, message)
            return ""
        try:
            length, guess = self._lengths[column].read(cell)
        except NotationError:
            return cell.line
        self._ledger.note(row.line, column, str(length), guess)
        return str(length)


def _credits(column: Column, text: str) -> list[tuple[str, str]]:
    """Under 记者/摄像, 张三/李四 has a name for each role."""
    roles = re.split("[/／]", "".join(column.heading.split()))
    groups = re.split("[/／]", text)
    if len(roles) > 1 and len(groups) == len(roles):
        pairs = zip(groups, roles, strict=True)
        return [credit for names, role in pairs for credit in split_credits(names, role)]
    return split_credits(text, roles[0] if column.meaning == CREW else REPORTER)
