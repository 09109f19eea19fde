"""The job that makes what a browser plays: a proxy, its tracks, and a poster or a waveform."""

import shutil
from collections.abc import Sequence

from django.db.models import F, OuterRef, Q, Subquery
from django.utils.translation import gettext_noop

from archive.jobs.kinds import JobKind, Progress
from archive.jobs.models import Job
from archive.jobs.queueing import ensure_job
from archive.media.ffmpeg.encoding import Mp4, write_mp4s
from archive.media.ffmpeg.header import Header, read_header
from archive.media.ffmpeg.levels import Level, measure_levels
from archive.media.ffmpeg.mixing import mixed, program_sound
from archive.media.ffmpeg.polarity import in_phase
from archive.media.ffmpeg.streams import decodable_tracks, whole_source
from archive.media.ffmpeg.tools import Stream
from archive.media.files.facts import store_facts
from archive.media.files.pictures import draw_poster, draw_waveform
from archive.media.files.sound_tracks import as_stored
from archive.media.models import Clip, Fixity, MediaFile
from archive.media.quality.checking import Checker
from archive.media.same_shot.fingerprinting import follow_new_proxy, forget_missing_fingerprints
from archive.media.shots.clips import cut_clips_again
from archive.notation.messages import ArchiveError, Message

PROXY = "proxy"
# Raise this when proxies or clips come out differently, and the earlier ones are made again.
PROXY_VERSION = 1
MOST_LINES = 360
# The part of the job's progress that goes to each pass over the sound, and to the check.
_SHARE_OF_A_PASS = 0.1
# Intensity stereo would let each side leak into the other, and the player can give either alone.
_SOUND_OPTIONS = {"b:a": "96k", "aac_is": 0}
_MONO_OPTIONS = {"b:a": "48k"}


def make_proxy(media_id: int, progress: Progress) -> None:
    """Write the file's proxy with all that belongs to it, and store what that showed.

    An earlier proxy goes on playing until the new one is whole.
    """
    row = MediaFile.objects.filter(pk=media_id)
    media = row.first()
    if media is None:
        return
    is_outdated = media.proxy_seconds is not None and media.proxy_version < PROXY_VERSION
    path = media.existing_location()
    header = read_header(path)
    if is_outdated:
        store_facts(media, header.facts)

    levels = measure_levels(
        path,
        decodable_tracks(header),
        media.duration_seconds or 0,
        lambda done: progress(done * _SHARE_OF_A_PASS),
    )
    mix = _mix_of(media, header, levels, lambda done: progress((1 + done) * _SHARE_OF_A_PASS))
    measured = 2 * _SHARE_OF_A_PASS
    checker = Checker(media, header, levels)
    frames = write_mp4s(
        _files_to_write(media, header, levels, mix, checker),
        media.duration_seconds or 0,
        lambda done: progress(measured + done * (1 - measured - _SHARE_OF_A_PASS)),
        checker.meter,
    )

    media.proxy_seconds = media.timebase.seconds(frames) if frames else media.duration_seconds
    shutil.rmtree(media.keyframes, ignore_errors=True)
    playable_seconds = (
        read_header(media.proxy).seconds if header.picture else media.duration_seconds
    )
    media.playable_seconds = playable_seconds
    check = checker.finish(lambda done: progress(1 - (1 - done) * _SHARE_OF_A_PASS))
    media.tape_check = check.as_stored()
    if header.picture:
        draw_poster(media)
    else:
        draw_waveform(media)
    row.update(
        proxy_seconds=media.proxy_seconds,
        playable_seconds=playable_seconds,
        sound_tracks=as_stored(header.tracks, levels),
        proxy_version=PROXY_VERSION,
        tape_check=media.tape_check,
    )
    follow_new_proxy(media)
    if is_outdated:
        cut_clips_again(media)
        _queue_next_outdated(unless=[Job.Status.QUEUED])


def _mix_of(
    media: MediaFile, header: Header, levels: Sequence[Level], progress: Progress
) -> list[Level]:
    """Return the tracks to hear by default, turned so that none cancels another."""
    mix = program_sound(levels)
    source = whole_source(media, header, [level.track for level in mix], MOST_LINES)
    return in_phase(mix, source.sounds, media.duration_seconds or 0, progress)


def tracks_in_proxy(levels: Sequence[Level]) -> list[Level]:
    """Return the tracks that have sound. A silent file keeps one, which gives it its length."""
    sounding = [level for level in levels if level.has_sound]
    return sounding or [level for level in levels if not level.is_data][:1]


def _files_to_write(
    media: MediaFile,
    header: Header,
    levels: Sequence[Level],
    mix: Sequence[Level],
    checker: Checker,
) -> list[Mp4]:
    """Return the proxy, and a file for each track with sound if there are several."""
    sounding = [level for level in levels if level.has_sound]
    used = tracks_in_proxy(levels)
    if not used and not header.picture:
        raise ArchiveError(Message("ffmpeg could decode nothing from the file."))
    source = whole_source(media, header, [level.track for level in used], MOST_LINES)
    in_the_mix = mix or used

    sounds = checker.tapped(source.sounds)
    track_files = []
    for level in sounding if len(sounding) > 1 else []:
        number = level.track.number
        alone = sounds[number]
        if any(level.track == each.track for each in in_the_mix):
            copies = alone.filter_multi_output("asplit")
            alone, sounds[number] = copies[0], copies[1]
        track_files.append(_track_file(media, level, mixed([level], {number: alone})))

    streams = list(source.pictures)
    options = dict(source.picture_options)
    if source.pictures:
        options |= {"preset": "veryfast", "crf": 26}
        # A keyframe each second and no reordering keep stepping backwards quick.
        options |= {"g": media.timebase.nominal, "bf": 0}
    if in_the_mix:
        streams.append(mixed(in_the_mix, sounds))
        options |= _SOUND_OPTIONS
    return [Mp4(media.proxy, streams, options), *track_files]


def _track_file(media: MediaFile, level: Level, stereo: Stream) -> Mp4:
    path = media.track_proxy(level.track.number)
    if level.track.channels == 1:
        return Mp4(path, [stereo.filter("pan", args="mono|c0=c0")], _MONO_OPTIONS)
    return Mp4(path, [stereo], _SOUND_OPTIONS)


def remake_missing_proxies() -> None:
    """Queue a proxy for each measured file that has none, and forget all clips.

    This follows a restore, which brings back nothing that can be made again.
    """
    Clip.objects.all().delete()
    forget_missing_fingerprints()
    for media in MediaFile.objects.filter(status=MediaFile.Status.READY).select_related("program"):
        if not media.is_playable:
            ensure_job(PROXY, media.pk, media.subject)


def remake_outdated_proxy() -> None:
    """Queue one proxy of an earlier version to be made again, unless some proxy is under way.

    So a new file never waits behind more than one of them.
    """
    _queue_next_outdated(unless=[Job.Status.QUEUED, Job.Status.RUNNING])


def _queue_next_outdated(unless: Sequence[Job.Status]) -> None:
    jobs = Job.objects.filter(kind=PROXY)
    if jobs.filter(status__in=unless).exists():
        return
    latest_job = jobs.filter(object_id=OuterRef("pk")).order_by("-pk")
    outdated = (
        MediaFile.objects.filter(proxy_version__lt=PROXY_VERSION, proxy_seconds__isnull=False)
        .filter(status=MediaFile.Status.READY, fixity=Fixity.INTACT)
        .alias(job_status=Subquery(latest_job.values("status")[:1]))
        # One that failed or was cancelled waits for somebody to retry it.
        .filter(Q(job_status__isnull=True) | Q(job_status=Job.Status.DONE))
    )
    # The more channels a file has, the more of its sound an earlier proxy may lack.
    media = outdated.order_by(F("audio_channels").desc(nulls_last=True), "pk").first()
    if media:
        ensure_job(PROXY, media.pk, media.subject)


PROXY_JOB = JobKind(
    name=PROXY,
    label=gettext_noop("Make a proxy"),
    permission="media.add_mediafile",
    run=make_proxy,
    at_once=1,
    is_cancellable=True,
)
