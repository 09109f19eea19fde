"""Reading the catalogue XML of the DCM media asset system as our records.

As with MARC XML, each document is cut from the file before it is parsed, so no DTD reaches the
parser. Items are known by their Chinese names, since their English codes differ by level.
"""

import re
from collections.abc import Iterable, Iterator
from copy import deepcopy
from dataclasses import replace

from lxml import etree

from archive.marc.crosswalks.coded_fields import VIDEO_RECORD, our_leader
from archive.marc.crosswalks.conversion import Step, sorted_by_code
from archive.marc.crosswalks.dcm_in import carriers, description, levels
from archive.marc.crosswalks.dcm_in.incoming import IncomingDcm
from archive.marc.crosswalks.dcm_in.items import PROGRAM, name_of, text_in
from archive.marc.encodings.detection import Decoder
from archive.marc.formats.marcxml import parse_fragment, without_control_references
from archive.marc.formats.streams import cut_at_openings, unfinished
from archive.marc.problems import RecordError
from archive.marc.received import Received, at_line, clean_text
from archive.notation.messages import Message

# What ``foreign_form`` says of a record that came as this.
DCM = "dcm"
_ROOT = rb"(?:[\w.-]+:)?DCM(?:CatalogueResult|ImportRequest)"
OPENING = re.compile(rb"<%s[\s>/]" % _ROOT)
_CLOSING = re.compile(rb"</%s\s*>|\A<%s[^<>]*/>" % (_ROOT, _ROOT))

STEPS: list[Step[IncomingDcm]] = [
    Step(
        description.convert_titles,
        ours="200 $a; 200 $d, 510; 200 $e; 517; 304; 225; 960 $h; 960 $i, 225 $v",
        theirs="正题名; 并列正题名; 副题名; 交替题名, or a Name that differs; 题名说明; 系列题名; "
        "分集总数; 分集次",
    ),
    Step(description.convert_column, ours="960 $e; 300", theirs="栏目名称; 年度, 期次"),
    Step(
        description.convert_dates,
        ours="961 $a; 960 $c; 100",
        theirs="首播日期; 事件发生日期; the year of 首播日期, else 年度, else 事件发生日期",
    ),
    Step(
        description.convert_kind,
        ours="960 $a; 960 $b; 333; 205 $b; 035",
        theirs="节目类型; 节目形态; 受众; 版本说明; 标识代码",
    ),
    Step(
        description.convert_content,
        ours="330; 600; 606; 607; 610",
        theirs="内容描述; 主题人物; 主题词; 空间范围; 关键词",
    ),
    Step(
        description.convert_classes,
        ours="686 $a $c $2, or for 中图法 690 and 610",
        theirs="分类号 with 分类法",
    ),
    Step(
        description.convert_names,
        ours="701, 711; 702, 712; $4; 314",
        theirs="责任者名称, 创建者名称; 其他责任者名称; their 责任方式; "
        "their 并列名, 说明, 信息 and 其他信息",
    ),
    Step(carriers.convert_length, ours="960 $d", theirs="实长, else Duration"),
    Step(
        carriers.convert_carriers,
        ours="115, 195, 307; 115; 307",
        theirs="载体类型; 色彩, 制式; 画面高宽比, 声道内容",
    ),
    Step(
        carriers.convert_languages,
        ours="101 $a; 101 $j; 302",
        theirs="声道语种; 字幕语种; either of them, if it has no code",
    ),
    Step(
        levels.convert_levels,
        ours="968 $l; $a; $d; $f; $k; $p; $t; $n; $s; $m; $v; $o; $g",
        theirs="A SubUnit's TypeID; 正题名, 场景名, 镜头名; TrimIn, Duration; 内容描述; "
        "关键词, 主题词; 空间范围, 拍摄地点; 事件发生日期, 拍摄日期; "
        "the names with their roles, 主题人物; 景别; 拍摄方式; 拍摄角度; 现场同期声; "
        "系列题名, 分类号, 节目形态, 年代描述, 版权所有者名称, 其他责任者信息",
    ),
    Step(
        description.convert_rights,
        ours="965 $a; 965 $b; 965 $c; 990",
        theirs="版权所有者名称; 版权声明, 授权起始日期, 授权使用次数, 方式, 期限 and 地域; "
        "any item that is named as money; any other item",
    ),
]


def read_dcm(blocks: Iterable[bytes], decoder: Decoder) -> Iterator[Received]:
    """Yield a record for each program in a file. A broken document is yielded as rejected."""
    position = 0
    for line, data in cut_at_openings(blocks, OPENING):
        for received in _read_document(data, line, decoder):
            position += 1
            received.position = position
            yield received


def _read_document(data: bytes, line: int, decoder: Decoder) -> Iterator[Received]:
    document = Received(0, at_line(line))
    try:
        closing = _CLOSING.search(data)
        if not closing:
            raise RecordError(unfinished(data))
        text = decoder.decode(data[: closing.end()], document)
        root = parse_fragment(text, document)[0]
    except RecordError as error:
        document.reject(error)
        yield document
        return

    contents = _contents_of(root)
    holders = {holder for content in contents for holder in (content, *content.iterancestors())}
    shared = [] if root in contents else [e for e in root.iterfind("{*}*") if e not in holders]
    for content in contents:
        received = replace(document, problems=list(document.problems), homeless=set())
        if len(contents) == 1:
            received.foreign_record = without_control_references(clean_text(text))
        else:
            received.place = at_line(line + (content.sourceline or 1) - 1)
            received.foreign_record = _as_document(root, [*shared, content])
        try:
            _convert(content, shared, received)
        except RecordError as error:
            received.reject(error)
        yield received


def _contents_of(root: etree._Element) -> list[etree._Element]:
    """Return the element that holds each program: as a rule, one ``List`` or ``ImportContents``."""
    holders = []
    for catalogue in root.iter("{*}CatalogueMetaData"):
        holder = catalogue.getparent()
        if holder is not None:
            holders.append(holder)
    # One that has no catalogue data must be reported too.
    for child in root.iterchildren("{*}List", "{*}ImportContents"):
        if child.find(".//{*}CatalogueMetaData") is None and text_in(child, "ContentID"):
            holders.append(child)
    return sorted(dict.fromkeys(holders), key=lambda each: each.sourceline or 0) or [root]


def _as_document(root: etree._Element, children: list[etree._Element]) -> str:
    """Return XML in which one program stands alone, without the others of its file."""
    document = etree.Element(root.tag, nsmap=root.nsmap)
    document.extend([deepcopy(child) for child in children])
    etree.cleanup_namespaces(document)
    return etree.tostring(document, encoding="unicode")


def _convert(content: etree._Element, shared: list[etree._Element], received: Received) -> None:
    """Convert one program. ``shared`` is whatever its file has outside any program."""
    top_units = content.findall("{*}CatalogueMetaData/{*}TopUnit")
    if len(top_units) != 1:
        message = Message(
            "A program needs one CatalogueMetaData/TopUnit, but this has %(count)s. Export it "
            "again with its catalogue data.",
            count=len(top_units),
        )
        raise RecordError(message)

    conversion = IncomingDcm(top_units[0], received)
    if conversion.program.level not in (PROGRAM, None):
        message = Message(
            "Its top unit has the type “%(type)s”, and was taken as a program.",
            type=conversion.program.type_id,
        )
        received.warn(message)
    conversion.add_control("001", text_in(content, "ContentID"))
    for step in STEPS:
        step.run(conversion)
    conversion.add("960", "  ", sorted_by_code(conversion.for_960))

    beside = [
        *shared,
        *content.iterchildren("{*}*"),
        *content.iterfind("{*}CatalogueMetaData/{*}*"),
    ]
    read = ("ContentID", "CatalogueMetaData", "TopUnit")
    conversion.leave_in_original(each for each in beside if name_of(each) not in read)
    received.record = conversion.result(our_leader("n", VIDEO_RECORD, "m"))
    received.foreign_form = DCM
