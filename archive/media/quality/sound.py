"""Silence and loudness, from the power of each block of a file's sound."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from archive.media.ffmpeg.loudness import STEP_SECONDS, STEPS_IN_BLOCK
from archive.media.ffmpeg.tracks import Track
from archive.media.quality.results import Flags, runs_of

Powers = NDArray[np.float64]

_SHORTEST_SILENCE_SECONDS = 2
# In LUFS. A tape's hiss lies below the first. A faint recording is judged down to the second.
_LOUDEST_SILENCE = -50
_FAINTEST_SOUND = -60
_SILENCE_BELOW_PEAK = -20

# The gates of BS.1770: in LUFS, and in LU from the loudness of what passes the first.
_ABSOLUTE_GATE = -70
_RELATIVE_GATE = -10
# How much each channel of 5.1 counts. The bass channel does not.
_SURROUND_WEIGHTS = (1, 1, 1, 0, 1.41, 1.41)

_SHORTEST_TONE_SECONDS = 5
# In LU. No voice or instrument is as steady as a generator.
_MOST_WAVER_OF_TONE = 0.25


def main_mix(sounding: Sequence[Track], all_tracks: Sequence[Track]) -> dict[int, float]:
    """Return the tracks that a viewer would hear, by number, with how much each counts.

    That is the first with program sound, and the others of its pair or of its 5.1. Later tracks
    are other languages or stems, which would make the sum louder than any broadcast.
    """
    first = sounding[0]
    of_its_stream = [track for track in all_tracks if track.stream == first.stream]
    if first.sides and len(of_its_stream) == len(_SURROUND_WEIGHTS):
        weights = zip(of_its_stream, _SURROUND_WEIGHTS, strict=True)
        return {track.number: weight for track, weight in weights if track in sounding and weight}
    mix = {first.number: 1.0}
    if first.channels == 1 and first.number % 2:
        for track in sounding:
            is_partner = track.number == first.number + 1 and track.channels == 1
            if is_partner and track.language == first.language:
                mix[track.number] = 1.0
    return mix


def quiet_blocks(powers: Powers) -> Flags:
    """Return for each block whether it holds no more than hiss."""
    below_peak = powers.max(initial=0) * _power(_SILENCE_BELOW_PEAK)
    return powers < np.clip(below_peak, _power(_FAINTEST_SOUND), _power(_LOUDEST_SILENCE))


def silences(is_quiet: Flags, seconds: float) -> list[tuple[float, float]]:
    """Return when each silence starts and ends, in a file of so many seconds."""
    found = []
    for run in runs_of(is_quiet):
        start = run.start * STEP_SECONDS
        end = seconds if run.stop == len(is_quiet) else _end_of(run)
        is_whole_file = len(run) == len(is_quiet)
        # Its edges are known only to a step.
        if is_whole_file or end - start > _SHORTEST_SILENCE_SECONDS - 2.5 * STEP_SECONDS:
            found.append((start, end))
    return found


def line_up_seconds(powers: Powers, is_quiet: Flags) -> float:
    """Return when the line-up tone that opens the sound ends, or 0 if it opens with none.

    A file that holds nothing but tones is taken to be a recording of them.
    """
    if is_quiet.all():
        return 0
    levels = 10 * np.log10(powers + 1e-12)
    # The first block that lies wholly within the first sound.
    first = min(int(np.argmin(is_quiet)) + STEPS_IN_BLOCK, len(levels) - 1)
    wavers = np.abs(levels[first:] - levels[first]) > _MOST_WAVER_OF_TONE
    tone = range(first, first + int(np.argmax(wavers)))
    if (
        _end_of(tone) - (first - STEPS_IN_BLOCK) * STEP_SECONDS
        < _SHORTEST_TONE_SECONDS - STEP_SECONDS
    ):
        return 0
    rest = levels[tone.stop :][~is_quiet[tone.stop :]]
    changes = np.abs(rest[STEPS_IN_BLOCK:] - rest[:-STEPS_IN_BLOCK])
    is_program = len(changes) > 2 * STEPS_IN_BLOCK and np.median(changes) > _MOST_WAVER_OF_TONE
    return _end_of(tone) if is_program else 0


def loudness(powers: Powers) -> float | None:
    """Return the integrated loudness of these blocks in LUFS, or ``None`` if none has sound."""
    audible = powers[powers > _power(_ABSOLUTE_GATE)]
    if not len(audible):
        return None
    foreground = audible[audible > audible.mean() * _power(_RELATIVE_GATE)]
    return round(float(10 * np.log10(foreground.mean())), 1)


def _end_of(blocks: range) -> float:
    return (blocks.stop - 1 + STEPS_IN_BLOCK) * STEP_SECONDS


def _power(decibels: float) -> float:
    return float(10 ** (decibels / 10))
