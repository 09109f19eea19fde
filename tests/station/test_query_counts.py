"""The busiest pages ask the database no more often for a large catalog than for a small one."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from archive.programs.models import Program
from tests.factories import import_bytes, record_of, write

SLOT = "channel=一套&at=2000-07-15T08:10"


def add_programs(numbers):
    texts = (
        f"001 {n}\n200 1#$a片{n}\n701 #0$a人{n}\n960 ##$a新闻$d25分$e栏目{n}\n"
        f"961 ##$a20000715{8 + n // 4:02}{n % 2 * 30:02}00$b{'一一二二'[n % 4]}套\n"
        "962 ##$c同意播出\n968 ##$a片头"
        for n in numbers
    )
    import_bytes(write(map(record_of, texts)))


@pytest.mark.parametrize(
    ("url", "most"),
    [
        (f"/api/v1/airings/?{SLOT}", 7),
        ("/admin/broadcast/airing/grid/?date=2000-07-15", 15),
        (f"/api/v1/candidates/?{SLOT}&seconds=1500", 8),
        ("/admin/programs/program/{pk}/", 45),
        ("/oai?verb=ListRecords&metadataPrefix=marcxchange", 12),
        ("/admin/programs/program/?q=片", 22),
        ("/admin/", 25),
    ],
)
def test_queries_do_not_grow_with_the_catalog(db, archivist, url, most):
    counts = []
    for numbers in (range(4), range(4, 48)):
        add_programs(numbers)
        with CaptureQueriesContext(connection) as queries:
            response = archivist.get(url.format(pk=Program.objects.earliest("pk").pk))
        assert (response.status_code, "片" in response.content.decode()) == (200, True)
        counts.append(len(queries))
    assert counts[1] <= counts[0] <= most
