"""The ``ARCHIVE_*`` variables: what each one means when it is unset, and when it is set."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..code import Code
from ..errors import ReleaseError


@dataclass(frozen=True)
class Variable:
    """A value to try, and the Django setting in which the variable takes effect."""

    example: str
    setting: str


# Settings are only loaded, so nothing connects to the hosts or opens the programs named here.
VARIABLES = {
    "ARCHIVE_AGENCY": Variable("INVENTED", "ARCHIVE_AGENCY"),
    "ARCHIVE_ALLOWED_HOSTS": Variable("one.invalid, two.invalid", "ALLOWED_HOSTS"),
    "ARCHIVE_BACKUP_DIR": Variable("~/safe", "ARCHIVE_BACKUP_DIR"),
    "ARCHIVE_DATABASE_URL": Variable("postgresql://user:word@db.invalid/name", "DATABASES"),
    "ARCHIVE_DATA_DIR": Variable("~/elsewhere", "ARCHIVE_DATA_DIR"),
    "ARCHIVE_FFMPEG": Variable("other-ffmpeg", "ARCHIVE_FFMPEG"),
    "ARCHIVE_FFPROBE": Variable("other-ffprobe", "ARCHIVE_FFPROBE"),
    "ARCHIVE_FIXITY_DAYS": Variable("0", "ARCHIVE_FIXITY_DAYS"),
    "ARCHIVE_HTTPS": Variable("1", "SECURE_SSL_REDIRECT"),
    "ARCHIVE_LANGUAGE": Variable("en", "LANGUAGE_CODE"),
    "ARCHIVE_MEDIA_JOBS": Variable("3", "ARCHIVE_MEDIA_JOBS"),
    "ARCHIVE_MEDIA_ROOTS": Variable("tapes=~/storeroom", "ARCHIVE_MEDIA_ROOTS"),
    "ARCHIVE_PINYIN_SUBFIELD": Variable("A", "ARCHIVE_PINYIN_SUBFIELD"),
    "ARCHIVE_REDIS_URL": Variable("redis://queue.invalid:6379/0", "CELERY_BROKER_URL"),
    "ARCHIVE_RULES": Variable("calis", "ARCHIVE_RULES"),
    "ARCHIVE_SECRET_KEY": Variable("an invented key", "SECRET_KEY"),
    "ARCHIVE_SETTLE_SECONDS": Variable("5", "ARCHIVE_SETTLE_SECONDS"),
    "ARCHIVE_TIME_ZONE": Variable("Asia/Urumqi", "TIME_ZONE"),
    "ARCHIVE_TRUSTED_PROXIES": Variable("192.0.2.1", "ARCHIVE_TRUSTED_PROXIES"),
}


def describe_settings(code: Code, scratch: Path) -> dict[str, Any]:
    """Load the settings with no variable set and with all set, and return what each one gave."""
    scratch.mkdir(parents=True, exist_ok=True)
    # The default data folder is created as settings load, and must not be the real user's.
    home = {"HOME": str(scratch.resolve()), "XDG_DATA_HOME": ""}
    variables = {name: VARIABLES[name] for name in sorted(_named_in(code) & VARIABLES.keys())}
    examples = {name: variable.example for name, variable in variables.items()}
    settings = [variable.setting for variable in variables.values()]
    when_unset = code.ask("settings", settings, settings=home, cwd=scratch)
    when_set = code.ask("settings", settings, settings=home | examples, cwd=scratch)
    return {
        name: {
            "default": when_unset[variable.setting],
            f"set to {variable.example}": when_set[variable.setting],
        }
        for name, variable in variables.items()
    }


def refuse_unlisted_settings(code: Code) -> None:
    """Raise ``ReleaseError`` if the code reads a variable that ``VARIABLES`` has no example for."""
    if unlisted := _named_in(code) - VARIABLES.keys():
        raise ReleaseError(f"Add {', '.join(sorted(unlisted))} to VARIABLES in {__file__}.")


def _named_in(code: Code) -> set[str]:
    names = set()
    for path in (code.root / "config").rglob("*.py"):
        names.update(re.findall(r'"(ARCHIVE_[A-Z0-9_]+)"', path.read_text(encoding="utf-8")))
    return names
