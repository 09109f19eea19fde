"""Turning a file's listings into rows: each linked to its program, and with its length settled.

A listing of several episodes gives a row for each. A log that breaks a program into segments
gives one row for them all.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from archive.broadcast.linking.finding import Linker, Meaning
from archive.broadcast.models import Channel
from archive.broadcast.reconciling.rows import ScheduleRow
from archive.broadcast.schedules.channels import ChannelKey
from archive.broadcast.schedules.listings import Listing
from archive.broadcast.schedules.row_ends import settle_length
from archive.broadcast.timing import own_length, spelled
from archive.notation.episodes import with_episode
from archive.notation.listed_titles import is_marked_as_rerun
from archive.notation.messages import Message
from archive.notation.pinyin import has_hanzi
from archive.programs.models import Program
from archive.programs.models.search import title_key
from archive.programs.station_time import read_moment

# Segments of one airing are apart by no more than a break, and a short program has none.
_LONGEST_BREAK = timedelta(minutes=15)
_SHORTEST_BROKEN_SECONDS = 600
_SLACK_SECONDS = 60


def rows_of(
    listings: Sequence[Listing], channels: Mapping[ChannelKey, Channel]
) -> dict[Listing, list[ScheduleRow]]:
    """Return each listing's rows, and add to its problems what a person should know.

    A listing has none if it is rejected, or is a later segment of another.
    """
    reader = _RowReader(listings, channels)
    rows = {listing: reader.rows_of(listing) for listing in listings}
    _join_segments(rows)
    for of_listing in rows.values():
        for row in of_listing:
            _unlink_if_a_trailer(row)
    return rows


def _unlink_if_a_trailer(row: ScheduleRow) -> None:
    """A few seconds under an episode's title must not use a run of its licence."""
    if row.program and row.is_too_short_for(row.program.duration_seconds):
        row.title = row.title or str(row.program)
        row.program = None
        row.doubt = Message(
            "“%(title)s” lasts only %(length)s, so it was taken for a trailer and left unlinked.",
            title=row.title,
            length=own_length(row.seconds, None),
        )


class _RowReader:
    def __init__(self, listings: Sequence[Listing], channels: Mapping[ChannelKey, Channel]) -> None:
        self._channels = channels
        self._linker = Linker()
        self._starts: dict[str, list[datetime]] = defaultdict(list)
        for listing in listings:
            channel = channels.get(ChannelKey.of(listing))
            if channel and listing.start and listing.start.instant:
                self._starts[channel.name].append(listing.start.instant)
        for starts in self._starts.values():
            starts.sort()

    def rows_of(self, listing: Listing) -> list[ScheduleRow]:
        channel = self._channels.get(ChannelKey.of(listing))
        if listing.start and not channel:
            listing.reject(
                Message("The row has no channel. Add a 频道 column, or name the channel.")
            )
        if listing.start is None or channel is None:
            return []
        meaning = self._meaning_of(listing)
        programs = list(meaning.programs) or [None]
        if not (listing.title or listing.house_number or programs[0]):
            listing.reject(Message("The row has no title."))
            return []
        if listing.start.doubt:
            listing.warn(listing.start.doubt)

        lengths = [program.duration_seconds if program else None for program in programs]
        together = sum(filter(None, lengths)) if all(lengths) else None
        title = listing.title
        if not programs[0]:
            # Without a program, only its title can say which episode it is.
            title = with_episode(title or listing.house_number, listing.episode)
        row = ScheduleRow(
            channel,
            listing.start,
            programs[0],
            title,
            seconds=settle_length(listing, self._starts[channel.name], together),
            has_own_length=bool(listing.end or listing.seconds),
            column=listing.column,
            house_number=listing.house_number,
            is_rerun=listing.is_rerun or is_marked_as_rerun(listing.title),
            is_only_planned=listing.is_only_planned,
            doubt=meaning.doubt,
        )
        return _back_to_back(listing, row, meaning) if len(programs) > 1 else [row]

    def _meaning_of(self, listing: Listing) -> Meaning:
        """Go by its 001, else by its house number, and else by any of its titles."""
        if program := self._by_number(listing):
            return Meaning([program])
        titles = [title for title in (listing.title, *listing.other_titles) if title]
        doubtful = Meaning()
        for title in titles:
            meaning = self._linker.meaning_of(title, listing.episode)
            if meaning.programs:
                # A Chinese catalog lists it in Chinese, whatever language the messages are in.
                if has_hanzi(title) and not has_hanzi(listing.title):
                    listing.title = title
                return meaning
            doubtful = doubtful if doubtful.doubt else meaning
        return doubtful

    def _by_number(self, listing: Listing) -> Program | None:
        number = listing.number
        program = self._linker.by_number(number) if number else None
        if number and program is None:
            listing.warn(Message("No program has the number %(number)s.", number=number))
        if program is None and listing.house_number:
            number = listing.house_number
            program = self._linker.by_house_number(number)
        if program and listing.title and not self._agrees(listing, program):
            listing.warn(
                Message(
                    "%(number)s is “%(name)s”, not “%(title)s”. The number was followed.",
                    number=number,
                    name=str(program),
                    title=listing.title,
                )
            )
        return program

    def _agrees(self, listing: Listing, program: Program) -> bool:
        if program.episode:
            by_title = self._linker.meaning_of(listing.title, listing.episode)
            if by_title.episodes and list(by_title.episodes) != [program.episode]:
                return False
        one, other = title_key(listing.title), title_key(str(program))
        pairs = (one[index : index + 2] for index in range(len(one) - 1))
        return one in other or other in one or any(pair in other for pair in pairs)


def _back_to_back(listing: Listing, whole: ScheduleRow, meaning: Meaning) -> list[ScheduleRow]:
    """Return a row for each episode, each as long as its program, or else with an equal share."""
    known = [each.duration_seconds for each in meaning.programs if each and each.duration_seconds]
    unknown_count = len(meaning.programs) - len(known)
    share = None
    if unknown_count and whole.seconds and whole.seconds > sum(known):
        share = round((whole.seconds - sum(known)) / unknown_count)
    elif unknown_count and known:
        share = round(sum(known) / len(known))
    if unknown_count and not share and whole.moment.instant:
        listing.warn(
            Message(
                "“%(title)s” was left unlinked: without a length, its episodes have no times.",
                title=listing.title,
            )
        )
        return [replace(whole, program=None)]
    if share:
        listing.warn(
            Message(
                "The times of the episodes in “%(title)s” are a guess: a length is not known.",
                title=listing.title,
            )
        )

    slack = abs((whole.seconds or 0) - sum(known))
    if whole.has_own_length and not unknown_count and slack > _SLACK_SECONDS:
        listing.warn(
            Message(
                "“%(title)s” lasts %(stated)s, but its episodes, back to back, %(length)s.",
                title=listing.title,
                stated=own_length(whole.seconds, None),
                length=own_length(sum(known), None),
            )
        )

    set_title = next(program.set_title for program in meaning.programs if program)
    rows: list[ScheduleRow] = []
    for program, episode in zip(meaning.programs, meaning.episodes, strict=True):
        is_timed = bool(rows and whole.moment.instant)
        rows.append(
            replace(
                whole,
                moment=read_moment(spelled(rows[-1].end)) if is_timed else whole.moment,
                program=program,
                title=with_episode(set_title, episode),
                seconds=(program.duration_seconds if program else None) or share,
                has_own_length=False,
                house_number="",
            )
        )
    return rows


def _join_segments(rows: dict[Listing, list[ScheduleRow]]) -> None:
    """Where advertisements break a program, a log has a row for each segment. They are one run."""
    segments: dict[tuple[str, int], list[tuple[ScheduleRow, Listing]]] = defaultdict(list)
    for listing, its_rows in rows.items():
        for row in its_rows:
            whole = (row.program.duration_seconds or 0) if row.program else 0
            is_short = row.has_own_length and (row.seconds or 0) < whole - _SLACK_SECONDS
            if (
                row.program
                and row.moment.instant
                and is_short
                and whole >= _SHORTEST_BROKEN_SECONDS
            ):
                segments[row.channel.name, row.program.pk].append((row, listing))

    for of_program in segments.values():
        of_program.sort(key=lambda segment: segment[0].start)
        first = previous = of_program[0][0]
        previous_end = previous.end
        for row, listing in of_program[1:]:
            assert row.program is not None
            together = (first.seconds or 0) + (row.seconds or 0)
            follows = previous.start < row.start <= previous_end + _LONGEST_BREAK
            if follows and together <= (row.program.duration_seconds or 0) + _SLACK_SECONDS:
                first.seconds = together
                rows[listing] = []
                listing.warn(
                    Message(
                        "It was taken as a further segment of the airing at %(time)s.",
                        time=first.moment.readable(),
                    )
                )
            else:
                first = row
            previous, previous_end = row, row.end
