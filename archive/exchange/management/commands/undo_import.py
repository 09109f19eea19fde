"""The ``undo_import`` command. ``archive.exchange.imports.undoing`` does the work."""

from argparse import ArgumentParser
from typing import Any, TypedDict

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.exchange.imports.background import lock_idle_batch
from archive.exchange.imports.foreseeing import foresee_undo
from archive.exchange.imports.undoing import items_of, undo_import
from archive.exchange.models import ImportBatch, ImportItem, ScheduleItem, UndoOutcome
from archive.jobs.commands import ArchiveCommand, CommandResult
from archive.notation.messages import ArchiveError, Message


class _KeptProgram(TypedDict):
    # ``None`` for an airing that is linked to no program.
    number: str | None
    title: str


class Command(ArchiveCommand):
    """Undoes one batch, and lists what it had to keep. The status is 1 if it kept anything."""

    help = gettext_noop("Undo an import. Records edited since are left as they are, and listed.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("batch", type=int, help=_("The number that the import printed."))
        parser.add_argument("--dry-run", action="store_true", help=_("Report, but store nothing."))

    def run(self, **options: Any) -> CommandResult:
        batch_id = options["batch"]
        imports = ImportBatch.objects.exclude(stage=ImportBatch.Stage.PREVIEW)
        if not imports.filter(pk=batch_id).exists():
            raise ArchiveError(Message("There is no import %(number)s.", number=batch_id))
        batch = lock_idle_batch(batch_id)
        if options["dry_run"]:
            return _foresee(batch)
        with self.progress(batch.name) as progress:
            undo_import(batch, progress)
        return _report(batch)


def _foresee(batch: ImportBatch) -> CommandResult:
    foreseen = foresee_undo(batch)
    counts = {"reverted": foreseen.reverted, "kept": foreseen.kept_count}
    lines = [f"{_('Kept: edited since')} {name}" for name in foreseen.kept]
    lines.append(_("Reverted %(reverted)s, kept %(kept)s.") % counts)
    lines.append(_("This was a dry run; nothing was stored."))
    return CommandResult(
        {**counts, "kept_names": foreseen.kept}, lines, status=int(bool(foreseen.kept))
    )


def _report(batch: ImportBatch) -> CommandResult:
    items = items_of(batch).select_related("program").order_by("pk")
    kept = [_describe(item) for item in items.filter(undone=UndoOutcome.KEPT)]
    counts = {"reverted": items.filter(undone=UndoOutcome.REVERTED).count(), "kept": len(kept)}

    label = _("Kept: edited since")
    lines = [f"{label} {program['number'] or ''} {program['title']}" for program in kept]
    lines.append(_("Reverted %(reverted)s, kept %(kept)s.") % counts)
    return CommandResult({**counts, "kept_programs": kept}, lines, status=1 if kept else 0)


def _describe(item: ImportItem | ScheduleItem) -> _KeptProgram:
    if isinstance(item, ImportItem):
        return {"number": item.program.number, "title": str(item.program)}
    return {"number": item.program.number if item.program else None, "title": str(item)}
