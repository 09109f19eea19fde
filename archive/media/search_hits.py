"""What media adds to a search hit: a shot's keyframe, and the captions that match."""

import math
from collections.abc import Sequence
from dataclasses import replace

from django.db.models import Q
from django.urls import reverse

from archive.media.captions.tracks import is_over_before, offset_of, on_one_line
from archive.media.models import Cue, MediaFile
from archive.media.shots.placing import measured_files, place
from archive.programs.models import Program
from archive.programs.search.highlights import Match, marked_text

_MOST_CUES_READ = 2000
_MOST_CUES_SHOWN = 3


def player_url(media: MediaFile, frame: int = 0) -> str:
    """Return the address that opens the player on this file, at this frame."""
    url = reverse("admin:media_mediafile_player", args=[media.program_id])
    return f"{url}?file={media.pk}&frame={frame}"


def keyframe_url(media: MediaFile, frame: int) -> str:
    """Return the address of a picture of the frame, or "" if the file has no proxy or picture."""
    if not media.is_playable or not media.video_codec:
        return ""
    return reverse("admin:media_mediafile_keyframe", args=[media.pk, frame])


def add_media_to_matches(
    program: Program, words: Sequence[str], matches: list[Match]
) -> list[Match]:
    """Return the matches with each shot linked to its frame, and then the best captions.

    ``words`` are the folded words that were searched for.
    """
    files = measured_files(program)
    if not files:
        return matches

    extended = []
    for match in matches:
        placed = place(match.span, files)
        extended.append(_linked(match, placed.media, placed.start) if placed else match)

    files_by_id = {media.pk: media for media in files}
    for cue in _best_cues(files, words):
        # The file is already loaded, so this saves a query for each cue.
        cue.track.media = files_by_id[cue.track.media_id]
        extended.append(_caption_match(cue, words))
    return extended


def _best_cues(files: Sequence[MediaFile], words: Sequence[str]) -> list[Cue]:
    """Return the few cues that hold the most of the words.

    Among equals, those of a caption file win over machine text, and then the earliest.
    """
    holds_a_word = Q()
    for word in words:
        holds_a_word |= Q(folded__contains=word)
    cues = Cue.objects.filter(holds_a_word, track__media__in=files)
    candidates = cues.select_related("track").defer("track__original")[:_MOST_CUES_READ]

    def merit(cue: Cue) -> tuple[int, bool]:
        return sum(word in cue.folded for word in words), not cue.track.is_machine_text

    return sorted(candidates, key=merit, reverse=True)[:_MOST_CUES_SHOWN]


def _caption_match(cue: Cue, words: Sequence[str]) -> Match:
    media = cue.track.media
    pieces = marked_text(on_one_line(cue.text), words)
    untimed = Match(
        "captions", 0, pieces, source=cue.track.source, source_name=cue.track.get_source_display()
    )
    offset = offset_of(cue.track)
    if is_over_before(offset, cue):
        return untimed
    seconds = max(0, cue.start - offset)
    frame = _first_frame_from(media, seconds)
    match = replace(
        untimed,
        start_seconds=round(seconds, 3),
        timecode=str(media.timebase.timecode(frame)),
    )
    if frame >= media.frame_count:
        # The caption begins after the file ends, so there is nothing to open.
        return match
    match = _collectable(_linked(match, media, frame), media, frame, cue.end - offset)
    return replace(match, url=f"{match.url}&track={cue.track_id}")


def _first_frame_from(media: MediaFile, seconds: float) -> int:
    # Rounding keeps a float's error from adding a frame.
    return math.ceil(round(seconds * media.timebase.rate, 3))


def _collectable(match: Match, media: MediaFile, start: int, end_seconds: float) -> Match:
    """Return the match with the stretch that its button puts on a shot list."""
    timebase = media.timebase
    end = _first_frame_from(media, end_seconds)
    end = min(max(end, start + 1), media.frame_count)
    return replace(
        match,
        stretch=f"{timebase.timecode(start)}-{timebase.timecode(end)}",
        stretch_url=reverse("admin:media_shotlist_stretch", args=[media.pk]),
    )


def _linked(match: Match, media: MediaFile, frame: int) -> Match:
    return replace(
        match,
        timecode=str(media.timebase.timecode(frame)),
        url=player_url(media, frame),
        picture=keyframe_url(media, frame),
    )
