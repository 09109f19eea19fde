"""Collecting shots from several programs in a list, and putting them in order."""

from dataclasses import replace

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _

from archive.media.models import MediaFile, Pick, ShotList
from archive.media.shots.marking import label_if_needed
from archive.media.shots.placing import Placed, placed_shots, timebase_for
from archive.notation.lengths import Span, parse_length, parse_span
from archive.notation.messages import ArchiveError, Message, attempt
from archive.programs.models import Program, Shot


def current_list(owner: User) -> ShotList:
    """Return the list that the owner chose last. Somebody who has none is given one."""
    chosen = ShotList.objects.filter(owner=owner).order_by("chosen_at", "pk").last()
    if chosen:
        return chosen
    return ShotList.objects.create(owner=owner, name=_("My shots"), chosen_at=timezone.now())


@transaction.atomic
def collect(owner: User, program: Program, span: Span, into: ShotList | None = None) -> ShotList:
    """Add the program's shot with these times to the end of the owner's list, and return the list.

    The list is ``into``, or else the current one. Raise ``ArchiveError`` if there is no such shot,
    or it has neither an end nor a length.
    """
    shot, placed = _shot_at(program, span)
    if not span.end:
        span = _with_end(span, shot, placed)
    return _append(
        into or current_list(owner), program, span, shot.entry, "；".join(shot.descriptions)
    )


@transaction.atomic
def collect_stretch(owner: User, media: MediaFile, start: int, end: int, entry: str) -> ShotList:
    """Add these frames of the file to the owner's list, and return it. No shot is logged."""
    timebase = media.timebase
    label = label_if_needed(media.program, media)
    span = Span(timebase.timecode(start), timebase.timecode(end), label)
    return _append(current_list(owner), media.program, span, entry, "")


def _append(
    shot_list: ShotList, program: Program, span: Span, entry: str, description: str
) -> ShotList:
    last_position = shot_list.picks.aggregate(last=Max("position"))["last"] or 0
    shot_list.picks.create(
        position=last_position + 1,
        program=program,
        span=str(span),
        entry=entry,
        description=description,
    )
    return shot_list


def _shot_at(program: Program, span: Span) -> tuple[Shot, Placed | None]:
    for shot, placed in placed_shots(program):
        if attempt(parse_span, shot.span) == span:
            return shot, placed
    raise ArchiveError(Message("The program has no shot at %(span)s.", span=str(span)))


def _with_end(span: Span, shot: Shot, placed: Placed | None) -> Span:
    """Return the span with the end that follows from the shot's length."""
    length = attempt(parse_length, shot.length)
    if length is None:
        raise ArchiveError(Message("This shot has no end. Give it one first."))
    timebase = timebase_for(span, placed)
    end = timebase.count(span.start) + timebase.count(length)
    return replace(span, end=timebase.length(end))


@transaction.atomic
def move_pick(pick: Pick, step: int) -> None:
    """Move the pick ``step`` places down its list, or up if negative. It stops at either end."""
    picks = list(Pick.objects.filter(shot_list=pick.shot_list))
    index = picks.index(pick)
    moved = picks.pop(index)
    picks.insert(max(0, index + step), moved)
    for position, each in enumerate(picks, 1):
        each.position = position
    Pick.objects.bulk_update(picks, ["position"])
