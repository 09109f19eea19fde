"""Adding, changing and removing licences. Each change is noted in its programs' histories."""

from collections.abc import Mapping, Sequence

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from archive.broadcast.models import Airing, Channel, Licence
from archive.broadcast.revisions import refuse_if_stale
from archive.broadcast.store.traces import mark_as_changed
from archive.notation.messages import ArchiveError, ConflictError, Message
from archive.programs.editing import refuse_withdrawn
from archive.programs.history.notes import add_notes
from archive.programs.locks import lock_programs
from archive.programs.models import Program, Revision

REMOVED_MEANWHILE = Message("Somebody has removed this licence meanwhile.")


@transaction.atomic
def save_licence(
    licence: Licence, channels: Sequence[Channel], *, author: User | None = None
) -> None:
    """Add or change a licence for these channels, or for all channels if none is given.

    Raises ``ArchiveError`` if it ends before it starts, and ``ConflictError`` if it has been
    removed, or is no longer at the ``revision`` that ``licence`` has.
    """
    if licence.ends_on and licence.ends_on < licence.starts_on:
        raise ArchiveError(Message("The licence ends before it starts."))
    if licence.program:
        refuse_withdrawn(licence.program)
    stored = _lock(licence)
    old_terms = _terms(stored) if stored else ""
    formerly_covered = set(stored.programs()) if stored else set()

    licence.revision = stored.revision + 1 if stored else 1
    licence.save()
    licence.channels.set(channels)

    terms = _terms(licence)
    notes = dict.fromkeys(formerly_covered, f"{old_terms} → ∅")
    for program in licence.programs():
        notes[program] = f"{old_terms} → {terms}" if program in formerly_covered else f"+ {terms}"
    _tell_programs(notes, author)


@transaction.atomic
def remove_licence(licence: Licence, *, author: User | None = None) -> None:
    """Delete a licence. The airings that were planned under it stay.

    Raises ``ConflictError`` if it is gone already, or is no longer at its ``revision``.
    """
    stored = _lock(licence)
    if stored is None:
        raise ConflictError(REMOVED_MEANWHILE)
    _tell_programs(dict.fromkeys(stored.programs(), f"{_terms(stored)} → ∅"), author)
    stored.delete()


def current_licences() -> QuerySet[Licence]:
    """Return the licences that cover any program which is not withdrawn."""
    held = Program.objects.filter(set=OuterRef("set"), withdrawn_at=None)
    return Licence.objects.filter(Q(set=None, program__withdrawn_at=None) | Exists(held))


def _lock(licence: Licence) -> Licence | None:
    """Lock the programs that it covers or covered, and return the licence as it is stored."""
    as_stored = Licence.objects.filter(pk=licence.pk)
    both = [licence, *as_stored]
    lock_programs(pk for each in both for pk in each.programs().values_list("pk", flat=True))
    stored = as_stored.select_for_update().first()
    if stored:
        refuse_if_stale(stored, licence.revision)
    elif licence.pk:
        raise ConflictError(REMOVED_MEANWHILE)
    return stored


def _terms(licence: Licence) -> str:
    """Return the terms in signs that need no translation: ``2040-01-01 – ∞ 一套 ×2 合同7``."""
    channels = licence.channels.values_list("name", flat=True)
    runs = "∞" if licence.runs is None else licence.runs
    free_rerun = f"+{licence.free_rerun_hours}h" if licence.free_rerun_hours else ""
    terms = [str(licence), *channels, f"×{runs}", free_rerun, licence.reference]
    return " ".join(term for term in terms if term)


def _tell_programs(notes: Mapping[Program, str], author: User | None) -> None:
    add_notes(notes, Revision.Action.LICENSED, author)
    # Whether their plans are cleared may have changed.
    mark_as_changed(Airing.objects.filter(program__in=notes, status=Airing.Status.PLANNED))
