"""Servers, workers, brokers and disks that fail in the middle of work."""

import os
import re
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
import requests

from tests.factories import make_clip, read
from tests.needs import lacking, tool
from tests.stations import free_port, wait_for

COUNT = 1500


@pytest.fixture
def records(tmp_path):
    text = "".join(
        f"LDR 00000ngm0#2200000###450#\n001 {n}\n200 1#$a节目{n}\n968 ##$a镜头\n\n"
        for n in range(COUNT)
    )
    (tmp_path / "records.txt").write_text(text, encoding="utf-8")
    return tmp_path / "records.txt"


@pytest.fixture
def web(station):
    """An archivist's session, with a token for the API."""
    session = requests.Session()
    session.trust_env = False

    def post(path, **options):
        token = {"X-CSRFToken": session.cookies["csrftoken"]}
        return session.post(station.address + path, headers=token, **options)

    def open_session():
        account = station.run("add_user", "keeper", "--role", "archivist")[1]
        station.serve()
        session.headers["Authorization"] = f"Token {account['token']}"
        session.get(f"{station.address}admin/login/")
        post("admin/login/", data={"username": "keeper", "password": account["password"]})

    session.send_form, session.open = post, open_session
    session.text_of = lambda path: session.get(station.address + path).text
    return session


def has_program(web, number):
    return f'"number":"{number}"' in web.text_of(f"api/v1/programs/?number={number}")


def assert_sound(station, programs):
    status, report = station.run("verify")
    assert (status, report["programs"], report["problems"]) == (0, programs, [])


@pytest.mark.once
def test_the_server_is_killed_during_an_import(station, web, records):
    web.open()
    options, batch = {"profile": "auto", "on_match": "skip"}, "admin/exchange/importbatch/1/change/"
    web.send_form(
        "admin/exchange/importbatch/add/", data=options, files={"file": records.read_bytes()}
    )
    wait_for(lambda: "data-pending" not in web.text_of(batch))
    web.send_form(batch, data={"stage": "import"})
    wait_for(lambda: has_program(web, 0))
    station.server.kill()
    station.server.wait()
    assert 0 < station.run("export_marc", "--output", os.devnull)[1]["written"] < COUNT
    station.serve()
    wait_for(lambda: "data-pending" not in web.text_of(batch))
    assert re.findall(r"<dd>(\d+)</dd>", web.text_of(batch))[:3] == [str(COUNT), str(COUNT), "0"]
    assert_sound(station, COUNT)


@pytest.mark.once
def test_two_workers_a_killed_one_and_a_stopped_redis(station, web, tmp_path):
    port = free_port()
    station.environment["ARCHIVE_REDIS_URL"] = f"redis://127.0.0.1:{port}/0"
    broker = station.start(
        tool("redis-server"), "--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", tmp_path
    )
    web.open()
    # Stands in for a long scan: it signals that it has begun, and lasts as long as its worker.
    started, slow = tmp_path / "started", tmp_path / "ffprobe"
    slow.write_text(f"#!/bin/sh\ntouch '{started}'\nwhile echo; do sleep 0.2; done\n")
    slow.chmod(0o755)
    worker = (sys.executable, "-m", "celery", "-A", "config", "worker", "--pool", "threads")
    first = station.start(*worker, "--hostname", "first", ARCHIVE_FFPROBE=str(slow))
    clip = make_clip(tmp_path / "clip.wav", picture=False).read_bytes()

    def add_program_with_media():
        pk = web.post(f"{station.address}api/v1/programs/", json={"title": "片"}).json()["id"]
        assert web.send_form(
            f"admin/media/mediafile/program/{pk}/", files={"file": ("a.wav", clip)}
        ).ok

    add_program_with_media()
    wait_for(started.exists)
    station.start(*worker, "--hostname", "second")
    first.kill()
    broker.send_signal(signal.SIGSTOP)
    add_program_with_media()
    broker.send_signal(signal.SIGCONT)

    def both_are_measured():
        # What beat does every 30 seconds.
        station.start(*worker[:-3], "call", "tvarchive.sweep_jobs").wait()
        return web.text_of("api/v1/programs/").count('"duration_seconds":2.0') == 2

    wait_for(both_are_measured)
    assert_sound(station, 2)


@pytest.fixture
def postgres():
    """A server of this test's own. Calling it runs pg_ctl."""
    folders = sorted(Path("/usr/lib/postgresql").glob("*/bin")) or lacking("PostgreSQL")
    # PostgreSQL refuses to run as root.
    owner = {"user": "postgres"} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o777)

        def run(name, *arguments):
            command = [folders[-1] / name, "-D", f"{folder}/data", *arguments]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL, cwd="/", **owner)

        def control(*arguments):
            options = f"-p {control.port} -k {folder} -c listen_addresses=127.0.0.1"
            run("pg_ctl", *arguments, "--wait", "--log", f"{folder}/log", "-o", options)

        control.port = free_port()
        run(
            "initdb", "--no-sync", "--auth=trust", "--username=postgres", "-E", "UTF8", "--locale=C"
        )
        control("start")
        yield control
        control("stop", "--mode", "immediate")


@pytest.mark.once
def test_postgresql_crashes_during_an_import(postgres, station, web, records):
    station.environment["ARCHIVE_DATABASE_URL"] = (
        f"postgresql://postgres@127.0.0.1:{postgres.port}/postgres"
    )
    web.open()
    importing = station.command("import_marc", records)
    wait_for(lambda: has_program(web, 0))
    postgres("restart", "--mode", "immediate")
    assert "The database could not be used" in importing.communicate()[0]
    assert has_program(web, 0)
    report = station.run("import_marc", records)[1]
    assert (report["unchanged"] >= 600, report["unchanged"] + report["created"]) == (True, COUNT)
    assert_sound(station, COUNT)


def test_the_disk_fills_during_an_export(gala, run, tmp_path):
    status, report = run("export_marc", "--output", "/dev/full")
    assert (status, "No space left on device" in report["error"]) == (2, True)


@pytest.mark.once
def test_an_export_that_outgrows_its_room_leaves_the_earlier_file(station, records, tmp_path):
    station.run("import_marc", records)
    (folder := tmp_path / "out").mkdir()
    station.run("export_marc", "--output", folder / "all.iso")
    limited = ("bash", "-c", 'ulimit -f 100; exec "$@"', "-", sys.executable, "manage.py")
    process = station.start(*limited, "export_marc", "--output", folder / "all.iso", "--json")
    assert "File too large" in process.communicate()[0]
    assert [len(read(path.read_bytes())) for path in folder.iterdir()] == [COUNT]
    assert_sound(station, COUNT)
