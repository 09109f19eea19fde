"""What "save and next" carries from one program into the form for the next."""

import re
from collections.abc import Mapping
from datetime import date, timedelta

from archive.notation.mentioned_dates import mentioned_dates
from archive.notation.messages import attempt
from archive.programs.drafts.inputs import AIRDATE, COLUMN, TITLE
from archive.programs.models import Program
from archive.programs.search.facets import WITHDRAWN
from archive.programs.search.lookup import Lookup
from archive.programs.station_time import read_moment

# By the start of their keys: the boxes that are the same from one program of a run to the next.
_CARRIED = (
    "role.", "details.column", "details.categories", "details.subcategories", "details.episodes",
    "details.shot", "airings.channel_name", "airings.column", "versions.", "video_carriers.format",
    "series.title", "publications.", "copyright.holder", "copyright.supplier",
)  # fmt: skip
_PROGRAMS_LOOKED_BACK = 10
_WEEK = 7


def carried_texts(program: Program, texts: Mapping[str, str], *, is_daily: bool) -> dict[str, str]:
    """Return what the next form starts with, given the texts of this program's boxes by key.

    The airdate moves on if there is one such program a day, as with bulletins and unlike stories.
    """
    carried = {key: text for key, text in texts.items() if text and key.startswith(_CARRIED)}
    aired = attempt(read_moment, texts.get(AIRDATE, ""))
    if aired is None or aired.precision not in ("day", "time"):
        return carried

    column = texts.get(COLUMN, "")
    day = aired.day + timedelta(days=_days_between(program, column, aired.day) if is_daily else 0)
    time_of_day = aired.readable()[len("YYYY-MM-DD") :]
    carried[AIRDATE] = f"{day.isoformat()}{time_of_day}"
    # A title of the column and the date alone is made afresh, from the date that is then typed.
    is_made_afresh = texts[TITLE] == dated_title(column, texts[AIRDATE])
    if is_daily and not is_made_afresh:
        carried[TITLE] = _title_for(texts[TITLE], column, aired.day, day)
    return carried


def dated_title(column: str, airdate: str) -> str:
    """Return the title of a program that is given none, such as 青川新闻 2009-04-01, or ""."""
    aired = attempt(read_moment, airdate)
    if not column or aired is None:
        return ""
    return f"{column} {aired.readable()[: len('YYYY-MM-DD')]}"


def _days_between(program: Program, column: str, day: date) -> int:
    """A column whose last program was just a week before this one is weekly."""
    latest = Lookup(facets=[("column", column)], excluded=[WITHDRAWN]).latest(_PROGRAMS_LOOKED_BACK)
    others = Program.objects.filter(pk__in=[pk for pk, _facets in latest]).exclude(pk=program.pk)
    earlier = others.filter(date__lt=day.isoformat()).order_by("-date")
    last = earlier.values_list("date", flat=True).first()
    return _WEEK if last == (day - timedelta(days=_WEEK)).isoformat() else 1


def _title_for(title: str, column: str, old: date, new: date) -> str:
    """Return the title with the new day, spelled as the old. Only a column's name needs none."""
    for start, end, key in mentioned_dates(title):
        if old.isoformat().endswith(key):
            return title[:start] + _respelled(title[start:end], new) + title[end:]
    return title if title == column else ""


def _respelled(written: str, day: date) -> str:
    if written.isdecimal():
        return f"{day:%Y%m%d}"
    if not re.fullmatch("[-./ 0-9年月日号]+", written):
        return f"{day.year}年{day.month}月{day.day}日"
    *year, month, day_of_month = re.findall("[0-9]+", written)
    is_padded = month.startswith("0") or day_of_month.startswith("0") or "月" not in written
    width = 2 if is_padded and len(month) == len(day_of_month) == 2 else 1
    numbers = [str(day.year)[-len(each) :] for each in year]
    numbers += [str(day.month).zfill(width), str(day.day).zfill(width)]
    return re.sub("[0-9]+", lambda _old: numbers.pop(0), written)
