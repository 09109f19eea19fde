"""From DCM: the program's length, carrier, picture, sound and languages."""

import re

from archive.marc.crosswalks.coded_fields import VIDEO, In115, add_carrier
from archive.marc.crosswalks.conversion import join_stated, subfields_of
from archive.marc.crosswalks.dcm_in.incoming import IncomingDcm
from archive.marc.crosswalks.dcm_in.items import text_in
from archive.marc.crosswalks.dcm_in.values import frames_in, labelled, length_of
from archive.marc.crosswalks.times import minutes_of
from archive.notation.folding import name_key

# By the name of an item: its position in 115, and the code for each ``name_key`` of its value.
_CODED_IN_115 = {
    "色彩": (In115.COLOUR, {"黑白": "a", "彩色": "b", "彩色与黑白": "c", "彩色和黑白": "c"}),
    "制式": (
        In115.STANDARD,
        {"ntsc": "b", "ntsc制": "b", "pal": "c", "pal制": "c", "secam": "d", "secam制": "d"},
    ),
}
# The catalog takes a 307 for the name of a format only if it has a Latin letter.
_FORMAT_NAME = re.compile(r"(?=.*[A-Za-z])[^，。；,;]{1,30}")
_LANGUAGES = {
    "chi": "汉语 中文 普通话 汉语普通话 国语 简体中文 中文简体 chinese",
    "eng": "英语 英文 english",
    "fre": "法语 法文",
    "ger": "德语 德文",
    "rus": "俄语 俄文",
    "spa": "西班牙语 西班牙文",
    "ara": "阿拉伯语 阿拉伯文",
    "jpn": "日语 日文",
    "kor": "朝鲜语 朝鲜文 韩语 韩文",
    "mon": "蒙古语 蒙古文 蒙语 蒙文",
    "tib": "藏语 藏文",
    "uig": "维吾尔语 维吾尔文 维语 维文",
    "kaz": "哈萨克语 哈萨克文",
    "zha": "壮语 壮文",
}
_LANGUAGE_CODES = {
    name: code for code, names in _LANGUAGES.items() for name in (code, *names.split())
}


def convert_length(conversion: IncomingDcm) -> None:
    """Add the length that was catalogued, or else the unit's own. A time that differs is kept."""
    program = conversion.program
    duration = text_in(program.element, "Duration")
    for item in program.find("实长"):
        if not conversion.frames and (frames := frames_in(item.value)):
            conversion.frames = frames
            item.take()
    conversion.frames = conversion.frames or frames_in(duration) or 0
    if conversion.frames:
        conversion.for_960.append(("d", str(length_of(conversion.frames))))

    if duration and frames_in(duration) not in (0, conversion.frames):
        conversion.keep_as_local_note("Duration", duration)
    # The units below count from the program's start, wherever that lies in its file.
    start = text_in(program.element, "TrimIn")
    if start and frames_in(start) != 0:
        conversion.keep_as_local_note("TrimIn", start)


def convert_carriers(conversion: IncomingDcm) -> None:
    """Add a carrier for each format. What has no code in 115 becomes a note."""
    program = conversion.program
    stated = program.take("载体类型")
    formats = [name for name in stated if _FORMAT_NAME.fullmatch(name)]
    notes = [labelled("载体类型", name) for name in stated if name not in formats]

    codes = {}
    words_for_codes = []
    for name, (position, known) in _CODED_IN_115.items():
        value = program.take_first(name)
        if code := known.get(name_key(value)):
            codes[position] = code
            words_for_codes.append(labelled(name, value))
        else:
            notes.append(labelled(name, value))

    minutes = minutes_of(length_of(conversion.frames))
    if formats or codes:
        for name in formats or [""]:
            add_carrier(conversion, VIDEO, name, minutes, codes)
    if not conversion.has_added("115"):
        # A disc may have a 195 alone.
        notes += words_for_codes

    notes += [labelled("画面高宽比", ratio) for ratio in program.take("画面高宽比")]
    notes += [labelled("画面宽高比", ratio) for ratio in program.take("画面宽高比")]
    for item in program.find("声道内容"):
        track = "、".join(item.take_beside("声道编号"))
        notes.append(labelled(f"声道{track}", item.take()))
    if note := join_stated("；", dict.fromkeys(notes)):
        # The stop keeps a short note from being taken for the name of a format.
        conversion.add("307", "  ", [("a", f"{note}。")])


def convert_languages(conversion: IncomingDcm) -> None:
    """Add the languages spoken and subtitled. One without a code, such as a dialect, is a note."""
    subfields = []
    for code, name in (("a", "声道语种"), ("j", "字幕语种")):
        languages = []
        for text in conversion.program.take(name):
            if language := _LANGUAGE_CODES.get(name_key(text)):
                languages.append(language)
            else:
                conversion.add("302", "  ", [("a", labelled(name, text))])
        subfields += subfields_of(code, dict.fromkeys(languages))
    conversion.add("101", "0 ", subfields)
