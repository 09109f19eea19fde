from datetime import timedelta

import pytest
from django.utils import timezone

from archive.jobs.kinds import KINDS, JobKind
from archive.jobs.models import Job
from archive.jobs.queueing import queue_job, retry_job
from archive.jobs.running import MOST_ATTEMPTS, run_job


@pytest.fixture
def calls(db, monkeypatch):
    calls = []

    def work(number, progress):
        calls.append(1 / number)

    monkeypatch.setitem(KINDS, "divide", JobKind("divide", "Divide", "", work))
    return calls


def test_a_job_runs_once_however_often_it_is_delivered(calls):
    job = queue_job("divide", 2, "")
    assert [run_job(job.pk), run_job(job.pk), retry_job(job)] == [True, False, False]
    assert (calls, Job.objects.values_list("status", "progress").get()) == ([0.5], ("done", 100))


def test_a_crash_is_recorded(calls):
    run_job(queue_job("divide", 0, "").pk)
    job = Job.objects.get()
    assert (job.status, "ZeroDivisionError" in job.error_text) == ("failed", True)


@pytest.mark.parametrize(
    ("lease", "attempts", "status"),
    [(60, 1, "running"), (-1, 1, "done"), (-1, MOST_ATTEMPTS, "failed")],
)
def test_an_abandoned_job_is_taken_over_but_not_for_ever(calls, lease, attempts, status):
    until = timezone.now() + timedelta(seconds=lease)
    job = Job.objects.create(
        kind="divide",
        object_id=1,
        status="running",
        token="x",
        lease_until=until,
        attempts=attempts,
    )
    run_job(job.pk)
    assert Job.objects.get().status == status
