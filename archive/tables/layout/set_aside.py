"""Telling the rows that are no records: hidden and struck-out ones, totals, signatures and notes.

Words alone never decide. 注意：前方施工 is a note in a row by itself, and a program if it has a
barcode beside it.
"""

import re
from typing import NamedTuple

from archive.notation.folding import fold
from archive.tables.asides import Aside
from archive.tables.cells import BLANK
from archive.tables.formats.building import struck_text_remark
from archive.tables.layout.columns import IGNORE, TITLE, Column, Evidence, Vocabulary
from archive.tables.layout.tables import FoundTable, TableRow
from archive.tables.ledger import Ledger

_SUM_WORDS = "合计|总计|小计|共计|累计|总共|合共|总数|总量|总时长|总长度?|总金额|汇总|总和"
_MEASURES = "[盘盒条个部集期件卷张项档种本套次行]|分钟?|小时|元"
_COUNT = rf"[\d一二两三四五六七八九十百千壹贰叁肆伍陆柒捌玖拾佰]+(?:\.\d+)?(?:{_MEASURES})"
_TOTAL = re.compile(
    rf"(?:\w{{0,10}}?(?:{_SUM_WORDS})|(?:sub|grand)?totals?|sum)"
    rf"(?:\(.*\))?(?:$|:.*|\w{{0,6}}?(?:{_COUNT}|\d).*)"
    rf"|(?:(?:以上|本[页表月周日年批箱柜架期])\w{{0,6}}?)?共(?:有|播出|收录|登记)?\w{{0,4}}?:?{_COUNT}.*"
    rf"|(?:以上|本[页表月周日年批])(?:[入出]库|登记|移交|接收|收到|播出)\w{{0,2}}?{_COUNT}"
)
_ROLES = (
    "制表|填表|造表|审核|审批|审定|审签|复核|校对|核对|编排|编单|排单|编制|签发|签字|签名|签收|批准|"
    "经办|经手|负责|主管|主任|台长|总监|领导|值班|值机|保管|库管|管理|清点|盘点|监盘|移交|接收|交接|"
    "登记|录入|整理|统计|打印|导出|填报|报送|抄送|抄报|联系|盖章|操作"
)
_SIGNATURE = re.compile(
    rf"\w{{0,6}}?(?:{_ROLES})\w{{0,4}}(?:\(.*\))?:"
    rf"|\w{{0,4}}?(?:{_ROLES})(?:人员?|员|者|单位|部门|日期|时间)$"
    r"|(?:制表|审核|审批|签发)$|(?:\w{1,5}(?:人|员|方|领导|主任))?签[字名章]$"
    r"|(?:日期|电话|单位|部门|\w{2,3}[室部科]|编辑|责编|报|送|发):|(?:prepared|checked|approved|signed)by"
)
_LABELLED_NAME = re.compile(r"\D{2,8}:\w{0,3}")
# An office and a date close a document.
_OFFICE = re.compile(
    r"\w{0,16}(?:总编室|资料室|播出部|节目部|办公室|电视台|中心|带库|片库)(?:\w{1,3}[科组])?(?:\(章\)|[发制编宣]|印发)?"
)
_DATE_LINE = re.compile(r"[\d〇○零一二三四五六七八九十_]{0,4}[年./-].{0,3}[月./-].{0,3}日?")
_DATE_ANYWHERE = re.compile(rf"{_DATE_LINE.pattern}|\d{{1,2}}月\d{{1,2}}日")
_NOTE = re.compile(
    r"[(*※]*(?:注|备注|附注|注意|注意事项|\w{0,4}说明|\w{0,2}提示|图例|ps|notes?|remarks?)\d?(?::|$)"
    r"|[*※]|\(?(?:以上|以下|本表|上述|节目如有|如有|如遇|具体)"
)
_NUMBERED_LINE = re.compile(r"\(?\d{1,2}[.、)]\D")
_PAGE_MARK = re.compile(
    r"(?:第\d+页|共\d+页|page\d+(?:of\d+)?|[,/()-])+|-\d+-|\W*(?:以下空白|以下无\w*|续上?[表页]|接[上下]页|完)\W*"
    r"|[-=_*~—…·.+]+"
)
_EXAMPLE = re.compile(
    r"\(?(?:例|例如|如|示例|样例|范例|举例|填写示例|填表示例|example)\d?(?:\)|:|$)"
)
_QUANTITY = re.compile(rf"[¥$]?(?:[\d:.,'\"′″]|{_MEASURES}|秒|万)+")


class _Filled(NamedTuple):
    """A row's own cell, with its text folded and without spaces."""

    column: Column | None
    text: str
    evidence: Evidence
    is_merged_across: bool


class _Verdict(NamedTuple):
    aside: Aside
    is_sure: bool = True


def set_rows_aside(table: FoundTable, vocabulary: Vocabulary, ledger: Ledger) -> None:
    """Set ``aside`` on each row that is no record, and note that in the ledger."""
    columns = {column.index: column for column in table.columns}
    previous: TableRow | None = None
    for row in table.rows:
        if row.aside is None and not row.is_included:
            filled = _filled_cells(row, columns, vocabulary)
            is_last = row is table.rows[-1]
            verdict = _by_words(filled, previous, is_last) or _by_looks(row, filled, vocabulary)
            if verdict:
                row.aside = verdict.aside
                ledger.pass_over(row.line, verdict.aside, row.summary(), is_sure=verdict.is_sure)
        if row.aside is None:
            _report_what_cells_hide(row, table, ledger)
        previous = row


def _filled_cells(
    row: TableRow, columns: dict[int, Column], vocabulary: Vocabulary
) -> list[_Filled]:
    filled = []
    for index, cell in enumerate(row.cells):
        if not cell.is_own:
            continue
        column = columns.get(index)
        is_across = index + 1 < len(row.cells) and row.cells[index + 1].is_from_left
        evidence = vocabulary.evidence(column.meaning, cell.text) if column else Evidence.NONE
        text = "".join(fold(cell.text[:200]).split())
        filled.append(_Filled(column, text, evidence, is_across))
    return filled


def _by_looks(row: TableRow, filled: list[_Filled], vocabulary: Vocabulary) -> _Verdict | None:
    included = vocabulary.choices.included
    if row.line.row.is_hidden and Aside.HIDDEN not in included:
        return _Verdict(Aside.HIDDEN)
    if Aside.STRUCK not in included and _is_struck(row, filled):
        return _Verdict(Aside.STRUCK)
    return None


def _is_struck(row: TableRow, filled: list[_Filled]) -> bool:
    """Striking out the title, or the start time, strikes out the row."""
    cells = [(each, row.cell(each.column)) for each in filled if _meaning(each) != IGNORE]
    if any(cell.is_struck and _meaning(each) in (TITLE, "start") for each, cell in cells):
        return True
    return bool(cells) and all(cell.is_struck for _, cell in cells)


def _meaning(filled: _Filled) -> str:
    return filled.column.meaning if filled.column else ""


def _by_words(filled: list[_Filled], previous: TableRow | None, is_last: bool) -> _Verdict | None:
    said = [each for each in filled if not (_meaning(each) == IGNORE and each.text.isdecimal())]
    if not said:
        return _Verdict(Aside.EMPTY)
    first = said[0]
    if _EXAMPLE.match(first.text) and (_meaning(first) != TITLE or first.text.startswith("示例")):
        return _Verdict(Aside.EXAMPLE)
    if _numbers_the_columns(filled):
        return _Verdict(Aside.HEADER)

    labels = [each for each in said if _SIGNATURE.match(each.text)]
    if labels[:1] == [first] and (len(labels) > 1 or first.text.endswith(":")):
        return _Verdict(Aside.SIGNATURE)
    evidence = max(each.evidence for each in said)
    # Totals leave the running number empty.
    is_numbered = len(said) < len(filled)
    if evidence is Evidence.IDENTITY:
        return None
    if _is_total(said):
        is_plain_word = bool(re.fullmatch(f"(?:{_SUM_WORDS}):?", first.text))
        return _Verdict(Aside.TOTAL, is_sure=is_plain_word or not is_numbered)
    if is_last and not is_numbered and len(said) < 3 and all(map(_is_bare_quantity, said)):
        return _Verdict(Aside.TOTAL, is_sure=False)
    if _PAGE_MARK.fullmatch("".join(each.text for each in said)):
        return _Verdict(Aside.NOTE)
    if is_numbered:
        return None
    follows = previous.aside if previous else None
    return _footer_by_words(said, follows, has_values=evidence is Evidence.VALUE)


def _numbers_the_columns(filled: list[_Filled]) -> bool:
    """Forms number their columns in a row under the header: 1 2 3, or 甲 乙 (1) (2)."""
    marks = [each.text.strip("()[]") for each in filled]
    numbers = [mark for mark in marks if mark not in ("甲", "乙", "丙", "丁", "栏次")]
    return len(marks) > 2 and numbers == [str(number) for number in range(1, len(numbers) + 1)]


def _is_total(said: list[_Filled]) -> bool:
    """The word that says so must come first, or else be the title."""
    candidates = [said[0], *(each for each in said if _meaning(each) == TITLE)]
    if not any(_meaning(each) == TITLE for each in said):
        candidates = said
    return any(_TOTAL.fullmatch(each.text) for each in candidates)


def _is_bare_quantity(filled: _Filled) -> bool:
    is_summed = _meaning(filled) in ("length", "amount", "local", IGNORE)
    return is_summed and bool(_QUANTITY.fullmatch(filled.text))


def _footer_by_words(
    said: list[_Filled], follows: Aside | None, *, has_values: bool
) -> _Verdict | None:
    first = said[0]
    whole = "".join(each.text for each in said)
    is_under_footer = follows in (Aside.SIGNATURE, Aside.NOTE, Aside.TOTAL)
    if is_under_footer and _DATE_LINE.fullmatch(whole) and follows is Aside.SIGNATURE:
        return _Verdict(Aside.SIGNATURE)
    # Beside a length or a date, what stands in the title's own cell is a title.
    could_be_title = _meaning(first) == TITLE and not first.is_merged_across
    if has_values and could_be_title:
        return None
    if len(said) > 1 and all(_LABELLED_NAME.fullmatch(each.text) for each in said):
        return _Verdict(Aside.SIGNATURE)
    if _SIGNATURE.match(first.text):
        return _Verdict(Aside.SIGNATURE, is_sure=not could_be_title or len(first.text) < 30)
    unsigned = "".join(each.text for each in said if not _SIGNATURE.match(each.text))
    if _OFFICE.fullmatch(_DATE_ANYWHERE.sub("", unsigned)):
        return _Verdict(Aside.SIGNATURE, is_sure=not could_be_title)
    continues_note = follows is Aside.NOTE and len(said) == 1 and _NUMBERED_LINE.match(first.text)
    if continues_note or _NOTE.match(first.text):
        is_plain = bool(continues_note) or first.text.startswith(("注:", "备注:", "说明:"))
        return _Verdict(Aside.NOTE, is_sure=is_plain or not could_be_title)
    return None


def _report_what_cells_hide(row: TableRow, table: FoundTable, ledger: Ledger) -> None:
    """Warn of comments and errors, and empty the struck-out cells of a row that stands."""
    if not any(cell.remark or cell.is_struck for cell in row.cells):
        return
    is_struck_as_a_whole = all(cell.is_struck for cell in row.cells if cell.is_own) or any(
        row.cell(column).is_struck for column in table.columns_for(TITLE, "start")
    )
    for column in table.columns:
        cell = row.cell(column)
        if cell.remark:
            ledger.note(row.line, column, cell.line, cell.remark)
        if cell.is_struck and not is_struck_as_a_whole:
            row.replace_cell(column, BLANK)
            ledger.note(row.line, column, "", struck_text_remark(cell.line))
