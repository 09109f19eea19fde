"""A 968 as a line of the table: the text of each cell, and the values that a changed cell gives."""

import re
from collections.abc import Collection, Mapping, Sequence

from django.utils.translation import gettext_lazy as _

from archive.marc.fields.levels import SCENE, SEGMENT, SHOT, join_person, split_person
from archive.notation.lengths import Length, parse_span
from archive.notation.messages import attempt
from archive.notation.moments import format_day
from archive.notation.name_lists import LIST_SEPARATOR, split_credits, split_list
from archive.programs.blocks.rows import Row, Value

Cells = Mapping[str, str]

REPORTER = "记者"
LABELS = {
    "level": _("level of description"),
    "start": _("start"),
    "entry": _("title"),
    "length": _("length"),
    "reporters": _("reporters"),
    "place": _("place"),
    "keywords": _("keywords"),
    "descriptions": _("description"),
    "people": _("people (name/role)"),
    "date": _("date"),
    "natural_sound": _("natural sound"),
    "shot_size": _("shot size"),
    "camera_motion": _("camera motion"),
    "angle": _("camera angle"),
    "materials": _("kinds of material"),
    "responsible": _("responsible person"),
    "notes": _("notes"),
}
# What each level has besides its title and times. The first three stand in the line itself.
OWN_CELLS = {
    SEGMENT: [
        "reporters",
        "place",
        "keywords",
        "descriptions",
        "people",
        "date",
        "natural_sound",
        "notes",
    ],
    SCENE: ["descriptions", "keywords", "date", "natural_sound", "notes"],
    SHOT: [
        "shot_size",
        "camera_motion",
        "descriptions",
        "angle",
        "keywords",
        "place",
        "date",
        "people",
        "natural_sound",
        "materials",
        "responsible",
        "notes",
    ],
}
# A song or a sketch has performers, where a story has reporters.
CELLS_OF_AN_ACT = ["people", "descriptions", "keywords", "place", "date", "natural_sound", "notes"]
_PLAIN = ("level", "entry", "place", "natural_sound", "shot_size", "camera_motion", "angle")
_WORD_LISTS = ("keywords", "materials")
# A sentence may hold any punctuation, so several are kept apart by a bar.
_SENTENCE_LISTS = ("descriptions", "notes")
_BETWEEN_SENTENCES = " | "


def cells_of(row: Row) -> dict[str, str]:
    """Return the text of each cell. Times that cannot be read are shown as they were typed."""
    cells = {name: row[name] for name in (*_PLAIN, "responsible")}
    cells |= {name: LIST_SEPARATOR.join(row[name]) for name in _WORD_LISTS}
    cells |= {name: _BETWEEN_SENTENCES.join(row[name]) for name in _SENTENCE_LISTS}

    is_reporter = [row["level"] == SEGMENT and _is_reporter(text) for text in row["people"]]
    people = list(zip(row["people"], is_reporter, strict=True))
    cells["reporters"] = LIST_SEPARATOR.join(split_person(text)[0] for text, it in people if it)
    cells["people"] = LIST_SEPARATOR.join(text for text, it in people if not it)

    is_a_day = row["date"].isdigit() and row["date_precision"] in ("year", "month", "day")
    cells["date"] = (
        format_day(row["date_value"], row["date_precision"]) if is_a_day else row["date"]
    )
    span = attempt(parse_span, row["span"])
    cells["start"] = str(span.start) if span else row["span"]
    seconds = row["length_seconds"]
    cells["length"] = row["length"] or ("" if seconds is None else str(Length.of(seconds)))
    return cells


def _is_reporter(person: str) -> bool:
    _name, role = split_person(person)
    return role == REPORTER


def values_of(cells: Cells, changed: Collection[str]) -> dict[str, Value]:
    """Return the values of a 968 that the changed cells give. The times are not among them."""
    values: dict[str, Value] = {}
    for name in changed:
        text = cells.get(name, "")
        if name in (*_PLAIN, "responsible", "date"):
            values[name] = text
        elif name in _WORD_LISTS:
            values[name] = split_list(text)
        elif name in _SENTENCE_LISTS:
            values[name] = re.split(r"\s*[|｜]\s*", text)
    if "reporters" in changed or "people" in changed:
        values["people"] = _people(cells.get("reporters", ""), cells.get("people", ""))
    return values


def _people(reporters: str, others: str) -> list[str]:
    people = [join_person(*person) for person in split_credits(reporters, REPORTER)]
    # A role may have a space in it, as 受访者 总工程师 has.
    for text in re.split("[;；]", others):
        is_one_person = len(re.findall("[/／]", text)) == 1
        named: Sequence[str] = [text] if is_one_person else split_list(text)
        people += [join_person(*split_person(person)) for person in named]
    return people
