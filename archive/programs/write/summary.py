"""What a program is listed, sorted and grouped by, worked out from its rows."""

from collections.abc import Sequence
from datetime import date

from archive.marc.dialects import is_bought
from archive.notation.folding import fold
from archive.notation.mentioned_dates import mentioned_dates
from archive.notation.moments import format_day
from archive.notation.pinyin import title_pinyin
from archive.programs.blocks.rows import Row
from archive.programs.models.program import LONGEST_KEY
from archive.programs.models.search import title_key
from archive.programs.sets.marks import YEAR, PlaceInSet, first_with_a_title, place_in_set
from archive.programs.sets.marks import RowsByBlock as RowsByBlock


class Summary(PlaceInSet):
    """Attributes of ``Program``, under their names there."""

    title: str
    part: str
    title_key: str
    sort_title: str | None
    is_bought: bool
    date: str | None
    verdict: str


def summarise(rows: RowsByBlock) -> Summary:
    """Return the summary of the program that has these rows."""
    title_row = first_with_a_title(rows["titles"])
    title = title_row.get("title", "")
    part = " ".join(title_row.get("part_numbers", []) + title_row.get("part_names", []))
    pinyin = title_row.get("pinyin") or title_pinyin(title)
    return Summary(
        title=title,
        part=part,
        title_key=title_key(title),
        sort_title=fold(pinyin)[:LONGEST_KEY] or None,
        is_bought=is_bought(row["program_version"] for row in rows["versions"]),
        date=_date(rows),
        verdict=_latest_verdict(rows["reviews"]),
        **place_in_set(rows),
    )


def _latest_verdict(reviews: Sequence[Row]) -> str:
    """Return the verdict of the latest review, or "" if there is no review.

    A review without a date is taken to follow those that stand before it in the record.
    """
    latest_date = date.min
    verdict = ""
    for review in reviews:
        reviewed_on = review["date_value"] or latest_date
        if reviewed_on >= latest_date:
            latest_date = reviewed_on
            verdict = review["verdict"]
    return verdict


def _date(rows: RowsByBlock) -> str | None:
    """Return the program's year, or the day of its first run or its shooting if in that year.

    The year is the one that 100 or 210 states, else that of the shooting, else of the first run.
    Failing both, the day is one that the title names, as a bulletin's often does.
    """
    # Another app registers the block of airings.
    first_run = _first_day(rows.get("airings", []), "time")
    shooting = _first_day(rows["details"], "shot")
    stated = [row["date_1"] for row in rows["general_data"] if not _is_only_a_decade(row)]
    stated += [row["date"] for row in rows["publications"]]
    in_title = _day_in(first_with_a_title(rows["titles"]).get("title", ""))
    found = YEAR.search(" ".join([*stated, shooting, first_run, in_title]))
    if not found:
        return None
    year = found[0]
    for day in (first_run, shooting, in_title):
        if day.startswith(year):
            return day
    return year


def _day_in(title: str) -> str:
    keys = (found.key for found in mentioned_dates(fold(title)))
    return next((key for key in keys if len(key) == len("YYYY-MM-DD")), "")


def _is_only_a_decade(general_data: Row) -> bool:
    """``f19901999`` says "in the nineties", which must not be listed as 1990."""
    first, last = general_data["date_1"], general_data["date_2"]
    return general_data["date_type"] == "f" and first.endswith("0") and last.endswith("9")


def _first_day(rows: Sequence[Row], attribute: str) -> str:
    """Return the date in the first of these rows, as precise as it is known, or else ""."""
    if not rows:
        return ""
    first = rows[0]
    day = first[f"{attribute}_value"]
    if not day:
        return ""
    return format_day(day, first[f"{attribute}_precision"])
