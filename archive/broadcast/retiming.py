"""Placing all airings anew after the station's time zone has changed."""

from django.db import transaction
from django.utils import timezone

from archive.broadcast.models import Airing
from archive.broadcast.timing import timing
from archive.jobs.batch_sql import update_rows
from archive.jobs.kinds import Progress
from archive.programs.locks import lock_catalog

_PAGE_SIZE = 2000


def retime_airings(progress: Progress) -> int:
    """Work out every airing's instants again from its time on the clock. Return how many it did."""
    total = Airing.objects.count()
    done = last_id = 0
    while True:
        with transaction.atomic():
            lock_catalog()
            later = Airing.objects.filter(pk__gt=last_id).order_by("pk").select_for_update()
            page = list(later.values_list("pk", "time", "length", "length_seconds")[:_PAGE_SIZE])
            now = timezone.now()
            rows = [
                {"id": pk, "changed_at": now, **timing(time, length, seconds)}
                for pk, time, length, seconds in page
            ]
            update_rows(Airing, rows)
        if not page:
            return done
        done += len(page)
        last_id = page[-1][0]
        progress(done / max(total, done))
