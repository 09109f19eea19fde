from argparse import ArgumentParser
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.jobs.console import ArchiveCommand, Outcome
from archive.media.fixity import audit_files


class Command(ArchiveCommand):
    help = gettext_noop("Check that every file is there, and has the checksum it came with.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "--quick", action="store_true", help=_("Compare sizes, without reading the files.")
        )

    def run(self, **options: Any) -> Outcome:
        with self.progress(_("Check files")) as progress:
            audit = audit_files(progress, None if options["quick"] else timezone.now())
        problems = [
            {
                "kind": file.fixity,
                "number": file.program.number,
                "name": file.name,
                "path": f"{file.root or 'media'}/{file.path}",
                "message": file.get_fixity_display(),
            }
            for file in audit.faulty
        ]
        summary = _("Files checked: %(count)s. Missing or changed: %(faulty)s.")
        lines = ["{number} {name} ({path}): {message}".format(**problem) for problem in problems]
        lines.append(summary % {"count": audit.checked, "faulty": len(problems)})
        return Outcome({"files": audit.checked, "problems": problems}, lines, int(bool(problems)))
