"""The folded text that a program is found by, in the parts that ranking tells apart.

A block says how its own subfields are searched. The rules here cover standard CNMARC fields, many
of which have no block. Stored entries follow these rules, so a change needs a migration that
asks ``upgrading`` to make them again.
"""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from pymarc import Field, Subfield

from archive.marc.fields.levels import split_person
from archive.marc.fields.places import may_hold_other_fields, placed_subfields
from archive.notation.folding import fold
from archive.notation.mentioned_dates import date_key, mentioned_dates
from archive.notation.messages import attempt
from archive.notation.numbered_titles import plain_numberings
from archive.notation.pinyin import has_hanzi, syllables
from archive.notation.search_words import letters_of, searchable
from archive.programs.blocks.declarations import SearchPart
from archive.programs.blocks.registry import block_for
from archive.programs.station_time import read_moment

# What partners may search.
SHARED_PARTS = ("title", "names", "numbers", "subjects", "rest")
RECORD_PARTS = (*SHARED_PARTS, "local")
# "spoken" comes from captions, not from the record.
PARTS = (*RECORD_PARTS, "spoken")

# Description, notes, links, subjects and names; and 966, which has no block.
_SEARCHED_TAGS = re.compile(r"[2-7]\d\d|966")
_NUMBER_TAGS = frozenset(("010", "011", "013", "015", "016", "017", "035", "071", "072", "073"))
# A number is often pasted with its name.
_NUMBER_NAMES = {"010": "ISBN", "011": "ISSN", "015": "ISRC", "016": "ISRC"}
# These hold tags and system numbers.
_CONTROL_CODES = "123"
# These hold the pinyin of another subfield.
PINYIN_CODES = "9AFG"
_HYPHENS = re.compile("[-‐–—]")
# The days of the shooting, of the first run, and of what a segment shows.
_DATE_CODES = {"960": "c", "961": "a", "968": "t"}
_DIGIT = re.compile("[0-9０-９年月]")


class Standing(NamedTuple):
    """What a program's rows come to, and no single field says."""

    # Of its set, or else its own.
    title: str
    episode: int | None
    date: str | None


class _Treatment(NamedTuple):
    """The part that a subfield goes into, and the other spellings that go in with it."""

    part: SearchPart
    by_pinyin: bool
    by_number_name: bool
    without_hyphens: bool


def part_of(tag: str, code: str) -> SearchPart | None:
    """Return the part that a subfield goes into, or ``None`` if it is not searched."""
    treatment = _treatment_of(tag, code)
    return treatment.part if treatment else None


def searchable_subfields(field: Field) -> Sequence[Subfield]:
    """Return the field's subfields, without the prices and local fields that it holds within it."""
    if not may_hold_other_fields(field.tag):
        return field.subfields
    return [
        subfield for (tag, _code), subfield in placed_subfields(field) if not tag.startswith("9")
    ]


def searchable_text(by_tag: Mapping[str, Sequence[Field]], standing: Standing) -> dict[str, str]:
    """Return the folded text of each part, with one line for each way of typing each value."""
    lines: dict[str, list[str]] = {part: [] for part in RECORD_PARTS}
    lines["numbers"] += [field.data or "" for field in by_tag.get("001", ())]
    for tag, fields in by_tag.items():
        for field in fields:
            for code, value in searchable_subfields(field):
                treatment = _treatment_of(tag, code)
                if treatment:
                    lines[treatment.part] += _spellings(tag, code, value, treatment)
    lines["numbers"] += [without_hyphens(fold(number)) for number in lines["numbers"]]
    lines["title"] += _other_titles(by_tag, standing)

    days = [standing.date or ""]
    for tag, code in _DATE_CODES.items():
        days += [field.get(code, "") for field in by_tag.get(tag, ())]
    dates = {"title": _dates_among(lines["title"]), "rest": _keys_of(days)}
    return {part: _joined(lines[part], dates.get(part, [])) for part in RECORD_PARTS}


def _other_titles(by_tag: Mapping[str, Sequence[Field]], standing: Standing) -> list[str]:
    """Return the title with its episode in the usual spelling, and without any mark or space."""
    titles = [f"{standing.title}第{standing.episode}集"] if standing.episode else []
    for title in [field.get("a", "") for field in by_tag.get("200", ())]:
        numberings = plain_numberings(fold(title))
        # The episode that a field states is surer than a number in the title.
        titles += [text for text in numberings if not (standing.episode and text.endswith("集"))]
        if letters_of(title) != searchable(title):
            titles.append(letters_of(title))
    return titles


def searchable_field(field: Field) -> str:
    """Return the same for one field by itself, with all its parts together."""
    lines = []
    for code, value in field.subfields:
        treatment = _treatment_of(field.tag, code)
        if treatment:
            lines += _spellings(field.tag, code, value, treatment)
    return _joined(lines, _keys_of([field.get(_DATE_CODES.get(field.tag, ""), "")]))


def _joined(lines: Sequence[str], date_keys: Sequence[str]) -> str:
    text = searchable("\n".join(dict.fromkeys(lines)))
    return "\n".join([text, *date_keys])


def _dates_among(lines: Sequence[str]) -> list[str]:
    with_digits = [fold(line) for line in lines if _DIGIT.search(line)]
    return sorted({found.key for line in with_digits for found in mentioned_dates(line)})


def _keys_of(days: Sequence[str]) -> list[str]:
    moments = [attempt(read_moment, day) for day in set(days) if day]
    return sorted({date_key(moment.readable()) for moment in moments if moment})


def without_hyphens(text: str) -> str:
    """Return the text without hyphens and dashes, which people leave out of numbers."""
    return _HYPHENS.sub("", text)


def pinyin_pieces(text: str, *, is_name: bool) -> list[list[str]]:
    """Return each way of typing a text in pinyin, as one piece for each character.

    吕剧 gives ``[["lv", "ju"], ["lu", "ju"], ["l", "j"]]``. Letters and digits stand for
    themselves, and punctuation for nothing.
    """
    with_v, with_u = [], []
    for syllable, character in zip(syllables(text, is_name=is_name), text, strict=True):
        if syllable:
            with_v.append(syllable)
            with_u.append(syllable.replace("v", "u"))
        else:
            piece = character if character.isalnum() else ""
            with_v.append(piece)
            with_u.append(piece)
    initials = [piece[:1] for piece in with_v]
    return [with_v, with_u, initials]


# An import asks for every subfield of every record. The blocks do not change after start-up.
@lru_cache(maxsize=5000)
def _treatment_of(tag: str, code: str) -> _Treatment | None:
    block = block_for(tag)
    declared = block.searched if block else None
    part = declared.part_of(code) if declared else _standard_part(tag, code)

    secret = block.secret_subfields.get(block.known_code(code)) if block else None
    # A hit would give a secret away to whoever may not see it.
    if part is None or (secret and secret.permission):
        return None
    if secret:
        part = "local"

    return _Treatment(
        part,
        by_pinyin=part in ("title", "names") or bool(declared and declared.by_pinyin),
        by_number_name=tag in _NUMBER_NAMES and code == "a",
        without_hyphens=part == "local" and bool(declared and declared.has_shelf_marks),
    )


def _standard_part(tag: str, code: str) -> SearchPart | None:
    if tag in _NUMBER_TAGS:
        return "numbers"
    # 886 holds a foreign field, whose format $2 names. 990 holds a spreadsheet's unknown cells.
    if tag == "886":
        return None if code == "2" else "local"
    if tag == "990":
        return "local"
    if not _SEARCHED_TAGS.fullmatch(tag) or code in _CONTROL_CODES:
        return None

    is_title_field = tag in ("200", "225") or tag.startswith("5")
    if is_title_field and code in "acdehiA9":
        return "title"
    if tag == "200" and code in "fgFG":
        return "names"
    if tag.startswith("7") or tag in ("600", "601"):
        return "names" if code in "abcgA9" else "rest"
    if tag.startswith("6"):
        return "subjects"
    return "rest"


def _spellings(tag: str, code: str, value: str, treatment: _Treatment) -> list[str]:
    spellings = [value]
    if tag == "968" and code == "n":
        # People say the role first, as in 记者王芳.
        spellings.append("".join(reversed(split_person(value))))
    if treatment.by_number_name:
        # A printed number may have spaces around its hyphens.
        unspaced = "".join(value.split())
        spellings += [_NUMBER_NAMES[tag] + value, unspaced, _NUMBER_NAMES[tag] + unspaced]
    if treatment.by_pinyin:
        spellings += _pinyin_spellings(value, code, is_name=treatment.part != "title")
    if treatment.without_hyphens:
        spellings.append(without_hyphens(fold(value)))
    return spellings


def _pinyin_spellings(value: str, code: str, *, is_name: bool) -> list[str]:
    """Return pinyin run together and as initials: of the record's own pinyin, or of its hanzi."""
    if code in PINYIN_CODES:
        words = re.findall(r"\w+", value.lower().replace("'", "").replace("ü", "v"))
        initials = [word[0] for word in words]
        return ["".join(words), "".join(initials)]
    if has_hanzi(value):
        return ["".join(pieces) for pieces in pinyin_pieces(value, is_name=is_name)]
    return []
