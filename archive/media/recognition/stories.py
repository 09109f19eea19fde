"""Offering a bulletin's headlines as segments, which somebody may accept."""

from collections.abc import Sequence

from archive.marc.fields.levels import SEGMENT, SHOT
from archive.marc.received import clean_text
from archive.media.models import MediaFile, Proposal
from archive.media.recognition.screen.headlines import Story
from archive.media.shots.placing import placed_shots

_LONGEST_DELAY_SECONDS = 2


def propose_stories(media: MediaFile, stories: Sequence[Story]) -> None:
    """Replace the file's proposed segments. None is proposed where one is logged or worked on."""
    earlier = media.proposals.filter(level=SEGMENT)
    earlier.filter(is_edited=False).delete()
    taken = list(earlier.values_list("start", "end"))
    for shot, placed in placed_shots(media.program):
        if placed and placed.media == media and shot.level == SEGMENT:
            taken.append((placed.start, placed.end or placed.start + 1))

    timebase = media.timebase
    cuts = list(media.proposals.values_list("start", flat=True).filter(level=SHOT))

    def boundary_at(seconds: float) -> int:
        """A headline comes up a moment after its story's first cut, if that has been detected."""
        frame = timebase.count_of(seconds)
        if frame >= media.frame_count:
            return media.frame_count
        earliest = frame - timebase.count_of(_LONGEST_DELAY_SECONDS)
        return max((cut for cut in cuts if earliest <= cut <= frame), default=frame)

    proposals = []
    for story in stories:
        start, end = boundary_at(story.start), boundary_at(story.end)
        if start < end and not any(_is_same_story(start, end, *other) for other in taken):
            entry = clean_text(story.headline)
            proposals.append(
                Proposal(media=media, start=start, end=end, level=SEGMENT, entry=entry)
            )
    Proposal.objects.bulk_create(proposals)


def _is_same_story(start: int, end: int, other_start: int, other_end: int) -> bool:
    shared = min(end, other_end) - max(start, other_start)
    return shared > min(end - start, other_end - other_start) / 2
