"""Several names or keywords that were typed into one box."""

import re

from archive.notation.pinyin import has_hanzi

LIST_SEPARATOR = "；"
_SPACE_IN_CHINESE = re.compile(r"(?<=[^\x00-\x7f])\s+|\s+(?=[^\x00-\x7f])")
# A name of two characters is often spaced out to the width of three, as in 王 芳.
_SPACED_NAME = re.compile(r"(?<!\S)([\u3400-\u9fff])\s+([\u3400-\u9fff])(?!\S)")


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
            pieces = [_SPACED_NAME.sub(r"\1\2", piece) for piece in pieces]
        items = [item for piece in pieces for item in _SPACE_IN_CHINESE.split(piece)]
    return list(dict.fromkeys(item.strip() for item in items if item.strip()))
