"""What undoing an import would do, by the rules of ``undoing`` but without changing anything."""

from itertools import groupby

from archive.exchange.imports.schedules.undoing import foresee_schedule_undo
from archive.exchange.imports.undoing import must_keep_record
from archive.exchange.models import ImportBatch, ImportOutcome
from archive.programs.history.foreseeing import ForeseenUndo

_CHANGES = (ImportOutcome.CREATED, ImportOutcome.UPDATED)


def foresee_undo(batch: ImportBatch) -> ForeseenUndo:
    """Return how many of the batch's records or airings would go back, and which would stay."""
    if batch.kind == ImportBatch.Kind.SCHEDULE:
        return foresee_schedule_undo(batch)
    items = batch.items.filter(outcome__in=_CHANGES, undone="").select_related("program")
    reverted = kept_count = 0
    kept = []
    in_order = items.order_by("program", "pk").iterator()
    for program, group in groupby(in_order, lambda item: item.program):
        of_program = list(group)
        if must_keep_record(of_program, program):
            kept_count += len(of_program)
            kept.append(f"{program.number} {program}")
        else:
            reverted += len(of_program)
    return ForeseenUndo(reverted, kept_count, kept)
