"""The Celery tasks."""

from typing import Any

from celery import shared_task
from celery.signals import worker_ready
from django.conf import settings
from django.db import connection

from archive.jobs.queueing import RUN_JOB_TASK, send_job
from archive.jobs.running import claimable, run_job


@shared_task(name=RUN_JOB_TASK)
def run_job_task(job_id: int) -> None:
    try:
        run_job(job_id)
    finally:
        connection.close()


@shared_task(name="tvarchive.sweep_jobs")
def sweep_jobs() -> None:
    """Send again whatever a lost message or a dead worker left undone."""
    for job_id in claimable().order_by("pk").values_list("pk", flat=True)[:100]:
        send_job(job_id)


@worker_ready.connect
def _sweep_at_start(**_: Any) -> None:
    if settings.ARCHIVE_REDIS_URL:
        sweep_jobs.delay()
