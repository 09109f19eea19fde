"""Text as searches compare it: folded, and without accents and punctuation.

A record's text is closed up where a mark stood, and a query is cut into words there. So 话说运河
and 话说·运河 each find the other. A mark stays only inside a number, such as 1-2 or J951.2.
"""

import re
import unicodedata

from archive.notation.folding import fold

# These are parts of words, as in 100% and Q&A, although Unicode counts them as punctuation.
_WORD_SIGNS = "%#&@*_\\"
_MARKS_OF_NUMBERS = "-.:/,"
_OTHER_MARKS = "~|`^"
_DASHES = "‐‑‒–—―−"
# Letters whose stroke or ligature Unicode does not take apart.
_PLAIN_LETTERS = {"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe"}
# Latin and Greek end here. In later scripts, a mark on a letter makes it another letter.
_END_OF_ACCENTED_SCRIPTS = "\u0400"
# Stands for any mark that never stays.
_MARK = "\x01"

_MARK_OUTSIDE_A_NUMBER = re.compile(rf"{_MARK}|[-.:/,](?!(?<=[0-9].)[0-9a-z]|(?<=[a-z].)[0-9])")
# 5·12 is also written 5.12.
_DOT_IN_A_NUMBER = re.compile("(?<=[0-9])·(?=[0-9])")
_MARKS_BETWEEN_DIGITS = re.compile(rf"(?<=[0-9]){_MARK}+(?=[0-9])")
_CHINESE = "\u2e80-\U0003ffff"
_SPACES_BESIDE_CHINESE = re.compile(rf"(?<=[{_CHINESE}]) +|(?<! ) ++(?=[{_CHINESE}])")
_ANY_MARK_OR_SPACE = re.compile(rf"[-.:/,{_MARK}\s]")


class _PlainCharacters(dict[int, str]):
    """A ``str.translate`` table that fills as characters are met."""

    def __missing__(self, code_point: int) -> str:
        self[code_point] = "".join(_plain(character) for character in fold(chr(code_point)))
        return self[code_point]


def _plain(character: str) -> str:
    if character in _WORD_SIGNS or character in _MARKS_OF_NUMBERS:
        return character
    if character in _DASHES:
        return "-"
    if character in _OTHER_MARKS or unicodedata.category(character).startswith("P"):
        return _MARK
    letter = unicodedata.normalize("NFD", character)[0]
    if letter >= _END_OF_ACCENTED_SCRIPTS:
        return character
    return "" if unicodedata.combining(letter) else _PLAIN_LETTERS.get(letter, letter)


_PLAIN = _PlainCharacters()


def _with_marks(text: str) -> str:
    if "·" in text:
        text = _DOT_IN_A_NUMBER.sub(".", text)
    return unicodedata.normalize("NFKC", text).translate(_PLAIN)


def searchable(text: str) -> str:
    """Return a record's text as it is stored for searching. Its lines stay apart.

    >>> searchable("《話說·運河》 Café 1-2")
    '话说运河cafe 1-2'
    """
    apart = _MARKS_BETWEEN_DIGITS.sub(" ", _with_marks(text))
    return _SPACES_BESIDE_CHINESE.sub("", _MARK_OUTSIDE_A_NUMBER.sub("", apart))


def search_words(query: str) -> list[str]:
    """Return the words of a query, each of which ``searchable`` text may hold.

    >>> search_words("《話說·運河》 Café 1-2")
    ['话说', '运河', 'cafe', '1-2']
    """
    return _MARK_OUTSIDE_A_NUMBER.sub(" ", _with_marks(query)).split()


def letters_of(text: str) -> str:
    """Return the text without any mark or space. Unlike the others, it works on one character."""
    return _ANY_MARK_OR_SPACE.sub("", _with_marks(text))
