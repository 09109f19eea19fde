"""Harvesting: a real station, and a scripted library."""

import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit

import pytest
import requests
import sruthi
from sickle import Sickle

from archive.exchange.models import ImportBatch, Partner
from archive.jobs.models import Job
from archive.jobs.running import run_periodic_work
from archive.programs.models import Program
from tests.factories import finish_jobs, found
from tests.stations import Station


@pytest.mark.once
def test_two_stations_stay_in_step(station, tmp_path):
    records = "".join(
        f"001 {n}\n200 1#$a节目{n}\n961 ##$a20200101200000$b一套\n\n" for n in range(230)
    )
    (tmp_path / "a.txt").write_text(records, encoding="utf-8")
    station.run("import_marc", tmp_path / "a.txt")
    keeper = {
        "Authorization": f"Token {station.run('add_user', 'k', '--role', 'archivist')[1]['token']}"
    }
    token = station.run("add_partner", "乙台")[1]["token"]
    station.serve()
    session = requests.Session()
    session.trust_env, session.headers["Authorization"] = False, f"Token {token}"

    client = Sickle(f"{station.address}oai", headers=session.headers, proxies={"http": ""})
    titles = [record.metadata["title"][0] for record in client.ListRecords(metadataPrefix="oai_dc")]
    assert (titles, client.Identify().protocolVersion) == ([f"节目{n}" for n in range(230)], "2.0")
    found = sruthi.searchretrieve(
        f"{station.address}sru", query="title=节目1", record_schema="dc", session=session
    )
    assert (found.count, len([record["title"] for record in found])) == (111, 111)
    assert "title" in sruthi.explain(f"{station.address}sru", session=session).index["dc"]

    def edit(pk, **values):
        url = f"{station.address}api/v1/programs/{pk}/"
        revision = session.get(url, headers=keeper).json()["revision"]
        if values:
            return session.patch(url, json={"revision": revision, **values}, headers=keeper)
        return session.delete(url, params={"revision": revision}, headers=keeper)

    def titles_of(one, *options):
        one.run("export_marc", "--format", "csv", "--output", tmp_path / "out.csv", *options)
        return sorted(
            line.split(",")[:2] for line in (tmp_path / "out.csv").read_text("utf-8").splitlines()
        )

    with Station(tmp_path / "other") as other:
        address = ("--address", f"{station.address}oai", "--token", token)
        other.run("add_partner", "甲台", "--agency", "A", *address)
        assert other.run("harvest", "甲台")[1]["created"] == 230
        edit(1, title="改名")
        edit(2)
        edit(3, is_internal=True)
        status, report = other.run("harvest", "A")
        assert (status, report["read"], report["updated"]) == (0, 3, 3)
        assert titles_of(other) == titles_of(station, "--profile", "partner")
        assert other.run("undo_import", report["batch"])[1]["reverted"] == 3
        assert len(titles_of(other)) == 231
        assert other.run("harvest", "A")[1]["updated"] == 3
        edit(3, is_internal=False)
        assert other.run("harvest", "A")[1]["updated"] == 1
        assert titles_of(other) == titles_of(station)


def reply(body):
    return (
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        f"<responseDate>2024-05-06T07:08:09Z</responseDate>{body}</OAI-PMH>"
    )


def page(title, token=""):
    return reply(
        f"<ListRecords><record><header><identifier>oai:lib:{title}</identifier></header><metadata>"
        '<m:record xmlns:m="http://www.loc.gov/MARC21/slim"><m:leader>00000ngm a2200000 i 4500'
        f'</m:leader><m:datafield tag="245" ind1="0" ind2="0"><m:subfield code="a">{title}'
        "</m:subfield></m:datafield></m:record></metadata></record>"
        f"<resumptionToken>{token}</resumptionToken></ListRecords>"
    )


@pytest.fixture
def library(partner):
    """``script`` has its answers to ListRecords, and ``asked`` what they were to."""

    class Library(BaseHTTPRequestHandler):
        script, asked = [], []

        def do_GET(self):
            query = dict(parse_qsl(urlsplit(self.path).query))
            answer = reply(
                "<granularity>YYYY-MM-DD</granularity><metadataPrefix>marc21</metadataPrefix>"
            )
            if query.pop("verb") == "ListRecords":
                self.asked.append(query)
                answer = self.script.pop(0)
            status, wait = answer if isinstance(answer, tuple) else (200, None)
            self.send_response(status)
            if wait:
                self.send_header("Retry-After", wait)
            self.end_headers()
            self.wfile.write(answer.encode() if status == 200 else b"")

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Library) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        Partner.objects.update(address=f"http://127.0.0.1:{server.server_port}/oai")
        yield Library
        server.shutdown()


def test_a_harvest_waits_when_asked_and_resumes_after_a_failure(library, run):
    library.script += [(503, "1"), page("one", "t1"), (500, None), page("two")]
    status, report = run("harvest", "QCTV")
    assert (status, report["created"], "HTTP 500" in report["error"]) == (2, 1, True)
    status, again = run("harvest", "QCTV")
    assert (status, again["batch"], again["created"]) == (0, report["batch"], 2)
    library.script.append(reply('<error code="noRecordsMatch"/>'))
    assert run("harvest", "QCTV")[1]["read"] == 0
    first, resumed = {"metadataPrefix": "marc21"}, {"resumptionToken": "t1"}
    assert library.asked == [first, first, resumed, resumed, first | {"from": "2024-05-06"}]


def test_an_expired_token_starts_the_list_again(library, run):
    expired = reply('<error code="badResumptionToken"/>')
    library.script += [page("one", "t1"), (500, None), expired, page("one", "t2"), page("two")]
    assert [run("harvest", "QCTV")[0] for _ in range(2)] == [2, 0]
    assert found() == ["two", "one"]


@pytest.mark.parametrize("wait", ["3600", "Fri, 01 Jan 2100 00:00:00 GMT"])
def test_a_long_retry_after_is_honoured_by_hand_and_by_the_timer(library, run, wait):
    library.script.append((503, wait))
    assert ["asked us to wait" in run("harvest", "QCTV")[1]["error"] for _ in range(2)] == [
        True
    ] * 2
    Partner.objects.update(harvest_minutes=1)
    Job.objects.all().delete()
    run_periodic_work()
    assert (len(library.asked), Job.objects.count()) == (1, 0)


def test_the_timer_harvests_once_in_its_period(library):
    library.script.append(page("one"))
    Partner.objects.update(harvest_minutes=60)
    for _ in range(2):
        run_periodic_work()
        finish_jobs()
    assert (found(), ImportBatch.objects.count()) == (["one"], 1)


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        (["<html>登录</html>"], "gave no OAI-PMH reply"),
        ([(401, None)], "does not accept our token"),
        ([page("one", "t")] * 2, "in a circle"),
    ],
)
def test_a_harvest_says_why_it_failed(library, run, answers, cause):
    library.script += answers
    assert cause in run("harvest", "QCTV")[1]["error"]


def test_a_reply_resolves_no_entity(library, run, tmp_path):
    (secret := tmp_path / "secret").write_text("hidden")
    library.script.append(f'<!DOCTYPE a [<!ENTITY x SYSTEM "{secret.as_uri()}">]>' + page("a&x;"))
    assert (run("harvest", "QCTV")[1]["rejected"], Program.objects.count()) == (1, 0)
