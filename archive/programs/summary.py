"""What a program is listed, sorted and grouped by."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Any

from archive.marc.dialects import is_bought
from archive.notation.folding import fold
from archive.notation.moments import format_day
from archive.notation.ordinals import read_ordinal
from archive.notation.pinyin import title_pinyin
from archive.programs.blocks.base import Row
from archive.programs.models.program import LONGEST_KEY
from archive.programs.models.search import title_key

_YEAR = re.compile(r"(?<!\d)(?:18|19|20|21)\d\d(?!\d)", re.A)


def summarise(rows: Mapping[str, list[Row]]) -> dict[str, Any]:
    """Columns of ``Program``, from its rows by block."""
    first: Row = next((row for row in rows["titles"] if row["title"]), {})
    title = first.get("title", "")
    part = " ".join(first.get("part_numbers", []) + first.get("part_names", []))
    episode = _episode(rows, first)
    sets = [row["title"] for row in rows["set_links"] + rows["series"] if row["title"]]
    return {
        "title": title,
        "part": part,
        "title_key": title_key(title),
        "sort_title": fold(first.get("pinyin") or title_pinyin(title))[:LONGEST_KEY] or None,
        "set_key": title_key(sets[0] if sets else title if part or episode else ""),
        "episode": episode,
        "is_bought": is_bought(row["program_version"] for row in rows["versions"]),
        "date": _date(rows),
        "verdict": _verdict(rows["reviews"]),
    }


def _verdict(reviews: list[Row]) -> str:
    """Of the latest review. One without a date is taken to follow those before it in the record."""
    latest, verdict = date.min, ""
    for review in reviews:
        if (review["date_value"] or latest) >= latest:
            latest, verdict = review["date_value"] or latest, review["verdict"]
    return verdict


def _episode(rows: Mapping[str, list[Row]], title: Row) -> int | None:
    texts = [row["episode"] for row in rows["details"]] + title.get("part_numbers", [])
    texts += [row["volume"] for row in rows["series"] + rows["set_links"]]
    texts += [name for name in title.get("part_names", []) if name.startswith("第")]
    return next(filter(None, map(read_ordinal, texts)), None)


def _date(rows: Mapping[str, list[Row]]) -> str | None:
    """The year that the record states, to the day of its first run or shooting in that year."""
    days = [
        format_day(row[f"{column}_value"], row[f"{column}_precision"])
        for block, column in (("airings", "time"), ("details", "shot"))
        for row in rows.get(block, [])[:1]
        if row[f"{column}_value"]
    ]
    stated = [row["date_1"] for row in rows["general_data"]]
    stated += [row["date"] for row in rows["publications"]]
    year = _YEAR.search(" ".join(stated + days[::-1]))
    return next((day for day in days if day.startswith(year[0])), year[0]) if year else None
