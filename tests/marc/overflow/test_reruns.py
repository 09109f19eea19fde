"""Which reruns stay, in the Nanjing format and in MARC 21."""

from datetime import UTC
from zoneinfo import ZoneInfo

from archive.marc.overflow.marc21 import Marc21Reruns
from archive.marc.overflow.nanjing import NanjingReruns
from tests.factories import lines, record_of


def keeping(count, *fields):
    reruns = NanjingReruns(record_of("\n".join(fields)), ZoneInfo("Asia/Shanghai"))
    return lines(reruns.keeping(count))


def test_the_latest_reruns_of_all_fields_stay_where_they_stood():
    assert keeping(
        3,
        "961 ##$a1990$b一套$d2005年3月$e一套$d19990101$e二套$g30秒",
        "961 ##$d1998$e一套$g15秒",
        "961 ##$d2001-01-01 08:00$e三套$d1997$e三套$d20200101$e四套$5JSTV",
    ) == [
        "961 ##$a1990$b一套$d2005年3月$e一套$g30秒",
        "961 ##$d2001-01-01 08:00$e三套$d20200101$e四套${U+0035}JSTV",
    ]


def test_every_first_run_stays():
    assert keeping(0, "961 ##$a1990$d1991$g30秒", "961 ##$b省台$d1992$5JSTV", "961 ##$g1分") == [
        "961 ##$a1990$g30秒",
        "961 ##$b省台${U+0035}JSTV",
        "961 ##$g1分",
    ]


def test_reruns_without_a_date_go_first_from_the_front():
    assert keeping(2, "961 ##$d1990$e一套", "961 ##$d不详$e二套", "961 ##$e三套") == [
        "961 ##$d1990$e一套",
        "961 ##$e三套",
    ]


def test_a_time_with_an_offset_is_compared_with_the_stations_clock():
    assert keeping(1, "961 ##$d2001-01-01T20:00:00+08:00$d2001-01-01 19:00") == [
        "961 ##$d2001-01-01T20:00:00+08:00"
    ]


def test_a_shared_channel_stays_with_each_rerun():
    assert keeping(2, "961 ##$d1991$d1992$d1993$e一套") == ["961 ##$d1992$e一套$d1993$e一套"]


def test_a_rerun_does_not_borrow_its_neighbours_channel():
    (line,) = keeping(2, "961 ##$d1992$e$d1980$e二套$d1993$e一套")
    assert line == "961 ##$d1992$e$f$d1993$e一套$f"


def test_marc21_loses_a_rerun_in_code_in_words_and_in_its_twin():
    record = record_of(
        "033 00$a1989----\n"
        "033 11$a199001012000+0800$a199301012000+0800$a199101012000+0800$a19920101\n"
        "518 ##$oFilmed$d1989\n"
        "518 ##$oBroadcast$d1990-01-01.\n"
        "518 ##$oBroadcast$d1993-01-01T20:00:00\n"
        "518 ##$6880-01$oChong bo$d1991-01-01\n"
        "880 ##$6518-01$o重播$d1991-01-01"
    )
    reruns = Marc21Reruns(record, ["19900101"], UTC)
    assert reruns.total == 3
    assert lines(reruns.keeping(1)) == [
        "033 00$a1989----",
        "033 11$a199001012000+0800$a199301012000+0800",
        "518 ##$oFilmed$d1989",
        "518 ##$oBroadcast$d1990-01-01.",
        "518 ##$oBroadcast$d1993-01-01T20:00:00",
    ]


def test_an_overlong_033_is_continued():
    record = record_of("033 11" + "$a199001012000+0800" * 1100)
    kept = Marc21Reruns(record, [], UTC).keeping(1100)
    assert [len(field.subfields) for field in kept.fields] == [500, 500, 100]
