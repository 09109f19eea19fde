"""Collecting shots in a list."""

import csv
import io

import opentimelineio as otio

from archive.media.models import Clip, ShotList
from archive.media.shots.marking import log_shots
from archive.programs.models import Program
from tests.factories import change, finish_jobs
from tests.footage import numbers_in
from tests.media.helpers import LISTS


def test_a_list_from_several_programs_gives_an_edl_a_table_and_clips(media, gala, collect, as_role):
    viewer = as_role("viewer")
    log_shots(media, [(37, 75, "=白鹭", "起飞")])
    collect(gala, "00:04:00:12")
    assert collect(media.program, "10:00:01:12-10:00:03:00") == "✓ My shots (2)"
    assert "no shot at" in collect(gala, "00:09:00")
    shot_list = ShotList.objects.get()
    url = f"{LISTS}{shot_list.pk}/"
    _, second = shot_list.picks.all()
    viewer.post(url, {"action": f"up {second.pk}"})
    # A pick outlasts its shot.
    change(Program.objects.get(pk=gala.pk), "shots", 1, None)

    edl = viewer.get(url, {"format": "edl"}).content.decode()
    timeline = otio.adapters.read_from_string(edl, "cmx_3600", rate=25)
    clips = list(timeline.video_tracks()[0].find_clips())
    ranges = [(c.name, c.source_range.start_time.to_timecode(), c.duration().value) for c in clips]
    assert ranges == [
        ("母带.mxf", "10:00:01:12", 38),
        ("迎春晚会（节庆 第1集）", "00:04:00:12", 15_000),
    ]
    assert "001  20000001 AA/V  C        10:00:01:12 10:00:03:00 01:00:00:00 01:00:01:13\r\n" in edl

    rows = list(csv.reader(io.StringIO(viewer.get(url, {"format": "csv"}).content.decode())))
    assert rows[1][2:7] == ["'=白鹭", "起飞", "10:00:01:12", "10:00:03:00", "00:00:01:13"]

    assert as_role("scheduler").post(url, {"action": "delete"}).status_code == 403
    as_role("archivist").post(url, {"action": f"clip {second.pk}"})
    finish_jobs()
    assert numbers_in(Clip.objects.get().location) == list(range(37, 75))
