"""From DCM: the program's titles, dates, content, names and rights.

The notes are part of a Chinese record, so they are Chinese whatever language the pages are in.
"""

import re

from archive.marc.crosswalks.coded_fields import coded_100
from archive.marc.crosswalks.conversion import first_of, join_stated, subfields_of
from archive.marc.crosswalks.dcm_in.incoming import IncomingDcm
from archive.marc.crosswalks.dcm_in.values import (
    Credit,
    labelled,
    split_names,
    take_credits,
    take_keywords,
)
from archive.marc.crosswalks.times import iso_time
from archive.notation.folding import simplify

_YEAR = re.compile(r"(?:19|20)\d\d")
# This many characters fit a field of ISO 2709 in any encoding.
_LONGEST_SUMMARY = 2400
_CHINESE_LIBRARY_CLASSIFICATION = re.compile("中图法|中国图书馆.*分类法")
# DCM does not say whether a name is a person's or a body's.
_NAME_OF_A_BODY = re.compile(
    r".{2,}(?:[台部组社局厂团院室会站]|公司|中心|频道|集团|栏目|大学|政府)|央视|.{2,}卫视|[A-Z]*TV(?:-?\d+)?"
)
# Who is licensed, and any remark beside that, are no part of a statement that partners get.
_TERMS_OF_USE = ("授权使用方式", "授权使用期限", "授权使用地域", "授权使用次数")


def convert_titles(conversion: IncomingDcm) -> None:
    """Add the titles and the series. Without a title proper, the unit's name serves."""
    program = conversion.program
    titles = [*program.take("正题名"), program.name]
    title = first_of(titles)
    parallel_titles = program.take("并列正题名")
    others = [*subfields_of("d", parallel_titles), *subfields_of("e", program.take("副题名"))]
    conversion.add("200", "1 ", [("a", title), *others])
    conversion.add_each("510", "1 ", parallel_titles)
    variants = [text for text in titles + program.take("交替题名") if text != title]
    conversion.add_each("517", "1 ", variants)
    conversion.add_each("304", "  ", program.take("题名说明"))

    episode = program.take_first("分集次")
    if series := program.take_first("系列题名"):
        conversion.add("225", "2 ", [("a", series), ("v", episode)])
    conversion.for_960 += [("h", program.take_first("分集总数")), ("i", episode)]


def convert_column(conversion: IncomingDcm) -> None:
    """Add the column (栏目). Its issue is only a note, since an episode would make it a serial."""
    program = conversion.program
    conversion.for_960.append(("e", program.take_first("栏目名称")))
    notes = [labelled(name, program.take_first(name)) for name in ("年度", "期次")]
    conversion.add("300", "  ", [("a", join_stated("，", notes))])


def convert_dates(conversion: IncomingDcm) -> None:
    """Add the first airing, the date of the event, and the year that the program is listed by."""
    program = conversion.program
    aired = conversion.take_day(program, "首播日期")
    happened = conversion.take_day(program, "事件发生日期")
    conversion.add("961", "  ", [("a", aired)])
    conversion.for_960.append(("c", happened))

    dates = (aired, program.take_first("年度"), happened)
    year = first_of([match[0] for text in dates if (match := _YEAR.match(text))])
    # "One year", or "unknown".
    date_type = "d" if year else "u"
    coded = coded_100(entered="", date_type=date_type, dates=year, language="chi")
    conversion.add("100", "  ", [("a", coded)])


def convert_kind(conversion: IncomingDcm) -> None:
    """Add the category, the form, the audience, the version and the other system's own number."""
    program = conversion.program
    conversion.for_960 += subfields_of("a", program.take("节目类型"))
    conversion.for_960 += subfields_of("b", program.take("节目形态"))
    conversion.add_each("333", "  ", program.take("受众"))
    for version in program.take("版本说明"):
        conversion.add("205", "  ", [("b", version)])
    conversion.add_each("035", "  ", program.take("标识代码"))


def convert_content(conversion: IncomingDcm) -> None:
    """Add the summary, and the people, topics, places and keywords that it is about."""
    program = conversion.program
    for summary in program.take("内容描述"):
        for start in range(0, len(summary), _LONGEST_SUMMARY):
            conversion.add("330", "  ", [("a", summary[start : start + _LONGEST_SUMMARY])])
    conversion.add_each("600", " 0", split_names("；".join(program.take("主题人物"))))
    conversion.add_each("606", "0 ", program.take("主题词"))
    conversion.add_each("607", "  ", program.take("空间范围"))
    conversion.add_each("610", "0 ", take_keywords(program))


def convert_classes(conversion: IncomingDcm) -> None:
    """Add each class number, which is written ``code;words``, under its scheme."""
    for item in conversion.program.find("分类号"):
        scheme = "；".join(item.take_beside("分类法"))
        code, _semicolon, words = item.take().replace("；", ";").partition(";")
        if _CHINESE_LIBRARY_CLASSIFICATION.search(simplify(scheme)):
            conversion.add("690", "  ", [("a", code.strip())])
            conversion.add("610", "0 ", [("a", words.strip())])
        else:
            conversion.add("686", "  ", [("a", code.strip()), ("c", words.strip()), ("2", scheme)])


def convert_names(conversion: IncomingDcm) -> None:
    """Add the people and bodies with their roles. What else is said of them becomes a note."""
    for credit in take_credits(conversion.program):
        tag, indicators = _field_for(credit)
        conversion.add(tag, indicators, [("a", credit.name), *subfields_of("4", credit.roles)])
        remarks = "，".join(credit.parallel_names + credit.remarks)
        conversion.add("314", "  ", [("a", labelled(credit.name, remarks))])


def _field_for(credit: Credit) -> tuple[str, str]:
    if _NAME_OF_A_BODY.fullmatch(credit.name):
        return "712" if credit.is_secondary else "711", "02"
    return "702" if credit.is_secondary else "701", " 0"


def convert_rights(conversion: IncomingDcm) -> None:
    """Add the copyright, with the terms of use in words. They are too loose to make a licence.

    This step must come last. It keeps whatever the program has left, since that may hold a price.
    """
    program = conversion.program
    holders = program.take("版权所有者名称")
    statements = program.take("版权声明")
    statements.append(
        labelled("授权起始日期", iso_time(conversion.take_day(program, "授权起始日期")))
    )
    statements += [labelled(name, program.take_first(name)) for name in _TERMS_OF_USE]

    conversion.keep_untaken(program)
    texts_by_code = {"a": holders, "b": statements, "c": conversion.amounts}
    terms = [(code, join_stated("；", texts)) for code, texts in texts_by_code.items()]
    conversion.add("965", "  ", terms)
