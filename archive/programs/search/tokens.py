"""The tokens that the index knows a text by: its characters, their pairs and ASCII triples.

Each is hashed into a small range of its own part, and written as one character beyond U+FFFF,
which neither database takes for syntax. With few distinct tokens an index is cheap to add to; in
return they only narrow a search, and the stored text settles it.

Stored indexes hold these values. If any of them changes, a migration must build the index again.
"""

from collections.abc import Iterable, Mapping
from zlib import crc32

import numpy as np
from numpy.typing import NDArray

from archive.programs.search.text import PARTS

Codes = NDArray[np.int64]

# Wide enough to give each common hanzi its own token.
_RANGE = 45_000
_BUCKETS = 16_381
_FIRST = 0x10000
_STARTS = _FIRST + 3 * _RANGE * np.arange(len(PARTS), dtype=np.int64)
_FACETS = _FIRST + 3 * _RANGE * len(PARTS)
_MOST_ASKED = 8


def _grams(text: str, starts: Codes) -> tuple[Codes, Codes, Codes]:
    """``starts`` says, for each character, where the tokens of its part begin."""
    codes = np.frombuffer(text.encode("utf-32-le"), "<u4").astype(np.int64)
    is_letter = codes > ord(" ")
    is_pair = is_letter[:-1] & is_letter[1:]
    pairs = codes[:-1] * 1_000_003 + codes[1:] * 7_919
    is_ascii = is_letter & (codes < 0x80)
    is_triple = is_ascii[:-2] & is_ascii[1:-1] & is_ascii[2:]
    triples = pairs[:-1] * 131 + codes[2:]
    return (
        (starts + codes % _RANGE)[is_letter],
        (starts[:-1] + _RANGE + pairs % _BUCKETS)[is_pair],
        (starts[:-2] + 2 * _RANGE + triples % _BUCKETS)[is_triple],
    )


def text_tokens(parts: Mapping[str, str]) -> str:
    """Each token of a program's text, once."""
    texts = [parts[part] + " " for part in PARTS]
    tokens = np.concatenate(_grams("".join(texts), _STARTS.repeat(list(map(len, texts)))))
    tokens = np.sort(tokens.astype("<u4"))
    # Several times faster than np.unique, for so few.
    distinct = tokens[:1].tobytes() + tokens[1:][tokens[1:] != tokens[:-1]].tobytes()
    return distinct.decode("utf-32-le")


def word_tokens(word: str, part: str) -> str:
    """A few tokens that the part has if it holds the word. Control characters have none."""
    singles, pairs, triples = _grams(word, _STARTS[PARTS.index(part)].repeat(len(word)))
    # A pair shares its token with others, which its characters tell apart.
    chosen = triples if len(triples) == len(word) - 2 > 0 else pairs
    tokens = [*chosen, *(singles if len(chosen) < 2 and chosen is pairs else ())]
    return "".join(map(chr, tokens[:: len(tokens) // _MOST_ASKED + 1]))


def facet_tokens(facets: Iterable[str]) -> str:
    return "".join(chr(_FACETS + crc32(facet.encode()) % _RANGE) for facet in facets)
