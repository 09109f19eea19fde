"""The product's settings, on a scratch data folder and whatever the developer's shell holds."""

import atexit
import os
import shutil
import tempfile

# These choose what the tests run on. Any other setting would change their results.
_KEPT = ("ARCHIVE_TEST_DATABASE_URL", "ARCHIVE_FFMPEG", "ARCHIVE_FFPROBE")

for name in list(os.environ):
    if name.startswith("ARCHIVE_") and name not in _KEPT:
        del os.environ[name]
_folder = tempfile.mkdtemp(prefix="tvarchive-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ.update(
    ARCHIVE_DATA_DIR=_folder,
    ARCHIVE_DATABASE_URL=os.environ.get("ARCHIVE_TEST_DATABASE_URL", ""),
    ARCHIVE_AGENCY="TESTTV",
    ARCHIVE_LANGUAGE="en",
    # Otherwise numpy starts threads in every command, which spin while the tests need the cores.
    OPENBLAS_NUM_THREADS="1",
)

from config.settings import *  # noqa: E402, F403
from config.settings import DATABASES  # noqa: E402

if not os.environ["ARCHIVE_DATABASE_URL"]:
    # A file, not memory, so that threads meet the real locking.
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
