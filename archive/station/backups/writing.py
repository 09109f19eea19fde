"""Making a backup while the server runs."""

import hashlib
import json
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import BinaryIO

from django.apps import apps
from django.conf import settings
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone

from archive.exchange.models import ImportBatch
from archive.jobs.kinds import Progress
from archive.media.files.storage import CHUNK
from archive.media.models import Document, MediaFile
from archive.programs.station_settings import agency
from archive.station.backups import FORMAT, MANIFEST, Manifest, TableListing, files_in
from archive.station.backups.tables import columns_of, dump_rows, tables_of


@dataclass
class Summary:
    """How many programs and intact files a backup holds, and which files were faulty."""

    programs: int = 0
    files: int = 0
    # Uploaded files that are gone, or no longer have their checksum.
    faulty: list[str] = field(default_factory=list)


def write_backup(file: BinaryIO, progress: Progress, *, with_files: bool = True) -> Summary:
    """Write the catalog to the file as it is at one moment, and return what was written.

    People may go on working meanwhile. ``with_files`` adds the files that were uploaded, but never
    those that lie in a media root. A file that is missing or has changed does not stop the backup,
    and is named in the summary.
    """
    # With files, the tables take the first half of the progress bar.
    share_of_tables = 0.5 if with_files else 1.0
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as backup:
        with _snapshot():
            migrations = sorted(MigrationRecorder(connection).applied_migrations())
            tables = _add_tables(backup, lambda fraction: progress(fraction * share_of_tables))
            checksums = _uploaded_files() if with_files else {}

        summary = Summary(programs=tables["programs_program"]["rows"])
        for done, (path, checksum) in enumerate(checksums.items()):
            is_intact = _add_file(backup, path, checksum)
            if is_intact:
                summary.files += 1
            else:
                summary.faulty.append(path)
            progress(share_of_tables + (1 - share_of_tables) * done / len(checksums))

        manifest: Manifest = {
            "format": FORMAT,
            "made_at": timezone.now().isoformat(),
            "agency": agency(),
            "time_zone": settings.TIME_ZONE,
            "migrations": [[app, name] for app, name in migrations],
            "tables": tables,
            "files": len(files_in(backup)),
            "with_files": with_files,
        }
        backup.writestr(MANIFEST, json.dumps(manifest))
    return summary


@contextmanager
def _snapshot() -> Iterator[None]:
    """Let every query in the block see one moment, without making any writer wait.

    ``transaction.atomic`` will not do, because on SQLite it takes the write lock.
    """
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY")
        else:
            cursor.execute("BEGIN")
        try:
            yield
        finally:
            cursor.execute("ROLLBACK")


def _add_tables(backup: zipfile.ZipFile, progress: Progress) -> dict[str, TableListing]:
    """Write every table, and return what the manifest must say of each."""
    tables = tables_of(apps)
    listings: dict[str, TableListing] = {}
    for done, (name, model) in enumerate(tables.items()):
        row_count = 0
        with backup.open(f"tables/{name}", "w", force_zip64=True) as member:
            for line in dump_rows(model):
                member.write(line)
                row_count += 1
        listings[name] = {"columns": columns_of(model), "rows": row_count}
        progress(done / len(tables))
    return listings


def _uploaded_files() -> dict[str, str]:
    """Return each upload's path within the data folder, with its checksum or an empty text."""
    checksums = {}
    for model in (MediaFile, Document):
        for path, checksum in model.objects.filter(root="").values_list("path", "sha256"):
            checksums[f"media/{path}"] = checksum
    for path in ImportBatch.objects.exclude(upload="").values_list("upload", flat=True):
        checksums[path] = ""
    return checksums


def _add_file(backup: zipfile.ZipFile, path: str, checksum: str) -> bool:
    """Store the file. Return ``False`` if it is missing or no longer has the given checksum.

    One that has changed is still stored, since it may be all that is left.
    """
    location = Path(settings.ARCHIVE_DATA_DIR, path)
    if not location.is_file():
        return False
    digest = hashlib.sha256()
    # A plain ZipInfo is stored, not deflated: media does not compress.
    entry = zipfile.ZipInfo(f"files/{path}")
    with location.open("rb") as source, backup.open(entry, "w", force_zip64=True) as member:
        while chunk := source.read(CHUNK):
            member.write(chunk)
            digest.update(chunk)
    return not checksum or checksum == digest.hexdigest()
