"""Loading the demo: its records, a week of airings around today, and generated clips."""

import tempfile
from collections.abc import Sequence
from datetime import timedelta
from importlib import resources
from pathlib import Path
from typing import Any, BinaryIO, cast

import ffmpeg
from django.conf import settings
from django.db import transaction
from django.utils import timezone

from archive.broadcast.airings import save_airing
from archive.broadcast.channels import require_channel
from archive.broadcast.licences import save_licence
from archive.broadcast.models import Licence
from archive.exchange.importing import Importer
from archive.exchange.models import ImportBatch
from archive.jobs.running import finish_job
from archive.media.attaching import attach_media
from archive.media.tools import find_tool
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Program

AGENCY = "DEMO-TV"

# Each day's slots: channel, column, start, and what takes turns there: a program by its serial,
# or the title and length of something that is in no catalog.
_SLOTS: list[tuple[str, str, str, Sequence[int | tuple[str, str]]]] = [
    ("新闻综合", "青川新闻", "18:30", [4]),
    ("新闻综合", "每周一歌", "18:50", [10]),
    ("新闻综合", "", "18:55", [("广告", "5分")]),
    ("新闻综合", "", "19:00", [("转播省台新闻", "45分")]),
    ("新闻综合", "江城记忆", "20:00", [1, 2, 3]),
    ("影视频道", "黄金剧场", "19:35", [6, 7]),
    ("影视频道", "周末影院", "21:00", [5, 8]),
    ("科教频道", "科学十五分", "17:00", [9]),
    ("科教频道", "江城记忆", "17:20", [3, 1, 2]),
]
# By serial: days until it ends, runs, and contract.
_LICENCES = {5: (20, None, "QC-0317"), 6: (200, 5, "QC-0402"), 7: (200, 3, "QC-0402")}
# By serial: the file's name, its picture, its sound, and its output options.
_CLIPS: dict[int, tuple[str, str, str, dict[str, Any]]] = {
    11: (
        "台标.mp4",
        "testsrc2=s=640x360:r=25:d=8",
        "sine=523:r=48000:d=8",
        {"vcodec": "mpeg4", "acodec": "aac"},
    ),
    12: (
        "彩条.mxf",
        "smptebars=s=720x576:r=25:d=10",
        "sine=1000:r=48000:d=10",
        {"vcodec": "mpeg2video", "acodec": "pcm_s16le", "timecode": "10:00:00:00"},
    ),
    13: ("报时.wav", "", "sine=800:b=2:r=48000:d=6", {}),
}


def load_demo() -> list[Program]:
    """Add whatever part of the demo is missing, and return its programs."""
    demo = Program.objects.filter(source_agency=AGENCY, withdrawn_at=None)
    with transaction.atomic():
        is_new = not Program.objects.filter(source_agency=AGENCY).exists()
        if is_new:
            _import_records()
        by_serial = {int(program.source_number[-2:]): program for program in demo.all()}
        if is_new:
            _add_airings(by_serial)
    for serial, clip in _CLIPS.items():
        if serial in by_serial and not by_serial[serial].media_files.exists():
            _add_clip(by_serial[serial], *clip)
    return list(demo.all())


def _import_records() -> None:
    importer = Importer(ImportBatch.objects.create(name="demo"))
    with resources.files(__package__).joinpath("programs.txt").open("rb") as file:
        importer.import_file(cast("BinaryIO", file), "demo")
    importer.finish()


def _add_airings(programs: dict[int, Program]) -> None:
    today = timezone.localdate()
    for serial, (ends_in, runs, contract) in _LICENCES.items():
        licence = Licence(
            program=programs[serial],
            starts_on=today - timedelta(days=300),
            ends_on=today + timedelta(days=ends_in),
            runs=runs,
            reference=contract,
        )
        save_licence(licence, [require_channel("影视频道")])
    for day in range(7):
        for channel, column, start, items in _SLOTS:
            item = items[day % len(items)]
            time = f"{today + timedelta(days=day - 3)} {start}"
            values = {"time": time, "channel_name": channel, "column": column}
            if isinstance(item, int):
                save_airing(programs[item], None, values)
            else:
                save_airing(None, None, values | {"listed_title": item[0], "length": item[1]})


def _add_clip(
    program: Program, name: str, picture: str, sound: str, options: dict[str, Any]
) -> None:
    inputs = [ffmpeg.input(source, f="lavfi") for source in (picture, sound) if source]
    with tempfile.TemporaryDirectory(dir=settings.FILE_UPLOAD_TEMP_DIR) as folder:
        path = Path(folder, name)
        try:
            ffmpeg.output(*inputs, f"file:{path}", **options).global_args("-nostdin").run(
                cmd=find_tool("ffmpeg"), quiet=True
            )
        except ffmpeg.Error as error:
            cause = error.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            raise ArchiveError(Message("%(name)s: %(cause)s", name="ffmpeg", cause=cause)) from None
        _, job = attach_media(program, name, [path.read_bytes()])
    finish_job(job)
