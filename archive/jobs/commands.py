"""What every ``tvarchive`` command shares: set-up, ``--json``, exit status and progress."""

import json
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

import rich.progress
from django.conf import settings
from django.core.management import BaseCommand, CommandParser, call_command
from django.db import DatabaseError, connection
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone
from django.utils.translation import gettext as _
from filelock import FileLock
from rich.console import Console

from archive.jobs.kinds import Progress
from archive.notation.messages import ArchiveError, Message

# The C0 and C1 control characters and DEL, except for the line feed.
_CONTROL_CHARACTER = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_start_up_checks: list[Callable[[], list[Message]]] = []
_upgrade_steps: list[Callable[[Progress], None]] = []


def register_upgrade_step(step: Callable[[Progress], None]) -> None:
    """Have every command finish what a migration has left to do. With nothing left, it is quick."""
    _upgrade_steps.append(step)


def register_start_up_check(check: Callable[[], list[Message]]) -> None:
    """Have every command run a check once the tables are ready, and show its warnings."""
    _start_up_checks.append(check)


@dataclass
class CommandResult:
    """What a command prints, and how it exits.

    ``data`` is the object that ``--json`` prints, and ``lines`` say the same for people.
    ``status`` is 0 if the command is done, 1 if it is done but something was rejected or found
    wrong, and 2 if it could not run.
    """

    data: dict[str, Any]
    lines: list[str] = field(default_factory=list)
    status: int = 0


class ArchiveCommand(BaseCommand):
    """The base of our commands. A subclass defines ``run``, and marks ``help`` for translation."""

    requires_system_checks = []
    suppressed_base_arguments = {
        "--version", "--verbosity", "--settings", "--pythonpath", "--traceback", "--no-color",
        "--force-color",
    }  # fmt: skip

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        """Return a parser that accepts ``--json``, and whose help is translated."""
        parser = super().create_parser(prog_name, subcommand, add_help=False, **kwargs)
        parser.description = _(self.help)
        parser.add_argument("--json", action="store_true", help=_("Print one JSON object."))
        parser.add_argument("-h", "--help", action="help", help=_("Show this help."))
        return parser

    def run(self, **options: Any) -> CommandResult:
        """Do the command's work and return its result. Raise ``ArchiveError`` to refuse."""
        raise NotImplementedError

    def handle(self, *args: Any, **options: Any) -> None:
        """Prepare the database, run the command, print its result and exit with its status.

        A refusal, an interruption or a fault of a file or the database is reported in one
        sentence, without a traceback.
        """
        try:
            self.prepare_database()
            self.warn_of_start_up_faults()
            outcome = self.run(**options)
        except ArchiveError as error:
            outcome = self.failure(error.message.render(_))
        except OSError as error:
            outcome = self.failure(_("A file could not be used: %(cause)s") % {"cause": error})
        except DatabaseError as error:
            cause = str(error).strip()
            outcome = self.failure(
                _("The database could not be used: %(cause)s") % {"cause": cause}
            )
        except KeyboardInterrupt:
            outcome = self.failure(_("Interrupted."))
        self.print(outcome, as_json=options["json"])
        if outcome.status:
            sys.exit(outcome.status)

    def warn_of_start_up_faults(self) -> None:
        """Write what the registered checks find to standard error. The command still runs."""
        for check in _start_up_checks:
            for warning in check():
                self.stderr.write(_printable(warning.render(_)))

    def print(self, outcome: CommandResult, *, as_json: bool) -> None:
        """Write the result to standard output, as one JSON object or as lines for people."""
        if as_json:
            # ASCII is valid JSON on any console.
            is_utf8 = (sys.stdout.encoding or "").lower() == "utf-8"
            self.stdout.write(json.dumps(outcome.data, ensure_ascii=not is_utf8))
        else:
            for line in outcome.lines:
                self.stdout.write(_printable(line))

    @contextmanager
    def progress(self, label: str) -> Iterator[Progress]:
        """Yield a function that takes the fraction done and shows it as a bar.

        The bar is drawn on standard error, and only if that is a terminal.
        """
        with rich.progress.Progress(
            rich.progress.TextColumn("{task.description}", markup=False),
            rich.progress.BarColumn(),
            rich.progress.TaskProgressColumn(),
            console=Console(stderr=True),
            transient=True,
            disable=not sys.stderr.isatty(),
        ) as bar:
            task = bar.add_task(label, total=1.0)
            yield lambda fraction: bar.update(task, completed=fraction)

    def failure(self, text: str, data: dict[str, Any] | None = None) -> CommandResult:
        """Write ``text`` to standard error, and return a result with status 2.

        The result's object is ``data``, with the text added as ``error``.
        """
        self.stderr.write(_printable(text))
        return CommandResult({**(data or {}), "error": text}, status=2)

    def prepare_database(self) -> None:
        """Create or upgrade the tables if they need it. Other processes wait meanwhile."""
        with FileLock(settings.ARCHIVE_DATA_DIR / "tmp" / "migrate.lock"):
            self._migrate()
            for step in _upgrade_steps:
                with self.progress(_("Updating the search index")) as progress:
                    step(progress)

    def _migrate(self) -> None:
        executor = MigrationExecutor(connection)
        unapplied = executor.migration_plan(executor.loader.graph.leaf_nodes())
        if not unapplied:
            return
        notice = _("Preparing the catalog in %(folder)s …")
        # ``str`` as the style keeps Django from showing the notice in red, like an error.
        self.stderr.write(notice % {"folder": settings.ARCHIVE_DATA_DIR}, style_func=str)
        is_upgrade = bool(executor.loader.applied_migrations)
        if is_upgrade and connection.vendor == "sqlite":
            _copy_database_aside()
        call_command("migrate", interactive=False, verbosity=0, skip_checks=True)


def _copy_database_aside() -> None:
    """Copy the SQLite database, so that a station can go back to the version before an upgrade."""
    name = f"before-upgrade-{timezone.localtime():%Y%m%d-%H%M%S}.sqlite3"
    with connection.cursor() as cursor:
        cursor.execute("VACUUM INTO %s", [str(settings.ARCHIVE_DATA_DIR / name)])


def _printable(text: str) -> str:
    """Replace control characters by spaces, so that a record's text cannot steer the terminal."""
    return _CONTROL_CHARACTER.sub(" ", text)
