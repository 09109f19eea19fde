"""Finding programs by any part of their text."""

import re

from django.db.models import QuerySet

from archive.notation.folding import fold
from archive.notation.messages import ArchiveError, Message
from archive.programs.access import restricted_subfields
from archive.programs.blocks.reading import Reading
from archive.programs.models import Program

LONGEST_QUERY = 200
_IDENTIFIER_TAGS = frozenset(("010", "011", "015", "016", "035", "071", "072", "073"))
_TEXT_TAGS = re.compile(r"[2-7]\d\d|905|96[0-35-8]")


def searchable_text(reading: Reading) -> str:
    """Restricted values are left out: a hit would give them away."""
    hidden = restricted_subfields()
    lines = [field.data or "" for field in reading.fields("001")]
    for tag, fields in reading.by_tag.items():
        if tag in _IDENTIFIER_TAGS or _TEXT_TAGS.fullmatch(tag):
            values = [v for f in fields for code, v in f.subfields if (tag, code) not in hidden]
            lines += values
            if tag in _IDENTIFIER_TAGS:
                lines += [value.replace("-", "") for value in values]
    return fold("\n".join(dict.fromkeys(lines)))


def search_programs(programs: QuerySet[Program], query: str) -> QuerySet[Program]:
    """Those that contain every word, whatever its script, width or case."""
    if len(query) > LONGEST_QUERY:
        raise ArchiveError(
            Message("A search can have at most %(count)s characters.", count=LONGEST_QUERY)
        )
    for word in fold(query).split():
        programs = programs.filter(search_entry__text__contains=word)
    return programs
