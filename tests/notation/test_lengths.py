import pytest

from archive.notation.lengths import Length, parse_length, parse_span
from archive.notation.messages import NotationError


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        *[(t, 1530) for t in ("00:25:30", "002530", "25:30", "25'30\"", "25′30″", "25分30秒")],
        *[
            (t, 1530)
            for t in ("２５：３０", "25’30”", "25分30", " 25 分 30 秒 ", "25m30s", "PT25M30S")
        ],
        ("1小时5分", 3900),
        ("1小时零5分钟", 3900),
        ("1.5小时", 5400),
        ("1 h 26 min", 5160),
        ("45min", 2700),
        ("98:00", 5880),
        ("4秒", 4),
        ("00:25:30:12", 1530.48),
        ("00253012", 1530.48),
        ("00:00:01:49", 1.98),
        ("00:00:01;15", 1.5),
    ],
)
def test_spellings(text, seconds):
    assert parse_length(text).total_seconds == seconds


@pytest.mark.parametrize(
    "text",
    ["", "待定", "90", "1530", "25:61", "1:75:00", "-5分", "约半小时", "9999999小时", "0:0:1:99"],
)
def test_what_is_unclear_is_refused(text):
    with pytest.raises(NotationError):
        parse_length(text)


def test_standard_spelling():
    assert str(parse_length("1小时5分")) == "01:05:00"
    assert str(parse_length("0:25:30:12")) == "00:25:30:12"
    assert str(Length.of(6.48)) == "00:00:06:12"
    assert str(Length.of(59.999)) == "00:01:00"


@pytest.mark.parametrize(
    ("text", "standard"),
    [
        ("00:01:12:10-00:06:40:00", "00:01:12:10-00:06:40:00"),
        ("1:12 ～ 6:40", "00:01:12-00:06:40"),
        ("1分12秒至6分40秒", "00:01:12-00:06:40"),
        ("A面 01:12—06:40", "A面 00:01:12-00:06:40"),
        ("000112", "00:01:12"),
    ],
)
def test_spans(text, standard):
    assert str(parse_span(text)) == standard


@pytest.mark.parametrize("text", ["片尾", "06:40-01:12", "01:00-02:00 03:00-04:00"])
def test_bad_spans(text):
    with pytest.raises(NotationError):
        parse_span(text)
