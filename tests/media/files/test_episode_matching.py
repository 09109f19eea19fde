"""Which episode of a set a file's name says."""

from pathlib import Path

import pytest

from archive.media.files.episode_matching import EpisodeMatcher
from archive.media.models import MediaFile
from archive.notation.messages import ArchiveError
from tests.broadcast.factories import serial

NAMES_OF_THE_THIRD = [
    "03.mxf",
    "渡口24小时 第三集.mp4",
    "渡口24小时03_1080i50.mxf",
    "Ferry.S01E03.2019.720p.x264.mkv",
    "20240315_DK_EP003_v2.mov",
    "渡口24小时（3）共30集.mpg",
    "第3集/AVSEQ01.DAT",
]
CAUSES = {
    "01-02.mxf": "several numbers: 1, 2",
    "3_4_final.mxf": "several numbers: 3, 4",
    "第9集.mxf": "no episode 9",
    "第3集预告.mp4": "trailer",
    "长河03.mp4": "belongs to 长河",
    "长河/03.mp4": "belongs to 长河",
    "渡口往事03.mp4": "belongs to 渡口往事",
    "S02E03.mp4": "season 2",
    "第3集/封面.mp4": "no episode number",
}


def test_each_spelling_finds_its_episode(db):
    matcher = EpisodeMatcher(serial(4, title="渡口24小时"))

    found = {name: matcher.program_of(Path(name)).episode for name in NAMES_OF_THE_THIRD}

    assert found == dict.fromkeys(NAMES_OF_THE_THIRD, 3)


def test_a_name_that_is_not_clear_says_why(db):
    serial(1, title="长河")
    serial(1, title="渡口往事")
    matcher = EpisodeMatcher(serial(4))
    for name, cause in CAUSES.items():
        with pytest.raises(ArchiveError, match=cause):
            matcher.program_of(Path(name))


def test_a_folder_is_previewed_and_then_attached(archivist, settings, tmp_path):
    program_set = serial(3)
    settings.ARCHIVE_MEDIA_ROOTS = {"nas": tmp_path}
    for name in ("渡口01.mp4", "渡口02.mp4", "片花.mp4"):
        (tmp_path / name).write_bytes(b"media")
    page = f"/admin/programs/programset/{program_set.pk}/folder/?folder=nas"

    assert "渡口 第2集" in archivist.get(page).text
    assert not MediaFile.objects.exists()
    archivist.post(page)

    attached = MediaFile.objects.order_by("name").values_list("name", "program__episode")
    assert list(attached) == [("渡口01.mp4", 1), ("渡口02.mp4", 2)]
