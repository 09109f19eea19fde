"""Short ways to merge two programs, and to read them back."""

from archive.programs.merging.joining import merge_programs
from archive.programs.models import Program
from tests.factories import lines


def now(program):
    """Return the program as it is stored."""
    return Program.objects.get(pk=program.pk)


def merge(survivor, duplicate, **options):
    """Merge the two as they now are, and return the merge."""
    revisions = {"revision": now(survivor).revision, "duplicate_revision": now(duplicate).revision}
    return merge_programs(survivor, duplicate, **revisions, **options)


def said(program):
    """Return the lines of the stored record, without its number and its time."""
    return [line for line in lines(now(program).record) if line[:3] not in ("001", "005")]


def texts(messages):
    """Return messages in English."""
    return [str(message) for message in messages]
