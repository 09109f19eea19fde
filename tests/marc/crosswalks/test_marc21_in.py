"""MARC 21 as our records."""

import pytest

from archive.marc.crosswalks.marc21_in import from_marc21
from tests.factories import lines, record_of


@pytest.mark.parametrize(
    ("running_time", "length"),
    [
        ("1,260 min.", "1260分"),
        ("ca. 1.260 min.", "1260分"),
        ("1 260 minutes", "1260分"),
        ("1.5 hr.", "90分"),
        ("1,5 hrs.", "90分"),
        ("2 1/2 hrs.", "150分"),
        ("1¼ hours", "75分"),
        ("1 hr., 2 min., 3 sec.", "01:02:03"),
    ],
)
def test_a_running_time_is_read_with_its_whole_number(running_time, length):
    source = record_of(f"008 x\n245 00$a连续剧\n300 ##$a9 videodiscs ({running_time})")
    assert from_marc21(source).record["960"]["d"] == length


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        ("300 ##$a2 audio discs (1:00:44 ; 1:12:02)", "960 ##$d02:12:46"),
        ("300 ##$a6 audio discs (42 min. each)", "960 ##$d252分"),
        ("518 ##$d1964 July 6.", "960 ##$c19640706"),
        ("250 ##$aLow voice .", "205 ##$aLow voice"),
        ("028 22$a23009$bFischer", "071 21$a23009$bFischer"),
        ("611 24$aGames$n(24th :$d1988 :$cSeoul)", "601 12$aGames$d(24th$f1988$eSeoul)"),
    ],
)
def test_rda_practice_keeps_its_meaning(theirs, ours):
    source = record_of(f"008 x\n245 00$a唱片\n{theirs}")
    assert ours in lines(from_marc21(source).record)
