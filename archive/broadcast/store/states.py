"""An airing as JSON, by which an undo tells whether it has changed since, and puts it back."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from archive.broadcast.airtimes import with_programs
from archive.broadcast.channels import channel_ids
from archive.broadcast.models import Airing, Channel
from archive.broadcast.store.changes import Change, retime
from archive.broadcast.store.traces import in_slices
from archive.programs.models import Program

State = dict[str, Any]

# What a person or a file decides. All else follows from these and from the program.
_STATED = (
    "program_id", "listed_title", "time", "channel_name", "column", "length", "status",
    "planned_time", "is_marked_rerun", "is_fixed", "house_number", "slot_weekdays",
    "override_reason", "override_by_id", "overridden",
)  # fmt: skip


def state_of(airing: Airing) -> State:
    """Return what is stated of the airing, without what is empty."""
    return {name: getattr(airing, name) for name in _STATED if getattr(airing, name)}


def stored_airings(ids: Collection[int], *, locked: bool = False) -> dict[int, Airing]:
    """Return those of the airings that still exist, by id, each with its program and channel."""
    airings = with_programs(Airing.objects.all())
    if locked:
        airings = airings.select_for_update(of=["self"])
    return {airing.pk: airing for some in in_slices(ids) for airing in airings.filter(pk__in=some)}


def airings_in(states: Sequence[tuple[int, Mapping[str, Any]]]) -> list[Airing]:
    """Return an unsaved airing for each id and state. No channel is created."""
    program_ids = {state["program_id"] for _pk, state in states if "program_id" in state}
    programs = Program.objects.defer("marc", "original", "warnings").in_bulk(program_ids)
    names = {state.get("channel_name", "") for _pk, state in states}
    ids_by_name = channel_ids(names, create=False)
    channels = Channel.objects.in_bulk()

    airings = []
    for pk, state in states:
        airing = Airing(pk=pk, tag="961", **state)
        airing.program = programs.get(airing.program_id or 0)
        airing.channel = channels.get(ids_by_name[airing.channel_name] or 0)
        retime(airing)
        airings.append(airing)
    return airings


def reversible(changes: Sequence[Change]) -> list[bool]:
    """Return, for each change that an undo wants, whether it can be made.

    It cannot if it would change the record of a withdrawn program, give such a program an airing,
    or put an airing where the same one has been entered meanwhile.
    """
    moving = {change.before.pk for change in changes if change.before}
    afters = [change.after for change in changes if change.after and change.after.start]
    taken: set[tuple[object, ...]] = set()
    for some in in_slices(range(len(afters))):
        starts = [afters[index].start for index in some]
        there = Airing.objects.filter(period_start__in=starts).exclude(status="cancelled")
        taken.update(_place_of(other) for other in there if other.pk not in moving)
    return [
        not change.touches_withdrawn and not (change.after and _place_of(change.after) in taken)
        for change in changes
    ]


def _place_of(airing: Airing) -> tuple[object, ...]:
    return (airing.start, airing.channel_id, airing.program_id or airing.listed_title)
