"""From MARC 21: when and where a program was shot, and its airings.

518 tells of such events in words, and 033 gives their times in code.
"""

import re
from typing import NamedTuple

from archive.marc.crosswalks.marc21_in.incoming import IncomingMarc21, unpunctuated
from archive.marc.crosswalks.times import our_time

# What 518 $o, in lower case, calls any airing and a rerun.
BROADCAST = re.compile("broadcast|播")
REBROADCAST = re.compile("rebroadcast|重播")


class _Airing(NamedTuple):
    time: str
    channel: str
    is_rerun: bool


def convert_events(conversion: IncomingMarc21) -> None:
    """Add the airings, and the time and place of shooting. Free text in 518 becomes a note."""
    for field in conversion.fields("518"):
        conversion.add("300", "  ", [("a", conversion.read_text(field, "a"))])
    if not conversion.extended:
        return

    told_airings, told_shooting_times = _read_events_in_words(conversion)
    coded_airings, coded_shooting_times = _read_coded_events(conversion)

    # Of several times of shooting, the last in code is taken, or else the first in words.
    for time in [*reversed(coded_shooting_times), *told_shooting_times]:
        if time:
            conversion.for_960.append(("c", our_time(time)))
            break

    # The words are preferred here, because only they name the channel.
    for index, airing in enumerate(told_airings or coded_airings):
        time = our_time(airing.time)
        if index == 0 and not airing.is_rerun:
            conversion.add("961", "  ", [("a", time), ("b", airing.channel)])
        else:
            conversion.add("961", "  ", [("d", time), ("e", airing.channel)])


def _read_events_in_words(conversion: IncomingMarc21) -> tuple[list[_Airing], list[str]]:
    """Return the airings and times of shooting in 518, and note the places of shooting for 210."""
    airings = []
    shooting_times = []
    for field in conversion.fields("518"):
        what = unpunctuated(conversion.read_text(field, "o"))
        when = unpunctuated(conversion.read_text(field, "d"))
        where = unpunctuated(conversion.read_text(field, "p"))
        if BROADCAST.search(what.lower()):
            is_rerun = bool(REBROADCAST.search(what.lower()))
            airings.append(_Airing(when, where, is_rerun))
        else:
            conversion.for_210 += [("i", where), ("j", what)]
            shooting_times.append(when)
    return airings, shooting_times


def _read_coded_events(conversion: IncomingMarc21) -> tuple[list[_Airing], list[str]]:
    """Return the airings in 033, and the first time of each 033 that is not about airings."""
    airings = []
    shooting_times = []
    for field in conversion.fields("033"):
        times = [time_in_033(text) for text in field.get_subfields("a")]
        is_broadcast = field.indicator2 == "1"
        if is_broadcast:
            for index, time in enumerate(times):
                airings.append(_Airing(time, channel="", is_rerun=index > 0))
        elif times:
            shooting_times.append(times[0])
        # A range or list of shooting dates has no home, so such a field is left to an 886 too.
        if is_broadcast or len(times) == 1:
            conversion.mark_read(field, "a")
    return airings, shooting_times


def time_in_033(text: str) -> str:
    """Return a coded time without its zone, and without the hyphens for unknown digits."""
    return text[: len("yyyymmddhhmm")].rstrip("-")
