"""Starting a program as a copy of another, or as its next episode."""

import pytest

from archive.programs.editing import mark_internal
from archive.programs.models import Program
from tests.factories import BASE_GALA, GALA, catalogue, lines, tagged
from tests.programs.drafts.helpers import save_draft


def test_a_copy_keeps_the_description_and_not_the_history(archivist):
    gala = catalogue(BASE_GALA)
    typed = {"versions-0-production_version": "副版1"}
    copy = save_draft(archivist, f"copy={gala.pk}&revision=1", typed)

    not_copied = set(lines(gala.record)) - set(lines(copy.record))
    assert {line[:3] for line in not_copied} == {
        "001", "005", "010", "015", "100", "205", "801", "905", "961", "962", "963", "968",
    }  # fmt: skip
    assert copy.agency == "TESTTV"
    assert tagged(copy, "205") == ["205 ##$a购买$b副版1"]
    assert Program.objects.get(pk=gala.pk).marc == gala.marc


def test_a_copy_takes_its_year_from_what_it_says(gala, archivist):
    copy = save_draft(archivist, f"copy={gala.pk}", {"publications-0-date": "2024"})
    assert copy.date == "2024"
    assert copy.problems == []


def test_the_next_episode_counts_on_and_drops_what_differs(archivist):
    first = catalogue(GALA.replace("$b录像制品", "$h第九集$i开场$b录像制品"))

    second = save_draft(archivist, f"after={first.pk}&revision=1")

    assert tagged(second, "200") == [
        "200 1#$a迎春晚会$9ying chun wan hui$h第十集$b录像制品$f朱镕清导演$v未知"
    ]
    assert tagged(second, "225") == ["225 2#$a节庆$v8"]
    assert tagged(second, "461") == ["461 #0$1001211999000001$12001#$a节庆$v8"]
    assert tagged(second, "960") == ["960 ##$a综艺$a晚会$e大舞台$h2$i2$z未知"]
    assert tagged(second, "968") == []
    assert second.duration_seconds is None
    page_of_first = archivist.get(f"/admin/programs/program/{first.pk}/").content.decode()
    assert f"/{second.pk}/" in page_of_first


@pytest.mark.parametrize("way", ["copy", "after"])
def test_what_is_made_from_an_internal_program_is_internal(gala, archivist, run, way):
    mark_internal(gala, True, revision=1)

    made = save_draft(archivist, f"{way}={gala.pk}")

    assert made.pk != gala.pk
    assert made.is_internal
    assert run("verify")[0] == 0
