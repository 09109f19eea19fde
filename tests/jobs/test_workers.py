"""Real servers, workers and brokers, each in its own process."""

import sys

import pytest

from tests.factories import make_clip
from tests.needs import tool
from tests.stations import free_port, wait_for


@pytest.fixture
def waiting(station, tmp_path):
    """A station with one program, a clip for it, and a way to read its length."""
    (tmp_path / "record.txt").write_text("001 N\n200 1#$a片", encoding="utf-8")
    station.run("import_marc", tmp_path / "record.txt")
    token = station.run("add_user", "reader", "--role", "viewer")[1]["token"]

    def duration():
        return station.get("api/v1/programs/", token)["results"][0]["duration_seconds"]

    return make_clip(tmp_path / "clip.wav", picture=False), duration


@pytest.mark.once
def test_a_job_survives_a_restart(station, waiting, tmp_path):
    clip, duration = waiting
    # Stands in for a long scan: it signals that it has begun, and lasts as long as the server.
    started, slow = tmp_path / "started", tmp_path / "ffprobe"
    slow.write_text(f"#!/bin/sh\ntouch '{started}'\nwhile echo; do sleep 0.2; done\n")
    slow.chmod(0o755)
    station.serve(ARCHIVE_FFPROBE=str(slow))
    assert station.run("add_media", "N", clip)[1]["status"] == "queued"
    wait_for(started.exists)
    station.server.terminate()
    station.server.wait(30)

    station.serve()
    assert "password" not in station.announced
    assert wait_for(duration) == 2


@pytest.mark.once
def test_jobs_go_through_redis_and_outlast_its_absence(station, waiting, tmp_path):
    clip, duration = waiting
    port = free_port()
    station.environment["ARCHIVE_REDIS_URL"] = f"redis://127.0.0.1:{port}/0"
    assert station.run("add_media", "N", clip)[1]["status"] == "queued"

    redis = ("--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", tmp_path)
    station.start(tool("redis-server"), *redis)
    station.serve()
    assert duration() is None
    station.start(sys.executable, "-m", "celery", "-A", "config", "worker", "--pool", "solo")
    assert wait_for(duration) == 2
