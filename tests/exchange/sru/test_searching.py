"""Searching by SRU."""

import pytest
from lxml import etree

from tests.exchange.partners.asking import client_of, texts_of
from tests.factories import catalogue

# The tests call the two programs A and B.
LETTERS = {"迎春晚会": "A", "长江大桥": "B"}


@pytest.fixture
def sru(partner, gala):
    """Ask as a partner, of a catalog of two programs, and return the reply."""
    client = client_of(partner)
    catalogue("001 B2\n200 1#$a长江大桥\n210 ##$d2005\n606 0#$a桥梁\n701 #0$a迎春\n960 ##$a专题")
    return lambda **asked: etree.fromstring(client.get("/sru", {"version": "1.2", **asked}).content)


@pytest.mark.parametrize(
    ("query", "expected"),
    [
        ("迎春", "A B"),
        ("dc.title = 迎春", "A"),
        ("title = cjdq", "B"),
        ('title == "長江大橋"', "B"),
        ('title == "长江"', ""),
        ("name = 迎春", "B"),
        ('dc.creator any "朱镕清 迎春"', "A B"),
        ('title all "长江 晚会"', ""),
        ("subject = 桥*", "B"),
        ("identifier = CN-Z99-99-0007-0", "A"),
        ('identifier exact "cnz999900070"', "A"),
        ("date = 1999", "A"),
        ("date > 1999", "B"),
        ("date <= 1999-02", "A"),
        ('date within "1999 2005"', "A B"),
        ("迎春 not (" * 14 + "长江" + ")" * 14, "B"),
        ("无 or (" * 49 + "长江" + ")" * 49, "B"),
        ("迎春 not subject = 桥梁", "A"),
        ("(title = 晚会 or title = 大桥) and date < 2000", "A"),
    ],
)
def test_a_query_finds_its_programs(sru, query, expected):
    reply = sru(query=query, recordSchema="dc")
    assert texts_of(reply, "uri") == []
    assert [LETTERS[title] for title in texts_of(reply, "title")] == expected.split()
    assert texts_of(reply, "numberOfRecords") == [str(len(expected.split()))]


@pytest.mark.parametrize(
    ("asked", "number"),
    [
        ({"operation": "scan"}, 4),
        ({"query": "a", "version": "3"}, 5),
        ({"query": "a", "startRecord": "0"}, 6),
        ({"operation": "searchRetrieve"}, 7),
        ({"query": "a", "colour": "x"}, 8),
        ({"query": "a and"}, 10),
        ({"query": '"a'}, 10),
        ({"query": "x.title = a"}, 15),
        ({"query": "price = 1"}, 16),
        ({"query": "title > a"}, 19),
        ({"query": "title =/stem a"}, 20),
        ({"query": 'title = ""'}, 27),
        ({"query": 'title == " "'}, 27),
        ({"query": "title = 长?大桥"}, 28),
        ({"query": "title == 长江大?"}, 28),
        ({"query": r"title = 长\\?"}, 28),
        ({"query": "title = ^长江"}, 31),
        ({"query": 'title any "晚会 大桥^"'}, 31),
        ({"query": "title = 长^江"}, 31),
        ({"query": "title = 长*桥"}, 49),
        ({"query": "title == 长江*"}, 49),
        ({"query": "date = soon"}, 36),
        ({"query": " or ".join("a" * 60)}, 38),
        ({"query": "a not (" * 40 + "a" + ")" * 40}, 38),
        ({"query": 'anywhere any "' + "ﷺ" * 50 + '"'}, 38),
        ({"query": "a prox b"}, 39),
        ({"query": "迎春", "startRecord": "3"}, 61),
        ({"query": "a", "recordSchema": "mods"}, 66),
        ({"query": "a", "recordPacking": "json"}, 71),
        ({"query": "a sortby title"}, 80),
    ],
)
def test_a_wrong_request_gets_its_diagnostic(sru, asked, number):
    assert texts_of(sru(**asked), "uri") == [f"info:srw/diagnostic/1/{number}"]


@pytest.mark.parametrize(
    "query",
    [r"title = 谁\?2", "title = 谁？2", r"title = 2\^3", r"title = *3\*", r"title == 谁\?2\^3\*"],
)
def test_an_escaped_or_full_width_mask_stands_for_itself(sru, query):
    catalogue("001 C3\n200 1#$a谁?2^3*")
    catalogue("001 D4\n200 1#$a谁的2与3")

    assert texts_of(sru(query=query, recordSchema="dc"), "title") == ["谁?2^3*"]


@pytest.mark.parametrize(
    ("host", "is_secure", "port"),
    [("localhost", True, "443"), ("localhost", False, "80"), ("localhost:8443", True, "8443")],
)
def test_explain_gives_the_port_that_the_client_used(partner, host, is_secure, port):
    response = client_of(partner).get("/sru", secure=is_secure, HTTP_HOST=host, SERVER_PORT="8000")

    assert texts_of(etree.fromstring(response.content), "port") == [port]
