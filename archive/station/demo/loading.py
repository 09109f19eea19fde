"""Loading the demo: its records, a fortnight of airings around today, tapes and generated clips.

The records are in ``programs.txt``, ``serial`` and ``bulletins``. The other modules name each by
its serial number, which is the last two digits of its record number.
"""

import io
from importlib import resources

from django.db import transaction
from django.utils import timezone

from archive.exchange.imports.records import Importer
from archive.exchange.models import ImportBatch
from archive.programs.models import Program
from archive.station.demo.bulletins import bulletin_records
from archive.station.demo.clips import add_clips
from archive.station.demo.schedule import add_airings, add_licences
from archive.station.demo.serial import serial_records
from archive.station.demo.tapes import add_tapes

AGENCY = "DEMO-TV"


def load_demo() -> list[Program]:
    """Add whatever part of the demo is missing, and return its programs that are not withdrawn.

    The records, licences, airings and tapes are added together, and only once. The clips follow
    one by one, so a later call adds any that are missing. Raise ``ArchiveError`` if ffmpeg cannot
    make them.
    """
    programs = Program.objects.filter(source_agency=AGENCY, withdrawn_at=None)
    with transaction.atomic():
        is_new = not Program.objects.filter(source_agency=AGENCY).exists()
        if is_new:
            _import_records()
        by_serial = {_serial_of(program): program for program in programs.all()}
        if is_new:
            add_licences(by_serial)
            add_airings(by_serial)
            add_tapes(by_serial)
    add_clips(by_serial)
    return list(programs.all())


def _serial_of(program: Program) -> int:
    return int(program.source_number[-2:])


def _import_records() -> None:
    importer = Importer(ImportBatch.objects.create(name="demo"))
    written = resources.files(__package__).joinpath("programs.txt").read_text(encoding="utf-8")
    records = [written, serial_records(), bulletin_records(timezone.localdate())]
    importer.import_file(io.BytesIO("\n".join(records).encode()), "demo")
    importer.finish()
