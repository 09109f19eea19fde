"""Giving the survivor the duplicate's airings, aired and planned. One held by both counts once."""

from django.contrib.auth.models import User

from archive.broadcast.merging.twins import are_equal, better_of, twins_among
from archive.broadcast.models import Airing
from archive.broadcast.store.changes import Change, altered, store_changes
from archive.broadcast.store.states import State, airings_in, reversible, state_of, stored_airings
from archive.notation.messages import Message
from archive.programs.merging.moves import Move, MoveBack, Pair, Parting
from archive.programs.models import Program

# The id of each airing, with its state before and after. ``None`` is for one that was removed.
_Moved = list[tuple[int, State, State | None]]
# The twin that is kept takes these from the other, where it lacks them.
_COMPLETED = ("column", "house_number")
_MOST_GUESSES_NAMED = 10


class MoveAirings(Move):
    """Each airing keeps its id, so a traffic system sees it change and not vanish."""

    def __init__(self, pair: Pair) -> None:
        super().__init__(pair)
        ours, theirs = _airings_of(pair.survivor), _airings_of(pair.duplicate)
        self.facts += [(airing.pk, airing.revision, airing.status) for airing in ours + theirs]
        self._theirs = _without_repeats(theirs)
        self._twins = twins_among(ours, self._theirs)
        self._describe()

    def carry_out(self, survivor: Program, author: User | None, reason: str) -> _Moved:
        changes = self._changes(survivor)
        if not changes:
            return []
        states = {change.before.pk: state_of(change.before) for change in changes if change.before}
        store_changes(changes, author=author, reason=reason)
        now = stored_airings(states)
        return [
            (pk, state, state_of(now[pk]) if pk in now else None) for pk, state in states.items()
        ]

    def _changes(self, survivor: Program) -> list[Change]:
        # Storing the combined record may have changed the survivor's rows.
        ours = stored_airings([twin.pk for twin in self._twins.values()])
        aired = [airing for airing in self._theirs if airing.is_in_record]
        has_first_run = any(airing.kind == Airing.Kind.FIRST for airing in aired)
        changes = []
        for airing in self._theirs:
            # A record that tells only of reruns must not gain a first run by being merged.
            is_rerun = airing.is_marked_rerun or (airing.is_in_record and not has_first_run)
            if airing not in self._twins:
                moved = altered(airing, program=survivor, is_marked_rerun=is_rerun)
                changes.append(Change(airing, moved))
                continue
            twin = ours[self._twins[airing].pk]
            kept, dropped = (twin, airing) if better_of(twin, airing) is twin else (airing, twin)
            values = {name: getattr(kept, name) or getattr(dropped, name) for name in _COMPLETED}
            completed = altered(kept, program=survivor, **values)
            changes.append(Change(dropped, None))
            if state_of(completed) != state_of(kept):
                changes.append(Change(kept, completed))
        return changes

    def _describe(self) -> None:
        moving = [airing for airing in self._theirs if airing not in self._twins]
        if count := sum(airing.status == Airing.Status.AIRED for airing in moving):
            self.moves.append(Message("Airings that have aired: %(count)s", count=count))
        if count := sum(airing.status != Airing.Status.AIRED for airing in moving):
            self.moves.append(Message("Planned or cancelled airings: %(count)s", count=count))
        if count := len(self._twins):
            self.moves.append(
                Message("Airings that both have, counted once: %(count)s", count=count)
            )
        guesses = [(one, other) for one, other in self._twins.items() if not are_equal(one, other)]
        for theirs, ours in guesses[:_MOST_GUESSES_NAMED]:
            self.warnings.append(
                Message(
                    "“%(one)s” and “%(other)s” are taken for one airing.",
                    one=str(ours),
                    other=str(theirs),
                )
            )
        if further := guesses[_MOST_GUESSES_NAMED:]:
            self.warnings.append(
                Message("Further such pairs of airings: %(count)s", count=len(further))
            )


class MoveAiringsBack(MoveBack):
    """An airing stays if it has been changed since, as a plan that has now aired has."""

    def __init__(self, parting: Parting, moved: _Moved) -> None:
        super().__init__(parting, moved)
        stored = stored_airings([pk for pk, _before, _after in moved])
        earlier = airings_in([(pk, before) for pk, before, _after in moved])
        wanted = []
        kept = []
        for (pk, _before, after), former in zip(moved, earlier, strict=True):
            if former.program:
                # By the time that the airing goes back, the duplicate will have been restored.
                former.program.withdrawn_at = None
            current = stored.get(pk)
            if (state_of(current) if current else None) == after:
                wanted.append(Change(current, former))
            else:
                kept.append(current or former)
        self._changes = []
        for change, is_possible in zip(wanted, reversible(wanted), strict=True):
            if is_possible:
                self._changes.append(change)
            else:
                kept.append(change.airings[0])
        self.count = len(self._changes)
        self.kept = [Message("Airing %(airing)s", airing=str(airing)) for airing in kept]

    def carry_out(self, author: User | None, reason: str) -> None:
        if self._changes:
            store_changes(self._changes, author=author, reason=reason)


def _airings_of(program: Program) -> list[Airing]:
    return list(program.airing_rows.order_by("period_start", "pk"))


def _without_repeats(airings: list[Airing]) -> list[Airing]:
    """An imported record may state one airing twice. The repeat stays on the withdrawn record."""
    distinct: dict[object, Airing] = {}
    for airing in airings:
        is_exact = airing.is_in_record and airing.start
        distinct.setdefault((airing.start, airing.channel_id) if is_exact else airing.pk, airing)
    return list(distinct.values())
