"""What the columns of a schedule can mean, and the headings that say so."""

from typing import NamedTuple

from archive.notation.messages import gettext_noop
from archive.tables.layout.columns import IGNORE, TITLE


class ScheduleMeaning(NamedTuple):
    """``headings`` are separated by spaces. ``kind`` says which units suit the column."""

    label: str
    headings: str = ""
    kind: str = ""
    # What a heading that is not listed must contain to be guessed for it.
    pattern: str = ""


# The columns of a matrix. Each has a day, a channel or a time for its heading, and titles under it.
ON_DAY, ON_CHANNEL, AT_TIME, IN_PART = "on_day", "on_channel", "at_time", "in_part"
ACROSS = (ON_DAY, ON_CHANNEL, AT_TIME, IN_PART)
# In these columns, an empty cell repeats the one above it.
CARRIED = ("date", "weekday", "channel", "part")

# A heading that is not listed gets the first meaning whose pattern it contains.
MEANINGS = {
    IGNORE: ScheduleMeaning(
        gettext_noop("leave out"),
        "序号 序 no # 行号 类型 类别 节目类型 节目类别 来源 节目来源 责编 编辑 责任编辑 值班 "
        "值班员 操作员 播出员 信号源 播出源 设备 服务器 通道 素材类型 素材状态 事件id 串联单号 "
        "seq eventid eventno type eventtype source device server operator user "
        "materialstatus mediastatus clipstatus 拒收原因 reasonforrejection",
        pattern="制表|填表|入库|录制|制作|审|广告|误差|偏差|收视|[到倒]带|剩余|(?<![播际])[入出]点(?!时间)|"
        "签[名字]|更新|修改|创建|"
        "到期|有效期|期限|版权|授权|购|引进|拍摄|出品|归档|送带|^结束日期$|^enddate$",
    ),
    "actual_start": ScheduleMeaning(
        gettext_noop("actual start time"),
        "实际播出时间 实际开始时间 实际时间 实播时间 实际开始 实际播出 实际 实播 actualstart "
        "actualtime actual asrun",
        "time",
        "实[际播](?!.*(?:结束|止|长)).*(?:时[间刻]|开始|开播|起|入点)|"
        "(?:播出|开始|开播)时[间刻]实[际播]$",
    ),
    "rerun_start": ScheduleMeaning(
        gettext_noop("rerun time"),
        "重播时间 复播时间 次日重播 重播时段 reruntime",
        "time",
        "[重复]播.*时[间刻]",
    ),
    "rerun_date": ScheduleMeaning(gettext_noop("rerun date"), "重播日期 rerundate", "date"),
    "end": ScheduleMeaning(
        gettext_noop("end time"),
        "结束时间 终止时间 截止时间 结束 止 讫 终止 end endtime stop stoptime offair offairtime",
        "time",
        "结束|(?<!起)[止讫]$|^终|[止停下收完]播时|播[毕完止]|(?<!播)出点时间",
    ),
    "length": ScheduleMeaning(
        gettext_noop("length"),
        "时长 长度 节目时长 节目长度 片长 时间长度 分 分钟 秒 duration dur length",
        "length",
        "时长|长度|[片总实秒净全]长|[用占]时|时值|持续|多长|分钟|[秒分]数|duration",
    ),
    "start": ScheduleMeaning(
        gettext_noop("start time"),
        "播出时间 开始时间 起始时间 播放时间 开播时间 首播时间 计划时间 计划播出时间 起止时间 "
        "时间段 "
        "播出时刻 计划 时间 时刻 时 钟点 开始 起 起始 start starttime airtime time onair scheduled "
        "planned",
        "time",
        "时[间刻分]|开始|[开起]播|起[始点]|几点|[正钟]点|播出?点|(?:计划|预定|原定)(?:播出)?起?$|time",
    ),
    "date": ScheduleMeaning(
        gettext_noop("date"),
        "日期 播出日期 播放日期 首播日期 播出日 年 月 日 date airdate onairdate txdate "
        "startdate day",
        "date",
        "日期|月\\W?日|播期|广播日|date",
    ),
    "weekday": ScheduleMeaning(
        gettext_noop("weekday"), "星期 星期几 周 周几 周次 播出周期 weekday dayofweek", "", "星期"
    ),
    "part": ScheduleMeaning(gettext_noop("part of the day"), "时段 播出时段 午别 上下午 daypart"),
    "channel": ScheduleMeaning(
        gettext_noop("channel"),
        "频道 播出频道 频道名称 频道名 台别 套别 channel",
        "",
        "频道|^台名|播出台",
    ),
    "number": ScheduleMeaning(
        gettext_noop("program number"),
        "节目编号 记录号 001 number programnumber programmenumber recordnumber",
    ),
    "house_number": ScheduleMeaning(
        gettext_noop("house number"),
        "素材id 素材编号 素材号 素材代码 素材编码 播出编号 播出编码 节目id 节目代码 节目编码 "
        "带号 磁带号 磁带编号 播出带号 house# houseid houseno housenum housenumber materialid "
        "materialno matid mediaid clipid programid programmeid tapeid tapeno tapenumber",
        pattern="(?:素材|磁带|节目)(?:唯一)?(?:id|标识|条码)|带号$|house(?:id|n[ou])|(?:material|media|clip)id",
    ),
    "episode": ScheduleMeaning(
        gettext_noop("episode number"), "集数 集号 集次 集 期数 期号 episode episodenumber"
    ),
    "kind": ScheduleMeaning(
        gettext_noop("first run or rerun"),
        "首播或重播 首重播 首播/重播 首/重播 首/重 是否重播 重播 播出类型 播出方式 播出性质 kind "
        "firstrunorrerun",
    ),
    "cancelled": ScheduleMeaning(
        gettext_noop("cancelled, if filled in"),
        "是否取消 是否停播 是否撤播 取消 停播 撤播 已取消 cancelled canceled",
        pattern="^(?:是否)?(?:取消|[停撤未]播)(?:否|标[记志]|原因)",
    ),
    "status": ScheduleMeaning(
        gettext_noop("status"),
        "状态 播出状态 播出情况 播出结果 是否播出 播否 执行情况 status result "
        "eventstatus playstatus playoutstatus airstatus asrunstatus",
        "",
        "状[态况]|情况|结果|执行|完成|确认|是否.*(?:播|正常)|已播|播出标[志记]|status|^aired$|^played$",
    ),
    "note": ScheduleMeaning(
        gettext_noop("note"),
        "备注 说明 情况说明 附注 注 note notes remarks",
        "",
        "备注|说明|原因|简介|提要|变更|调整",
    ),
    "column": ScheduleMeaning(gettext_noop("column"), "栏目 栏目名称 栏目名 所属栏目 column"),
    TITLE: ScheduleMeaning(
        gettext_noop("program title"),
        "节目名称 节目名 节目 片名 题名 名称 节目内容 内容 播出节目 播出内容 剧名 剧目 节目安排 "
        "标题 素材名称 素材名 "
        "title program programme programtitle programmetitle programname programmename "
        "clipname cliptitle materialname materialtitle eventname eventtitle",
        pattern="(?:节目|片|剧|素材).?[名称]|节目(?:$|[及和与])|^(?:影片|剧集|电视剧|播出项目)$|内容$|名称|标题|题目|title|^name$",
    ),
    ON_DAY: ScheduleMeaning(gettext_noop("the programs of this day")),
    ON_CHANNEL: ScheduleMeaning(gettext_noop("the programs of this channel")),
    AT_TIME: ScheduleMeaning(gettext_noop("the programs at this time")),
    IN_PART: ScheduleMeaning(gettext_noop("the programs of this part of the day")),
}
