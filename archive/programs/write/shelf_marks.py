"""The shelf mark of a new published disc: 905 ``$f``, as class number/author mark/work mark.

Foshan's rules give that form, and leave the two marks to a standard of their own, FSUL/Z 20, which
we do not have. So the marks are ours: initials in pinyin, and a running number.
"""

import re

from pymarc import Record

from archive.marc.dialects import is_published_disc
from archive.marc.fields.subfields import set_subfield
from archive.marc.records import first_value, insert_field, make_field
from archive.notation.pinyin import syllables
from archive.programs.models import Holding
from archive.programs.station_settings import agency

_LONGEST_AUTHOR_MARK = 4
# Where the author mark comes from, best first. Foshan takes the title where there is no author.
_AUTHOR_TAGS = ("700", "701", "710", "711", "200")
_LATIN_WORD = re.compile("[A-Za-z]+")
_WORK_MARK = re.compile("[0-9]{1,9}")


def add_shelf_mark(record: Record) -> None:
    """Give a published disc the next free shelf mark, unless it has one or has no class number.

    The caller holds ``lock_catalog`` if the record is to be stored.
    """
    stem = _stem(record)
    if not stem or first_value(record, "905", "f"):
        return
    if "905" not in record:
        insert_field(record, make_field("905", "  ", [("a", agency())]))
    set_subfield(record["905"], "f", f"{stem}{_last_work_mark(stem) + 1}", "abdef")


def generated_shelf_mark(record: Record) -> str:
    """Return the record's shelf mark if ``add_shelf_mark`` could have made it, and else ``""``."""
    stem = _stem(record)
    shelf_mark = first_value(record, "905", "f")
    return shelf_mark if stem and shelf_mark.startswith(stem) else ""


def _stem(record: Record) -> str:
    """Return ``J951.1-794/CKG/``, or ``""``. What is typed in 905 ``$d`` and ``$e`` wins."""
    if not is_published_disc(record):
        return ""
    class_number = first_value(record, "905", "d") or first_value(record, "690", "a")
    author_mark = first_value(record, "905", "e") or _author_mark(record)
    return f"{class_number}/{author_mark}/" if class_number and author_mark else ""


def _author_mark(record: Record) -> str:
    for tag in _AUTHOR_TAGS:
        initials = _initials(first_value(record, tag, "a"), is_name=tag.startswith("70"))
        if initials:
            return initials[:_LONGEST_AUTHOR_MARK]
    # A title such as 1942 has no initials.
    return "".join(filter(str.isalnum, first_value(record, "200", "a")))[:_LONGEST_AUTHOR_MARK]


def _initials(text: str, *, is_name: bool) -> str:
    pairs = zip(text, syllables(text, is_name=is_name), strict=True)
    spelled = "".join(f" {syllable} " if syllable else character for character, syllable in pairs)
    return "".join(word[0] for word in _LATIN_WORD.findall(spelled)).upper()


def _last_work_mark(stem: str) -> int:
    """Return the highest number behind this stem. A withdrawn disc keeps its own."""
    taken = Holding.objects.filter(shelf_mark__startswith=stem).values_list("shelf_mark", flat=True)
    numbers = [_WORK_MARK.match(shelf_mark, len(stem)) for shelf_mark in taken]
    return max((int(number[0]) for number in numbers if number), default=0)
