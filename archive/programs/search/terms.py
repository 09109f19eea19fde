"""Reading a query: its words, episodes and dates, each with the ways in which it can match."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from archive.notation.folding import fold
from archive.notation.mentioned_dates import mentioned_dates
from archive.notation.numerals import read_numeral, write_numeral
from archive.notation.search_words import search_words, searchable
from archive.programs.search.lookup import Way
from archive.programs.search.text import PARTS, without_hyphens
from archive.programs.search.variants import names_meant

# A number has a digit and at least six characters. A shorter one, such as 1-2, would be found
# inside most numbers.
_NUMBER = re.compile(r"(?=.*\d)[0-9a-z./]{6,}")
_ORDINAL = re.compile(
    r"第 ?(?P<number>[0-9]{1,5}|[一二三四五六七八九十][零一二三四五六七八九十百]{0,4}) ?"
    r"(?P<unit>[集期回季部辑届次章讲课场轮])"
    r"|(?<![0-9a-z])(?:ep|episode)\.? ?(?P<english>[0-9]{1,4})(?![0-9a-z])"
)
_UNITS_OF_EPISODES = "集期回"
_SEASON_AND_EPISODE = re.compile(r"(?<![0-9a-z])s([0-9]{1,2}) ?e([0-9]{1,3})(?![0-9a-z])")
# 还珠格格十三集 lacks its 第.
_BARE_ORDINAL = re.compile(r"(?<![第零一二三四五六七八九十百])([一二三四五六七八九十]{1,3})集$")
# In 2008春晚 and 春晚2008, the year is a word of its own.
_YEAR_BESIDE_CHINESE = re.compile(r"(?<![0-9a-z.:/-])((?:19|20)[0-9]{2})(?![0-9a-z.:/年-])")
# 12, 渡口12 and 渡口12集 may each mean an episode.
_TRAILING_NUMBER = re.compile(r"(?P<title>(?:.*[^\x00-\x7f])?)(?P<number>[0-9]{1,3})集?")
_LARGEST_IN_CHINESE = 999
_PARTS_WITH_DATES = ("title", "rest")


@dataclass
class Term:
    """One thing that a result must hold: ``word`` itself, or else any of the ``alternatives``."""

    word: str
    alternatives: list[Way] = field(default_factory=list)
    # The episode that it may mean, and what it says besides that.
    episode: int | None = None
    title: str = ""
    # If it is a date, that date's key.
    date: str = ""

    @property
    def spellings(self) -> list[str]:
        """Every text that counts as this term."""
        return list(dict.fromkeys([self.word, *(text for text, _parts in self.alternatives)]))

    def ways(self, parts: Sequence[str] = PARTS) -> list[Way]:
        """Return its ways to match within these parts, beginning with the word as it was typed."""
        # A title's dates all have keys, and as it was typed, 2009.4.1 would find 2009.4.10.
        has_a_month = len(self.date) > len("YYYY-")
        ways: list[Way] = [(self.word, [p for p in parts if p != "title" or not has_a_month])]
        for text, its_parts in self.alternatives:
            shared = [part for part in its_parts if part in parts]
            if shared:
                ways.append((text, shared))
        return ways


def terms_of(query: str) -> list[Term]:
    """Return the terms of a query, each once and in its order.

    >>> [term.word for term in terms_of("《还珠格格》第三集 1998年10月")]
    ['还珠格格', '第三集', '1998年10月']
    """
    folded = fold(query)
    in_order = list(_with_dates(folded))
    if not in_order:
        # No text holds punctuation, so a query of nothing else finds nothing, and not everything.
        return [Term(word) for word in dict.fromkeys(folded.split())]
    terms = {term.word: term for term in in_order}
    # A word may be repeated in a name, as in li li.
    for word, name in names_meant([term.word for term in in_order]):
        terms[word].alternatives.append((searchable(name) or name, ["names"]))
    for word in folded.split():
        for with_u, with_v in zip(*_with_u_and_v(word), strict=False):
            if with_u != with_v and with_u in terms:
                terms[with_u].alternatives.append((with_v, ["title", "names"]))
    return list(terms.values())


def _with_u_and_v(word: str) -> tuple[list[str], list[str]]:
    """Pinyin is stored with v for ü, as people type it."""
    return search_words(word), search_words(word.replace("ü", "v"))


def _with_dates(folded: str) -> Iterator[Term]:
    position = 0
    for start, end, key in mentioned_dates(folded):
        yield from _with_ordinals(folded[position:start])
        yield Term(searchable(folded[start:end]), [(key, _PARTS_WITH_DATES)], date=key)
        position = end
    yield from _with_ordinals(folded[position:])


def _with_ordinals(folded: str) -> Iterator[Term]:
    position = 0
    folded = _YEAR_BESIDE_CHINESE.sub(r" \1 ", _SEASON_AND_EPISODE.sub(r" 第\1季 第\2集 ", folded))
    for match in _ORDINAL.finditer(folded):
        yield from map(_plain_term, search_words(folded[position : match.start()]))
        yield _ordinal_term(match)
        position = match.end()
    yield from map(_plain_term, search_words(folded[position:]))


def _ordinal_term(match: re.Match[str]) -> Term:
    number = read_numeral(match["number"] or match["english"])
    unit = match["unit"] or "集"
    numerals = [str(number), f"{number:02}"]
    if 0 < number <= _LARGEST_IN_CHINESE:
        numerals.append(write_numeral(number))
    term = Term("".join(search_words(match[0])))
    others = {f"第{numeral}{unit}" for numeral in numerals} - {term.word}
    term.alternatives += [(text, PARTS) for text in sorted(others)]
    if unit in _UNITS_OF_EPISODES:
        term.episode = number
        term.alternatives.append((f"第{number}集", ["title"]))
    return term


def _plain_term(word: str) -> Term:
    term = Term(word, title=word)
    plain = without_hyphens(word)
    if plain != word and _NUMBER.fullmatch(plain):
        term.alternatives.append((plain, ["numbers", "local"]))
    if numbered := _TRAILING_NUMBER.fullmatch(word):
        term.title = numbered["title"]
        term.episode = int(numbered["number"])
        term.alternatives.append((f"{term.title}第{term.episode}集", ["title"]))
    elif spelled := _BARE_ORDINAL.search(word):
        term.title, term.episode = word[: spelled.start()], read_numeral(spelled[1])
        term.alternatives.append((f"{term.title}第{term.episode}集", ["title"]))
    elif word.endswith(("上集", "中集", "下集", "上部", "中部", "下部")) and len(word) > 2:
        term.alternatives.append((word[:-1], ["title"]))
    return term
