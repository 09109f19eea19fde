"""The pictures that media gives to the catalog's pages: posters, and the keyframes of segments."""

from collections import defaultdict
from collections.abc import Sequence

from django.urls import reverse

from archive.media.models import MediaFile
from archive.media.quality.results import frame_to_show, program_frames
from archive.media.search_hits import keyframe_url, player_url
from archive.media.shots.placing import place
from archive.notation.lengths import Span
from archive.programs.pictures import Picture, Stretch
from archive.programs.segments.hosts import hosts_of
from archive.web.permissions import Person

# A story often opens on a cut or a fade, so its picture is taken a little way in.
_SECONDS_INTO_A_STRETCH = 1


def find_pictures(user: Person, stretches: Sequence[Stretch]) -> list[Picture | None]:
    """Return each stretch's picture. A program that has no file of its own shows its host's."""
    if not user.has_perm("media.view_mediafile"):
        return [None] * len(stretches)
    programs = {stretch.program for stretch in stretches}
    hosts = hosts_of(programs)
    files = defaultdict(list)
    owners = [*programs, *(host.program for host in hosts.values())]
    for media in MediaFile.objects.filter(program__in=owners, duration_seconds__gt=0).order_by(
        "pk"
    ):
        files[media.program_id].append(media)

    pictures = []
    for program, span in stretches:
        host = hosts.get(program.pk)
        if host and not files[program.pk]:
            pictures.append(_picture(files[host.program.pk], span or host.span))
        else:
            pictures.append(_picture(files[program.pk], span))
    return pictures


def _picture(files: Sequence[MediaFile], span: Span | None) -> Picture | None:
    if span is None:
        playable = [media for media in files if media.is_playable]
        return _poster(playable[0]) if playable else None
    placed = place(span, files)
    if placed is None or not placed.media.is_playable:
        return None
    media, timebase = placed.media, placed.media.timebase
    end = placed.end or media.frame_count
    shown = min(
        placed.start + _SECONDS_INTO_A_STRETCH * timebase.nominal, (placed.start + end) // 2
    )
    shown = frame_to_show(media, shown, range(placed.start, end))
    # Skimming keeps to the program, unless the stretch lies wholly outside it.
    program = program_frames(media)
    skimmed = range(max(placed.start, program.start), min(end, program.stop))
    skimmed = skimmed or range(placed.start, end)
    return Picture(
        still_url=keyframe_url(media, shown) or _poster_url(media),
        player_url=player_url(media, placed.start),
        video_url=_video_url(media),
        start=timebase.seconds(skimmed.start),
        end=timebase.seconds(skimmed.stop),
        timebase=timebase,
    )


def _poster(media: MediaFile) -> Picture:
    program, timebase = program_frames(media), media.timebase
    start, end = timebase.seconds(program.start), timebase.seconds(program.stop)
    return Picture(_poster_url(media), player_url(media), _video_url(media), start, end, timebase)


def _poster_url(media: MediaFile) -> str:
    return reverse("admin:media_mediafile_poster", args=[media.pk])


def _video_url(media: MediaFile) -> str:
    return reverse("admin:media_mediafile_proxy", args=[media.pk]) if media.video_codec else ""
