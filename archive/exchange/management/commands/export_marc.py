"""The ``export_marc`` command."""

from argparse import ArgumentParser
from datetime import datetime
from pathlib import Path
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.exchange.exports.options import encoding_for
from archive.exchange.exports.writing import ENCODINGS, FORMS, Export
from archive.exchange.partners.accounts import require_partner
from archive.exchange.partners.sharing import PROFILES, Audience
from archive.jobs.command_files import replacing
from archive.jobs.commands import ArchiveCommand, CommandResult
from archive.programs.models import Program
from archive.programs.search.query import Search
from archive.programs.station_time import read_moment

_RECORDS_PER_PROGRESS_REPORT = 1000


class Command(ArchiveCommand):
    """Writes one file. The exit status is 1 if a record had to be left out as unwritable."""

    help = gettext_noop("Export records, in the order they entered the catalog.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--output", required=True, type=Path, metavar="FILE")
        parser.add_argument("--format", choices=list(FORMS), default="iso2709")
        parser.add_argument("--encoding", choices=ENCODINGS, type=str.lower)
        parser.add_argument(
            "--profile",
            choices=PROFILES,
            help=_("The form of the records. For another station, use --partner instead."),
        )
        parser.add_argument("--partner", help=_("Use this partner’s profile and encoding."))
        parser.add_argument(
            "--since", metavar="DATE", help=_("Only what has changed or gone since.")
        )
        parser.add_argument(
            "--query", default="", help=_("Words that must all occur in the record.")
        )

    def run(self, **options: Any) -> CommandResult:
        programs = Search(options["query"]).programs()
        export = _export_of(programs, options)
        total = max(1, programs.count())
        with replacing(options["output"]) as file, self.progress(_("Exporting")) as progress:
            for data in export:
                file.write(data)
                if export.written % _RECORDS_PER_PROGRESS_REPORT == 0:
                    progress(export.written / total)
        return _report_on(export)


def _export_of(programs: QuerySet[Program], options: dict[str, Any]) -> Export:
    """A profile or an encoding that is given goes before the partner's own."""
    form = options["format"]
    if options["partner"]:
        partner = require_partner(options["partner"])
        audience = Audience(options["profile"] or partner.profile, partner)
        encoding = options["encoding"] or encoding_for(partner, form)
    else:
        audience = Audience(options["profile"] or "full")
        encoding = options["encoding"] or "utf-8"
    since = _start_of(options["since"]) if options["since"] else None
    return Export(programs, form, encoding, audience, since)


def _start_of(time: str) -> datetime:
    """Return the first instant of a time such as "2024" or "2024-05-06", at the station."""
    start, _end = read_moment(time).bounds(timezone.get_default_timezone())
    return start


def _report_on(export: Export) -> CommandResult:
    problems: list[dict[str, object]] = []
    for named in [*export.rejections, *export.shortened]:
        problems.append(
            {
                "record": named.position,
                "number": named.number,
                "field": named.problem.field,
                "level": named.problem.level,
                "message": named.message.render(_),
            }
        )
    for remark in [*export.remarks, *export.only_in_backup]:
        problems.append(
            {
                "record": None,
                "number": "",
                "field": remark.field,
                "level": remark.level,
                "message": remark.message.render(_),
            }
        )
    counts = {"written": export.written, "rejected": len(export.rejections)}

    lines = [f"{problem['field']} {problem['message']}".strip() for problem in problems]
    lines.append(_("Written %(written)s, rejected %(rejected)s.") % counts)
    status = 1 if export.rejections else 0
    return CommandResult({**counts, "problems": problems}, lines, status)
