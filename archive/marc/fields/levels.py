"""The levels below a program: segment, scene and shot. Each is a 968, and ``$l`` says which.

No field points to another. One lies inside another when its times do.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from archive.notation.folding import name_key

SEGMENT = "segment"
SCENE = "scene"
SHOT = "shot"
# What ``$l`` says for each level, from the highest down. A 968 without it is a shot.
LEVEL_WORDS = {SEGMENT: "片段", SCENE: "场景", SHOT: "镜头"}
_DEPTHS = {level: depth for depth, level in enumerate(LEVEL_WORDS)}
_LEVELS_BY_SPELLING = {
    **{word: level for level, word in LEVEL_WORDS.items()},
    **{level: level for level in LEVEL_WORDS},
    "片断": SEGMENT,
    "sequence": SEGMENT,
}
_BEFORE_A_ROLE = re.compile("[/／](?=[^/／]*$)")


class Extent(NamedTuple):
    """A 968's level, and its start and end in seconds as far as they are known."""

    level: str
    start: float | None
    end: float | None


def known_level(text: str) -> str | None:
    """Return the level that a ``$l`` names, or ``None`` if it names none of the three."""
    return _LEVELS_BY_SPELLING.get(name_key(text).removesuffix("层"))


def level_of(text: str) -> str:
    """Return the level of a 968 with this ``$l``. An empty or unknown one gives a shot."""
    return (known_level(text) if text else None) or SHOT


def split_person(text: str) -> tuple[str, str]:
    """Return the name and the role in a ``$n``.

    >>> split_person("示例甲/记者"), split_person("示例乙")
    (('示例甲', '记者'), ('示例乙', ''))
    """
    name, *role = _BEFORE_A_ROLE.split(text)
    return name.strip(), "".join(role).strip()


def join_person(name: str, role: str) -> str:
    """Return the ``$n`` from which ``split_person`` gives this name and role again."""
    role = re.sub("[/／]", "、", role)
    return f"{name}/{role}" if role or _BEFORE_A_ROLE.search(name) else name


def parents_of(extents: Sequence[Extent]) -> list[int | None]:
    """Return, for each extent, the index of the one that it lies directly inside, or ``None``.

    That is the lowest one of a higher level whose times enclose its own.
    """
    timed = [(each.start, index) for index, each in enumerate(extents) if each.start is not None]
    timed.sort(key=lambda pair: (pair[0], _DEPTHS[extents[pair[1]].level]))
    parents: list[int | None] = [None] * len(extents)
    # Those that have begun and not yet ended, so that thousands of shots need one pass.
    running: list[int] = []
    for start, index in timed:
        running = [other for other in running if (extents[other].end or 0) > start]
        enclosing = [other for other in running if _encloses(extents[other], extents[index])]
        if enclosing:
            parents[index] = max(reversed(enclosing), key=lambda i: _DEPTHS[extents[i].level])
        if extents[index].level != SHOT:
            running.append(index)
    return parents


def _encloses(outer: Extent, inner: Extent) -> bool:
    """Say so for an ``outer`` that is running when ``inner`` starts."""
    is_higher = _DEPTHS[outer.level] < _DEPTHS[inner.level]
    return is_higher and (inner.end or 0) <= (outer.end or 0)
