"""Long jobs run behind the work that people wait for."""

import time

import pytest

from archive.jobs import running
from archive.jobs.kinds import KINDS, JobKind
from archive.jobs.queueing import queue_job
from archive.jobs.running import run_job, startable


@pytest.fixture
def register(monkeypatch):
    def register(name, run=lambda number, progress: None, **options):
        monkeypatch.setitem(KINDS, name, JobKind(name, name, "", run, **options))

    register("urgent")
    register("long", at_once=1, gives_way=True)
    return register


def test_they_start_last_and_the_backlog_after_them(db, register):
    backlog = queue_job("long", 1, "", is_backlog=True)
    long = queue_job("long", 2, "")
    urgent = queue_job("urgent", 3, "")

    assert run_job(long.pk) is False
    for job in (urgent, long, backlog):
        assert startable() == [job.pk]
        assert run_job(job.pk) is True


def test_one_that_runs_steps_aside_for_a_job_that_waits(transactional_db, register, monkeypatch):
    monkeypatch.setattr(running, "_HEARTBEAT_SECONDS", 0.02)

    def work_until_stopped(_number, progress):
        queue_job("urgent", 1, "")
        for _ in range(3000):
            progress(0.5)
            time.sleep(0.01)

    register("long", work_until_stopped, at_once=1, gives_way=True)
    job = queue_job("long", 1, "")
    run_job(job.pk)

    job.refresh_from_db()
    assert (job.status, job.attempts) == ("queued", 0)
