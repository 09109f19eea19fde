"""The folded text that a program is found by, in the parts that ranking tells apart."""

import re
from collections.abc import Iterator
from functools import lru_cache

from pymarc import Field

from archive.notation.folding import fold
from archive.notation.pinyin import has_hanzi, syllables
from archive.programs.access import restricted_subfields

SHARED_PARTS = ("title", "names", "numbers", "subjects", "rest")
_RECORD_PARTS = (*SHARED_PARTS, "local")
PARTS = (*_RECORD_PARTS, "spoken")

_INDEXED = re.compile(r"[2-7]\d\d|96[0-35-8]")
_HYPHENS = re.compile("[-‐–—]")
_NUMBER_TAGS = frozenset(("010", "011", "013", "015", "016", "017", "035", "071", "072", "073"))
# A number is often pasted with its name.
_NUMBER_NAMES = {"010": "ISBN", "011": "ISSN", "015": "ISRC", "016": "ISRC"}
# Times have their own queries, and $1 to $3 hold tags and system numbers.
_UNINDEXED = {"960": "cd", "961": "adg", "962": "b", "968": "de"}


@lru_cache(maxsize=5000)
def part_of(tag: str, code: str) -> str | None:
    """Which part a subfield goes in, if any. A hit would give a restricted value away."""
    if tag in _NUMBER_TAGS:
        return "numbers"
    if tag in ("886", "905", "990") or tag + code in ("962a", "967c"):
        return "local" if tag + code != "8862" else None
    if not _INDEXED.fullmatch(tag) or code in _UNINDEXED.get(tag, "123"):
        return None
    if (tag, code) in restricted_subfields():
        return None
    if (tag in ("200", "225") or "500" <= tag < "600") and code in "acdehiA9":
        return "title"
    if tag[0] == "7" or tag in ("600", "601"):
        return "names" if code in "abcgA9" else "rest"
    if tag[0] == "6" or tag + code in ("960a", "960b"):
        return "subjects"
    return "names" if tag + code in ("200f", "200g", "200F", "200G", "968c") else "rest"


def searchable_text(by_tag: dict[str, list[Field]]) -> dict[str, str]:
    lines: dict[str, list[str]] = {part: [] for part in _RECORD_PARTS}
    lines["numbers"] += [field.data or "" for field in by_tag.get("001", ())]
    for tag, fields in by_tag.items():
        for field in fields:
            for code, value in field.subfields:
                if part := part_of(tag, code):
                    lines[part].append(value)
                    if tag in _NUMBER_NAMES and code == "a":
                        lines[part].append(_NUMBER_NAMES[tag] + value)
                    if part in ("title", "names") or tag == "962":
                        lines[part] += _spellings(value, code, is_name=part != "title")
                    if tag in ("905", "967") and part == "local":
                        lines[part].append(without_hyphens(fold(value)))
    lines["numbers"] += [without_hyphens(fold(number)) for number in lines["numbers"]]
    return {part: fold("\n".join(dict.fromkeys(found))) for part, found in lines.items()}


def without_hyphens(text: str) -> str:
    return _HYPHENS.sub("", text)


def _spellings(value: str, code: str, *, is_name: bool) -> Iterator[str]:
    """Pinyin run together and as initials: of the record's own pinyin, and of its hanzi."""
    if code in "9AFG":
        pieces = re.findall(r"\w+", value.lower().replace("'", "").replace("ü", "v"))
        yield from ("".join(pieces), "".join(piece[0] for piece in pieces))
    elif has_hanzi(value):
        yield from map("".join, pinyin_pieces(value, is_name=is_name))


def pinyin_pieces(text: str, *, is_name: bool) -> list[list[str]]:
    """Each way of typing a text, as one piece for each character. 吕 is typed lv or lu."""
    spelled = syllables(text, is_name=is_name)
    whole = [s or (c if c.isalnum() else "") for s, c in zip(spelled, text, strict=True)]
    return [
        whole,
        [s.replace("v", "u") or piece for s, piece in zip(spelled, whole, strict=True)],
        [piece[:1] for piece in whole],
    ]
