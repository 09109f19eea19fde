"""A catalog in its own folder and database, driven as an operator would drive it."""

import atexit
import json
import os
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
import uuid
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

from tests.needs import tool

PROJECT = Path(__file__).resolve().parent.parent


def wait_for(condition, seconds=60):
    """Call ``condition`` until it returns something true, and return that. Fail after a time."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return result


def free_port():
    """Return a port of this machine that nothing listens on at the moment."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def endless_ffprobe(folder):
    """Write a stand-in for a long scan, which lasts as long as the process that runs it.

    Return its path, and the path of a file that it creates when it begins.
    """
    script = folder / "ffprobe"
    started = folder / "started"
    answers_start_up_check = 'case "$*" in *-version*) exit 0;; esac'
    script.write_text(
        f"#!/bin/sh\n{answers_start_up_check}\ntouch '{started}'\nwhile echo; do sleep 0.2; done\n"
    )
    script.chmod(0o755)
    return str(script), started


@cache
def _empty_catalog():
    """Return the bytes of a SQLite database that has its tables and roles."""
    with tempfile.TemporaryDirectory() as folder, Station(Path(folder), is_new=True) as station:
        station.run("upgrade")
        return Path(folder, "catalog.sqlite3").read_bytes()


@cache
def _empty_database():
    """Return the name of a PostgreSQL database that has its tables and roles, to be copied."""
    stack = ExitStack()
    atexit.register(stack.close)
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    station = stack.enter_context(Station(folder, is_new=True))
    station.run("upgrade")
    return station._database


class Station:
    """A catalog whose commands run as real processes. Use it in a ``with`` block.

    It lives on PostgreSQL if the tests do, and else on SQLite. It starts with its tables
    unless ``is_new``, which saves seconds. ``code`` is the folder whose ``manage.py`` runs the
    commands. Leaving the block kills every process that the station has started.
    """

    def __init__(self, folder, *, is_new=False, code=PROJECT):
        self.folder = folder
        self._code = code
        self._is_new = is_new
        self.environment = {**os.environ, "ARCHIVE_DATA_DIR": str(folder)}
        self.environment["DJANGO_SETTINGS_MODULE"] = "config.settings"
        self._postgres = os.environ.get("ARCHIVE_TEST_DATABASE_URL")
        self._database = f"station_{uuid.uuid4().hex}"
        self._processes = []

    def __enter__(self):
        if self._postgres:
            template = "" if self._is_new else f"TEMPLATE {_empty_database()}"
            self._administer(f"CREATE DATABASE {self._database} {template}")
            url = urlsplit(self._postgres)._replace(path=f"/{self._database}").geturl()
            self.environment["ARCHIVE_DATABASE_URL"] = url
        elif not self._is_new:
            self.folder.mkdir(exist_ok=True)
            (self.folder / "catalog.sqlite3").write_bytes(_empty_catalog())
        return self

    def __exit__(self, *_):
        for process in self._processes:
            process.kill()
            process.wait()
            process.stdout.close()
        if self._postgres:
            self._administer(f"DROP DATABASE {self._database} WITH (FORCE)")

    def _administer(self, sql):
        with psycopg.connect(self._postgres, autocommit=True) as connection:
            connection.execute(sql)

    def start(self, *command, **environment):
        """Start any program with the station's settings, and return its process."""
        process = subprocess.Popen(
            list(map(str, command)),
            cwd=self._code,
            env=self.environment | environment,
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )
        self._processes.append(process)
        return process

    def start_redis(self, port, folder):
        """Start a Redis server that saves nothing, and return its process."""
        options = ("--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", folder)
        return self.start(tool("redis-server"), *options)

    def command(self, *arguments, **environment):
        """Start one of our commands with --json, and return its process without waiting."""
        return self.start(sys.executable, "manage.py", *arguments, "--json", **environment)

    def run(self, *arguments, **environment):
        """Run one of our commands to its end, and return its exit status and its object."""
        process = self.command(*arguments, **environment)
        output, _ = process.communicate(timeout=120)
        return process.returncode, json.loads(output)

    def serve(self, **environment):
        """Start a server on a free port, and set ``server``, ``announced`` and ``address``.

        They are its process, the object that it printed, and the address in that.
        """
        self.server = self.command("serve", "--port", "0", **environment)
        self.announced = json.loads(self.server.stdout.readline())
        self.address = self.announced["address"]

    def get(self, path, token=""):
        """Return the JSON that the station's server answers at this path."""
        headers = {"Authorization": f"Token {token}"} if token else {}
        request = urllib.request.Request(self.address + path, headers=headers)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(request, timeout=30) as response:
            return json.load(response)
