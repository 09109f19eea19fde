"""To MARC 21: the titles, publication, extent, links, shots, rights, classes and names."""

import re

from pymarc import Field

from archive.marc.crosswalks.coded_fields import TEXT_RECORD
from archive.marc.crosswalks.conversion import (
    Subfields,
    first_of,
    join_stated,
    subfields_of,
    unmarked_values,
)
from archive.marc.crosswalks.levels import read_facts_in_words, read_people_in_words
from archive.marc.crosswalks.marc21.codes import NUMBERED_RELATORS, RELATORS
from archive.marc.crosswalks.outgoing import NAME_TAGS, Outgoing, names_a_meeting, names_a_person
from archive.marc.crosswalks.times import clock_length, coded_length, iso_time
from archive.marc.fields.links import read_link

# In these tables, our subfield code comes first and theirs second.
# The number and name of a part.
_PART_CODES = {"h": "n", "i": "p"}
# The place, the publisher and the date.
_PUBLICATION_CODES = {"a": "a", "c": "b", "d": "c"}
# The extent, other details, and the size.
_EXTENT_CODES = {"a": "a", "c": "b", "d": "c"}
# A person's titles, dates and fuller name.
_PERSON_CODES = {"c": "c", "f": "d", "g": "q"}
# A body's subdivision, and a meeting's place, date and number.
_BODY_CODES = {"b": "b", "e": "c", "f": "d", "d": "n"}
_MEETING_CODES = _BODY_CODES | {"b": "e"}

# What 205 may say of how the station came by a program.
_PROVENANCES = ("购买", "自制", "交换", "翻录", "微波复制", "其他")
_ARTICLE = re.compile(r"(?:The|An?) ")
# 306 has two digits for the hours.
_TOO_MANY_SECONDS_FOR_306 = 100 * 60 * 60


def convert_titles(conversion: Outgoing) -> None:
    """Add the first 200 as the title, then the edition, the column (栏目) and the episode."""
    titles = conversion.fields("200")
    if titles:
        _convert_main_title(conversion, titles[0])
        _convert_parallel_titles(conversion, titles[0])
    for field in conversion.fields("205"):
        _convert_edition(conversion, field)
    conversion.add("490", "0 ", [("a", ". ".join(conversion.read_all("960", "efg")))])
    conversion.add("500", "  ", [("a", _episode_note(conversion))])


def _convert_main_title(conversion: Outgoing, field: Field) -> None:
    titles = conversion.read_values(field, "a")
    title = first_of(titles)
    parts = conversion.read_recoded(field, _PART_CODES)
    remainder = " : ".join(titles[1:] + conversion.read_values(field, "ce"))
    credits = conversion.read_text(field, "fg", " ; ")
    # In RDA, 336 to 338 take the place of the general material designation.
    conversion.mark_read(field, "bz")

    # The indicators say whether a name is the main entry, and how much of the title sorting skips.
    has_main_name = bool(conversion.fields("700", "710"))
    article = _ARTICLE.match(title)
    skipped_characters = len(article[0]) if article else 0
    indicators = f"{int(has_main_name)}{skipped_characters}"
    conversion.add("245", indicators, [("a", title), *parts, ("b", remainder), ("c", credits)])


def _convert_parallel_titles(conversion: Outgoing, field: Field) -> None:
    # Those that have a 510 of their own become a 246 by the table of pairs.
    in_510 = unmarked_values(conversion.fields("510"), "a")
    for text in conversion.read_values(field, "d"):
        title = text.lstrip("= ")
        if title not in in_510:
            conversion.add("246", "31", [("a", title)])


def _convert_edition(conversion: Outgoing, field: Field) -> None:
    # How the station came by it is no edition, so that becomes a note.
    editions = [text for text in conversion.read_values(field, "ab") if text not in _PROVENANCES]
    provenances = [text for text in conversion.read_values(field, "a") if text in _PROVENANCES]
    conversion.add("250", "  ", [("a", ", ".join(editions))])
    conversion.add("500", "  ", [("a", first_of(provenances))])


def _episode_note(conversion: Outgoing) -> str:
    episode = conversion.read_first("960", "i")
    episode_count = conversion.read_first("960", "h")
    note = ""
    if episode:
        note += f"第{episode}集"
    if episode_count:
        note += f"（共{episode_count}集）"
    return note


def convert_publication_and_extent(conversion: Outgoing) -> None:
    """Add who published or produced the program, its length and its physical description."""
    has_trade_number = bool(conversion.fields("010", "015", "016", "071"))
    is_published = has_trade_number or conversion.record_type == TEXT_RECORD
    for field in conversion.fields("210"):
        # The second indicator says "publication" or "production".
        indicators = " 1" if is_published else " 0"
        conversion.add("264", indicators, conversion.read_recoded(field, _PUBLICATION_CODES))

    length = conversion.read_length()
    if length and length.seconds < _TOO_MANY_SECONDS_FOR_306:
        conversion.add("306", "  ", [("a", coded_length(length))])

    physical = [conversion.read_recoded(field, _EXTENT_CODES) for field in conversion.fields("215")]
    first, *further = physical or [[]]
    extent = " + ".join(value for code, value in first if code == "a")
    # The length belongs in brackets behind the extent, which may have them already.
    if length and "(" not in extent:
        extent = extent or f"1 {_carrier_term(conversion)}"
        extent += f" ({clock_length(length)})"
    attachments = conversion.read_all("215", "e") + conversion.read_all("967", "a")
    details = [(code, value) for code, value in first if code != "a"]
    conversion.add("300", "  ", [("a", extent), *details, ("e", " + ".join(attachments))])
    for subfields in further:
        conversion.add("300", "  ", subfields)


def _carrier_term(conversion: Outgoing) -> str:
    """Return the word for the carrier, such as "videocassette", from the first 338 added."""
    for field in conversion.added:
        if field.tag == "338" and "a" in field:
            return field["a"]
    return "recording"


def convert_links(conversion: Outgoing) -> None:
    """Add the series (410), the sets (461, 462) and the host (463) that the program is in."""
    for field in conversion.fields("410", "461", "462", "463"):
        conversion.mark_read(field, "atv")
        title = read_link(field, "t")
        volume = read_link(field, "v")
        if field.tag == "410":
            conversion.add("830", " 0", [("a", title), ("v", volume)])
        else:
            number = read_link(field, "0")
            conversion.add("773", "0 ", [("t", title), ("g", volume), ("w", number)])


def convert_shots(conversion: Outgoing) -> None:
    """Add the segments, scenes and shots as a contents note, with one item for each."""
    items = [_contents_item(conversion, field) for field in conversion.fields("968")]
    conversion.add_long("505", "00", items)


def _contents_item(conversion: Outgoing, shot: Field) -> Subfields:
    # A shot without a title goes by what its picture shows ($f), which is then not repeated.
    title = conversion.read_text(shot, "a") or conversion.read_text(shot, "f") or "[…]"
    remarks = conversion.read_values(shot, "l")
    remarks += conversion.read_values(shot, "bfg" if "a" in shot else "bg")
    remarks += read_facts_in_words(conversion, shot)
    people = [conversion.read_text(shot, "c"), *read_people_in_words(conversion, shot)]
    length = conversion.read_text(shot, "e")
    return [
        ("t", title),
        ("r", join_stated(" ; ", people)),
        ("g", conversion.read_text(shot, "d")),
        ("g", "，".join(remarks)),
        ("g", f"({length})" if length else ""),
    ]


def convert_rights(conversion: Outgoing) -> None:
    """Add the awards, the terms of use and the copyright holder."""
    for award in conversion.read_awards():
        note = join_stated(", ", [award.name, award.level, iso_time(award.date)])
        conversion.add("586", "  ", [("a", note)])
    conversion.add("540", "  ", [("a", conversion.read_first("965", "b"))])
    conversion.add("542", "  ", [("d", conversion.read_first("965", "a"))])


def convert_classes(conversion: Outgoing) -> None:
    """Add the numbers from the Chinese Library Classification, and the categories as genres."""
    for field in conversion.fields("690"):
        edition = conversion.read_text(field, "v")
        scheme = f"clc/{edition}".rstrip("/")
        conversion.add("084", "  ", [("a", conversion.read_text(field, "a")), ("2", scheme)])
    for term in conversion.read_all("960", "ab"):
        conversion.add("655", " 4", [("a", term)])


def convert_names(conversion: Outgoing) -> None:
    """Add the people, bodies and meetings, each with its roles in words and as relator codes."""
    for field in conversion.fields(*NAME_TAGS):
        # MARC 21 allows one main entry.
        is_main = field.tag in ("700", "710") and not conversion.has_added("100", "110", "111")
        if names_a_person(field):
            tag = "100" if is_main else "700"
            name = conversion.read_text(field, "ab", ", ")
            is_surname_first = "," in name
            indicators = "1 " if is_surname_first else "0 "
            further = conversion.read_recoded(field, _PERSON_CODES)
        elif names_a_meeting(field):
            tag = "111" if is_main else "711"
            name = conversion.read_text(field, "a", ", ")
            indicators = "2 "
            further = conversion.read_recoded(field, _MEETING_CODES)
        else:
            tag = "110" if is_main else "710"
            name = conversion.read_text(field, "a", ", ")
            indicators = "2 "
            further = conversion.read_recoded(field, _BODY_CODES)
        conversion.add(tag, indicators, [("a", name), *further, *_roles(conversion, field)])


def _roles(conversion: Outgoing, field: Field) -> Subfields:
    """Return the roles in words, and then as relator codes. A number is given as a code alone."""
    roles = conversion.read_values(field, "4")
    words = [role for role in roles if role not in NUMBERED_RELATORS]
    # Two roles may share a code, which is given once.
    relators = dict.fromkeys(
        RELATORS.get(role) or NUMBERED_RELATORS.get(role, "") for role in roles
    )
    # In a meeting, $e is a subordinate unit.
    code_for_words = "j" if names_a_meeting(field) else "e"
    return [*subfields_of(code_for_words, words), *subfields_of("4", relators)]
