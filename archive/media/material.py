"""Whether a program has anything to be played from: a usable file, or a tape or disc."""

from django.db.models import Exists, OuterRef, Q

from archive.media.models import Copy, Fixity, MediaFile
from archive.programs.models import Holding, HostLink, Program

# One that is yet to be checked counts, and so does one on loan.
_PLAYABLE_CONDITIONS = (Copy.Condition.GOOD, Copy.Condition.WORN, Copy.Condition.UNKNOWN)


def has_usable_file() -> Exists:
    """Return the condition that a program has a sound and whole file."""
    # A file far shorter than the program is a trailer or an extract.
    is_whole = Q(disagrees=False) | Q(duration_seconds__gte=OuterRef("duration_seconds") / 2)
    healthy = MediaFile.objects.filter(
        status=MediaFile.Status.READY, damaged=False, is_extract=False, fixity=Fixity.INTACT
    )
    return Exists(healthy.filter(is_whole, program=OuterRef("pk")))


def has_material() -> Q:
    """Return the condition that a program, or the host that it lies in, has material of its own."""
    hosts = Program.objects.filter(_has_own_material(), number=OuterRef("key"), withdrawn_at=None)
    links = HostLink.objects.filter(Exists(hosts), program=OuterRef("pk"))
    return _has_own_material() | Q(Exists(links))


def _has_own_material() -> Q:
    """That is a usable file or a playable copy.

    Where the library has entered no copy of it, a shelf mark or accession number in 905 counts.
    """
    copies = Copy.objects.filter(programs=OuterRef("pk"))
    has_playable_copy = Exists(copies.filter(condition__in=_PLAYABLE_CONDITIONS))
    holdings = Holding.objects.filter(program=OuterRef("pk"))
    is_shelved = Exists(holdings.exclude(shelf_mark="", accession_numbers=[]))
    return Q(has_usable_file()) | Q(has_playable_copy) | Q(is_shelved, ~Exists(copies))
