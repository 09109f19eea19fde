"""A file's captions, in the player and in search."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from archive.media.captions.reading import Line
from archive.media.captions.tracks import attach_captions, lines_of
from archive.media.files.attaching import detach_media
from tests.factories import change, found
from tests.media.captions.stl_files import block, stl
from tests.media.helpers import FILES, SRT


@pytest.mark.parametrize("hour", ["00", "10"])
def test_spoken_words_lead_to_their_moment(media, archivist, hour):
    data = SRT.replace("00:00:0", f"{hour}:00:0").encode("gbk")
    upload = {"captions": media.pk, "file": SimpleUploadedFile("a.srt", data)}
    archivist.post(f"{FILES}program/{media.program_id}/", upload)
    track = media.tracks.get()
    assert archivist.get(f"{FILES}captions/{track.pk}/?original").content == data
    shown = archivist.get(f"{FILES}captions/{track.pk}/").content.decode()
    assert "00:00:02.500 --> 00:00:03.900\n朱镕清说：长江大\n桥 a&lt;b 通车了" in shown
    page = archivist.get("/admin/programs/program/?q=長江大橋").content.decode()
    assert f"?file={media.pk}&amp;frame=63&amp;track={track.pk}" in page


def test_captions_stay_findable_until_their_file_goes(media):
    attach_captions(media, "a.srt", SRT.encode())
    media.program.refresh_from_db()
    change(media.program, "titles", 0, {"title": "改名"})
    assert found("改名 晚上好") == ["改名"]
    detach_media(media)
    assert found("晚上好") == []
    assert found("改名") == ["改名"]


def test_captions_past_the_end_are_doubted_and_lead_nowhere(media, archivist):
    late = SRT.replace(":02,5", ":52,5").replace(":03,9", ":53,9")
    _, doubts = attach_captions(media, "a.srt", late.encode())
    page = archivist.get("/admin/programs/program/?q=通车").content.decode()
    assert "after the file ends: 1" in str(doubts[0])
    assert "10:00:52:13" in page
    assert "&amp;track=" not in page


def test_a_label_does_not_decide_what_the_times_count_from(media, archivist):
    labelled = "0\n00:00:00,000 --> 00:00:00,320\n磁带标签\n\n" + SRT.replace("00:00:0", "10:00:0")

    track, doubts = attach_captions(media, "a.srt", labelled.encode())

    assert [line.start for line in lines_of(track)] == [1, 2.5]
    assert [str(doubt) for doubt in doubts] == [
        "Captions that end before the file begins, and are not shown: 1."
    ]
    assert "10:00:02:13" in archivist.get("/admin/programs/program/?q=通车").content.decode()
    label_page = archivist.get("/admin/programs/program/?q=磁带标签").content.decode()
    assert "<mark>磁带标签</mark>" in label_page
    assert "&amp;track=" not in label_page


def test_one_stray_time_does_not_decide_it_either(media):
    stray = SRT + "\n3\n10:00:01,000 --> 10:00:02,000\n再见\n"

    track, _ = attach_captions(media, "a.srt", stray.encode())

    assert [line.start for line in lines_of(track)] == [1, 2.5, 36_001]


def test_a_file_is_read_by_its_content_whatever_its_name(media):
    track, _ = attach_captions(media, "a.srt", stl(block(b"ferry")))

    assert lines_of(track) == [Line(1, 2, "ferry")]
    assert found("ferry") == [media.program.title]
