"""Times the delivery of one shot from originals that are copied, and from ones that are converted.

Usage: python -m benchmarks.delivery. It works in a scratch catalog, and reports processor time.
"""

import os
from pathlib import Path

from benchmarks.harness import scratch_catalog
from benchmarks.media import Source, ingest, run_tool

FILE_SECONDS = 10
HANDLE_SECONDS = 1
# With its handles, the clip lasts five seconds.
SHOT = range(125, 200)
SOURCES = (
    Source("dv.avi", "720x576", "-c:v dvvideo -pix_fmt yuv420p -ac 2"),
    Source("sd.mxf", "720x576", "-c:v mpeg2video -b:v 15M -flags +ildct+ilme"),
    Source("hd.mxf", "1920x1080", "-c:v mpeg2video -b:v 50M -flags +ildct+ilme"),
)


def processor_seconds() -> float:
    """Return the user and system time of this process and of its finished children."""
    times = os.times()
    return times.user + times.system + times.children_user + times.children_system


def generate(source: Source, folder: Path) -> Path:
    """Write a noisy, interlaced test picture with a tone, and return its path."""
    path = folder / source.name
    picture = f"testsrc2=s={source.size}:r=25:d={FILE_SECONDS},noise=alls=6:allf=t,setfield=tff"
    inputs = ["-f", "lavfi", "-i", picture, "-f", "lavfi", "-i", f"sine=r=48000:d={FILE_SECONDS}"]
    run_tool("ffmpeg", *inputs, *source.encoding.split(), "-c:a", "pcm_s16le", path)
    return path


def time_delivery(source: Source, folder: Path) -> None:
    """Request one shot of the source, and print what its package took."""
    from django.contrib.auth.models import User
    from django.utils import timezone

    from archive.jobs.queueing import latest_job
    from archive.jobs.running import finish_job
    from archive.media.requests.deciding import approve_rest, send_request
    from archive.media.requests.packages import PACKAGE
    from archive.media.shots.lists import collect_stretch

    user = User.objects.get()
    media = ingest(generate(source, folder))
    shot_list = collect_stretch(user, media, SHOT.start, SHOT.stop, "")
    footage = send_request(user, shot_list, "benchmark", timezone.localdate(), HANDLE_SECONDS)
    shot_list.delete()
    approve_rest(footage, user)
    job = latest_job(PACKAGE, footage.pk)
    assert job

    before = processor_seconds()
    finish_job(job)
    taken = processor_seconds() - before
    footage.refresh_from_db()
    assert footage.package, job.error_text
    megabytes = footage.package.stat().st_size / 2**20
    print(f"{source.name:8} {taken:6.1f} s {megabytes:6.0f} MB  {footage.shots.get().note_texts}")


if __name__ == "__main__":
    with scratch_catalog() as scratch:
        for each in SOURCES:
            time_delivery(each, scratch)
