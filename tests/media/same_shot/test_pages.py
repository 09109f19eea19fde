"""The page and the API that say where else a shot is."""

import pytest

from archive.jobs.models import Job
from archive.media.same_shot.fingerprint_files import fingerprint_path
from tests.media.helpers import FILES

pytestmark = pytest.mark.once


def page(client, media, frame):
    address = f"{FILES}{media.pk}/same-shot/?frame={frame}"
    return client.get(address, headers={"Accept-Language": "en"}).content.decode()


@pytest.fixture(autouse=True)
def _english(settings):
    settings.LANGUAGE_CODE = "en"


def test_the_page_links_to_the_frame_in_the_other_player(held, as_role):
    original = held("original")

    text = page(as_role("viewer"), held("aired"), 10)

    assert f"program/{original.program_id}/player/?file={original.pk}&amp;frame=17" in text
    assert "10:00:00:07 – 10:00:04:10" in text
    assert "Looks cleaner" in text


def test_the_page_counts_the_files_that_were_not_searched(held, archivist):
    held("original", is_fingerprinted=False)

    assert "were not searched: <b>1</b>" in page(archivist, held("aired"), 10)


def test_the_page_says_when_a_frame_has_nothing_to_recognise(held, archivist):
    media = held("aired")
    fingerprint_path(media).write_bytes(bytes(128))

    assert "This frame is black, flat or colour bars" in page(archivist, media, 0)


@pytest.mark.parametrize("frame", ["103", "-1", "x", "9" * 30])
def test_the_page_refuses_a_frame_that_the_file_lacks(held, archivist, frame):
    assert "The file has no picture at that time." in page(archivist, held("aired"), frame)


def test_a_file_without_a_fingerprint_can_be_taken_next(held, archivist):
    media = held("aired", is_fingerprinted=False)
    assert "Take this file next" in page(archivist, media, 0)

    archivist.post(f"{FILES}{media.pk}/same-shot/")

    jobs = Job.objects.values_list("kind", "object_id", "is_backlog")
    assert list(jobs) == [("fingerprint", media.pk, False)]


def test_the_api_gives_each_find_with_its_times(held, archivist):
    original, aired = held("original"), held("aired")

    answer = archivist.get(f"/api/v1/media/{aired.pk}/same-shot/?frame=10").json()

    assert answer == {
        "outcome": "searched",
        "is_cut_short": False,
        "files_not_searched": 0,
        "results": [
            {
                "program": original.program_id,
                "number": original.program.number,
                "title": "original",
                "date": original.program.date,
                "media": original.pk,
                "name": "original.mxf",
                "frame": 17,
                "timecode": "10:00:00:17",
                "start_seconds": 0.28,
                "end_seconds": 4.4,
                "asked_start_seconds": 0,
                "asked_end_seconds": 4.12,
                "moves_alike": True,
                "cleaner": "found",
            }
        ],
    }


def test_the_api_refuses_a_frame_that_the_file_lacks(held, archivist):
    answer = archivist.get(f"/api/v1/media/{held('aired').pk}/same-shot/?frame=103")

    assert answer.status_code == 400
    assert answer.json() == {"detail": "The file has no picture at that time."}
