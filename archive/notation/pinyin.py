"""Proposed pinyin for titles and names. An archivist can always overrule it."""

import re
from collections.abc import Mapping
from functools import cache, lru_cache
from types import ModuleType

from archive.notation.folding import simplify
from archive.notation.surnames import (
    SURNAME_READINGS,
    TRANSLITERATED_READINGS,
    is_transliterated,
    surnames_of,
)

_HANZI = re.compile("[〇㐀-鿿\U00020000-\U0003134f]+")
_WORD = re.compile(r"\w+(?:['.]\w+)*")
# What is added to a name: a nationality, a rank, dates or an original name.
_IN_BRACKETS = re.compile(r"[(（\[][^()（）\[\]]*[)）\]]")
# A dot between the parts of a foreign or minority name, in each way that it is typed.
_DOTTED = re.compile(r"\w[·•‧・･.．]\w")
_FAMILY = re.compile(".{1,2}(氏)(家族|氏族|宗族)")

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

    phrases = {}
    for phrase, reading in _PHRASES.items():
        phrases[phrase] = [[syllable] for syllable in reading.split()]
    pypinyin.load_phrases_dict(phrases)
    return pypinyin


def has_hanzi(text: str) -> bool:
    """Return whether the text has a Chinese character."""
    return bool(_HANZI.search(text))


@lru_cache(maxsize=20_000)
def syllables(text: str, *, is_name: bool = False) -> tuple[str, ...]:
    """Return a syllable for each character, or "" for one that is not Chinese.

    Characters are read by phrase, so 长江 gives ``("chang", "jiang")``. ü is written ``v``.
    """
    found = [""] * len(text)
    is_dotted = is_name and bool(_DOTTED.search(text))
    for match in _HANZI.finditer(text):
        run = _simplified(match[0])
        if is_dotted or (is_name and is_transliterated(run)):
            read = _convert_sounds(run)
        elif is_name and not has_hanzi(_IN_BRACKETS.sub("", text[: match.start()])):
            read = _convert_name(run)
        else:
            read = _convert(run)
        found[match.start() : match.end()] = read
    return tuple(found)


def _simplified(run: str) -> str:
    simplified = simplify(run)
    # A conversion that changed the length would put syllables on the wrong characters.
    return simplified if len(simplified) == len(run) else run


def _convert_name(name: str) -> list[str]:
    family = _FAMILY.fullmatch(name)
    surnames = surnames_of(name[: family.start(1)] if family else name)
    if not surnames and len(name) == 4 and name[0] in SURNAME_READINGS:
        # A short name may be followed by its role, as in 曾乐导演.
        surnames = surnames_of(name[:3])
    read = []
    for surname in surnames:
        usual_reading, *_others = SURNAME_READINGS.get(surname, "").split("/")
        read += usual_reading.split() or _convert(surname)
    return read + _convert(name[len(read) :])


def _convert_sounds(run: str) -> list[str]:
    pairs = zip(run, _convert(run), strict=True)
    return [TRANSLITERATED_READINGS.get(character, syllable) for character, syllable in pairs]


def _convert(run: str) -> list[str]:
    words = _pypinyin().seg.simpleseg.seg(run) if run else []
    return [syllable for word in words for syllable in _convert_word(word)]


@lru_cache(maxsize=50_000)
def _convert_word(word: str) -> list[str]:
    return _pypinyin().lazy_pinyin([word], errors=lambda unknown: list(unknown))


def _chosen(text: str, readings: Readings | None, *, is_name: bool) -> list[str]:
    """Return the proposed syllables, with those that a person has chosen in their places."""
    chosen = list(syllables(text, is_name=is_name))
    for index, proposed in enumerate(chosen):
        if proposed and readings:
            chosen[index] = readings.get(index, proposed)
    return chosen


def title_pinyin(text: str, *, capitals: bool = False, readings: Readings | None = None) -> str:
    """Spell 长江 as ``chang jiang``, as the National Library does.

    With ``capitals`` it is ``Chang Jiang``, as CALIS writes it. Latin words and numbers stay, and
    punctuation goes.
    """
    spelled = ""
    for character, syllable in zip(text, _chosen(text, readings, is_name=False), strict=True):
        if not syllable:
            spelled += character
        elif capitals:
            spelled += f" {syllable.capitalize()} "
        else:
            spelled += f" {syllable} "
    return " ".join(_WORD.findall(spelled))


def name_pinyin(name: str, *, readings: Readings | None = None) -> str:
    """Spell a name by the CALIS rules: Hou Baolin, Zheng-Li Shufang, Bingxin, Xu Rui'e.

    Each part of 姑丽娜尔·吾布利 is one word. What stands in brackets is left out, and ü is ``u``.
    """
    chosen = [syllable.replace("v", "u") for syllable in _chosen(name, readings, is_name=True)]
    # Blanks keep each character at its index.
    bare = _IN_BRACKETS.sub(lambda brackets: " " * len(brackets[0]), name)
    if not has_hanzi(bare):
        bare = name
    runs = list(_HANZI.finditer(bare))
    spelled = ""
    end = 0
    for run in runs:
        parts = chosen[run.start() : run.end()]
        is_whole_name = len(runs) == 1 and not _DOTTED.search(bare)
        words = _divide(_simplified(run[0]), parts) if is_whole_name else _join(parts)
        spelled += f" {' '.join(_WORD.findall(bare[end : run.start()]))} {words}"
        end = run.end()
    return " ".join(spelled.split() + _WORD.findall(bare[end:]))


def _divide(name: str, parts: list[str]) -> str:
    """Spell the surname apart from the rest. Two surnames are joined by a hyphen."""
    family = _FAMILY.fullmatch(name)
    if family:
        return f"{_join(parts[: family.end(1)])} {_join(parts[family.end(1) :])}"
    surnames = []
    for surname in surnames_of(name):
        surnames.append(_join(parts[: len(surname)]))
        parts = parts[len(surname) :]
    given_name = _join(parts) if parts else ""
    return f"{'-'.join(surnames)} {given_name}".strip()


def _join(parts: list[str]) -> str:
    """Make one word. An apostrophe goes before a syllable that begins with a, o or e."""
    word = parts[0].capitalize()
    for syllable in parts[1:]:
        word += f"'{syllable}" if syllable[0] in "aoe" else syllable
    return word


def other_readings(text: str, *, is_name: bool, readings: Readings) -> list[tuple[int, str]]:
    """Return each other reading that a character has in some word, with the character's index."""
    others = []
    for index, chosen in enumerate(_chosen(text, readings, is_name=is_name)):
        if not chosen:
            continue
        for reading in _everyday_readings().get(simplify(text[index]), ()):
            if reading != chosen:
                others.append((index, reading))
    return others


@cache
def _everyday_readings() -> dict[str, list[str]]:
    """Use the phrase dictionary, since the one of characters lists every archaic reading too."""
    library = _pypinyin()
    toned = set()
    for phrase, readings in library.constants.PHRASES_DICT.items():
        for character, alternatives in zip(phrase, readings, strict=False):
            toned.add((character, alternatives[0]))
    for surname, alternatives in SURNAME_READINGS.items():
        if len(surname) == 1:
            toned.update((surname, reading) for reading in alternatives.split("/"))

    found: dict[str, set[str]] = {}
    for character, reading in toned:
        found.setdefault(character, set()).add(library.style.convert(reading, library.NORMAL, True))
    return {character: sorted(readings) for character, readings in found.items()}
