"""What a record says of its set: the title, the episode, and what tells namesakes apart."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple, TypedDict

from archive.notation.episodes import read_ordinal, renumbered, split_season, stated_episode
from archive.programs.blocks.rows import Row
from archive.programs.models.search import title_key

RowsByBlock = Mapping[str, list[Row]]

# The blocks whose rows ``place_in_set`` reads.
MARKING_BLOCKS = ("titles", "series", "set_links", "details", "general_data", "publications")

YEAR = re.compile(r"(?<!\d)(?:18|19|20|21)\d\d(?!\d)", re.ASCII)
# In 第二部 第3集 it divides the set. By itself, as in 大决战 第二部, it is the episode.
_DIVISION = re.compile(r"第 ?[\d一二三四五六七八九十]{1,3} ?[部辑]|[上中下]部")
# In 2024-01-03 and 2024年第3期, 2024 is no episode.
_DATE = re.compile(r"(?:19|20)\d\d(?:[-./年]\d\d?[-./月]\d\d?日?|年)")


class SetMarks(NamedTuple):
    """What tells a set from another of the same title. ``ProgramSet`` explains each."""

    number: str = ""
    season: int | None = None
    subset: str = ""
    total: int | None = None
    year: int | None = None

    def pack(self) -> str:
        """Return the marks as ``Program.set_marks`` stores them."""
        return json.dumps(self, ensure_ascii=False, separators=(",", ":"))

    @classmethod
    def unpack(cls, packed: str) -> "SetMarks":
        """Return the marks that ``pack`` stored."""
        return cls(*json.loads(packed or "[]"))


class PlaceInSet(TypedDict):
    """Attributes of ``Program``. The texts are empty if it belongs to no set."""

    set_title: str
    set_key: str
    set_marks: str
    episode: int | None


def first_with_a_title(rows: Sequence[Row]) -> Row:
    """Return the first row that has a title, or an empty row if none has."""
    for row in rows:
        if row["title"]:
            return row
    return Row()


def place_in_set(rows: RowsByBlock) -> PlaceInSet:
    """Return the set and the episode that these rows of one record name.

    A numbered or named part that names no set belongs to the set with its own title.
    """
    title_row = first_with_a_title(rows["titles"])
    naming_row = first_with_a_title(rows["set_links"] + rows["series"])
    marks = _marks(rows, title_row, naming_row)
    episode = _episode(rows, title_row)
    title = naming_row.get("title", "")
    if not title and marks.total == 1:
        # A film on one disc is part 1 of 1, and no serial.
        episode = None
    elif not title and (episode or _parts_of(title_row)):
        title = title_row.get("title", "")
        if episode and stated_episode(title) == episode:
            title = renumbered(title, None).strip() or title
    key = set_key_for(title)
    if not key:
        return PlaceInSet(set_title="", set_key="", set_marks="", episode=episode)
    return PlaceInSet(set_title=title, set_key=key, set_marks=marks.pack(), episode=episode)


def set_key_for(title: str) -> str:
    """Return the key of a set's title, in which ``《渡口》`` and ``渡口.`` agree with ``渡口``."""
    return re.sub(r"^《([^《》]+)》$", r"\1", title_key(title).rstrip(".。,;:/"))


def _parts_of(row: Row) -> list[str]:
    return row.get("part_numbers", []) + row.get("part_names", [])


def _episode(rows: RowsByBlock, title_row: Row) -> int | None:
    """Return the first episode number that can be read, from the most reliable place first."""
    texts = [row["episode"] for row in rows["details"]]
    texts += title_row.get("part_numbers", [])
    texts += [row["volume"] for row in rows["series"] + rows["set_links"]]
    texts += [name for name in title_row.get("part_names", []) if name.startswith("第")]
    texts = [_DATE.sub("", text) for text in texts]
    without_divisions = [_DIVISION.sub("", split_season(text)[1]) for text in texts]
    for text in without_divisions + texts:
        number = read_ordinal(text)
        if number:
            return number
    return None


def _marks(rows: RowsByBlock, title_row: Row, naming_row: Row) -> SetMarks:
    subsets = _parts_of(first_with_a_title(rows["series"]))
    subsets += [row["title"] for row in rows["set_links"] if row["tag"] == "462"]
    own_parts = " ".join(_parts_of(title_row))
    season, _rest = split_season(" ".join([*subsets, own_parts]))
    division = _DIVISION.search(own_parts)
    subset = subsets[0] if subsets else division[0] if division else ""

    is_numbered_there = any(row["volume"] for row in rows["series"] + rows["set_links"])
    own_title = title_row.get("title", "")
    if naming_row and not (subset or is_numbered_there) and own_title != naming_row["title"]:
        # A series such as 经典电视剧 may hold several serials, each with its own first episode.
        subset = own_title

    stated_years = [row["date"] for row in rows["publications"]]
    stated_years += [row["date_1"] for row in rows["general_data"]]
    stated_years += [str(row["shot_value"] or "") for row in rows["details"]]
    year = YEAR.search(" ".join(stated_years))
    totals = [row["episodes_value"] for row in rows["details"] if row["episodes_value"]]
    return SetMarks(
        number=first_with_a_title(rows["set_links"]).get("number", ""),
        season=season,
        subset=split_season(subset)[1],
        total=totals[0] if totals else None,
        year=int(year[0]) if year else None,
    )
