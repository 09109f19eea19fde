"""Taking fingerprints, and keeping the index in step with the files."""

import pytest

from archive.jobs.kinds import Postponed
from archive.jobs.models import Job
from archive.jobs.queueing import cancel_job
from archive.media.files.attaching import detach_media
from archive.media.files.proxies import remake_missing_proxies
from archive.media.models import Fingerprint, FrameKey
from archive.media.same_shot import fingerprinting
from archive.media.same_shot.finding import find_same_shot
from archive.media.same_shot.fingerprint_files import fingerprint_path
from archive.media.same_shot.fingerprinting import catch_up_fingerprints, take_fingerprint
from tests.factories import finish_jobs, make_clip


def queued():
    return list(Job.objects.filter(status="queued").values_list("object_id", "is_backlog"))


def test_a_new_file_is_fingerprinted_after_its_proxy(raw, ingest, tmp_path):
    media = ingest(raw, make_clip(tmp_path / "a.mov", 0.4))

    assert Fingerprint.objects.get().media == media
    assert fingerprint_path(media).stat().st_size == 10 * 128


@pytest.mark.once
def test_a_job_that_gave_way_goes_on_where_it_stopped(held):
    whole, interrupted = held("original"), held("original", is_fingerprinted=False)
    reported = []

    def give_way(done):
        raise Postponed(0)

    with pytest.raises(Postponed):
        take_fingerprint(interrupted.pk, give_way)
    take_fingerprint(interrupted.pk, reported.append)

    assert reported == [1, 1]
    assert fingerprint_path(interrupted).read_bytes() == fingerprint_path(whole).read_bytes()


def test_older_files_are_caught_up_a_few_at_a_time(held, monkeypatch):
    monkeypatch.setattr(fingerprinting, "_BACKLOG_AT_ONCE", 1)
    older, newer = (held("twice", is_fingerprinted=False) for _ in range(2))

    catch_up_fingerprints()
    catch_up_fingerprints()
    assert queued() == [(newer.pk, True)]

    finish_jobs()
    catch_up_fingerprints()
    assert queued() == [(older.pk, True)]


def test_a_cancelled_fingerprint_is_not_queued_again(held):
    held("twice", is_fingerprinted=False)
    catch_up_fingerprints()
    cancel_job(Job.objects.get())

    catch_up_fingerprints()

    assert queued() == []


def test_a_removed_file_leaves_the_index(held):
    detach_media(held("original"))

    assert (FrameKey.objects.count(), Fingerprint.objects.count()) == (0, 0)


def test_after_a_restore_a_file_counts_as_not_fingerprinted(held):
    fingerprint_path(held("original")).unlink()

    remake_missing_proxies()

    assert (FrameKey.objects.count(), Fingerprint.objects.count()) == (0, 0)


def test_lost_signatures_are_reported_and_taken_again(held):
    original, aired = held("original"), held("aired")
    fingerprint_path(original).unlink()

    answer = find_same_shot(aired, 10)
    catch_up_fingerprints()

    assert (answer.finds, answer.files_not_searched) == ([], 1)
    assert queued() == [(original.pk, True)]
