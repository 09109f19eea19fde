"""Proposing where the program starts and ends, between a tape's leader and its run-out.

In doubt, a stretch counts as program: a slate that is kept costs less than an opening that is lost.
"""

from collections.abc import Sequence

from archive.media.quality.results import Finding, Flags, Kind, flags_of, runs_of

# Whatever is shorter than this between bars and black is the tape finding its speed.
_LONGEST_GLITCH_SECONDS = 0.9
_LONGEST_SLATE_SECONDS = 60
_LEAST_IDLE_SHARE_OF_SLATE = 0.8
# What comes before bars is left from an older recording, if it is so much shorter than the rest.
_LONGEST_REMNANT_SHARE = 0.1
# The end of a tone is known only roughly, so a few frames of it may be left over.
_SHORTEST_SOUND_FRAMES = 8


def frames_of(findings: Sequence[Finding], kind: Kind, count: int) -> Flags:
    """Return for each of so many frames whether it is of this kind."""
    return flags_of((range(start, end) for its, start, end in findings if its == kind), count)


def picture_bounds(findings: Sequence[Finding], count: int, rate: float) -> tuple[int, int] | None:
    """Return the program's first frame and the one after its last, or ``None`` if it has none."""
    kinds = (Kind.BARS, Kind.BLACK, Kind.SILENCE, Kind.FREEZE)
    bars, black, silence, freeze = (frames_of(findings, kind, count) for kind in kinds)
    is_dead = bars | black | (freeze & silence)
    # A still without sound is all that some files hold.
    if is_dead.all():
        is_dead = bars | black
    shortest = rate * _LONGEST_GLITCH_SECONDS if is_dead.any() else 1
    parts = runs_of(~is_dead, shortest)
    if not parts:
        return None
    while len(parts) > 1 and _is_leader(parts, bars, silence, freeze, rate):
        parts.pop(0)

    start, end = parts[0].start, parts[-1].stop
    start -= _sound_over_black(black[:start][::-1], silence[:start][::-1], rate)
    end += _sound_over_black(black[end:], silence[end:], rate)
    return start, end


def sound_bounds(findings: Sequence[Finding], count: int, tone_end: int) -> tuple[int, int] | None:
    """Return the same for a file without a picture: from its first sound after any tone."""
    has_sound = ~frames_of(findings, Kind.SILENCE, count)
    has_sound[:tone_end] = False
    parts = runs_of(has_sound, shortest=_SHORTEST_SOUND_FRAMES if tone_end else 1)
    return (parts[0].start, parts[-1].stop) if parts else None


def _is_leader(parts: list[range], bars: Flags, silence: Flags, freeze: Flags, rate: float) -> bool:
    """Return whether the first part is a slate, a clock or a remnant, and the program follows."""
    first, second, *_ = parts
    if len(first) > rate * _LONGEST_SLATE_SECONDS:
        return False
    later = flags_of(parts[1:], len(bars))
    if bars[first.stop : second.start].any() and len(first) < _LONGEST_REMNANT_SHARE * later.sum():
        return True
    is_idle = silence | freeze
    return bool(
        bars[: first.start].any()
        and is_idle[first.start : first.stop].mean() >= _LEAST_IDLE_SHARE_OF_SLATE
        and (later & ~is_idle).sum() > len(first) / 2
    )


def _sound_over_black(black: Flags, silence: Flags, rate: float) -> int:
    """Return for how many frames the program's sound goes on over black, until it falls silent.

    The flags lead away from the program's picture.
    """
    if not silence.any():
        return 0
    length = int(silence.argmax())
    return length if length > rate * _LONGEST_GLITCH_SECONDS and black[: length + 1].all() else 0
