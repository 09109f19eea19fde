"""Several names or keywords that were typed into one box."""

import re

from archive.notation.pinyin import has_hanzi

LIST_SEPARATOR = "；"
_SPACE_IN_CHINESE = re.compile(r"(?<=[^\x00-\x7f])\s+|\s+(?=[^\x00-\x7f])")
# A name of two characters is often spaced out to the width of three, as in 王 芳.
_SPACED_NAME = re.compile(r"(?<!\S)([\u3400-\u9fff])\s+([\u3400-\u9fff])(?!\S)")
_ROLES_IN_SHORT = {"文": "记者", "摄": "摄像", "图": "摄影", "编": "编辑"}
_ROLE_WITH_COLON = re.compile(r"(\S)\s*[:：]\s*")
_STATED_ROLE = re.compile(
    "(?:本台)?(?:(?P<role>记者|通讯员|摄像|摄影|编辑|实习生|编导)：?|(?P<short>[文摄图编])：)(?P<name>.*)"
)
_NOBODY = ("无", "本台", "-", "—", "——")


def close_up_names(text: str) -> str:
    """Return the text with 王芳 for 王 芳."""
    return _SPACED_NAME.sub(r"\1\2", text)


def split_list(text: str, *, are_names: bool = False) -> list[str]:
    """Return the items of a list, each once. With ``LIST_SEPARATOR``, no other mark separates.

    Commas and spaces separate only Chinese items, since Smith, John is one.

    >>> split_list("王 芳 李小明、New York", are_names=True)
    ['王芳', '李小明', 'New York']
    """
    items = re.split("[;；]", text)
    if len(items) == 1:
        marks = "[、，/／\n]" if are_names else "[、，\n]"
        pieces = re.split(marks, text.replace(",", "，") if has_hanzi(text) else text)
        if are_names:
            pieces = [close_up_names(piece) for piece in pieces]
        items = [item for piece in pieces for item in _SPACE_IN_CHINESE.split(piece)]
    return list(dict.fromkeys(item.strip() for item in items if item.strip()))


def split_credits(text: str, role: str) -> list[tuple[str, str]]:
    """Return each name with its role: the last one that the text states before it, or ``role``.

    >>> split_credits("本台记者 张三 通讯员李四 摄：王五", "记者")
    [('张三', '记者'), ('李四', '通讯员'), ('王五', '摄像')]
    """
    credits = []
    for item in split_list(_ROLE_WITH_COLON.sub(r"\1：", text), are_names=True):
        stated = _STATED_ROLE.fullmatch(item)
        if stated:
            word = stated["role"] or stated["short"]
            role, item = _ROLES_IN_SHORT.get(word, word), stated["name"].strip()
        if item and item not in _NOBODY:
            credits.append((item, role))
    return credits
