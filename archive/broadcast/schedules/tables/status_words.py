"""What a schedule's words say about whether a row went on air."""

import re
from enum import Enum, auto

from archive.notation.folding import fold


class StatedStatus(Enum):
    """What a status cell says."""

    # It is empty, or says something else about the airing, such as 直播.
    NOTHING = auto()
    AIRED = auto()
    # It went on air, but was cut short or joined late.
    PARTLY_AIRED = auto()
    PLANNED = auto()
    # Planned if its time is still to come, and otherwise never aired.
    NOT_YET = auto()
    CANCELLED = auto()
    UNKNOWN = auto()


_CANCELLED = re.compile(
    "取消|停播|撤[播销下消单档掉]|已撤|漏播|缓播|延播|延期|改期|顺延|推迟|暂停|暂缓|不播|禁播|作废|删除|"
    r"(?:[未没]能?|没有)播(?![出放]?完)|未安排|调至|改至|移至|改播|换播|替换|"
    r"抽[播下掉]|[冲挤拿]掉|改[为到在]\S{2,12}播|^[停撤]$|cancel|pre-?empt|postpon|"
    r"dropped(?! frame)|not aired"
)
# What automation writes of an item that it did not play. In a title, these are only words.
_NOT_PLAYED = (
    "[已被]?跳过|跳播|(?:播出|播放)失败|skip(?:ped)?|missed|(?:not|un)played|didnot(?:air|play)"
)
_WHOLE_WORDS = {
    StatedStatus.AIRED: "已经?(?:正常)?(?:播|播出|播放|播完|播毕|首播|重播|完成|执行)|"
    "已?(?:正常|按时|准时|准点|照常|安全|按计划)(?:播出|播放|播完)?|照播|完播|[已垫]录?播|无(?:异常|事故)|良好|"
    "(?:播出|播放)(?:正常|完毕|完成|完整|成功|无误)?|正常|完成|播毕|播完|实播|"
    "(?:临时|紧急)?[插加补增]播|(?:延[迟时误后]|推迟|顺延|提前|超时)\\w{0,4}播出|提前|超时|延[迟时误长]|"
    "准时|成功|播|是|[√✓✔☑]|y|yes|ok|true|"
    "(?:aired|played)(?:ok|normally)?|done|broadcast|"
    "completed?|finished|success(?:ful)?|normal|onair|playing|正在播[出放]|播[出放]中|"
    "(?:正常|播出|播放)结束|已结束|正常完成",
    StatedStatus.PARTLY_AIRED: "(?:播出|播放)?被?(?:中断|切断|截断|打断)|"
    "(?:提前|手动|强制)(?:切出|切走|结束)|"
    "部分播出|(?:[未没]能?|没有)播[出放]?完整?|未完整播出|播出不完整|中途切[入出]|"
    "partial(?:ly(?:aired|played))?|(?:aired|played)(?:short|partially)|cut(?:short|off)|"
    "truncated|interrupted|clipped|endedearly|joinedinprogress|jip",
    StatedStatus.PLANNED: "计划(?:播出|中)?|[待拟预备]播出?|预排|已排|已编排|已排期|planned|"
    "scheduled|就绪|已就绪|等待(?:播出)?|ready|cued|pending|waiting",
    StatedStatus.NOT_YET: "尚?[未没]播[出放]?|否|n|no|false",
    StatedStatus.CANCELLED: f"[×✗✘x撤停删]|{_NOT_PLAYED}|失败|未执行|素材(?:缺失|丢失|未到)|"
    "fail(?:ed)?|deleted|notaired|(?:media|material|clip)?missing|missing(?:media|material|clip)",
    StatedStatus.NOTHING: "[首重复直录转]播?|[-—/]*",
}
# What can only be said of a program that went on air, as in 开头无声3秒.
_MISHAP_ON_AIR = re.compile(
    r"(?:开头|片头|中间|片尾|结尾|画面|伴音|信号)?(?:有|出现)?"
    r"(?:无声|无伴音|黑场|静帧|卡顿|马赛克|抖动|中断|晚[点播]?|迟播?|延[迟误长时]|推迟|顺延|提前|超时|压缩)"
    r"约?\d+(?:秒|分)钟?(?:\d+秒)?(?:播出|开播|结束)?"
    r"|(?:伴音|声音|音量|画面|图像)(?:[略稍偏较过]\w{1,2}|有\w{1,3})"
)
_OFF_AIR = re.compile("停播一次|本日停播|暂停播出|休台|(?:停机|设备|例行)?(?:检修|维护)|停机")
_DELAYED = re.compile("顺延|推迟|延播|缓播|postpon")
# A remark on what might happen, or on the program that this one stands in for.
_OF_SOMETHING_ELSE = re.compile(
    r"如|若|遇|.*可能|替换|替代|代替|顶替|(?:明[日天晚]|次日|后天|下[周期集])起?(?:停播|取消|暂停)|"
    r"(?:取消|删除|拿掉)(?:片[头尾]|广告|字幕|角标|预告)"
)
_IN_A_TITLE = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]|[ ,:—-]+(\w{2,6})$|^(\w{2,4}):")
_NOT_CALLED_OFF = re.compile(
    r"[-—–/\\×✗x0]*|否|无|没有|不|未\w{0,2}|正常\w{0,2}|已播出?|n|no|false"
)
_RERUN = re.compile("(?<![不非无日])[重复]播(?!时间|[:于]| ?\\d)|^[重复]$|rerun|repeat")


def read_status(text: str) -> StatedStatus:
    """Return what a status cell says. A word that we do not know is ``UNKNOWN``, never aired."""
    plain = _compact(text)
    without_remark = re.sub(r"\([首重复直录转]播\)$", "", plain)
    for status, words in _WHOLE_WORDS.items():
        if re.fullmatch(words, without_remark):
            return status
    if _MISHAP_ON_AIR.fullmatch(plain):
        return StatedStatus.AIRED
    is_cancelled = _CANCELLED.search(fold(text)) or _says_not_played(text)
    return StatedStatus.CANCELLED if is_cancelled else StatedStatus.UNKNOWN


def note_says_cancelled(note: str) -> bool:
    """Return whether a remark such as 因转播球赛停播 says that the row did not air."""
    plain = fold(note)
    if _says_not_played(note):
        return True
    return bool(_CANCELLED.search(plain)) and not _OF_SOMETHING_ELSE.match(plain.strip())


def says_only_cancelled(text: str) -> bool:
    """Return whether the text is no more than a word such as 未播 or 已撤播."""
    return bool(re.fullmatch(rf"(?:已|尚|因故|临时)?(?:{_CANCELLED.pattern})[出放]?", fold(text)))


def answers_cancelled(text: str) -> bool:
    """Return whether a cell under a heading such as 是否取消 or 停播原因 calls its row off."""
    return not _NOT_CALLED_OFF.fullmatch(fold(text).strip())


def says_only_delayed(text: str) -> bool:
    """Return whether a status such as 顺延 leaves open that the row aired, later than planned."""
    plain = fold(text)
    if not _DELAYED.search(plain) and read_status(text) is StatedStatus.CANCELLED:
        return False
    return not _CANCELLED.search(_DELAYED.sub("", plain))


def title_says_cancelled(title: str) -> bool:
    """Return whether the title is marked as in 电影(取消). 取消农业税之后 is only a title."""
    plain = fold(title)
    if _CANCELLED.fullmatch(plain) or _OFF_AIR.fullmatch(plain):
        return True
    for in_brackets, after, before in _IN_A_TITLE.findall(plain):
        word = (after or before).removeprefix("已")
        if _CANCELLED.search(in_brackets) or _CANCELLED.fullmatch(word):
            return True
    return False


def says_rerun(text: str) -> bool:
    """Return whether a kind, a status or a remark marks the row as a rerun."""
    return bool(_RERUN.search(fold(text)))


def _says_not_played(text: str) -> bool:
    """A cause may follow, as in 播出失败(素材缺失) and Skipped by operator."""
    return bool(re.fullmatch(_NOT_PLAYED, _compact(re.split("[(:,;]| - | by ", fold(text))[0])))


def _compact(text: str) -> str:
    return re.sub(r"\s|(?<=[a-z])[-_](?=[a-z])", "", fold(text)).rstrip("。.!")
