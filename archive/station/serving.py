"""The embedded server: waitress, with a Celery worker in the same process."""

import os
import re
import signal
import sys
import tempfile
from types import FrameType
from typing import Any, NoReturn
from urllib.parse import quote

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from waitress.channel import HTTPChannel
from waitress.parser import HTTPRequestParser

from archive.jobs.embedded import start_embedded_worker
from archive.jobs.running import release_held_jobs
from archive.notation.messages import ArchiveError, Message

_LOOPBACK = ("127.0.0.1", "localhost", "::1")
_LARGEST_UPLOAD = 1 << 40


class _LenientParser(HTTPRequestParser):
    """curl sends a Chinese channel name unescaped, which waitress would refuse as a bad URI."""

    def parse_header(self, header_plus: bytes) -> None:
        line, end, rest = header_plus.partition(b"\r\n")
        if not line.isascii():
            try:
                text = line.decode()
            except UnicodeDecodeError:
                text = line.decode("gb18030", "replace")
            line = re.sub("[^\0-\x7f]+", lambda match: quote(match[0]), text).encode()
        super().parse_header(line + end + rest)


def open_server(host: str, port: int) -> Any:
    """Take the port, so that a failure is known before anything is announced."""
    if host not in _LOOPBACK and not os.environ.get("ARCHIVE_ALLOWED_HOSTS"):
        # Colleagues reach a station's machine by whatever name or address it has.
        settings.ALLOWED_HOSTS = ["*"]
    # waitress buffers an upload in the temporary folder, which is often too small for one.
    tempfile.tempdir = settings.FILE_UPLOAD_TEMP_DIR
    HTTPChannel.parser_class = _LenientParser
    try:
        if not 0 <= port <= 65535:
            raise ValueError(port)
        return waitress.create_server(
            get_wsgi_application(),
            host=host,
            port=port,
            threads=8,
            max_request_body_size=_LARGEST_UPLOAD,
            ident="tvarchive",
        )
    except (OSError, ValueError) as error:
        raise ArchiveError(
            Message(
                "Cannot listen on %(address)s (%(cause)s). Choose another with --port or --host.",
                address=f"{host}:{port}",
                cause=str(error),
            )
        ) from None


def address_of(server: Any, host: str) -> str:
    port = getattr(server, "effective_port", None) or server.effective_listen[0][1]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/"


def serve(server: Any) -> NoReturn:
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, _stop)
    if not settings.ARCHIVE_REDIS_URL:
        start_embedded_worker()
    server.run()
    _stop(0, None)


def _stop(number: int, frame: FrameType | None) -> NoReturn:
    try:
        release_held_jobs()
        sys.stdout.flush()
    finally:
        # A normal exit would wait for running jobs. They continue at the next start instead.
        os._exit(0)
