"""The rules of the Nanjing format for segments, scenes and shots (968)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from pymarc import Field

from archive.marc.fields.levels import known_level
from archive.marc.problems import Problem
from archive.marc.rules.examination import Subject, warning
from archive.notation.lengths import Length, Span, parse_length, parse_span
from archive.notation.messages import Message, attempt

_HOUR = 3600
_MOST_REPORTED = 5
_LONGEST_ENTRY_QUOTED = 40


def levels(subject: Subject) -> Iterator[Problem]:
    """Check that each ``$l`` names one of the three levels."""
    for text in dict.fromkeys(subject.values("968", "l")):
        if known_level(text) is None:
            message = Message("“%(text)s” is no level, and is read as a shot.", text=text)
            yield warning(
                "unknown-level", "968$l", message, Message("Choose a value from the list.")
            )


def shots_within_length(subject: Subject) -> Iterator[Problem]:
    """Check that no 968 ends after the program does."""
    fields = subject.fields("968")
    stated = subject.values("960", "d")
    length = attempt(parse_length, stated[0]) if fields and len(stated) == 1 else None
    if not length:
        return
    # Each side or file has times of its own.
    by_place: dict[str, list[tuple[Field, Span]]] = defaultdict(list)
    for field in fields:
        span = _span_of(field)
        if span:
            by_place[span.place].append((field, span))

    late = []
    for place, spans in by_place.items():
        first = min((span.start for _field, span in spans), key=lambda time: time.seconds)
        end = _origin(first, length, place) + length.total_seconds + length.resolution
        late += [(field, span) for field, span in spans if (span.end or span.start).seconds > end]
    for field, span in late[:_MOST_REPORTED]:
        message = Message(
            "“%(entry)s” runs to %(time)s, but the program is only %(length)s long.",
            entry=(field.get("a") or field.get("f", ""))[:_LONGEST_ENTRY_QUOTED],
            time=str(span.end or span.start),
            length=str(length),
        )
        fix = Message("Check both against the item, and correct one.")
        yield warning("shot-past-end", "968$d", message, fix)


def _span_of(field: Field) -> Span | None:
    span = attempt(parse_span, field.get("d", ""))
    length = attempt(parse_length, field.get("e", "")) if span and not span.end else None
    if span and length:
        return replace(span, end=Length.of(span.start.total_seconds + length.total_seconds))
    return span


def _origin(first: Length, length: Length, place: str) -> float:
    """Return the time at which the program begins, as far as the record can tell.

    A tape's timecodes may begin anywhere, such as at 10:00:00:00. Where the times look like such,
    the program is taken to begin with its first shot.
    """
    is_beyond_the_length = first.seconds >= length.seconds
    is_timecode = first.frames is not None and is_beyond_the_length
    return first.total_seconds if is_timecode or place or first.seconds >= _HOUR else 0
