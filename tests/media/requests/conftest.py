"""Requesting footage as a viewer does, and opening what is delivered."""

import io
import zipfile

import pytest
from django.utils import timezone

from archive.jobs.models import Job
from archive.jobs.running import finish_job
from archive.media.files.attaching import attach_media
from archive.media.models import FootageRequest, MediaFile, ShotList
from tests.factories import finish_jobs
from tests.footage import encode, numbered
from tests.media.helpers import LISTS, REQUESTS


@pytest.fixture(scope="session")
def tape(tmp_path_factory):
    """Three seconds of small MJPEG from 10:00:00:00, which is quicker to take in than a master."""
    options = "-s 80x48 -c:v mjpeg -pix_fmt yuvj420p -c:a pcm_s16le -timecode 10:00:00:00"
    return encode(tmp_path_factory.mktemp("tape") / "母带.mov", numbered(75), options=options)


@pytest.fixture
def measure():
    """Attach a file and measure it. Delivery needs no proxy, so none is made."""

    def measure(program, path):
        media, probing = attach_media(program, path.name, [path.read_bytes()])
        finish_job(probing)
        Job.objects.filter(kind="proxy").delete()
        return MediaFile.objects.get(pk=media.pk)

    return measure


@pytest.fixture
def media(raw, tape, measure):
    """``tape``, as a measured file of ``raw``."""
    return measure(raw, tape)


@pytest.fixture
def viewer(as_role):
    return as_role("viewer")


@pytest.fixture
def mark(viewer):
    """Have the viewer put a stretch of a file on their list, and return the answer."""

    def mark(media, span, entry="白鹭"):
        posted = {"span": span, "entry": entry}
        return viewer.post(f"{LISTS}stretch/{media.pk}/", posted).json()["text"]

    return mark


@pytest.fixture
def send(viewer):
    """Have the viewer request their list, and return the request's address."""

    def send(handles=1):
        posted = {"purpose": "台庆片", "needed_on": timezone.localdate(), "handle_seconds": handles}
        viewer.post(f"{REQUESTS}new/{ShotList.objects.get().pk}/", posted)
        return f"{REQUESTS}{FootageRequest.objects.latest('pk').pk}/"

    return send


@pytest.fixture
def unpack(viewer, tmp_path):
    """Run the jobs, and unpack a request's package. Return its files by their names."""

    def unpack(url):
        finish_jobs()
        package = zipfile.ZipFile(io.BytesIO(b"".join(viewer.get(f"{url}package/"))))
        assert {entry.compress_type for entry in package.infolist()} == {zipfile.ZIP_STORED}
        package.extractall(tmp_path / "package")
        return {name: tmp_path / "package" / name for name in package.namelist()}

    return unpack


@pytest.fixture
def deliver(send, archivist, unpack):
    """Request the viewer's list, approve all of it, and return the package's files."""

    def deliver(handles=1):
        url = send(handles)
        archivist.post(url, {"action": "approve_rest"})
        return unpack(url)

    return deliver
