"""Values that settings take from the environment and the data folder.

A function that finds a bad value raises ``ImproperlyConfigured``, with a message that begins with
the variable's name. Translation needs the settings, so the messages here carry both languages.
"""

import os
import re
import secrets
from collections.abc import Callable
from ipaddress import ip_network
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import environ
import platformdirs
from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock

# A server, perhaps with a database's number and with options; or else the path of a socket.
_REDIS_URL = re.compile(r"rediss?://[^/?]*(/\d*)?(\?.*)?|redis\+socket://.+")


def text(name: str, default: str = "") -> str:
    """Return the variable without the spaces around it, or the default if it is unset or blank."""
    return os.environ.get(name, "").strip() or default


def words(name: str) -> list[str]:
    """Return the items of a variable that lists them with commas or spaces."""
    return text(name).replace(",", " ").split()


def _bad_setting(name: str, chinese: str, english: str) -> ImproperlyConfigured:
    return ImproperlyConfigured(f"{name}: {chinese} / {english}")


def data_folder() -> Path:
    """Return ``ARCHIVE_DATA_DIR``, or else the user's data folder. Create it, with its ``tmp``."""
    default = platformdirs.user_data_dir("tvarchive", appauthor=False)
    folder = Path(text("ARCHIVE_DATA_DIR", default)).expanduser().resolve()
    try:
        (folder / "tmp").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise _bad_setting(
            "ARCHIVE_DATA_DIR", "无法使用数据目录", f"the data folder cannot be used: {error}"
        ) from None
    return folder


def backup_folder(data: Path) -> Path:
    """Return ``ARCHIVE_BACKUP_DIR``, or else ``backups`` in the data folder. Create nothing."""
    folder = Path(text("ARCHIVE_BACKUP_DIR", str(data / "backups"))).expanduser()
    if not folder.is_absolute():
        # The server and its workers may each have another working folder.
        raise _bad_setting("ARCHIVE_BACKUP_DIR", "须是完整路径", "must be a full path")
    return folder


def remembered(path: Path, generate: Callable[[], str]) -> str:
    """Return the value kept in this file of the data folder, generating it on first use.

    Only its owner can read the file. Processes that start together all get the same value.
    """
    try:
        with FileLock(path.parent / "tmp" / "settings.lock"):
            if not path.exists() or not path.stat().st_size:
                path.touch(mode=0o600)
                path.write_text(generate() + "\n", encoding="utf-8")
            return path.read_text(encoding="utf-8-sig").strip()
    except OSError as error:
        raise _bad_setting(
            "ARCHIVE_DATA_DIR", "无法写入数据目录", f"the data folder cannot be written: {error}"
        ) from None


def secret_key(folder: Path) -> str:
    """Return ``ARCHIVE_SECRET_KEY``, or else a random key that the data folder keeps."""
    if key := text("ARCHIVE_SECRET_KEY"):
        return key
    return remembered(folder / "secret_key", lambda: secrets.token_urlsafe(50))


def agency(folder: Path) -> str:
    """Return ``ARCHIVE_AGENCY``, or else a random code that the data folder keeps."""
    if code := text("ARCHIVE_AGENCY"):
        return code
    # Agency and 001 identify a record, so two stations must never share a default.
    return remembered(folder / "agency", lambda: "TV" + secrets.token_hex(3).upper())


def time_zone() -> str:
    """Return ``ARCHIVE_TIME_ZONE``, which must be a known zone. The default is Asia/Shanghai."""
    name = text("ARCHIVE_TIME_ZONE", "Asia/Shanghai")
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise _bad_setting(
            "ARCHIVE_TIME_ZONE",
            f"未知时区 {name}，请写成 Asia/Shanghai 的形式",
            f"unknown time zone {name}; write it like Asia/Shanghai",
        ) from None
    return name


def one_of(name: str, *choices: str) -> str:
    """Return the variable's value, which must be one of the choices. The first is the default."""
    # People write a subfield's code as $9.
    value = text(name, choices[0]).removeprefix("$")
    if value not in choices:
        listed = " / ".join(choices)
        raise _bad_setting(name, f"只能是 {listed}", f"must be one of {listed}")
    return value


def number(name: str, default: int, least: int = 0) -> int:
    """Return the variable as a whole number, which must lie from ``least`` to 10,000."""
    value = text(name, str(default))
    if not value.isdecimal() or not least <= int(value) <= 10_000:
        raise _bad_setting(
            name, f"须是 {least} 到 10000 的整数", f"must be a whole number from {least} to 10000"
        )
    return int(value)


def networks(name: str) -> list[str]:
    """Return the IP addresses and networks that a variable lists, each written as a network."""
    try:
        return [str(ip_network(word, strict=False)) for word in words(name)]
    except ValueError:
        example = "127.0.0.1,10.0.0.0/24"
        raise _bad_setting(
            name, f"须是 IP 地址或网段，如 {example}", f"must be IP addresses, like {example}"
        ) from None


def media_roots() -> dict[str, Path]:
    """Return the folders of ``ARCHIVE_MEDIA_ROOTS``, by name.

    Files are stored by that name, so a folder can be mounted elsewhere. The entries are separated
    like those of ``PATH``. Each needs a full path, and a name that no other has.
    """
    roots: dict[str, Path] = {}
    for part in text("ARCHIVE_MEDIA_ROOTS").split(os.pathsep):
        entry = part.strip()
        if not entry:
            continue
        name, folder = _name_and_folder(entry)
        if not name or name in roots or not folder.is_absolute():
            raise _bad_setting(
                "ARCHIVE_MEDIA_ROOTS",
                f"{entry} 须是完整路径，且名称不能重复，请写成 名称=路径",
                f"{entry} needs a full path and a name of its own; write it as name=path",
            )
        roots[name] = folder
    return roots


def _name_and_folder(entry: str) -> tuple[str, Path]:
    """Read ``name=path``, or else a bare path, which is named after its last part."""
    if named := re.fullmatch(r"(?P<name>[\w-]+)=(?P<path>.+)", entry):
        return named["name"], Path(named["path"]).expanduser()
    folder = Path(entry).expanduser()
    return folder.name, folder


def language() -> str:
    """Return "zh-hans" or "en" for ``ARCHIVE_LANGUAGE``, which may be written like "zh_CN"."""
    name = text("ARCHIVE_LANGUAGE", "zh-hans").lower()
    if name.startswith("zh"):
        return "zh-hans"
    if name.startswith("en"):
        return "en"
    raise _bad_setting("ARCHIVE_LANGUAGE", "只能是 zh-hans 或 en", "must be zh-hans or en")


def redis_url() -> str:
    """Return ``ARCHIVE_REDIS_URL``, or an empty text if the server is to run the jobs itself."""
    url = text("ARCHIVE_REDIS_URL")
    if url and not _REDIS_URL.fullmatch(url):
        example = "redis://localhost:6379/0"
        raise _bad_setting(
            "ARCHIVE_REDIS_URL", f"请写成 {example} 的形式", f"write it like {example}"
        )
    return url


def database(folder: Path) -> dict[str, Any]:
    """Return Django's settings for ``ARCHIVE_DATABASE_URL``, or else for SQLite in the folder."""
    url = text("ARCHIVE_DATABASE_URL")
    config: dict[str, Any]
    if not url:
        config = {"ENGINE": "django.db.backends.sqlite3", "NAME": str(folder / "catalog.sqlite3")}
    elif url.startswith(("postgres://", "postgresql://", "sqlite://")):
        config = environ.Env.db_url_config(url)
    else:
        raise _bad_setting(
            "ARCHIVE_DATABASE_URL",
            "须以 postgresql:// 或 sqlite:// 开头",
            "must begin with postgresql:// or sqlite://",
        )
    if config["ENGINE"].endswith("sqlite3"):
        # A deferred transaction that turns into a write fails at once when another is writing,
        # whatever the timeout.
        config["OPTIONS"] = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 60,
            "init_command": "PRAGMA journal_mode=WAL",
        }
    return config
