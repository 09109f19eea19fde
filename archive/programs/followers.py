"""Followers: what other apps must do whenever a program's record changes."""

from collections.abc import Callable, Collection

from archive.programs.models import Program

Follower = Callable[[Program], None]

# Each with the attributes that it waits for.
_followers: dict[Follower, frozenset[str]] = {}


def register_follower(follower: Follower, only_after: Collection[str] = ()) -> None:
    """Have ``follower`` called after each change to an existing record.

    With ``only_after``, it is called only if one of those attributes of the program has changed.
    It runs in the same transaction, while the program is locked and after its rows are stored.
    Call this from an app's ``ready``.
    """
    _followers[follower] = frozenset(only_after)


def notify_followers(program: Program, changed: Collection[str]) -> None:
    """Call the followers, in the order in which they were registered.

    ``changed`` names the attributes of the program that have a new value.
    """
    for follower, awaited in _followers.items():
        if not awaited or awaited.intersection(changed):
            follower(program)
