"""Checking a file whose proxy is there, and whose sound has passed a meter."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from archive.jobs.kinds import Progress
from archive.media.ffmpeg.header import Header
from archive.media.ffmpeg.levels import Level
from archive.media.ffmpeg.loudness import STEP_SECONDS, STEPS_IN_BLOCK, Meter
from archive.media.ffmpeg.mixing import program_sound
from archive.media.ffmpeg.thumbnails import read_thumbnails
from archive.media.ffmpeg.tools import Stream
from archive.media.ffmpeg.tracks import Track
from archive.media.models import MediaFile
from archive.media.quality import sound
from archive.media.quality.bounds import frames_of, picture_bounds, sound_bounds
from archive.media.quality.pictures import check_pictures
from archive.media.quality.results import Finding, Flags, Kind, TapeCheck, flags_of

_FRAMES_AT_ONCE = 100


@dataclass
class Checker:
    """One check of one file. Run its sound through ``tapped``, and then call ``finish``."""

    media: MediaFile
    header: Header
    levels: Sequence[Level]
    meter: Meter = field(default_factory=Meter)

    @property
    def tracks(self) -> list[Track]:
        """Return the tracks to listen to, which are those with the program's sound."""
        return [level.track for level in program_sound(self.levels)]

    def tapped(self, sounds: dict[int, Stream]) -> dict[int, Stream]:
        """Return the tracks' streams by their numbers, with the meter on those to listen to."""
        numbers = [track.number for track in self.tracks]
        return sounds | {number: self.meter.tap(sounds[number], number) for number in numbers}

    def finish(self, progress: Progress) -> TapeCheck:
        """Read the proxy's picture, and return all that was found in it and in the sound."""
        timebase, count = self.media.timebase, self.media.frame_count
        rate, seconds = float(timebase.rate), timebase.seconds(count)
        powers = {track.number: self.meter.powers(track.number, seconds) for track in self.tracks}
        no_sound = self.meter.powers(0, seconds)
        is_quiet = sound.quiet_blocks(np.max([no_sound, *powers.values()], axis=0))
        weights = sound.main_mix(self.tracks, self.header.tracks) if self.tracks else {}
        mix = sum((powers[number] * weight for number, weight in weights.items()), no_sound)

        findings = self._silences(is_quiet, seconds)
        if self.header.picture:
            findings += check_pictures(self._thumbnails(progress), rate)
            bounds = picture_bounds(findings, count, rate)
        else:
            tone_end = timebase.count_of(sound.line_up_seconds(mix, is_quiet))
            bounds = sound_bounds(findings, count, tone_end)

        counted = self._blocks_of_program(findings, bounds, len(mix))
        loudness = None if is_quiet[counted].all() else sound.loudness(mix[counted])
        findings.sort(key=lambda finding: (finding.start, finding.kind))
        return TapeCheck(findings, bounds, loudness, list(weights))

    def _silences(self, is_quiet: Flags, seconds: float) -> list[Finding]:
        # Sound that is missing, coded or cannot be decoded is not known to be silent.
        is_all_heard = len(self.levels) == len(self.header.tracks) and not any(
            level.is_data for level in self.levels
        )
        if not self.levels or not (self.tracks or is_all_heard):
            return []
        count_of = self.media.timebase.count_of
        spans = sound.silences(is_quiet, seconds)
        return [Finding(Kind.SILENCE, count_of(start), count_of(end)) for start, end in spans]

    def _thumbnails(self, progress: Progress) -> Iterator[bytes]:
        for number, batch in enumerate(read_thumbnails(self.media.proxy, _FRAMES_AT_ONCE)):
            progress(min(1, number * _FRAMES_AT_ONCE / self.media.frame_count))
            yield batch

    def _blocks_of_program(
        self, findings: Sequence[Finding], bounds: tuple[int, int] | None, block_count: int
    ) -> Flags:
        """Return the blocks that lie within the program and clear of bars, which come with tone.

        A file that holds no program is measured whole.
        """
        if bounds is None:
            return np.ones(block_count, bool)
        count = self.media.frame_count
        is_program = flags_of([range(*bounds)], count) & ~frames_of(findings, Kind.BARS, count)
        frames_in_step = float(self.media.timebase.rate) * STEP_SECONDS
        firsts = (np.arange(block_count) * frames_in_step).astype(int)
        lasts = firsts + int(STEPS_IN_BLOCK * frames_in_step) - 1
        return is_program[firsts.clip(max=count - 1)] & is_program[lasts.clip(max=count - 1)]
