"""Proposed pinyin for titles and names. An archivist can always overrule it."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from types import ModuleType

from archive.notation.folding import simplify
from archive.notation.surnames import SURNAME_READINGS, SURNAMES, TWO_CHARACTER_SURNAMES

_HANZI = re.compile("[〇㐀-鿿\U00020000-\U0003134f]+")
_WORD = re.compile(r"\w+(?:['.]\w+)*")

# Titles that the dictionary reads wrongly.
_PHRASES = {
    "朝闻天下": "zhao wen tian xia",
    "长津湖": "chang jin hu",
    "甄嬛传": "zhen huan zhuan",
    "水浒传": "shui hu zhuan",
}

# Readings chosen by a person, by the character's index.
Readings = Mapping[int, str]


@cache
def _pypinyin() -> ModuleType:
    # The dictionaries take a third of a second and 50 MB, which most commands never need.
    import pypinyin  # noqa: PLC0415

    pypinyin.load_phrases_dict(
        {phrase: [[s] for s in reading.split()] for phrase, reading in _PHRASES.items()}
    )
    return pypinyin


def has_hanzi(text: str) -> bool:
    return bool(_HANZI.search(text))


@lru_cache(maxsize=20_000)
def syllables(text: str, *, is_name: bool = False) -> tuple[str, ...]:
    """One for each character, read by phrase; ``""`` for what is not a hanzi. ü is ``v``."""
    found = [""] * len(text)
    for match in _HANZI.finditer(text):
        run = simplify(match[0])
        run = run if len(run) == len(match[0]) else match[0]
        split = _surname_length(run) if is_name and match.start() == 0 else 0
        surname = SURNAME_READINGS.get(run[:split], "").split() or _convert(run[:split])
        found[match.start() : match.end()] = surname + _convert(run[split:])
    return tuple(found)


def _convert(run: str) -> list[str]:
    words = _pypinyin().seg.simpleseg.seg(run) if run else []
    return [syllable for word in words for syllable in _convert_word(word)]


@lru_cache(maxsize=50_000)
def _convert_word(word: str) -> list[str]:
    return _pypinyin().lazy_pinyin([word], errors=lambda unknown: list(unknown))


def _surname_length(name: str) -> int:
    """0 for a name that cannot be split, such as a pen name or a foreigner's."""
    if name[:2] in TWO_CHARACTER_SURNAMES:
        return 2
    return 1 if name[:1] in SURNAMES and len(name) <= 4 else 0


def _chosen(text: str, readings: Readings | None, *, is_name: bool) -> list[str]:
    proposed = syllables(text, is_name=is_name)
    return [(readings or {}).get(index, s) if s else "" for index, s in enumerate(proposed)]


def title_pinyin(text: str, *, capitals: bool = False, readings: Readings | None = None) -> str:
    """``chang jiang`` as the National Library writes it, or ``Chang Jiang`` as CALIS does."""
    spelled = (
        f" {syllable.capitalize() if capitals else syllable} " if syllable else character
        for character, syllable in zip(text, _chosen(text, readings, is_name=False), strict=True)
    )
    return " ".join(_WORD.findall("".join(spelled)))


def name_pinyin(name: str, *, readings: Readings | None = None) -> str:
    """By the CALIS rules: Hou Baolin, Zheng-Li Shufang, Bingxin, Xu Rui'e."""
    if not _HANZI.fullmatch(name):
        return title_pinyin(name, capitals=True, readings=readings)
    plain, parts = simplify(name), _chosen(name, readings, is_name=True)
    split = _surname_length(plain)
    if split == 1 and len(plain) == 4:
        if plain[1] not in SURNAMES:
            return _join(parts)
        return f"{_join(parts[:1])}-{_join(parts[1:2])} {_join(parts[2:])}"
    return " ".join(_join(part) for part in (parts[:split], parts[split:]) if part)


def _join(parts: list[str]) -> str:
    first, *rest = parts
    return first.capitalize() + "".join(f"'{s}" if s[0] in "aoe" else s for s in rest)


def other_readings(text: str, *, is_name: bool, readings: Readings) -> list[tuple[int, str]]:
    """Each other reading that a character has in some word, with the character's index."""
    return [
        (index, reading)
        for index, chosen in enumerate(_chosen(text, readings, is_name=is_name))
        if chosen
        for reading in _everyday_readings().get(simplify(text[index]), ())
        if reading != chosen
    ]


@cache
def _everyday_readings() -> dict[str, list[str]]:
    """From the phrase dictionary: the character dictionary lists every archaic reading too."""
    library = _pypinyin()
    toned = {
        (character, reading[0])
        for phrase, readings in library.constants.PHRASES_DICT.items()
        for character, reading in zip(phrase, readings, strict=False)
    }
    toned |= {(name, reading) for name, reading in SURNAME_READINGS.items() if len(name) == 1}
    found: dict[str, set[str]] = {}
    for character, reading in toned:
        found.setdefault(character, set()).add(library.style.convert(reading, library.NORMAL, True))
    return {character: sorted(readings) for character, readings in found.items()}
