from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.exchange.models import ImportBatch
from archive.exchange.undoing import undo_import
from archive.exchange.uploads import idle_batch
from archive.jobs.console import ArchiveCommand, Outcome
from archive.notation.messages import ArchiveError, Message


class Command(ArchiveCommand):
    help = gettext_noop("Undo an import. Records edited since are left as they are, and listed.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("batch", type=int, help=_("The number that the import printed."))

    def run(self, **options: Any) -> Outcome:
        imports = ImportBatch.objects.exclude(stage=ImportBatch.Stage.PREVIEW)
        if not imports.filter(pk=options["batch"]).exists():
            raise ArchiveError(Message("There is no import %(number)s.", number=options["batch"]))
        batch = idle_batch(options["batch"])
        with self.progress(batch.name) as progress:
            undo_import(batch, progress)
        items = batch.items.filter(undone="kept").order_by("pk")
        kept = dict(items.values_list("program__number", "program__title"))
        counts = {"reverted": batch.items.filter(undone="reverted").count(), "kept": len(kept)}
        lines = [f"{_('Kept: edited since')} {number} {title}" for number, title in kept.items()]
        lines.append(_("Reverted %(reverted)s, kept %(kept)s.") % counts)
        listed = [{"number": number, "title": title} for number, title in kept.items()]
        return Outcome({**counts, "kept_programs": listed}, lines, int(bool(kept)))
