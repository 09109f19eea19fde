"""Invented files of DCM catalogue XML."""

import io
import zipfile
from xml.sax.saxutils import escape

ROOTS = {"DCMCatalogueResult": "List", "DCMImportRequest": "ImportContents"}
KEYFRAMES = (
    "<KeyFrames><KeyFrame><TypeID>KEYFRAME</TypeID><Path>/store/a.jpg</Path></KeyFrame></KeyFrames>"
)


def items(text):
    """Return items for such as ``题名( 正题名=大桥 ) 受众=``. An underscore stands for a space."""
    xml = ""
    for word in text.split():
        name, equals, value = word.removesuffix("(").partition("=")
        if word == ")":
            xml += "</AttributeItem>\n"
            continue
        xml += f"<AttributeItem><ItemCode>x</ItemCode><ItemName>{name}</ItemName>"
        if equals:
            xml += f"<Value>{escape(value.replace('_', ' '))}</Value></AttributeItem>\n"
    return xml


def unit(type_id, name, start, duration, text="", *inside):
    """Return a unit of this type with these ``items``, and the units ``inside`` it."""
    tag = "TopUnit" if type_id == "PROGRAM" else "SubUnit"
    return (
        f"<{tag}><Name>{name}</Name><TrimIn>{start}</TrimIn><Duration>{duration}</Duration>\n"
        f"<Attributes><TypeID>{type_id}</TypeID><Attributes>{items(text)}</Attributes></Attributes>"
        f"{''.join(inside)}</{tag}>\n"
    )


def document(*top_units, ids="abc", root="DCMCatalogueResult"):
    """Return a file that has these programs, each with a letter of ``ids`` as its ContentID."""
    holder = ROOTS[root]
    contents = "".join(
        f"<{holder}><ContentID>{content_id}</ContentID>{KEYFRAMES}"
        f"<CatalogueMetaData>{top_unit}</CatalogueMetaData></{holder}>\n"
        for content_id, top_unit in zip(ids, top_units, strict=False)
    )
    return f'<?xml version="1.0"?>\n<{root} xmlns="http://DCMPlatform/v2.0">\n{contents}</{root}>'


def bulletin(content_id, title, text=""):
    """Return the bytes of a short file, with one segment."""
    segment = unit("SEQUENCE", "头条", 25, 50, "节目形态=消息")
    top_unit = unit("PROGRAM", title, 0, 250, f"画面质量=良好 {text}", segment)
    return document(top_unit, ids=[content_id]).encode()


def zipped(members, compression=zipfile.ZIP_DEFLATED):
    """Return a zip of these contents, by name."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", compression) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


_SHOT = unit(
    "SHOT",
    "桥面",
    2001,
    248,
    """题名( 镜头名=桥面 ) 主题( 关键词=桥面_工人 ) 日期( 拍摄日期=2009年3月31日 )
    描述( 内容描述=工人浇筑。 景别=全景 景别=近景 拍摄角度=俯视 拍摄方式=推 拍摄地点=青川市
    现场同期声=1 ) 格式( 实长=248 入点=2001 )""",
)
_SCENE = unit(
    "SCENE",
    "工地",
    1500,
    1000,
    "题名( 场景名=工地 ) 描述( 内容描述=清晨。 事件发生日期=2009-03-31_08:00:00 现场同期声=0 )",
    _SHOT,
)
_SEGMENT = unit(
    "SEQUENCE",
    "大桥合龙",
    751,
    2999,
    """题名( 正题名=大桥合龙 系列( 系列题名=重点工程 分集次=0 ) ) 类型( 节目形态=消息 )
    主题( 分类( 分类法=台内分类 分类号=X1;交通 ) 关键词=大桥__合龙 )
    描述( 内容描述=今天合龙。 事件发生日期=2009-04-01_10:02:11 现场同期声=1 )
    时空覆盖范围( 空间范围=青川市 时间范围( 开始年份=0 年代描述=当代 ) )
    版权( 版权所有者名称=省台 ) 格式( 画面质量=偏暗 )
    其他责任者( 其他责任者描述( 其他责任者责任方式=记者 其他责任者名称=示例甲_示例丁 )
    其他责任者描述( 其他责任者信息=受访者_总工程师 其他责任者名称=示例乙 ) )""",
    _SCENE,
)
# This has every name that stations' files are known to have a value for.
FEATURE = unit(
    "PROGRAM",
    "大桥 播出带",
    0,
    30013,
    """题名( 正题名=大桥 并列正题名=The_Bridge 题名说明=据片头 副题名=
    系列( 系列题名=青川纪事 分集总数=12 分集次=3 ) )
    主题( 分类( 分类法=台内分类 分类号=X1;交通 ) 关键词=大桥_交通 )
    描述( 内容描述=建桥始末。 主题人物=示例戊、Ada_Marsh 事件发生日期=2009年3月31日 受众=成人
    版本说明=播出版 栏目( 栏目名称=纪事 年度=2009 期次=91 ) 声道( 声道编号=1 声道内容=混合声 ) )
    创建者( 创建者描述( 责任者名称=青川电视台 责任方式=摄制 责任者并列名=Qingchuan_TV )
    创建者描述( 责任者名称=示例己 责任方式=编导 责任者说明=特约 ) )
    其他责任者( 其他责任者描述( 其他责任者名称=示例丙 其他责任者责任方式=主持 )
    其他责任者描述( 其他责任者名称=示例庚 其他信息=嘉宾 ) )
    版权( 版权所有者名称=青川电视台 版权所有者名称=省台
    授权使用描述( 授权起始日期=2009-04-02_09:00:00 授权使用次数=3 其他信息=限本地 ) )
    语种( 声道( 声道语种=汉语 ) 声道( 声道语种=青川话 ) 字幕( 字幕语种=英语 ) )
    日期( 首播日期=2009-04-01_23:54:17 ) 类型( 节目类型=专题 节目形态=纪录片 )
    格式( 实长=30013 入点=0 色彩=彩色 画面高宽比=4:3 载体类型=Betacam__SP 制式=PAL )
    标识符( 标识代码=QC-17 ) 时空覆盖范围( 空间范围=青川市 ) 关联( 正题名=渡口 )""",
    _SEGMENT,
)
