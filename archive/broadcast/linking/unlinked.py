"""The airings that have no program, what they resemble, and which of them are alike."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db.models import Count, Min, QuerySet

from archive.broadcast.airtimes import with_programs
from archive.broadcast.linking.finding import Linker
from archive.broadcast.linking.remembering import link_for, set_key_of, whole_key_of
from archive.broadcast.models import Airing, TitleLink
from archive.broadcast.store.changes import Change, altered
from archive.broadcast.timing import own_length, spelled
from archive.notation.listed_titles import readings_of
from archive.programs.models import Program
from archive.programs.sets.contents import versions_to_air

# An airing's like is looked for so far before and after it.
_REACH = timedelta(days=366)
MOST_TITLES_CHECKED = 500


@dataclass(frozen=True)
class UnlinkedTitle:
    """A listed title, how many airings have it, the id of one, and what it may mean."""

    title: str
    count: int
    airing_id: int
    suggestions: list[Program]


def _unlinked() -> QuerySet[Airing]:
    return Airing.objects.filter(program=None).exclude(status=Airing.Status.CANCELLED)


def unlinked_titles(since: datetime, until: datetime) -> tuple[list[UnlinkedTitle], bool]:
    """Return the period's titles, those with suggestions first, and whether all are here."""
    airings = _unlinked().filter(period_start__gte=since, period_start__lt=until)
    grouped = airings.values_list("listed_title").annotate(count=Count("*"), first=Min("pk"))
    groups = list(grouped.order_by("-count", "first")[: MOST_TITLES_CHECKED + 1])
    linker = Linker()
    titles = []
    for title, count, airing_id in groups[:MOST_TITLES_CHECKED]:
        meaning = linker.meaning_of(title)
        # The program may have been catalogued, or cleared, since the row came.
        found = [program for program in meaning.programs[:1] if program]
        titles.append(UnlinkedTitle(title, count, airing_id, found or list(meaning.suggestions)))
    titles.sort(key=lambda each: not each.suggestions)
    return titles, len(groups) <= MOST_TITLES_CHECKED


def changes_to_link_like(airing: Airing, program: Program) -> list[Change]:
    """Return what links the airing, unless it is linked already, and the rows that are like it.

    Those have its title, or its title with another episode of the same set.
    """
    link = link_for(airing.listed_title, program)
    episodes = versions_to_air(program.set) if link and link.set_id and program.set else {}
    if program.episode in episodes:
        episodes[program.episode] = program
    changes = []
    if link and airing.period_start:
        near = _unlinked().filter(
            period_start__range=(airing.period_start - _REACH, airing.period_start + _REACH)
        )
        titles = near.values_list("listed_title", flat=True).distinct()
        meant = {title: _meant_by(title, link, episodes) for title in titles}
        alike = near.filter(listed_title__in=[title for title in meant if meant[title]])
        for other in with_programs(alike).order_by("period_start", "pk"):
            changes += _linking(other, meant[other.listed_title])
    if not airing.program and airing not in [change.before for change in changes]:
        changes = _linking(airing, [program]) + changes
    return changes


def _meant_by(title: str, link: TitleLink, episodes: Mapping[int, Program]) -> list[Program]:
    if link.program:
        return [link.program] if whole_key_of(title) == link.key else []
    for reading in readings_of(title):
        is_held = reading.episodes and all(number in episodes for number in reading.episodes)
        if is_held and set_key_of(reading) == link.key:
            return [episodes[number] for number in reading.episodes]
    return []


def _linking(airing: Airing, programs: list[Program]) -> list[Change]:
    """A row of several episodes becomes an airing of each, back to back."""
    first, *others = programs
    # An unlinked row without a length was taken to last until the next began.
    is_whole_slot = (airing.length_seconds or 0) > (first.duration_seconds or math.inf) + 60
    length = own_length(airing.length_seconds, first.duration_seconds)
    if others or is_whole_slot:
        length = ""
    linked = altered(airing, program=first, length=length, overridden=None)
    changes = [Change(airing, linked)]
    for program in others:
        time = spelled(linked.end) if linked.end else linked.time
        linked = altered(linked, pk=None, program=program, time=time, planned_time="", revision=1)
        changes.append(Change(None, linked))
    return changes
