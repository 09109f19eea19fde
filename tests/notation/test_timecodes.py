import pytest

from archive.notation.lengths import parse_length
from archive.notation.messages import NotationError
from archive.notation.timecodes import Timebase


@pytest.mark.parametrize(
    ("rate", "start", "frame", "timecode"),
    [
        ("25/1", "", 90_024, "01:00:00:24"),
        ("25/1", "10:00:00:00", 26, "10:00:01:01"),
        ("50/1", "09:59:59:49", 50, "10:00:00:49"),
        ("30000/1001", "00:00:00;00", 107_862, "00:59:59;00"),
        ("30000/1001", "00:00:00;00", 1799, "00:00:59;29"),
        ("30000/1001", "00:00:00;00", 1800, "00:01:00;02"),
        ("30000/1001", "00:09:59;29", 1, "00:10:00;00"),
        ("30000/1001", "00:00:00:00", 1800, "00:01:00:00"),
        ("25/1", "23:59:59:00", 30, "24:00:00:05"),
    ],
)
def test_frames_and_timecodes_name_each_other(rate, start, frame, timecode):
    timebase = Timebase.of(rate, start)
    assert str(timebase.timecode(frame)) == timecode
    assert timebase.frame(parse_length(timecode)) == frame


def test_every_drop_frame_label_reads_back():
    timebase = Timebase.of("30000/1001", "09:58:59;28")
    for frame in range(4000):
        assert timebase.frame(parse_length(str(timebase.timecode(frame)))) == frame


@pytest.mark.parametrize(("rate", "text"), [("30000/1001", "00:01:00;01"), ("25/1", "00:00:01:25")])
def test_a_label_that_no_frame_has_is_refused(rate, text):
    with pytest.raises(NotationError, match="There is no frame"):
        Timebase.of(rate).check(parse_length(text))
