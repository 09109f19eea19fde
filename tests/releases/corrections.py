"""Results that have been corrected since a release. They are taken out, and the rest is held."""

from collections import Counter

from archive.exchange.partners.internal_mark import take_internal_mark
from archive.notation.search_words import searchable
from archive.programs.search.text import PARTS
from tests.factories import read, write

INTERNAL_MARK = "999 ##$ainternal$2tvarchive"
_FORMS = {"xml": "xml", "json": "json", "txt": "text"}
_END_OF_RECORD = b"\x1d"
_SEARCH_TEXT = {"programs_searchentry": PARTS, "media_cue": ("folded",)}
_TOTALS = "programs_facettotal"


def without_internal_marks(exports):
    """Format 1 exported an internal program as a public one. Today its record has a 999."""
    return {name: _unmarked_file(name, data) for name, data in exports.items()}


def _unmarked_file(name, data):
    encoding, _dot, suffix = name.partition(".")
    if suffix in _FORMS:
        return _unmarked(data, _FORMS[suffix], "utf-8")
    # Each of the other records must keep the very bytes that it came as.
    records = [piece + _END_OF_RECORD for piece in data.split(_END_OF_RECORD) if piece]
    return b"".join(_unmarked(record, "iso2709", encoding) for record in records)


def _unmarked(data, form, encoding):
    records = [received.record for received in read(data)]
    had_marks = [take_internal_mark(record) for record in records]
    return write(records, form, encoding) if any(had_marks) else data


def without_search_text(tables):
    """Search text is made again on upgrade. ``lost_search_text`` holds it to the release's."""
    kept = {name: rows for name, rows in tables.items() if name != _TOTALS}
    for name, columns in _SEARCH_TEXT.items():
        kept[name] = {
            key: {column: value for column, value in row.items() if column not in columns}
            for key, row in tables[name].items()
        }
    return kept


def lost_search_text(held, now):
    """Return each line of search text that is gone, and each facet whose total has changed."""
    losses = []
    for name, columns in _SEARCH_TEXT.items():
        for key, row in held[name].items():
            for column in columns:
                lines = set(searchable(row[column]).splitlines())
                losses += sorted(lines - set(now[name][key][column].splitlines()))
    totals = Counter()
    for sign, tables in ((1, held), (-1, now)):
        for row in tables[_TOTALS].values():
            totals[row["facet"], row["is_shared"]] += sign * row["change"]
    return losses + [facet for (facet, _is_shared), difference in totals.items() if difference]
