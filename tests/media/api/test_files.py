"""Adding, reading and removing media and captions through the API."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from archive.jobs.models import Job
from archive.media.files.attaching import attach_media
from archive.media.models import MediaFile
from tests.factories import found
from tests.media.helpers import SRT

JSON = "application/json"


@pytest.fixture
def files(raw):
    return f"/api/v1/programs/{raw.pk}/media/"


@pytest.fixture
def captions(raw):
    media, _job = attach_media(raw, "a.mp4", [b"media"])
    return f"/api/v1/media/{media.pk}/captions/"


def test_an_upload_is_stored_and_processed(files, archivist):
    sent = {"file": SimpleUploadedFile("片.mp4", b"media"), "processing": "detect_shots"}

    reply = archivist.post(files, sent)

    assert (reply.status_code, reply.json()["status"]) == (201, "queued")
    assert MediaFile.objects.get(name="片.mp4").location.read_bytes() == b"media"
    assert sorted(Job.objects.values_list("kind", flat=True)) == ["detect", "probe"]
    assert archivist.get(files).json() == {"results": [reply.json()], "next": None}


def test_a_registered_file_is_removed_only_by_an_archivist_and_stays(files, root, as_role):
    (root / "a.mp4").write_bytes(b"media")
    added = as_role("archivist").post(files, {"path": "nas/a.mp4"}, JSON).json()
    url = f"/api/v1/media/{added['id']}/"

    assert as_role("viewer").get(url).json()["root"] == "nas"
    assert as_role("viewer").delete(url).status_code == 403
    assert as_role("archivist").delete(url).status_code == 204
    assert not MediaFile.objects.exists()
    assert (root / "a.mp4").exists()


def test_a_bad_request_names_its_cause_and_stores_nothing(files, root, archivist):
    (root / "a.mp4").write_bytes(b"media")
    causes = {
        "either a file or a path": {},
        "There is no file": {"path": "nas/无.mp4"},
        "could not be used": {"path": "nas/" + "a" * 300},
        "outside the media roots": {"path": "nas/../a.mp4"},
        "Choose from: detect_shots": {"path": "nas/a.mp4", "processing": ["shots"]},
        "Unknown name": {"path": "nas/a.mp4", "detect": True},
    }
    for cause, sent in causes.items():
        reply = archivist.post(files, sent, JSON)
        assert (reply.status_code, cause in reply.text) == (400, True), cause
    assert not MediaFile.objects.exists()


def test_captions_are_added_listed_and_removed(captions, as_role):
    archivist = as_role("archivist")
    added = archivist.post(captions, {"file": SimpleUploadedFile("a.srt", SRT.encode("gbk"))})
    url = f"/api/v1/captions/{added.json()['id']}/"

    (track,) = archivist.get(captions).json()["results"]
    assert track["cues"][0] == {"start_seconds": 1, "end_seconds": 2, "text": "各位观众，晚上好"}
    assert found("晚上好") == ["江边素材"]
    assert as_role("viewer").delete(url).status_code == 403
    assert archivist.delete(url).status_code == 204
    assert found("晚上好") == []


def test_captions_as_text_report_what_was_left_out(captions, archivist):
    text = f"{SRT}\n3\n00:00:xx --> 00:00:05,000\n坏\n"

    reply = archivist.post(captions, {"name": "a.srt", "text": text}, JSON).json()

    assert (len(reply["cues"]), len(reply["warnings"])) == (2, 1)
    assert archivist.post(captions, {"name": "a.srt", "text": "空"}, JSON).status_code == 400
    assert archivist.post(captions, {"text": SRT}, JSON).status_code == 400
