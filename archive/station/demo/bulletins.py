"""The demo's week of short bulletins, up to yesterday. Every story and every name is invented."""

from datetime import date, timedelta
from typing import NamedTuple

from archive.notation.lengths import Length, Span

COLUMN = "青川快讯"
DAYS = 7
# The serials of the serial's episodes end below this.
FIRST_SERIAL = 51
STORIES_A_DAY = 5
SECONDS_A_STORY = 6


class Story(NamedTuple):
    """One item of a bulletin."""

    title: str
    place: str
    keyword: str


_STORIES = [
    Story(*line.split())
    for line in [
        "\n青川大桥完成年度检修 江北区 大桥",
        " 冬小麦进入越冬期 柳湾镇 农业",
        " 图书馆延长夜间开放 城关区 文化",
        "\n轮渡执行冬季时刻表 老渡口 交通",
        " 江滩迎来上千只白鹭 江滩公园 候鸟",
        " 地铁二号线加开早班车 城关区 交通",
        "\n社区食堂再添十二家 江北区 民生",
        " 青石板街修缮过半 青石板街 古街",
        " 柑橘丰收订单增三成 柳湾镇 农业",
        "\n少年合唱团赴省城比赛 市文化宫 文化",
        " 港口吞吐量创新高 青川港 航运",
        " 供暖管网完成改造 江北区 民生",
        "\n渔民上岸当起护江员 老渡口 禁渔",
        " 中学生机器人赛开幕 市一中 教育",
        " 山区公路撒盐防冻 云岭乡 交通",
        "\n人民医院开设夜间门诊 城关区 医疗",
        " 老船工口述史开始采录 老渡口 非遗",
        " 菜市场平价专柜开张 江北区 民生",
        "\n云岭迎来今冬初雪 云岭乡 天气",
        " 湿地公园二期开工 江滩公园 生态",
        " 马拉松报名人数过万 市体育场 体育",
        "\n大桥夜景灯光试运行 青川大桥 大桥",
        " 茶农冬修茶园 云岭乡 农业",
        " 消防演练走进商场 城关区 安全",
        "\n码头号子进校园 市一中 非遗",
        " 公交新增三条夜班线 城关区 交通",
        " 冬泳爱好者横渡青川 老渡口 体育",
        "\n新能源货船首航 青川港 航运",
        " 年货市集周末开张 青石板街 民生",
        " 水质连续五年保持优良 江滩公园 生态",
        "\n乡村小学用上新操场 柳湾镇 教育",
        " 博物馆展出古渡船 城关区 文化",
        " 寒潮将至最低零下五度 市气象台 天气",
        "\n快递进村实现全覆盖 云岭乡 民生",
        " 防洪堤加固工程完工 江北区 水利\n",
    ]
]
_REPORTERS = ["单小禾", "乐一帆", "解雨桐", "区文澜"]
_PRESENTERS = ["查明月", "朴远山"]

_RECORD = """LDR 00000ngm0#2200000###450#
001 21{day:%Y}9000{serial}
005 {day:%Y%m%d}190000.0
100 ##$a{day:%Y%m%d}d{day:%Y}####em#y0chiy50######ea
101 0#$achi
200 1#$a{column} {day}$b录像制品
205 ##$a自制$b播出版
300 ##$a演示数据，内容纯属虚构。Invented demo data.
702 #0$a{presenter}$4主持
801 #0$aCN$bDEMO-TV$c{day:%Y%m%d}
905 ##$aDEMO-TV$fKX-{day:%m%d}
960 ##$a新闻$d{length}$e{column}
962 ##$a仇明远$b{day:%Y%m%d}$c同意播出
"""
# The first story of the last bulletin is also a program of its own.
_PART = """LDR 00000nga0#2200000###450#
001 21{day:%Y}9000{serial}
100 ##$a{day:%Y%m%d}d{day:%Y}####em#y0chiy50######ea
101 0#$achi
200 1#$a{title}
300 ##$a演示数据，内容纯属虚构。Invented demo data.
463 #0$100121{day:%Y}9000{host}$12001#$a{column} {day}$v{span}
801 #0$aCN$bDEMO-TV$c{day:%Y%m%d}
960 ##$a新闻$d{length}$e{column}
"""


def stories_of(day_number: int) -> list[Story]:
    """Return the stories of one of the ``DAYS``, which are numbered from 0."""
    return _STORIES[day_number * STORIES_A_DAY :][:STORIES_A_DAY]


def bulletin_records(today: date) -> str:
    """Return the records of the bulletins, and of the story that became a program, as MARC text."""
    records = [_bulletin(number, today - timedelta(days=DAYS - number)) for number in range(DAYS)]
    part = _PART.format(
        day=today - timedelta(days=1),
        serial=FIRST_SERIAL + DAYS,
        host=FIRST_SERIAL + DAYS - 1,
        title=stories_of(DAYS - 1)[0].title,
        column=COLUMN,
        span=_span_of(0),
        length=Length(SECONDS_A_STORY),
    )
    return "\n".join([*records, part])


def _bulletin(day_number: int, day: date) -> str:
    record = _RECORD.format(
        day=day,
        serial=FIRST_SERIAL + day_number,
        column=COLUMN,
        presenter=_PRESENTERS[day_number % len(_PRESENTERS)],
        length=Length(STORIES_A_DAY * SECONDS_A_STORY),
    )
    for index, story in enumerate(stories_of(day_number)):
        reporter = _REPORTERS[(day_number + index) % len(_REPORTERS)]
        record += (
            f"968 ##$a{story.title}$d{_span_of(index)}$l片段$k{story.keyword}$p{story.place}"
            f"$n{reporter}/记者\n"
        )
    return record


def _span_of(index: int) -> Span:
    return Span(Length(index * SECONDS_A_STORY), Length((index + 1) * SECONDS_A_STORY))
