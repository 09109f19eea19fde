"""A Celery worker inside the server process, for stations without Redis."""

import logging
import threading
import time

from celery import current_app
from django.conf import settings
from django.db import DatabaseError, connection

from archive.jobs.queueing import send_job
from archive.jobs.running import run_periodic_work, startable

logger = logging.getLogger(__name__)

_POLL_SECONDS = 0.5
_RESEND_SECONDS = 5
_PERIOD_SECONDS = 30


def start_embedded_worker() -> None:
    worker = current_app.WorkController(
        pool="threads",
        concurrency=settings.CELERY_WORKER_CONCURRENCY,
        # With a limit, the memory transport idles for seconds between deliveries.
        prefetch_multiplier=0,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
    )
    threading.Thread(target=worker.start, name="worker", daemon=True).start()
    threading.Thread(target=_watch_table, name="dispatcher", daemon=True).start()


def _watch_table() -> None:
    """Send each waiting job to the worker, whichever process queued it."""
    sent: dict[int, float] = {}
    due = time.monotonic()
    while True:
        if time.monotonic() >= due:
            run_periodic_work()
            due = time.monotonic() + _PERIOD_SECONDS
        try:
            waiting = startable()
        except DatabaseError:
            logger.warning("The job table could not be read", exc_info=True)
            connection.close()
            time.sleep(5)
            continue
        now = time.monotonic()
        sent = {pk: at for pk, at in sent.items() if pk in waiting and now - at < _RESEND_SECONDS}
        for job_id in waiting:
            if job_id not in sent:
                sent[job_id] = now
                send_job(job_id)
        time.sleep(_POLL_SECONDS)
