"""Showing why a program was found."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from pymarc import Field

from archive.marc.dialects import fields_by_tag
from archive.marc.fields.levels import level_of
from archive.notation.folding import NON_SORTING_MARKS, fold
from archive.notation.lengths import Span, parse_span
from archive.notation.messages import attempt
from archive.notation.pinyin import has_hanzi
from archive.notation.search_words import letters_of
from archive.programs.models import Program
from archive.programs.search.query import Search
from archive.programs.search.text import (
    PINYIN_CODES,
    part_of,
    pinyin_pieces,
    searchable_subfields,
)

# A text in pieces, each with whether it matched.
Marked = list[tuple[str, bool]]
# For each word that a text holds, the positions of the characters that it covers.
_Covered = dict[str, set[int]]

_SHOT_TAG = "968"
_MOST_FIELDS = 2
_MOST_SHOTS = 3
# A value is shown up to this many pieces, with this many characters on either side of a match.
_MOST_PIECES = 9
_CONTEXT = 30


@dataclass(frozen=True)
class Match:
    """A field or caption that holds some of the words. A shot has a ``span``."""

    tag: str
    occurrence: int
    pieces: Marked
    span: Span | None = None
    start_seconds: float | None = None
    # For a 968: "segment", "scene" or "shot".
    level: str = ""
    # Where it lies in a media file: the timecode, the player's address and a picture's.
    timecode: str = ""
    url: str = ""
    picture: str = ""
    # For a caption: "file", or "screen" or "speech" if a machine has written it; and that in words.
    source: str = ""
    source_name: str = ""
    # For a caption: its timecodes, and the address that puts them on a shot list.
    stretch: str = ""
    stretch_url: str = ""

    @property
    def text(self) -> str:
        """What is shown, without its marks."""
        return "".join(text for text, _is_marked in self.pieces)


class _Candidate(NamedTuple):
    """A match that may be shown, and the words that it holds."""

    match: Match
    words: set[str]


# Takes a program, the folded words and the matches so far, and returns the matches to show.
MatchExtender = Callable[[Program, Sequence[str], list[Match]], list[Match]]

_extenders: list[MatchExtender] = []
# The relations that the extenders read, which a list of programs fetches in one query each.
MATCH_RELATIONS: list[str] = []


def register_match_extender(extender: MatchExtender, *, relations: Sequence[str] = ()) -> None:
    """Let an app add matches to a search hit, or detail to them. Call it from its ``ready``."""
    _extenders.append(extender)
    MATCH_RELATIONS.extend(relations)


def marked_text(text: str, words: Sequence[str], part: str = "rest") -> Marked:
    """Return running text with these folded words marked, and long passages between them cut.

    ``marked_text("長江大桥", ["长江"])`` gives ``[("長江", True), ("大桥", False)]``.
    """
    return _shortened(_marked(text, _find_words(text, words, part)))


def marked_title(program: Program, search: Search) -> Marked:
    """Return the program's whole title, with what the search found in it marked."""
    title = str(program)
    return _marked(title, _find_words(title, search.spellings, "title"))


def matches_of(program: Program, search: Search) -> list[Match]:
    """Return the fields and then the shots that match best, with what other apps add to them.

    A field is left out if it holds only words that the title already shows.
    """
    words = search.spellings
    if not words:
        return []
    in_title = set(_find_words(str(program), words, "title"))
    fields, shots = [], []
    for candidate in _candidates(program, words):
        if candidate.match.tag == _SHOT_TAG:
            shots.append(candidate)
        elif candidate.words - in_title:
            fields.append(candidate)

    matches = _best(fields, _MOST_FIELDS) + _best(shots, _MOST_SHOTS)
    for extend in _extenders:
        matches = extend(program, words, matches)
    return matches


# Choosing fields.


def _best(candidates: list[_Candidate], most: int) -> list[Match]:
    """Return the matches that hold the most words. Equal ones keep the record's order."""
    ranked = sorted(candidates, key=lambda candidate: len(candidate.words), reverse=True)
    return [candidate.match for candidate in ranked[:most]]


def _candidates(program: Program, words: Sequence[str]) -> Iterator[_Candidate]:
    is_nanjing = program.profile == Program.Profile.NANJING
    for tag, fields in fields_by_tag(program.record, extended=is_nanjing).items():
        for occurrence, field in enumerate(fields):
            candidate = _match_field(tag, occurrence, field, words)
            if candidate:
                yield candidate


def _match_field(
    tag: str, occurrence: int, field: Field, words: Sequence[str]
) -> _Candidate | None:
    """Return the field's values that hold any of the words, or ``None`` if none does."""
    covered_by_value = {}
    found_words: set[str] = set()
    for value, part in _searched_values(tag, field).items():
        covered_by_value[value] = _find_words(value, words, part)
        found_words.update(covered_by_value[value])
    if not found_words:
        return None

    is_shot = tag == _SHOT_TAG
    pieces: Marked = []
    for value, covered in covered_by_value.items():
        # A shot's entry, in $a, says which shot it is, so it is shown even if it does not match.
        if covered or (is_shot and value == field.get("a")):
            if pieces:
                pieces.append((" · ", False))
            pieces += _shortened(_marked(value, covered))

    match = Match(tag, occurrence, pieces, level=level_of(field.get("l", "")) if is_shot else "")
    span = attempt(parse_span, field.get("d", "")) if is_shot else None
    if span:
        start = span.start
        match = replace(match, span=span, start_seconds=start.total_seconds, timecode=str(start))
    return _Candidate(match, found_words)


def _searched_values(tag: str, field: Field) -> dict[str, str]:
    """Return the part that each value is searched in, by the value as it is shown.

    Pinyin is left out, since a match by pinyin is marked in the characters that it spells.
    """
    parts: dict[str, str] = {}
    for code, value in searchable_subfields(field):
        part = part_of(tag, code)
        if part and value and code not in PINYIN_CODES:
            parts[NON_SORTING_MARKS.sub("", value)] = part
    return parts


# Marking words in a text.


def _find_words(text: str, words: Sequence[str], part: str) -> _Covered:
    """Return what each word covers, by the first way of typing the text that holds the word."""
    covered: _Covered = {}
    words = _as_letters(tuple(words))
    for typed in _ways_of_typing(text, words, part):
        for word, positions in _find_in_typed(typed, words).items():
            covered.setdefault(word, positions)
    return covered


@lru_cache(maxsize=64)
def _as_letters(words: tuple[str, ...]) -> list[str]:
    """Marks are passed over on both sides, so a word is marked however the text is punctuated."""
    return [letters for word in words if (letters := letters_of(word))]


def _ways_of_typing(text: str, words: Sequence[str], part: str) -> list[list[str]]:
    """Return the ways in which this part is searched, each with a piece for every character.

    Every value of every result comes here, so a way is left out where it cannot hold a word.
    """
    ways = []
    letters = letters_of(text)
    if any(word in letters for word in words):
        ways.append([letters_of(character) for character in text])
    has_pinyin = part in ("title", "names", "local") and has_hanzi(text)
    if has_pinyin and any(word.isascii() for word in words):
        for pieces in pinyin_pieces(text, is_name=part != "title"):
            ways.append([fold(piece) for piece in pieces])
    return ways


def _find_in_typed(typed: Sequence[str], words: Sequence[str]) -> _Covered:
    """Return what each word covers, where each character of a text is typed as its piece.

    In ``["chang", "jiang", "da"]``, the word ``jiangd`` covers the characters 1 and 2.
    """
    whole = "".join(typed)
    # For each letter of the whole, the position of the character that it helps to type.
    character_at = []
    for position, piece in enumerate(typed):
        character_at += [position] * len(piece)

    covered: _Covered = {}
    for word in words:
        start = whole.find(word)
        while start >= 0:
            first = character_at[start]
            last = character_at[start + len(word) - 1]
            covered.setdefault(word, set()).update(range(first, last + 1))
            start = whole.find(word, start + 1)
    return covered


def _marked(text: str, covered: _Covered) -> Marked:
    """Cut the text wherever it passes between characters that are covered and others."""
    positions = set().union(*covered.values())
    pieces: Marked = []
    start = 0
    for is_marked, run in groupby(position in positions for position in range(len(text))):
        end = start + len(list(run))
        pieces.append((text[start:end], is_marked))
        start = end
    return pieces


def _shortened(pieces: Marked) -> Marked:
    """Keep the first pieces, and of a long unmarked one only the ends that touch a match."""
    shown = []
    for index, (text, is_marked) in enumerate(pieces[:_MOST_PIECES]):
        if not is_marked and len(text) > 2 * _CONTEXT:
            after_match = text[:_CONTEXT] if index > 0 else ""
            before_match = text[-_CONTEXT:] if index < len(pieces) - 1 else ""
            text = f"{after_match}…{before_match}"
        shown.append((text, is_marked))
    return shown
