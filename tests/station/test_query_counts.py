"""The busiest pages ask the database no more often for a large catalog than for a small one."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from archive.programs.models import Program
from tests.factories import import_bytes, record_of, write

SLOT = "channel=一套&at=2000-07-15T08:10"


def add_programs(numbers):
    """Import programs that aired on one day, half an hour apart from 8:00, on two channels."""
    records = []
    for number in numbers:
        hour = 8 + number // 4
        minute = "30" if number % 2 else "00"
        channel = "一套" if number % 4 < 2 else "二套"
        lines = [
            f"001 {number}",
            f"200 1#$a片{number}",
            f"701 #0$a人{number}",
            f"960 ##$a新闻$d25分$e栏目{number}",
            f"961 ##$a20000715{hour:02}{minute}00$b{channel}",
            "962 ##$c同意播出",
            "968 ##$a片头",
        ]
        records.append(record_of("\n".join(lines)))
    import_bytes(write(records))


def count_queries(client, url):
    with CaptureQueriesContext(connection) as queries:
        response = client.get(url.format(pk=Program.objects.earliest("pk").pk))
    assert response.status_code == 200
    assert "片" in response.content.decode()
    return len(queries)


@pytest.mark.parametrize(
    ("url", "most"),
    [
        (f"/api/v1/airings/?{SLOT}", 8),
        ("/admin/broadcast/airing/grid/?date=2000-07-15", 15),
        (f"/api/v1/candidates/?{SLOT}&seconds=1500", 8),
        ("/admin/programs/program/{pk}/", 45),
        ("/oai?verb=ListRecords&metadataPrefix=marcxchange", 12),
        ("/admin/programs/program/?q=片", 26),
        ("/admin/", 36),
    ],
)
def test_queries_do_not_grow_with_the_catalog(db, archivist, url, most):
    add_programs(range(4))
    with_few = count_queries(archivist, url)
    add_programs(range(4, 48))
    with_many = count_queries(archivist, url)

    assert with_few <= most
    assert with_many <= with_few
