"""One file that holds a whole catalog, and loads into either database.

It is a zip. ``manifest.json`` names the migrations that the tables were at and each table's
columns; ``tables/NAME`` has one JSON array on each line; ``files/`` mirrors the data folder.
"""

from zipfile import ZipFile

FORMAT = 1
MANIFEST = "manifest.json"


def files_in(backup: ZipFile) -> list[str]:
    return [name for name in backup.namelist() if name.startswith("files/")]
