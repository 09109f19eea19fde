"""An index of overlapping character pairs, so that any substring is found with no dictionary.

SQLite's FTS5 keeps the pairs' positions, and a word is a phrase of them. A PostgreSQL tsvector
drops positions beyond 16,383, so there the pairs only narrow the search and the text settles it.
"""

from collections.abc import Mapping, Sequence
from operator import add
from typing import Any

from django.db import connection
from django.db.models.expressions import RawSQL

from archive.programs.bulk import insert_rows
from archive.programs.models import SearchEntry
from archive.programs.search.text import PARTS

# One way for a word to match: this text, in one of these parts.
Way = tuple[str, Sequence[str]]

# Both databases treat ASCII punctuation as syntax. Its full-width forms are free to stand in
# for it, because folded text never holds them.
_AS_LETTERS = {
    code: 0xFEE0 + code if 0x20 < code < 0x7F else 0xFF10 + (code == 0x7F)
    for code in range(0x80)
    if not chr(code).isalnum() and not chr(code).isspace()
}
# A tsvector holds 1 MB. A text with more distinct pairs is marked as a candidate for any query.
_MOST_LEXEMES = 60_000
_ANY = "ANY"
_PREFIXES = {("title",): "T", ("title", "names"): "N"}
_COLUMNS, _MARKS = ", ".join(("rowid", *PARTS)), ", ".join(["%s"] * (len(PARTS) + 1))


def _pairs(text: str) -> str:
    """Each pair, and each character that ends a word, so that every character begins a token."""
    spaced = " ".join(text.translate(_AS_LETTERS).split())
    return " ".join(map(add, spaced, spaced[1:] + " "))


def _word_pairs(word: str) -> list[str]:
    return _pairs(word).split()[:-1] or [word.translate(_AS_LETTERS)]


def _lexemes(entry: Mapping[str, Any]) -> str:
    lexemes = set()
    for parts, prefix in [(PARTS, ""), *_PREFIXES.items()]:
        pairs = _pairs(" ".join(entry[part] for part in parts)).split()
        lexemes |= {prefix + lexeme for pair in set(pairs) for lexeme in (pair, pair[0])}
    return " ".join(lexemes) if len(lexemes) <= _MOST_LEXEMES else _ANY


def add_entries(entries: Sequence[Mapping[str, Any]]) -> None:
    """Store and index the text of new programs. Each has ``program_id`` and the parts."""
    entries = [{"spoken": "", **entry} for entry in entries]
    insert_rows(SearchEntry, entries)
    _index(entries)


def rebuild_index() -> None:
    """From the stored text."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("DELETE FROM search_index")
        else:
            cursor.execute("INSERT INTO search_index (search_index) VALUES ('delete-all')")
    entries, last = SearchEntry.objects.order_by("pk").values("program_id", *PARTS), 0
    while page := list(entries.filter(pk__gt=last)[:2000]):
        _index(page)
        last = page[-1]["program_id"]


def is_indexed(entry: Mapping[str, Any]) -> bool:
    """Whether the index holds this stored text: exactly, or in SQLite each part's first word."""
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(
                "SELECT 1 FROM search_index WHERE program_id = %s"
                " AND pairs = array_to_tsvector(string_to_array(%s, ' '))",
                [entry["program_id"], _lexemes(entry)],
            )
        else:
            firsts = [(words[0][:20], [part]) for part in PARTS if (words := entry[part].split())]
            cursor.execute(
                "SELECT 1 FROM search_index WHERE search_index MATCH %s AND rowid = %s",
                [" AND ".join(map(_phrase, firsts)), entry["program_id"]],
            )
        return cursor.fetchone() is not None


def _index(entries: Sequence[Mapping[str, Any]]) -> None:
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.executemany(
                "INSERT INTO search_index VALUES (%s, array_to_tsvector(string_to_array(%s, ' ')))",
                [(entry["program_id"], _lexemes(entry)) for entry in entries],
            )
        else:
            cursor.executemany(
                f"INSERT INTO search_index ({_COLUMNS}) VALUES ({_MARKS})",
                [(entry["program_id"], *(_pairs(entry[p]) for p in PARTS)) for entry in entries],
            )


def replace_entry(program_id: int, text: Mapping[str, str]) -> None:
    """Parts that ``text`` does not name stay as they are."""
    stored = SearchEntry.objects.filter(program_id=program_id)
    old = stored.values(*PARTS).get()
    text = {**old, **text}
    if old == text:
        return
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("DELETE FROM search_index WHERE program_id = %s", [program_id])
        else:
            # The table keeps no copy of its text, so it must be told what to forget. If _pairs
            # ever changes, a migration must build the index again.
            cursor.execute(
                f"INSERT INTO search_index (search_index, {_COLUMNS}) VALUES ('delete', {_MARKS})",
                [program_id, *(_pairs(value) for value in old.values())],
            )
    stored.delete()
    add_entries([{"program_id": program_id, **text}])


def matching(words: Sequence[Sequence[Way]]) -> RawSQL:
    """The ids of programs that match each folded word in at least one of its ways."""
    if connection.vendor != "postgresql":
        query = " AND ".join(f"({' OR '.join(map(_phrase, ways))})" for ways in words)
        return RawSQL("SELECT rowid FROM search_index WHERE search_index MATCH %s", [query])
    narrowing = " & ".join(f"({' | '.join(map(_all_pairs, ways))})" for ways in words)
    tests = [
        [(f"strpos({part}, %s) > 0", text) for text, parts in ways for part in parts]
        for ways in words
    ]
    settling = " AND ".join(f"({' OR '.join(sql for sql, _ in test)})" for test in tests)
    return RawSQL(
        f"SELECT program_id FROM search_index JOIN {SearchEntry._meta.db_table} USING (program_id)"
        f" WHERE pairs @@ %s::tsquery AND {settling}",
        [f"{narrowing} | '{_ANY}'", *(text for test in tests for _, text in test)],
    )


def _phrase(way: Way) -> str:
    text, parts = way
    return f'{{{" ".join(parts)}}}: "{" ".join(_word_pairs(text))}"{"*" if len(text) == 1 else ""}'


def _all_pairs(way: Way) -> str:
    prefix = _PREFIXES.get(tuple(way[1]), "")
    return " & ".join(f"'{prefix}{pair}'" for pair in _word_pairs(way[0]))
