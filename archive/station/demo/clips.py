"""The demo's generated clips, with shots and captions."""

import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import ffmpeg
from django.conf import settings

from archive.jobs.queueing import latest_job
from archive.jobs.running import finish_job
from archive.media.captions.tracks import attach_captions
from archive.media.ffmpeg.tools import find_tool
from archive.media.files.attaching import attach_media
from archive.media.files.proxies import PROXY
from archive.media.files.stated_lengths import mark_extract
from archive.media.models import MediaFile
from archive.media.shots.marking import log_shots
from archive.notation.lengths import Length, Span
from archive.notation.messages import ArchiveError, Message
from archive.programs.changes import Changes, RowChange
from archive.programs.editing import edit_program
from archive.programs.models import Program
from archive.station.demo.footage import FILMS, SECONDS_A_SHOT, Film
from archive.station.demo.scenery import HEIGHT, PICTURES_A_SECOND, WIDTH, pan_across


class _Clip(NamedTuple):
    """A program's file. ``picture`` and ``sound`` are the ffmpeg filters that generate it."""

    serial: int
    name: str
    picture: str
    sound: str
    output_options: dict[str, str]


_CLIPS = [
    _Clip(
        serial=11,
        name="台标.mp4",
        picture="testsrc2=s=640x360:r=25:d=8",
        sound="sine=523:r=48000:d=8",
        output_options={"vcodec": "mpeg4", "acodec": "aac"},
    ),
    _Clip(
        serial=12,
        name="彩条.mxf",
        picture=(
            "smptebars=s=720x576:r=25:d=4[a];testsrc2=s=720x576:r=25:d=3[b];"
            "yuvtestsrc=s=720x576:r=25:d=3[c];[a][b][c]concat=3,setdar=4/3"
        ),
        sound="sine=1000:r=48000:d=10",
        output_options={"vcodec": "mpeg2video", "acodec": "pcm_s16le", "timecode": "10:00:00:00"},
    ),
    _Clip(
        serial=13,
        name="报时.wav",
        picture="",
        sound="sine=800:b=2:r=48000:d=6",
        output_options={},
    ),
]
_SERIAL_WITH_SHOTS_AND_CAPTIONS = 12
# Each shot's start and end in frames, its entry and its description.
_SHOTS = [(0, 100, "标准彩条", "七色竖条，配千周音"), (100, 175, "活动测试图", "斜线扫过色块")]
_CAPTIONS = """1
00:00:00,500 --> 00:00:03,800
青川电视台，现在播送测试信号

2
00:00:04,200 --> 00:00:09,000
请校准监视器的亮度和色度
"""


def add_clips(by_serial: Mapping[int, Program]) -> None:
    """Generate the clips, and attach each to its program unless that is gone or has a file.

    Raise ``ArchiveError`` if ffmpeg is missing or fails.
    """
    for clip in _CLIPS:
        program = by_serial.get(clip.serial)
        if program is None or program.media_files.exists():
            continue
        media = _attach(program, clip.name, _generate(clip))
        if clip.serial == _SERIAL_WITH_SHOTS_AND_CAPTIONS and media.is_playable:
            attach_captions(media, "彩条.srt", _CAPTIONS.encode())
            if not media.program.shot_rows.exists():
                log_shots(media, _SHOTS)
    for film in FILMS:
        program = by_serial.get(film.serial)
        if program and not program.media_files.exists():
            _add_film(program, film)


def _add_film(program: Program, film: Film) -> None:
    media = _attach(program, film.name, _shoot(film))
    mark_extract(media, film.is_extract)
    cues, shots = [], []
    for index, take in enumerate(film.takes):
        start, end = Length(index * SECONDS_A_SHOT), Length((index + 1) * SECONDS_A_SHOT)
        cues.append(f"{index + 1}\n{start},200 --> {end},000\n{take.caption}\n")
        if take.entry and not program.shot_rows.filter(entry=take.entry).exists():
            values = {"entry": take.entry, "shot_size": take.shot_size, "camera_motion": "摇"}
            shots.append(RowChange("shots", None, {"span": str(Span(start, end)), **values}))
    attach_captions(media, f"{Path(film.name).stem}.srt", "\n".join(cues).encode())
    program.refresh_from_db()
    edit_program(program, Changes(shots), revision=program.revision, reason="demo")


def _shoot(film: Film) -> bytes:
    numbers = range(film.serial * 5, film.serial * 5 + len(film.takes))
    pictures = [picture for number in numbers for picture in pan_across(number, SECONDS_A_SHOT)]
    size = f"{WIDTH}x{HEIGHT}"
    source = ffmpeg.input("pipe:", f="rawvideo", pix_fmt="rgb24", s=size, r=PICTURES_A_SECOND)
    options = {"vcodec": "mpeg4", "r": "25", "q:v": "3"}
    return _encode([source], film.name, options, b"".join(pictures))


def _attach(program: Program, name: str, data: bytes) -> MediaFile:
    """Attach the clip, wait until it has been probed and given its proxy, and return its file."""
    media, probing = attach_media(program, name, [data])
    finish_job(probing)
    if making_proxy := latest_job(PROXY, media.pk):
        finish_job(making_proxy)
    return MediaFile.objects.get(pk=media.pk)


def _generate(clip: _Clip) -> bytes:
    inputs = [ffmpeg.input(source, f="lavfi") for source in (clip.picture, clip.sound) if source]
    return _encode(inputs, clip.name, clip.output_options)


def _encode(inputs: list[Any], name: str, options: Mapping[str, str], piped: bytes = b"") -> bytes:
    with tempfile.TemporaryDirectory(dir=settings.FILE_UPLOAD_TEMP_DIR) as folder:
        path = Path(folder, name)
        command = ffmpeg.output(*inputs, f"file:{path}", **options)
        try:
            command.global_args("-nostdin").run(cmd=find_tool("ffmpeg"), input=piped, quiet=True)
        except ffmpeg.Error as error:
            # The last line of ffmpeg's log says why it stopped.
            cause = error.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise ArchiveError(Message("%(name)s: %(cause)s", name="ffmpeg", cause=cause)) from None
        return path.read_bytes()
