"""What the advanced form adds to a search: words in chosen fields, and ranges."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from math import prod
from typing import NamedTuple

from django.utils.translation import gettext_lazy as _

from archive.notation.messages import ArchiveError, Message
from archive.programs.search.lookup import Bound, Way
from archive.programs.search.terms import Term, terms_of
from archive.programs.search.text import PARTS
from archive.web.labels import Label

# Alternatives of several words each are asked of the index word by word, in every combination.
_MOST_COMBINATIONS = 64


class SearchedField(NamedTuple):
    """A choice of where to look, and the parts of the search text that it stands for."""

    label: Label
    parts: Sequence[str]


FIELDS = {
    "any": SearchedField(_("Anywhere"), PARTS),
    "title": SearchedField(_("Title"), ["title"]),
    "names": SearchedField(_("Person or body"), ["names"]),
    "subjects": SearchedField(_("Subject, keyword or category"), ["subjects"]),
    "numbers": SearchedField(_("Number"), ["numbers"]),
    "rest": SearchedField(_("Summary, segments and other text"), ["rest"]),
    "local": SearchedField(_("Shelf mark or reviewer"), ["local"]),
    "spoken": SearchedField(_("Captions"), ["spoken"]),
}
JOINS = {"and": _("AND"), "or": _("OR"), "not": _("NOT")}


class Clause(NamedTuple):
    """Words that must all be in one of the ``FIELDS``.

    With "or" it is an alternative to the clause before it. With "not", what it finds is left out.
    """

    join: str
    field: str
    text: str


@dataclass(frozen=True)
class Criteria:
    """The clauses of a search, and the ranges in which a result's date and length must lie.

    The dates are written like ``1997-07-01``. Both ends of a range belong to it.
    """

    clauses: Sequence[Clause] = ()
    first_day: str = ""
    last_day: str = ""
    least_seconds: float | None = None
    most_seconds: float | None = None

    def __bool__(self) -> bool:
        return bool(self.clauses or self.bounds)

    @property
    def bounds(self) -> list[Bound]:
        """The ranges, as conditions on a program's attributes."""
        bounds = [
            Bound("date", ">=", as_first_date(self.first_day) or None),
            Bound("date", "<=", self.last_day or None),
            Bound("duration_seconds", ">=", self.least_seconds),
            Bound("duration_seconds", "<=", self.most_seconds),
        ]
        return [bound for bound in bounds if bound.value is not None]

    @property
    def wanted_terms(self) -> list[Term]:
        """The terms that a result may hold, for marking them."""
        wanted = [group for join, group in self._groups if join != "not"]
        return [term for group in wanted for _clause, terms in group for term in terms]

    def required(self) -> list[list[Way]]:
        """Return what a result must match, as the ``words`` of a ``Lookup``.

        Raises ``ArchiveError`` if alternatives have too many words between them.
        """
        words = []
        for join, group in self._groups:
            if join == "not":
                continue
            alternatives = [_ways_of(clause, terms) for clause, terms in group]
            if len(alternatives) > 1 and prod(map(len, alternatives)) > _MOST_COMBINATIONS:
                raise ArchiveError(Message("The lines joined by OR have too many words."))
            # "a b OR c" holds where both "a OR c" and "b OR c" do.
            for one_of_each in product(*alternatives):
                words.append([way for ways in one_of_each for way in ways])
        return words

    def unwanted(self) -> list[list[list[Way]]]:
        """Return what a result must not match, as the ``without`` of a ``Lookup``."""
        unwanted = [group for join, group in self._groups if join == "not"]
        return [_ways_of(clause, terms) for group in unwanted for clause, terms in group]

    @cached_property
    def _groups(self) -> list[tuple[str, list[tuple[Clause, list[Term]]]]]:
        """Each clause with the alternatives that follow it, under that first clause's join."""
        groups: list[tuple[str, list[tuple[Clause, list[Term]]]]] = []
        for clause in self.clauses:
            terms = terms_of(clause.text)
            if not terms:
                continue
            if clause.join != "or" or not groups:
                groups.append((clause.join, []))
            _join, group = groups[-1]
            group.append((clause, terms))
        return groups


def as_first_date(day: str) -> str:
    """Return the least of a program's dates that counts as this day: 1997 for 1997-01-01."""
    return day.removesuffix("-01").removesuffix("-01")


def _ways_of(clause: Clause, terms: Sequence[Term]) -> list[list[Way]]:
    return [term.ways(FIELDS[clause.field].parts) for term in terms]
