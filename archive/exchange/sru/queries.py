"""CQL, the query language of SRU, as a condition on programs.

A query is a tree. Each leaf is a clause of an index, a relation and a term, such as
``dc.title = 迎春``. Each other node joins its ``left`` and ``right`` by "and", "or" or "not".
"""

import logging
from collections.abc import Sequence
from typing import Any, NamedTuple

import cql
from cql.lexer import CQLLexerError
from cql.parser import CQLParserError
from django.db.models import Q

from archive.exchange.sru.diagnostics import Diagnostic, Fault, unsupported
from archive.exchange.sru.terms import whole_value_of, words_of
from archive.marc.fields.standard_numbers import plain_number
from archive.notation.folding import fold
from archive.notation.messages import Message, attempt
from archive.notation.search_words import searchable
from archive.programs.models import Isrc, Name, StandardNumber, Subject
from archive.programs.models.search import title_key
from archive.programs.search.lookup import Lookup, Way
from archive.programs.search.text import SHARED_PARTS, without_hyphens
from archive.programs.station_time import read_moment

LONGEST_QUERY = 1000
_MOST_WORDS = 50
# SQLite cannot parse a condition that is nested much deeper.
_MOST_LEVELS = 15
# A word as long as this may be a standard number, which is also looked for without its hyphens.
_SHORTEST_STANDARD_NUMBER = 7

# The parser logs each mistake in a query as an error of its own.
logging.getLogger("cql").setLevel(logging.CRITICAL)

# A node of the parser's tree. The parser declares no types.
_Node = Any


class Index(NamedTuple):
    """Something to search by. ``parts`` are those of the search text that it looks in."""

    name: str
    context_set: str
    parts: Sequence[str] = ()
    aliases: Sequence[str] = ()


INDEXES = [
    Index(
        "serverChoice",
        context_set="cql",
        parts=SHARED_PARTS,
        aliases=("anywhere", "anyindexes", "keywords", "all", "any"),
    ),
    Index("title", context_set="dc", parts=("title",)),
    Index(
        "name",
        context_set="bath",
        parts=("names",),
        aliases=("creator", "contributor", "author", "personalname", "corporatename"),
    ),
    Index("subject", context_set="dc", parts=("subjects",)),
    Index(
        "identifier",
        context_set="dc",
        parts=("numbers",),
        aliases=("id", "isbn", "isrc", "issn", "standardidentifier"),
    ),
    Index("date", context_set="dc", aliases=("year",)),
    Index("allRecords", context_set="cql"),
]
# Any of these may stand before any index.
_ACCEPTED_CONTEXT_SETS = ("", "cql", "dc", "bath", "rec", "srw")


def condition_of(query: str) -> Q:
    """Return a filter for the programs that a query finds.

    Raises ``Diagnostic`` if the query is malformed, too large, or asks for something that we lack.
    """
    if len(query) > LONGEST_QUERY:
        message = Message("A search can have at most %(count)s characters.", count=LONGEST_QUERY)
        raise Diagnostic(Fault.QUERY_TOO_LONG, message, str(LONGEST_QUERY))
    root = _parse(query)
    if root.sortSpecs:
        raise unsupported(Fault.SORTING, "sortBy")
    if _count_words(root) > _MOST_WORDS:
        raise _too_many_clauses(_MOST_WORDS)
    condition = _node_condition(root)
    if _count_levels(condition) > _MOST_LEVELS:
        raise _too_many_clauses(_MOST_LEVELS)
    return condition


def _too_many_clauses(most: int) -> Diagnostic:
    return Diagnostic(Fault.TOO_MANY_CLAUSES, Message("The query has too many clauses."), str(most))


def _parse(query: str) -> _Node:
    try:
        parsed: Any = cql.parse(query)
    except (CQLLexerError, CQLParserError) as error:
        message = Message("The query is not valid CQL.")
        raise Diagnostic(Fault.QUERY_SYNTAX, message, str(error.args[0])) from None
    return parsed.root


def _is_clause(node: _Node) -> bool:
    return not hasattr(node, "left")


def _count_words(node: _Node) -> int:
    """Each word costs as much as a clause, and so does a clause without any."""
    if _is_clause(node):
        # Folding makes several words of some ligatures.
        return max(1, len(fold(node.term).split()))
    return _count_words(node.left) + _count_words(node.right)


def _count_levels(condition: Q) -> int:
    """A run of one operator, such as "a or b or c", is a single level."""
    inner = [_count_levels(child) for child in condition.children if isinstance(child, Q)]
    return 1 + max(inner, default=0)


def _node_condition(node: _Node) -> Q:
    if _is_clause(node):
        return _clause_condition(node)
    operator = node.operator.value.lower()
    if operator == "prox":
        raise unsupported(Fault.PROXIMITY, node.operator.toCQL())
    if node.operator.modifiers:
        raise unsupported(Fault.BOOLEAN_MODIFIER, node.operator.toCQL())

    left = _node_condition(node.left)
    right = _node_condition(node.right)
    if operator == "or":
        return left | right
    if operator == "not":
        return left & ~right
    return left & right


def _clause_condition(clause: _Node) -> Q:
    index = _index_of(clause)
    relation = _relation_of(clause)
    if index.name == "allRecords":
        return Q(pk__gt=0)
    if index.name == "date":
        return _date_condition(relation, words_of(clause.term))
    if relation in ("==", "exact") and index.name != "serverChoice":
        return _exact_condition(index, whole_value_of(clause.term))
    return _words_condition(index, relation, words_of(clause.term))


# The index and the relation of a clause.


def _index_of(clause: _Node) -> Index:
    context_set, _dot, name = str(clause.index or "serverChoice").rpartition(".")
    if context_set.lower() not in _ACCEPTED_CONTEXT_SETS:
        raise unsupported(Fault.CONTEXT_SET, context_set)
    for index in INDEXES:
        if name.lower() in (index.name.lower(), *index.aliases):
            return index
    raise unsupported(Fault.INDEX, clause.index)


def _relation_of(clause: _Node) -> str:
    if not clause.relation:
        return "="
    if clause.relation.modifiers:
        raise unsupported(Fault.RELATION_MODIFIER, clause.relation.modifiers[0].toCQL())
    return str(clause.relation.comparitor).lower().removeprefix("cql.")


# The three kinds of condition.


def _words_condition(index: Index, relation: str, words: list[str]) -> Q:
    """Every word must occur, in any order. With the relation "any", one is enough."""
    if relation not in ("=", "all", "adj", "any", "scr"):
        raise unsupported(Fault.RELATION, relation)
    if relation == "any":
        # To the lookup this is one word, which can match in all these ways.
        all_ways = []
        for word in words:
            all_ways += _ways_to_match(index, word)
        lookup = Lookup([all_ways])
    else:
        lookup = Lookup([_ways_to_match(index, word) for word in words])
    return Q(pk__in=lookup.ids())


def _ways_to_match(index: Index, word: str) -> list[Way]:
    ways: list[Way] = [(searchable(word) or word, index.parts)]
    if "numbers" in index.parts and len(word) >= _SHORTEST_STANDARD_NUMBER:
        number = searchable(without_hyphens(word))
        if number:
            ways.append((number, ["numbers"]))
    return ways


def _exact_condition(index: Index, term: str) -> Q:
    if index.name == "title":
        return Q(title_key=title_key(term))
    if index.name == "name":
        return Q(pk__in=Name.objects.filter(name__iexact=term).values("program"))
    if index.name == "subject":
        return Q(pk__in=Subject.objects.filter(term__iexact=term).values("program"))
    # An identifier is the program's own number, an ISRC, or another standard number.
    code = plain_number(term) or term
    isrcs = Isrc.objects.filter(code=code)
    others = StandardNumber.objects.filter(Q(code=code) | Q(number=term))
    return Q(number=term) | Q(pk__in=isrcs.values("program")) | Q(pk__in=others.values("program"))


def _date_condition(relation: str, words: list[str]) -> Q:
    """A program's date is text such as 1997 or 1997-07-01, which sorts as the dates do."""
    dates = _read_dates(relation, words)
    # 1997-07-01 lies inside 1997, though it sorts after it.
    inside = Q()
    for date in dates:
        inside |= Q(date__startswith=date)
    earlier = Q(date__lt=dates[0])
    later = Q(date__gt=dates[-1]) & ~inside

    if relation in ("=", "==", "exact", "any", "all"):
        return inside
    comparisons = {
        "<": earlier,
        "<=": earlier | inside,
        ">": later,
        ">=": later | inside,
        "<>": earlier | later,
        "within": Q(date__gte=dates[0], date__lte=dates[-1]) | inside,
    }
    if relation not in comparisons:
        raise unsupported(Fault.RELATION, relation)
    return comparisons[relation]


def _read_dates(relation: str, words: list[str]) -> list[str]:
    """Return the words as dates. "within" takes two, "any" takes any number, and the rest one."""
    dates = []
    for word in words:
        moment = attempt(read_moment, word)
        if moment is None:
            raise _not_a_date(words)
        dates.append(moment.readable()[: len("YYYY-MM-DD")])
    expected_count = 2 if relation == "within" else 1
    if relation != "any" and len(dates) != expected_count:
        raise _not_a_date(words)
    return dates


def _not_a_date(words: list[str]) -> Diagnostic:
    message = Message("“%(text)s” is not a date. Write it like 2026-07-01.", text=" ".join(words))
    return Diagnostic(Fault.TERM_FORMAT, message)
