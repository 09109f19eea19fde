"""Cutting the words that Whisper heard into captions, in simplified characters."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from archive.notation.folding import simplify
from archive.notation.pinyin import has_hanzi
from archive.notation.search_words import letters_of

_LONGEST_PAUSE_SECONDS = 0.8
# A caption ends at its next punctuation after the first of these, and anywhere after the second.
_LONG_SECONDS = 4
_LONGEST_SECONDS = 9
_ENDS_A_CLAUSE = re.compile(r"[,.?!，。？！；、]\s*$")
_FULL_WIDTH = str.maketrans(",?!;", "，？！；")
# Whisper learned from subtitles on video sites, and writes their credits where it hears no words.
_CREDITS_OF_SUBTITLERS = re.compile(
    r"amara|字幕(?:由|志愿者|制作|提供|by)|不吝点赞|点点栏目|订阅我的频道|优优独播|subtitlesby"
)
_LOOP = re.compile(r"(.{1,12}?)\1{7,}")


class Phrase(NamedTuple):
    """A word or a caption, with its times in seconds."""

    start: float
    end: float
    text: str


def is_invented(text: str) -> bool:
    """Return whether this is what Whisper writes when it hears no words: a credit, or a loop."""
    letters = letters_of(text)
    loop = _LOOP.search(letters)
    is_loop = loop is not None and not loop[0].isdigit()
    has_words = any(character.isalnum() for character in letters)
    return not has_words or is_loop or bool(_CREDITS_OF_SUBTITLERS.search(letters))


def captions_of(words: Iterable[Phrase]) -> list[Phrase]:
    """Return the words of one sentence as captions, cut at pauses and where it grows long."""
    captions: list[Phrase] = []
    for word in words:
        if captions and not _is_complete(captions[-1], word):
            captions[-1] = Phrase(captions[-1].start, word.end, captions[-1].text + word.text)
        else:
            captions.append(word)
    return [each._replace(text=_tidied(each.text)) for each in captions if letters_of(each.text)]


def _is_complete(caption: Phrase, next_word: Phrase) -> bool:
    seconds = caption.end - caption.start
    if next_word.start - caption.end > _LONGEST_PAUSE_SECONDS or seconds > _LONGEST_SECONDS:
        return True
    return seconds > _LONG_SECONDS and bool(_ENDS_A_CLAUSE.search(caption.text))


def _tidied(text: str) -> str:
    # A token can end within a character, which then decodes as U+FFFD.
    text = simplify(text.replace("\ufffd", "").strip())
    if not has_hanzi(text):
        return text
    return re.sub(r"(?<!\d),|[,?!;](?!\d)", lambda mark: mark[0].translate(_FULL_WIDTH), text)
