"""A file's duration against the lengths in its record."""

import pytest

from archive.media.files.probing import warnings_of
from archive.media.material import has_usable_file
from archive.media.models import MediaFile
from archive.programs.models import Program
from tests.factories import change, tagged


def test_the_duration_fills_what_is_empty(add, clip):
    status, report, program = add(
        clip, "115 ##$ac###bahoxbxb###cbxxc\n200 1#$a片\n960 ##$a新闻$e栏目"
    )
    assert report["status"] == "ready"
    assert report["duration_seconds"] == 3.2
    assert report["frame_rate"] == 25
    assert report["width"] == 160
    assert report["height"] == 120
    assert report["audio_codec"] == "pcm_s16le"
    assert report["audio_channels"] == 1
    assert status == 0
    assert report["start_timecode"] == "10:00:00:00"
    assert report["warnings"] == []
    assert tagged(program, "960") == ["960 ##$a新闻$d00:00:03:05$e栏目"]
    assert tagged(program, "115") == ["115 ##$ac001bahoxbxb###cbxxc"]
    assert program.duration_seconds == 3.2
    assert program.revisions.get(number=2).action == "measured"

    # The same file again changes nothing.
    _, _, program = add(clip)
    assert program.revision == 2
    assert MediaFile.objects.count() == 1


@pytest.mark.parametrize(
    "typed", ["960 ##$d25分30秒", "960 ##$d待定", "115 ##$ac026bahoxbxb###cbxxc"]
)
def test_a_disagreement_is_flagged_and_overwrites_nothing(add, clip, typed):
    _, report, program = add(clip, f"200 1#$a片\n{typed}")
    (warning,) = report["warnings"]
    assert f"runs 00:00:03, but {typed[:3]}" in warning
    assert program.revision == 1


def test_an_extract_contradicts_nothing_and_cannot_be_aired(add, clip, archivist):
    _, _, program = add(clip, "200 1#$a片\n960 ##$d6秒")
    media = program.media_files.get()

    def switch():
        archivist.post(f"/admin/media/mediafile/program/{program.pk}/", {"extract": media.pk})
        media.refresh_from_db()
        return media.is_extract, media.disagrees, Program.objects.filter(has_usable_file()).exists()

    assert switch() == (True, False, False)
    assert switch() == (False, True, True)


def test_correcting_the_record_clears_the_flag(add, clip, archivist):
    _, _, program = add(clip, "200 1#$a片\n960 ##$d25分")
    for url in (f"/admin/programs/program/{program.pk}/", f"/api/v1/programs/{program.pk}/"):
        assert "but 960 $d says 25分" in archivist.get(url).content.decode()
    assert "disagrees with its record" in archivist.get("/admin/").content.decode()
    change(program, "details", 0, {"length": "3秒"})
    assert warnings_of(MediaFile.objects.get()) == []
    assert "disagrees with its record" not in archivist.get("/admin/").content.decode()


def test_a_foreign_960_is_left_alone(add, clip):
    _, _, program = add(clip, "200 1#$a片\n960 ##$a0$bA$c3")
    assert tagged(program, "960") == ["960 ##$a0$bA$c3"]
    assert tagged(program, "115")[0].startswith("115 ##$ac001")
