"""Proposed pinyin for titles and names. An archivist can always overrule it."""

import re
from collections.abc import Callable
from functools import cache

from archive.notation.folding import simplify

_HANZI = re.compile("([〇㐀-鿿\U00020000-\U0003134f]+)")

# Titles that the dictionary reads wrongly.
_PHRASES = {
    "朝闻天下": "zhao wen tian xia",
    "长津湖": "chang jin hu",
    "甄嬛传": "zhen huan zhuan",
    "水浒传": "shui hu zhuan",
}
# Characters that are read differently as surnames.
_SURNAMES = {
    "曾": "zeng", "单": "shan", "解": "xie", "仇": "qiu", "查": "zha", "区": "ou",
    "朴": "piao", "缪": "miao", "翟": "zhai", "乐": "yue", "盖": "ge", "覃": "qin",
    "召": "shao", "种": "chong", "秘": "bi", "繁": "po", "尉迟": "yu chi", "万俟": "mo qi",
    "长孙": "zhang sun", "单于": "chan yu", "澹台": "tan tai",
}  # fmt: skip
_TWO_CHARACTER_SURNAMES = frozenset(
    re.findall("..", "欧阳司马上官诸葛东方皇甫尉迟公孙慕容长孙司徒令狐夏侯宇文端木万俟单于澹台南宫")
)


@cache
def _converter() -> Callable[[str], list[str]]:
    # The dictionaries take a third of a second and 50 MB, which most commands never need.
    import pypinyin  # noqa: PLC0415

    pypinyin.load_phrases_dict(
        {phrase: [[s] for s in reading.split()] for phrase, reading in _PHRASES.items()}
    )
    return pypinyin.lazy_pinyin


def has_hanzi(text: str) -> bool:
    return bool(_HANZI.search(text))


def title_pinyin(text: str, *, capitals: bool = False) -> str:
    """``chang jiang`` as the National Library writes it, or ``Chang Jiang`` as CALIS does."""
    words: list[str] = []
    for index, run in enumerate(_HANZI.split(simplify(text))):
        if index % 2:
            words += [s.capitalize() if capitals else s for s in _converter()(run)]
        else:
            words += re.findall(r"\w+(?:['.]\w+)*", run)
    return " ".join(words)


def name_pinyin(name: str, *, capitals: bool = False) -> str:
    """``hou bao lin``, or with ``capitals`` the CALIS form ``Hou Baolin``."""
    name = simplify(name.strip())
    if not _HANZI.fullmatch(name):
        return title_pinyin(name, capitals=capitals)
    split = 2 if name[:2] in _TWO_CHARACTER_SURNAMES else 1
    surname = _SURNAMES.get(name[:split], "").split() or _converter()(name[:split])
    given = _converter()(name[split:]) if name[split:] else []
    if not capitals:
        return " ".join(surname + given)
    return " ".join(_join(part) for part in (surname, given) if part)


def _join(syllables: list[str]) -> str:
    first, *rest = syllables
    return first.capitalize() + "".join(f"'{s}" if s[0] in "aoe" else s for s in rest)
