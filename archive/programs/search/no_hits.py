"""Why a search found nothing, and which searches near it would find something."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import islice

from archive.notation.pinyin import has_hanzi, syllables
from archive.programs.models import SearchEntry
from archive.programs.search.facets import WITHDRAWN
from archive.programs.search.lookup import Lookup
from archive.programs.search.query import LONGEST_QUERY, Search

_MOST_WORDS_EXAMINED = 6
_MOST_NEAR_WORDS = 4
# The parts in which near words are looked for, and how much of them is read.
_PARTS = ("title", "names", "subjects", "rest")
_ENTRIES_READ = 40
_CHARACTERS_READ = 20_000
_LEAST_LIKENESS = 0.75
_LONGEST_WORD = 20


@dataclass(frozen=True)
class Offer:
    """Another query, and how many results it has."""

    query: str
    count: int


@dataclass
class Explanation:
    """What there is to say about a search without results."""

    # The words that no program holds.
    unknown_words: list[str] = field(default_factory=list)
    # The same search with a near word in the place of an unknown one.
    corrected: list[Offer] = field(default_factory=list)
    # The same search without one of its words, by that word.
    shortened: dict[str, Offer] = field(default_factory=dict)
    # How many results the words alone have, if filters or ranges took them all away.
    unfiltered_count: int = 0


def explain_no_hits(search: Search) -> Explanation:
    """Find out which word or filter is to blame. Every offer has results."""
    explanation = Explanation()
    if search.words and (search.facets or search.criteria or search.withdrawn):
        explanation.unfiltered_count = Search(search.query).count
    if explanation.unfiltered_count:
        return explanation

    examined = search.terms[:_MOST_WORDS_EXAMINED]
    for term in examined:
        if not Lookup([term.ways()], excluded=[WITHDRAWN]).latest(1):
            explanation.unknown_words.append(term.word)
    # A known word may be a slip too, but leaving it out is then the likelier help.
    for word in explanation.unknown_words:
        offers = [_offer(search, word, near) for near in near_words(word)]
        found = [offer for offer in offers if offer.count]
        explanation.corrected += found or list(islice(_cut_in_two(search, word), 1))
    if len(search.words) > 1:
        for word in explanation.unknown_words or [term.word for term in examined]:
            offer = _offer(search, word, "")
            if offer.count:
                explanation.shortened[word] = offer
    return explanation


def _offer(search: Search, word: str, instead: str) -> Offer:
    words = [instead if each == word else each for each in search.words]
    query = " ".join(filter(None, words))[:LONGEST_QUERY]
    return Offer(query, replace(search, query=query).count)


def _cut_in_two(search: Search, word: str) -> Iterator[Offer]:
    """Chinese is typed without spaces, so one word may be two. Failing that, its start may do."""
    if not has_hanzi(word) or len(word) > _LONGEST_WORD:
        return
    cuts = range(len(word) - 2, 1, -1)
    for instead in [*(f"{word[:cut]} {word[cut:]}" for cut in cuts), *(word[:cut] for cut in cuts)]:
        offer = _offer(search, word, instead)
        if offer.count:
            yield offer


def near_words(word: str) -> list[str]:
    """Return words of the catalog that sound the same as this one, or differ by one character.

    There is no dictionary. A slip leaves one half of a word whole, so the programs that hold
    either half are read.
    """
    if not 2 <= len(word) <= _LONGEST_WORD:
        return []
    middle = len(word) // 2
    text = _text_holding(word[:middle]) + _text_holding(word[middle:])
    if not has_hanzi(word):
        known = set(re.findall("[0-9a-z]+", text))
        return get_close_matches(word, known, _MOST_NEAR_WORDS, _LEAST_LIKENESS)

    sound = _sound_of(word)
    homophones = Counter(_homophones(word, sound, _text_holding(sound) + text))
    slips = Counter(_slips(word, text))
    # With two characters, one wrong character is half of the word.
    if len(word) == 2 and homophones:
        slips.clear()
    ranked = [near for counts in (homophones, slips) for near, _count in counts.most_common()]
    return [near for near in dict.fromkeys(ranked) if near != word][:_MOST_NEAR_WORDS]


def _text_holding(piece: str) -> str:
    """Return the search text of the latest programs that hold the piece, first in their titles."""
    ids: set[int] = set()
    for parts in (_PARTS[:2], _PARTS):
        hits = Lookup([[(piece, parts)]], excluded=[WITHDRAWN]).latest(_ENTRIES_READ)
        ids.update(pk for pk, _facets in hits)
    entries = SearchEntry.objects.filter(pk__in=ids).values_list(*_PARTS)
    return "".join(f"{text[:_CHARACTERS_READ]}\n" for entry in entries for text in entry)


def _sound_of(text: str) -> str:
    return "".join(_syllables_of(text))


def _syllables_of(text: str) -> list[str]:
    spoken = syllables(text, is_name=False)
    return [syllable or character for syllable, character in zip(spoken, text, strict=True)]


def _homophones(word: str, sound: str, text: str) -> Iterator[str]:
    for line in dict.fromkeys(text.splitlines()):
        # Long lines are prose, and would take long to spell.
        if has_hanzi(line) and len(line) <= 3 * _LONGEST_WORD:
            spoken = _syllables_of(line)
            for start in range(len(line) - len(word) + 1):
                if "".join(spoken[start : start + len(word)]) == sound:
                    yield line[start : start + len(word)]


def _slips(word: str, text: str) -> Iterator[str]:
    """Yield each place where the text has the word with one slip put right."""
    letters = [re.escape(character) for character in word]
    patterns = []
    for index in range(len(word)):
        before, after = letters[:index], letters[index + 1 :]
        patterns.append([*before, r"\w", *after])
        if index:
            patterns.append([*before, r"\w", letters[index], *after])
        if after:
            patterns.append([*before, after[0], letters[index], *after[1:]])
        if index and after:
            patterns.append([*before, *after])
    near = re.findall("|".join("".join(pattern) for pattern in patterns), text)
    # The text may have nothing after the word but for its last character, or before.
    yield from near or [end for end in (word[:-1], word[1:]) if len(end) > 1 and end in text]
