"""Values that settings take from the environment and the data folder.

Translation needs the settings, so the messages here carry both languages.
"""

import os
import re
import secrets
from collections.abc import Callable
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import environ
import platformdirs
from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock


def text(name: str, default: str = "") -> str:
    return os.environ.get(name, "").strip() or default


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def _refuse(name: str, chinese: str, english: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(f"{name}: {chinese} / {english}")


def data_folder() -> Path:
    default = platformdirs.user_data_dir("tvarchive", appauthor=False)
    folder = Path(text("ARCHIVE_DATA_DIR", default)).expanduser().resolve()
    try:
        (folder / "tmp").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _refuse(
            "ARCHIVE_DATA_DIR", "无法使用数据目录", f"the data folder cannot be used: {error}"
        ) from None
    return folder


def remembered(path: Path, generate: Callable[[], str]) -> str:
    """A value generated on first use and kept in a file that only its owner can read."""
    try:
        with FileLock(path.parent / "tmp" / "settings.lock"):
            if not path.exists() or not path.stat().st_size:
                path.touch(mode=0o600)
                path.write_text(generate() + "\n", encoding="utf-8")
            return path.read_text(encoding="utf-8-sig").strip()
    except OSError as error:
        raise _refuse(
            "ARCHIVE_DATA_DIR", "无法写入数据目录", f"the data folder cannot be written: {error}"
        ) from None


def secret_key(folder: Path) -> str:
    return text("ARCHIVE_SECRET_KEY") or remembered(
        folder / "secret_key", lambda: secrets.token_urlsafe(50)
    )


def agency(folder: Path) -> str:
    # Agency and 001 identify a record, so two stations must never share a default.
    return text("ARCHIVE_AGENCY") or remembered(
        folder / "agency", lambda: "TV" + secrets.token_hex(3).upper()
    )


def time_zone() -> str:
    name = text("ARCHIVE_TIME_ZONE", "Asia/Shanghai")
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise _refuse(
            "ARCHIVE_TIME_ZONE",
            f"未知时区 {name}，请写成 Asia/Shanghai 的形式",
            f"unknown time zone {name}; write it like Asia/Shanghai",
        ) from None
    return name


def one_of(name: str, *choices: str) -> str:
    """The first choice is the default."""
    value = text(name, choices[0]).removeprefix("$")
    if value not in choices:
        listed = " / ".join(choices)
        raise _refuse(name, f"只能是 {listed}", f"must be one of {listed}")
    return value


def number(name: str, default: int, least: int = 0) -> int:
    value = text(name, str(default))
    if not value.isdecimal() or not least <= int(value) <= 10_000:
        raise _refuse(
            name, f"须是 {least} 到 10000 的整数", f"must be a whole number from {least} to 10000"
        )
    return int(value)


def media_roots() -> dict[str, Path]:
    """Folders by name. Files are stored by that name, so a folder can be mounted elsewhere."""
    roots: dict[str, Path] = {}
    for entry in filter(None, map(str.strip, text("ARCHIVE_MEDIA_ROOTS").split(os.pathsep))):
        named = re.fullmatch(r"([\w-]+)=(.+)", entry)
        folder = Path(named[2] if named else entry).expanduser()
        name = named[1] if named else folder.name
        if not name or name in roots or not folder.is_absolute():
            raise _refuse(
                "ARCHIVE_MEDIA_ROOTS",
                f"{entry} 须是完整路径，且名称不能重复，请写成 名称=路径",
                f"{entry} needs a full path and a name of its own; write it as name=path",
            )
        roots[name] = folder
    return roots


def language() -> str:
    name = text("ARCHIVE_LANGUAGE", "zh-hans").lower()
    if not name.startswith(("zh", "en")):
        raise _refuse("ARCHIVE_LANGUAGE", "只能是 zh-hans 或 en", "must be zh-hans or en")
    return "en" if name.startswith("en") else "zh-hans"


def redis_url() -> str:
    url = text("ARCHIVE_REDIS_URL")
    if url and not re.fullmatch(r"rediss?://[^/?]*(/\d*)?(\?.*)?|redis\+socket://.+", url):
        example = "redis://localhost:6379/0"
        raise _refuse("ARCHIVE_REDIS_URL", f"请写成 {example} 的形式", f"write it like {example}")
    return url


def database(folder: Path) -> dict[str, Any]:
    url = text("ARCHIVE_DATABASE_URL")
    config: dict[str, Any] = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": str(folder / "catalog.sqlite3"),
    }
    if url:
        if not url.startswith(("postgres://", "postgresql://", "sqlite://")):
            raise _refuse(
                "ARCHIVE_DATABASE_URL",
                "须以 postgresql:// 或 sqlite:// 开头",
                "must begin with postgresql:// or sqlite://",
            )
        config = environ.Env.db_url_config(url)
    if config["ENGINE"].endswith("sqlite3"):
        # A deferred transaction that turns into a write fails at once when another is writing,
        # whatever the timeout.
        config["OPTIONS"] = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            "init_command": "PRAGMA journal_mode=WAL",
        }
    return config
