"""Running ffmpeg or ffprobe so that it can be read as it goes, timed out and stopped."""

import os
import re
import shutil
import signal
import subprocess
import threading
import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from typing import IO

from archive.notation.messages import ArchiveError, Message

# A tool that shows no sign of progress for this long is killed.
STALL_SECONDS = 120.0
_WATCH_EVERY_SECONDS = 0.2

# Windows is given a low priority as the process starts, and other systems just afterwards.
_LOW_PRIORITY_ON_WINDOWS = getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0)
_LOW_PRIORITY_ELSEWHERE = 10

# A process in a group of its own does not get the Ctrl-C that is meant for the server.
_OWN_GROUP_ON_WINDOWS = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)

# ffmpeg catches a request to stop, says nothing, and exits with this status.
STOPPED_FROM_OUTSIDE = 255
# A service manager signals the server and its tools at once. The server has this long to put its
# jobs back, before a tool's end counts against one.
_SECONDS_FOR_SERVER_TO_STOP = 2

# A shell's statuses for a program that cannot be run, and Windows' for a missing DLL.
_CANNOT_START = (126, 127, 0xC0000135)
_LIBRARY_TOO_OLD = re.compile(r"version .GLIBC\S+ not found")

_LOG_LINES_KEPT = 500
_LONGEST_LOG_LINE = 4096
_SECONDS_FOR_LAST_LINES = 5
_LOG_LINES_QUOTED = 4
_LONGEST_QUOTE = 600

_running: set["subprocess.Popen[bytes]"] = set()


def kill_running_tools() -> None:
    """Kill every tool that this process has started. Call it just before the process ends."""
    for process in _running.copy():
        process.kill()


class Run:
    """One run of a tool. Whoever reads its output calls ``heard`` at each sign of progress.

    A subclass may set ``fault``, which fails the run whatever its exit status.
    """

    def __init__(self, name: str, command: Sequence[str]) -> None:
        self._name = name
        self._command = command
        self._heard_at = time.monotonic()
        self._stalled = False
        self._log_lines: deque[str] = deque(maxlen=_LOG_LINES_KEPT)
        self.fault: Message | None = None

    @property
    def log(self) -> str:
        """Return the end of what the tool wrote to standard error."""
        return "".join(self._log_lines.copy())

    @property
    def command(self) -> list[str]:
        """Return the program and its arguments."""
        return list(self._command)

    def note(self, line: str) -> None:
        """Take one line of the tool's standard error. Another thread calls this."""
        self._log_lines.append(line)

    def heard(self) -> None:
        """Note a sign of progress, which gives the tool another ``STALL_SECONDS``."""
        self._heard_at = time.monotonic()

    @contextmanager
    def output(self, *, in_background: bool = False) -> Iterator[IO[bytes]]:
        """Start the tool and give its standard output, which the block must read to the end.

        ``in_background`` lowers its priority. If the block raises, the tool is killed. After the
        block, raise ``ArchiveError`` if the tool stalled, was killed or failed.
        """
        process = self._start(in_background=in_background)
        # Through a pipe, because a file could not take the news that the disk is full.
        listener = threading.Thread(target=self._listen, args=[process.stderr], daemon=True)
        listener.start()
        assert process.stdout
        with process.stdout, self._watching(process):
            yield process.stdout
            process.wait()
        listener.join(_SECONDS_FOR_LAST_LINES)
        self._raise_unless_finished(process.returncode)

    def failure(self, status: int) -> Message:
        """Return what to tell people when the tool has exited with this status."""
        return Message(
            "%(tool)s stopped with status %(status)s. %(cause)s",
            tool=self._name,
            status=status,
            cause=self._last_words(),
        )

    def _last_words(self) -> str:
        # The cause comes first, and its consequences after it. So the last line is not enough.
        distinct_lines = list(dict.fromkeys(self.log.strip().splitlines()))
        return " ".join(distinct_lines[-_LOG_LINES_QUOTED:])[-_LONGEST_QUOTE:]

    def _cannot_start(self, cause: str) -> Message:
        return Message(
            "%(path)s does not start (%(cause)s). Install your system's ffmpeg, or set "
            "%(variable)s to one that runs here.",
            path=self._command[0],
            cause=cause,
            variable=f"ARCHIVE_{self._name.upper()}",
        )

    def _listen(self, log: IO[bytes]) -> None:
        with log:
            while line := log.readline(_LONGEST_LOG_LINE):
                self.note(line.decode("utf-8", "replace").replace("\0", ""))

    def _start(self, *, in_background: bool) -> "subprocess.Popen[bytes]":
        priority = _LOW_PRIORITY_ON_WINDOWS if in_background else 0
        try:
            process = subprocess.Popen(
                [*_tied_to_parent(), *self._command],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                creationflags=_OWN_GROUP_ON_WINDOWS | priority,
                # Not a session of its own, which Linux would schedule apart from its priority.
                process_group=None if _OWN_GROUP_ON_WINDOWS else 0,
            )
        except OSError as error:
            raise ArchiveError(self._cannot_start(error.strerror or str(error))) from None
        if in_background and hasattr(os, "setpriority"):
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, _LOW_PRIORITY_ELSEWHERE)
        return process

    @contextmanager
    def _watching(self, process: "subprocess.Popen[bytes]") -> Iterator[None]:
        """Kill the process if it stalls during the block, or still runs after it."""
        finished = threading.Event()

        def kill_when_stalled() -> None:
            while not finished.wait(_WATCH_EVERY_SECONDS):
                if time.monotonic() - self._heard_at > STALL_SECONDS:
                    self._stalled = True
                    process.kill()

        threading.Thread(target=kill_when_stalled, daemon=True).start()
        _running.add(process)
        try:
            yield
        finally:
            finished.set()
            process.kill()
            process.wait()
            _running.discard(process)

    def _raise_unless_finished(self, status: int) -> None:
        if self._stalled:
            raise ArchiveError(
                Message(
                    "%(tool)s made no progress for %(count)s seconds.",
                    tool=self._name,
                    count=int(STALL_SECONDS),
                )
            )
        if status in (STOPPED_FROM_OUTSIDE, -signal.SIGTERM):
            time.sleep(_SECONDS_FOR_SERVER_TO_STOP)
        if status in _CANNOT_START or (status and _LIBRARY_TOO_OLD.search(self.log)):
            raise ArchiveError(self._cannot_start(self._last_words() or str(status)))
        if self.fault:
            raise ArchiveError(self.fault)
        if status < 0:
            raise ArchiveError(
                Message(
                    "%(tool)s was killed by signal %(number)s.", tool=self._name, number=-status
                )
            )
        if status:
            raise ArchiveError(self.failure(status))


@cache
def _tied_to_parent() -> tuple[str, ...]:
    """Return a prefix that has Linux end the tool when its worker dies, however that happens.

    It is empty where ``setpriv`` is missing, or cannot do this.
    """
    setpriv = shutil.which("setpriv")
    if not setpriv:
        return ()
    prefix = (setpriv, "--pdeathsig", "KILL", "--")
    trial = subprocess.run([*prefix, setpriv, "--version"], capture_output=True, check=False)
    return prefix if trial.returncode == 0 else ()
