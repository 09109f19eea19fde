"""Searching for segments, scenes and shots themselves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from django.db.models import F, Q, QuerySet

from archive.programs.models import Shot
from archive.programs.models.program import withdrawn_programs
from archive.programs.search.criteria import as_first_date
from archive.programs.search.lookup import Lookup
from archive.programs.search.query import Search
from archive.programs.search.terms import Term


@dataclass(frozen=True)
class SegmentSearch:
    """The 968s that hold the words of ``query``, of these ``levels`` or else of any.

    A word may also be in the program's title, as long as one is in the 968 itself. A date, in the
    query or in the range, may be its own or its program's. The days are written like 1997-07-01.
    """

    query: str = ""
    levels: Sequence[str] = ()
    # The program's 001.
    number: str = ""
    first_day: str = ""
    last_day: str = ""

    @cached_property
    def programs(self) -> Search:
        """The search for the programs that such a 968 can lie in."""
        return Search(self.query)

    def results(self) -> QuerySet[Shot]:
        """Return the results: those of the program entered last first, and then by time."""
        found = Shot.objects.exclude(program__in=withdrawn_programs())
        if self.levels:
            found = found.filter(level__in=self.levels)
        if self.number:
            found = found.filter(program__number=self.number)
        if self.first_day or self.last_day:
            found = found.filter(self._within("date_value") | self._within("program__date"))
        if self.programs.terms:
            found = found.filter(self.programs.condition("program"), self._holding_the_words())
        return found.order_by("-program", F("start_seconds").asc(nulls_last=True), "occurrence")

    def _within(self, attribute: str) -> Q:
        first_day = self.first_day
        if attribute == "program__date":
            first_day = as_first_date(first_day)
        bounds = {f"{attribute}__gte": first_day, f"{attribute}__lte": self.last_day}
        return Q(**{name: day for name, day in bounds.items() if day})

    def _holding_the_words(self) -> Q:
        holds_all, holds_any = Q(), Q()
        for term in self.programs.terms:
            own = _in_the_row(term)
            holds_any |= own
            holds_all &= own | Q(Lookup([term.ways(["title"])]).holds("program"))
        # A title with a date asks for all the stories of that day.
        has_a_date = any(term.date for term in self.programs.terms)
        return holds_all if has_a_date else holds_all & holds_any


def _in_the_row(term: Term) -> Q:
    holds = Q()
    for text in term.spellings:
        holds |= Q(folded__contains=text)
    if term.date:
        holds |= Q(program__date__contains=term.date.removesuffix("-"))
    return holds
