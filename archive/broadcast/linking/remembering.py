"""What a person has said that a title or a house number means, by linking an airing."""

from collections.abc import Iterator

from archive.broadcast.models import Airing, TitleLink
from archive.notation.listed_titles import TitleReading, readings_of, without_remarks
from archive.programs.models import Program
from archive.programs.models.search import title_key

Kind = TitleLink.Kind


def link_for(listed_title: str, program: Program) -> TitleLink | None:
    """Return, unsaved, what linking this title to the program says of other rows.

    If the title names the program's episode, it says which set the rest of the title means. A
    set's bare title says nothing: tomorrow's 青川新闻 is not today's bulletin.
    """
    naming = [each for each in readings_of(listed_title) if program.episode in each.episodes]
    if program.set_id and naming:
        # Of 老码头3-4, that is 老码头 and not 老码头3.
        reading = max(naming, key=lambda each: len(each.episodes))
        return TitleLink(kind=Kind.SET, key=set_key_of(reading), set_id=program.set_id)
    key = whole_key_of(listed_title)
    if not key or key == program.set_key:
        return None
    return TitleLink(kind=Kind.TITLE, key=key, program=program)


def whole_key_of(listed_title: str) -> str:
    """Return the key under which a whole title is remembered."""
    return title_key(without_remarks(listed_title))


def set_key_of(reading: TitleReading) -> str:
    """Return the key under which a title without its episode is remembered."""
    marks = [f"({mark})" for mark in (reading.season, reading.year) if mark]
    return title_key(reading.title + "".join(marks))


def remember(airing: Airing, program: Program) -> None:
    """Remember that the airing's listed title and its house number mean this program."""
    for link in _links_of(airing, program):
        meaning = {"program_id": link.program_id, "set_id": link.set_id}
        TitleLink.objects.update_or_create(kind=link.kind, key=link.key, defaults=meaning)


def forget(airing: Airing, program: Program) -> None:
    """Forget what ``remember`` has stored for the same airing and program."""
    for link in _links_of(airing, program):
        same = TitleLink.objects.filter(kind=link.kind, key=link.key)
        same.filter(program=link.program_id, set=link.set_id).delete()


def _links_of(airing: Airing, program: Program) -> Iterator[TitleLink]:
    if link := link_for(airing.listed_title, program):
        yield link
    if airing.house_number:
        yield TitleLink(kind=Kind.HOUSE_NUMBER, key=title_key(airing.house_number), program=program)
