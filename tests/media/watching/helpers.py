"""Dropping files in a watch folder, and seeing what became of them."""

from archive.jobs.running import run_job
from archive.media.models import Arrival
from archive.media.watching.polling import look_now

INBOX = "/admin/media/arrival/"
FOLDERS = "/admin/media/watchedfolder/"


def drop(folder, *names, data=b"media"):
    """Write a file for each name, with its folders."""
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)


def look():
    """Run one look, but none of the jobs that it queues. Return each file's state by its path."""
    job = look_now()
    run_job(job.pk)
    job.refresh_from_db()
    assert (job.status, job.error_text) == ("done", "")
    return dict(Arrival.objects.values_list("path", "state"))


def notes(path):
    """Return what the inbox says about the file."""
    return Arrival.objects.get(path=path).note_texts


def press(client, path, action):
    """Press a button in the file's line of the inbox, and return the page that follows."""
    posted = {"file": Arrival.objects.get(path=path).pk, "action": action}
    return client.post(INBOX, posted, follow=True)
