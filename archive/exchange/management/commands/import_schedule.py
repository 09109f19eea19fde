"""The ``import_schedule`` command."""

from argparse import ArgumentParser
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.exchange.management.import_options import chosen_encoding
from archive.exchange.management.table_options import (
    add_table_options,
    import_table,
    read_pairs,
    table_choices,
)
from archive.exchange.models import ImportBatch
from archive.jobs.commands import ArchiveCommand, CommandResult
from archive.marc.received import clean_text
from archive.notation.messages import Message
from archive.programs.station_time import read_day


class Command(ArchiveCommand):
    """Imports the rows of one schedule as airings, in one batch."""

    help = gettext_noop("Import a schedule from XMLTV or an office file.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        add_table_options(parser)
        parser.add_argument("--channel", default="", help=_("For rows that name no channel."))
        parser.add_argument("--date", default="", help=_("For rows that name no date."))
        parser.add_argument(
            "--only-channel",
            action="append",
            default=[],
            metavar="NAME",
            help=_("Import only this one of the file's channels."),
        )
        parser.add_argument(
            "--map-channel",
            action="append",
            default=[],
            metavar="NAME=CHANNEL",
            help=_("Say which channel a name in the file means."),
        )
        parser.add_argument(
            "--override",
            default="",
            help=_("The reason for planning programs that are not cleared."),
        )
        parser.add_argument(
            "--replace",
            action="store_true",
            help=_("The file replaces the plan of the channels and days that it covers."),
        )
        parser.add_argument(
            "--cancel-missing",
            action="store_true",
            help=_("Cancel the plans that the log covers but does not contain."),
        )
        parser.add_argument("--dry-run", action="store_true", help=_("Report, but store nothing."))

    def run(self, **options: Any) -> CommandResult:
        batch = ImportBatch(
            kind=ImportBatch.Kind.SCHEDULE,
            name=clean_text(options["file"].name),
            encoding=chosen_encoding(options["encoding"]),
            options={
                "channel": clean_text(options["channel"]).strip(),
                "override": clean_text(options["override"]).strip(),
                "replace": options["replace"],
                "cancel_missing": options["cancel_missing"],
                "date": read_day(options["date"]).isoformat() if options["date"] else "",
                "channel_names": read_pairs(
                    options["map_channel"], Message("Write --map-channel NAME=CHANNEL.")
                ),
                **table_choices(ImportBatch.Kind.SCHEDULE, options),
            },
        )
        if options["only_channel"]:
            batch.options["only_channels"] = [clean_text(name) for name in options["only_channel"]]
        result = import_table(self, batch, options)
        result.data.update(batch.layout["left_over"])
        return result
