"""Reporting what had no home once for a whole import, where each record would say the same."""

from collections.abc import Iterable

from archive.exchange.models import ImportBatch
from archive.marc.received import Kept, Received
from archive.notation.messages import Message

# Under this key, ``ImportBatch.layout`` has the number of records by ``Kept`` and then by name.
HOMELESS = "homeless"


def count_homeless(batch: ImportBatch, records: Iterable[Received]) -> None:
    """Add these records to the batch's counts, and store those if the batch is saved."""
    found = [pair for received in records for pair in received.homeless]
    for kept, name in found:
        counts = batch.layout.setdefault(HOMELESS, {}).setdefault(kept.value, {})
        counts[name] = counts.get(name, 0) + 1
    if found and batch.pk:
        batch.save(update_fields=["layout"])


def homeless_warnings(batch: ImportBatch) -> list[Message]:
    """Return a warning for each place in which the batch's records have kept something."""
    warnings = []
    for kept in Kept:
        counts = batch.layout.get(HOMELESS, {}).get(kept.value)
        if counts:
            names = ", ".join(f"{name} ({count})" for name, count in sorted(counts.items()))
            warnings.append(_warning_of(kept, names))
    return warnings


def _warning_of(kept: Kept, names: str) -> Message:
    if kept == Kept.AS_NOTE:
        return Message(
            "These have no subfield here, and are kept as notes in 968 $g (in this many records): "
            "%(names)s",
            names=names,
        )
    if kept == Kept.AS_LOCAL_NOTE:
        return Message(
            "These have no home here, and are kept in 990, where a search finds them (in this "
            "many records): %(names)s",
            names=names,
        )
    return Message(
        "These have no home here, and stay with the original (in this many records): %(names)s",
        names=names,
    )
