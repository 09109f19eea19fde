"""Times importing 50,000 more records into a catalog that benchmarks.scale has made.

Usage: python -m benchmarks.growth FOLDER. The records stay in the catalog.
"""

import os
import sys
import tempfile

import django

from benchmarks.desk import MANAGE
from benchmarks.records import invented_records
from benchmarks.scale import process

ADDED = 50_000


def main() -> None:
    os.environ.update(ARCHIVE_DATA_DIR=sys.argv[1], DJANGO_SETTINGS_MODULE="config.settings")
    django.setup()
    from archive.programs.models import Program

    held = Program.objects.count()
    with tempfile.NamedTemporaryFile() as file:
        file.writelines(invented_records(ADDED, after=held))
        file.flush()
        taken, memory = process(*MANAGE, "import_marc", file.name)
    assert Program.objects.count() == held + ADDED
    print(f"{ADDED:,} into {held:,}: {1000 * taken / ADDED:.2f} ms a record, {memory} MB")


if __name__ == "__main__":
    main()
