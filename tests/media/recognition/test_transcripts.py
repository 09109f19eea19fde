"""Machine text once it is stored: finding, correcting, exporting and asking for it."""

import pytest

from archive.jobs.models import Job
from archive.media.captions.reading import Line
from archive.media.captions.tracks import lines_of
from archive.media.models import MediaFile
from archive.media.recognition.screen.headlines import Story
from archive.media.recognition.stories import propose_stories
from archive.media.recognition.transcripts import store_transcript
from tests.factories import catalogue
from tests.media.helpers import FILES, logged

READ = [Line(1, 4, "跨江大挢通车"), Line(1, 2, "各位观众"), Line(5, 6, "川一川")]


def measured_file(program):
    return MediaFile.objects.create(
        program=program,
        name="新闻.mxf",
        path="新闻.mxf",
        size=1,
        status="ready",
        video_codec="mpeg2video",
        frame_rate="25/1",
        start_timecode="00:00:01:00",
        duration_seconds=10,
    )


@pytest.fixture
def track(raw):
    media = measured_file(raw)
    store_transcript(media, "screen", READ, [])
    return media.tracks.get()


def found(client, query):
    return client.get("/api/v1/programs/", {"q": query}).json()["results"]


def correct(client, track, seen, text):
    cue = track.cues.filter(text=seen).first() or track.cues.first()
    fields = {"id": cue.pk, "seen": seen, "text": text}
    return client.post(f"{FILES}captions/{track.pk}/lines/", fields).json()


def test_machine_text_is_marked_and_ranks_below_the_record(archivist):
    catalogue("001 A\n200 1#$a甲\n330 ##$a问候各位观众")
    store_transcript(measured_file(catalogue("001 B\n200 1#$a乙")), "screen", READ, [])

    first, second = found(archivist, "各位观众")
    assert (first["number"], second["number"], second["revision"]) == ("A", "B", 1)
    (match,) = second["matches"]
    assert (match["source"], match["start_seconds"]) == ("screen", 1)
    page = archivist.get("/admin/programs/program/", {"q": "各位观众"}).content.decode()
    assert page.count("Machine text") == 1


def test_corrections_are_found_and_survive_a_second_run(track, archivist):
    correct(archivist, track, "跨江大挢通车", "跨江大桥通车")
    correct(archivist, track, "川一川", "")
    archivist.post(f"{FILES}captions/{track.pk}/lines/", {"frame": 175, "text": "<b>再见"})

    store_transcript(track.media, "screen", [Line(1.2, 4, "跨江大侨通车"), *READ[1:]], [])

    assert [line.text for line in lines_of(track)] == ["跨江大桥通车", "各位观众", "<b>再见"]
    assert [len(found(archivist, query)) for query in ("大桥", "大挢", "大侨", "川一川")] == [
        1,
        0,
        0,
        0,
    ]


def test_a_correction_does_not_overwrite_a_colleagues(track, archivist):
    correct(archivist, track, "跨江大挢通车", "跨江大桥通车")
    assert "changed meanwhile" in correct(archivist, track, "跨江大挢通车", "别的")["error"]
    assert track.cues.first().text == "跨江大桥通车"


def test_it_exports_as_srt(track, archivist):
    response = archivist.get(f"{FILES}captions/{track.pk}/?srt")
    assert response.getvalue().decode("utf-8-sig").split("\r\n")[:5] == [
        "1", "00:00:01,000 --> 00:00:04,000", "跨江大挢通车", "", "2",
    ]  # fmt: skip


def test_a_search_result_and_then_everything_new_is_queued_once(track, archivist):
    first, second = (measured_file(catalogue(f"001 {n}\n200 1#$a{n}台晚会")) for n in "AB")

    def start(**fields):
        archivist.post(f"{FILES}recognition/", {"start": "read_screen", **fields})
        return list(
            Job.objects.filter(status="queued")
            .values_list("object_id", "is_backlog")
            .order_by("pk")
        )

    assert start(all="q=A台") == [(first.pk, True)]
    assert start() == [(first.pk, True), (second.pk, True)]
    archivist.post(f"{FILES}{second.pk}/recognise/", {"kind": "read_screen"})
    assert start() == [(first.pk, True), (second.pk, False)]
    archivist.post(f"{FILES}recognition/", {"cancel": "read_screen"})
    assert {job.status for job in Job.objects.all()} == {"cancelled"}


def test_stories_begin_at_their_cuts_and_are_accepted_without_the_shots(raw, archivist):
    media = measured_file(raw)
    media.proposals.create(start=110, end=250)
    propose_stories(media, [Story(1, 5, "大桥通车"), Story(5, 10, "茶园冬修")])
    stories = media.proposals.filter(level="segment")
    assert list(stories.values_list("start", "end")) == [(25, 110), (110, 250)]

    ids = " ".join(str(each.pk) for each in media.proposals.all())
    archivist.post(f"{FILES}{media.pk}/shots/", {"action": "accept_stories", "ids": ids})

    assert ["$l片段" in line for line in logged(raw)] == [True, True]
    assert media.proposals.get().level == "shot"
