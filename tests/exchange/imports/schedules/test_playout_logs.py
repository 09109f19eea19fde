"""The logs that playout automation writes. All of them are invented."""

import io
from datetime import date

import pytest

from archive.broadcast.models import Airing
from archive.broadcast.schedules.opening import read_schedule
from tests.exchange.imports.schedules.airings import titles
from tests.office_files import ABOVE, LEFT, Typed, workbook

pytestmark = pytest.mark.django_db


def read(*lines):
    data = lines[0] if isinstance(lines[0], bytes) else "\n".join(lines).encode()
    return read_schedule(io.BytesIO(data), channel="一套", day=date(2004, 7, 1))


def each(schedule, attribute):
    return [getattr(listing, attribute) for listing in schedule.listings]


def starts(schedule):
    return [str(start) for start in each(schedule, "start")]


def meanings(schedule):
    return [column.meaning for column in schedule.layout.columns]


def guessed_headings(schedule):
    return [column.heading for column in schedule.layout.columns if column.is_guess]


def warnings(schedule):
    ledger = schedule.layout.ledger
    messages = [problem.message for problems in each(schedule, "problems") for problem in problems]
    messages += [message for line in ledger.lines for message in line.warnings]
    return [str(message) for message in (*messages, *ledger.remarks())]


def test_a_log_is_imported_as_it_aired(load):
    report = load(
        "序号,计划开始,实际开始,计划时长,实际时长,素材ID,素材名称,入点,播出状态\n"
        "1,20:00:00:00,20:00:03:12,00:45:00:00,00:44:58:20,000123,渡口,10:00:00:00,播出完成\n"
        "2,20:45:00:00,,00:00:30:00,00:00:00:00,000124,宣传片,00:00:00:00,跳过",
        *("--channel", "一套", "--date", "2004-07-01"),
    )

    airing = Airing.objects.get()
    assert report["status"] == 0
    assert titles() == ["渡口"]
    assert (airing.time, airing.length) == ("20040701200003", "00:44:58:20")


@pytest.mark.parametrize(
    "text",
    [
        "20:00:03:12",
        "20:00:03;12",
        "20;00;03;12",
        "20.00.03.12",
        "20:00:03.12",
        "20:00:03.880",
        "20:00:03.880000",
        '"20:00:03,880"',
        "20时00分03秒12帧",
        "2004-07-01 20:00:03:12",
        "2004/7/1 20:00:03;12",
        "2004-07-01T20:00:03.880+08:00",
        "20040701200003",
        "2004070120000312",
        "20040701200003880",
        "20040701 20:00:03:12",
    ],
)
def test_a_start_is_kept_to_the_second(text):
    schedule = read("播出时间,节目名称", f"{text},渡口")

    assert starts(schedule) == ["20040701200003"]
    assert warnings(schedule) == []


def test_a_start_with_frames_may_stand_in_the_date_column():
    assert starts(read("播出日期,节目名称", "2004-07-02 20:00:03:12,渡口")) == ["20040702200003"]


def test_a_start_past_24_hours_is_on_the_next_day():
    assert starts(read("播出时间,节目名称", "25:10:03:00,夜航")) == ["20040702011003"]


def test_timecodes_without_colons_are_told_from_dates_by_their_column():
    schedule = read("播出时间,节目名称", "20000312,渡口", "23595924,报时", "300000,夜航")

    assert starts(schedule) == ["20040701200003", "20040701235959", "20040702003000"]
    assert warnings(schedule) == ["“300000” was taken as 00:30."]


@pytest.mark.parametrize(
    ("heading", "text", "seconds"),
    [
        ("时长", "00:44:58:20", 2698.8),
        ("时长", "00:44:58;20", 2698.667),
        ("时长", "00.44.58.20", 2698.8),
        ("时长", "00445820", 2698.8),
        ("时长", "00:44:58.480", 2698.48),
        ("时长", "00:44:58.48", 2698.48),
        ("时长(时:分:秒.帧)", "00:44:58.20", 2698.8),
        ("时长(毫秒)", "2698800", 2698.8),
        ("Duration (frames)", "67470", 2698.8),
    ],
)
def test_a_length_keeps_its_frames(heading, text, seconds):
    schedule = read(f"播出时间,节目名称,{heading}", f"20:00:03:12,渡口,{text}")

    assert each(schedule, "seconds") == [seconds]
    assert warnings(schedule) == []


def test_frames_behind_a_dot_are_a_guess():
    schedule = read("播出时间,节目名称,时长", "20:00:03.12,渡口,00:44:58.20")

    assert each(schedule, "seconds") == [2698.8]
    assert warnings(schedule) == ["The length 00:44:58.20 was taken as 00:44:58:20."]


def test_a_length_of_zero_is_reported():
    schedule = read("播出时间,节目名称,时长", "20:00:03:12,渡口,00:00:00:00")

    assert warnings(schedule) == ["Its length is zero. If it did not air, leave the row out."]


@pytest.mark.parametrize(
    "header",
    [
        "计划开始,实际开始,计划时长,实际时长",
        "计划时间,播出时间,素材时长,播出时长",
        "开始时间(计划),开始时间(实际),时长(计划),时长(实际)",
        "Scheduled,Actual,Duration,Actual Dur",
        "Scheduled Time,On-air Time,Scheduled Duration,As-run Duration",
        "编单时间,播出时间,编单时长,时长",
        "Planned Start TC,Actual Start TC,Clip Duration,Actual On Air Duration",
        "SCHED_START,ACT_START,PLANNED_LENGTH,PLAYED_LENGTH",
    ],
)
def test_the_actual_start_and_length_win(header):
    schedule = read(f"{header},Title", "20:00:00:00,20:00:03:12,00:45:00:00,00:44:58:20,渡口")

    assert starts(schedule) == ["20040701200003"]
    assert each(schedule, "seconds") == [2698.8]
    assert guessed_headings(schedule) == []


@pytest.mark.parametrize("header", ["Time,On-air Time", "计划时间,开始时间"])
def test_a_second_start_is_guessed_to_be_the_actual_one(header):
    schedule = read(f"{header},Title", "20:00:00:00,20:00:03:12,渡口")

    assert starts(schedule) == ["20040701200003"]
    assert guessed_headings(schedule) == [header.split(",")[1]]


def test_a_planned_end_does_not_stand_beside_an_actual_length():
    schedule = read(
        "Start,Sched End,Actual Duration,Title", "20:00:03:12,20:45:00:00,00:10:00:00,Tides"
    )

    assert each(schedule, "end") == [None]


def test_the_actual_date_wins():
    schedule = read("计划日期,实际日期,时间,节目", "2004-07-01,2004-07-03,20:00:03:12,渡口")

    assert starts(schedule) == ["20040703200003"]


@pytest.mark.parametrize(
    "headings",
    ["SOM,EOM", "入点,出点", "入点时间,出点时间", "实际入点,实际出点", "TC In,TC Out", "甲,乙"],
)
def test_places_in_the_material_are_no_airtimes(headings):
    schedule = read(f"{headings},播出时间,节目名称", "10:00:00:00,10:44:58:20,20:00:03:12,渡口")

    assert meanings(schedule) == ["ignore", "ignore", "start", "title"]


@pytest.mark.parametrize("headings", ["SOM,EOM", "入点,出点", "入点时间,出点时间"])
def test_places_in_the_material_alone_make_no_schedule(headings):
    assert read(f"{headings},节目名称", "10:00:00:00,10:44:58:20,渡口").listings == []


@pytest.mark.parametrize(
    ("planned", "actual", "start", "taken_as"),
    [
        ("23:59:50:00", "00:00:02:10", "20040702000002", "00:00:02 on the next day"),
        ("00:00:00:00", "23:59:58:10", "20040630235958", "23:59:58 on the day before"),
    ],
)
def test_a_start_may_slip_across_midnight(planned, actual, start, taken_as):
    schedule = read("计划开始,实际开始,节目名称", f"{planned},{actual},夜航")

    assert starts(schedule) == [start]
    assert warnings(schedule) == [f"“{actual}” was taken as {taken_as}."]


def test_an_early_start_does_not_move_the_rest_of_the_day():
    schedule = read(
        "计划开始,实际开始,节目名称", "00:00:00:00,23:59:58:10,报时", "00:30:00:00,00:29:58:10,夜航"
    )

    assert starts(schedule) == ["20040630235958", "20040701002958"]


def test_a_late_start_may_open_the_next_date():
    schedule = read(
        "日期,计划开始,实际开始,节目名称",
        "2004-07-01,23:30:00:00,23:30:12:00,渡口",
        "2004-07-02,23:59:50:00,00:00:02:00,报时",
        "2004-07-02,00:00:00:00,00:00:12:00,夜航",
    )

    assert starts(schedule) == ["20040701233012", "20040702000002", "20040702000012"]


def test_an_actual_time_of_zeros_is_none():
    schedule = read("计划开始,实际开始,节目名称", "20:00:00:00,00:00:00:00,渡口")

    assert starts(schedule) == ["20040701200000"]
    assert each(schedule, "is_only_planned") == [True]
    assert warnings(schedule) == [
        "“00:00:00:00” was taken to mean that there is no actual time.",
        "The row has no actual time, so it was taken as planned.",
    ]


def test_an_aired_row_without_an_actual_time_is_reported():
    schedule = read("计划开始,实际开始,节目名称,状态", "20:00:00:00,,渡口,已播")

    assert warnings(schedule) == ["The row has no actual time, so its planned time was used."]


def read_status(status, heading="状态"):
    return read(f"计划开始,实际开始,节目名称,{heading}", f"20:00:00:00,20:00:03:12,渡口,{status}")


@pytest.mark.parametrize(
    "status",
    ["播出完成", "正常播出", "已播", "Aired", "Played", "PLAYED OK", "Done", "OK", "Completed"],
)
def test_a_status_that_says_aired(status):
    schedule = read_status(status)

    assert each(schedule, "is_only_planned") == [False]
    assert warnings(schedule) == []


@pytest.mark.parametrize(
    "status",
    [
        *("Skipped", "Skipped by operator", "Missed", "Dropped", "Not aired", "NOT_AIRED"),
        *("Failed", "跳过", "未播", "播出失败", "播出失败(素材缺失)"),
    ],
)
def test_a_status_that_says_not_aired_goes_before_an_actual_time(status):
    schedule = read_status(status)

    assert schedule.listings == []
    assert warnings(schedule) == [f"“渡口 {status}” was passed over: cancelled or not aired."]


@pytest.mark.parametrize("status", ["中断", "提前切出", "未播完", "Partial", "Cut short"])
def test_what_aired_in_part_has_aired(status):
    schedule = read_status(status)

    assert each(schedule, "is_only_planned") == [False]
    assert warnings(schedule) == [f"“{status}” was taken as aired, although only in part."]


@pytest.mark.parametrize("remark", ["未播完", "跳过片头", "3 dropped frames"])
def test_a_remark_on_a_mishap_does_not_call_the_row_off(remark):
    assert starts(read_status(remark, "备注")) == ["20040701200003"]


@pytest.mark.parametrize(
    "lines",
    [
        ("Start,End,Title,Status", "20:00:00,20:45:00,Tides,Scheduled"),
        ("Date,Title,Status", "2004-07-01,Tides,Scheduled"),
    ],
)
def test_a_status_that_is_also_a_heading_makes_no_header(lines):
    assert each(read(*lines), "is_only_planned") == [True]


def test_a_no_under_aired_calls_the_row_off():
    schedule = read("Start,Title,Aired", "20:00:03,Tides,Y", "20:45:02,Promo,N")

    assert each(schedule, "title") == ["Tides"]


def test_a_record_full_of_timecodes_is_no_header_of_a_matrix():
    schedule = read(
        "Channel,Start Date,Start Time,End Date,End Time,Name,TC IN,On-Air Duration",
        "一套,01-Jul-2004,23:50:03:12,02-Jul-2004,00:20:00:00,Night,10:00:00:00,00:29:56:13",
    )

    assert starts(schedule) == ["20040701235003"]
    assert each(schedule, "seconds") == [1796.52]


def test_statuses_are_found_under_an_unknown_heading():
    schedule = read("Start,House ID,Code", "20:00:03:12,H1,Aired", "20:45:02:07,H2,Skipped")

    assert meanings(schedule) == ["start", "house_number", "status"]
    assert warnings(schedule) == ["“H2 Skipped” was passed over: cancelled or not aired."]


@pytest.mark.parametrize(
    "heading",
    [
        *("素材ID", "素材编号", "素材号", "播出编号", "节目ID", "节目代码", "带号", "磁带号"),
        *("磁带编号", "House ID", "House No.", "House Number", "MATERIAL_ID", "Media ID"),
        "Clip ID",
    ],
)
def test_a_house_number_needs_no_title(heading):
    schedule = read(f"播出时间,{heading},Operator", "20:00:03:12,000123,Li Wei")

    assert each(schedule, "house_number") == ["000123"]
    assert each(schedule, "title") == [""]
    assert guessed_headings(schedule) == []


@pytest.mark.parametrize(
    ("text", "number", "reported"),
    [
        ("--", "", []),
        ("12E34", "12E34", []),
        ("1234.0", "1234", ["“1234.0” was taken as 1234."]),
        (
            "6.90123E+12",
            "",
            ["The house number “6.90123E+12” was rounded by a spreadsheet, and was left out."],
        ),
    ],
)
def test_odd_house_numbers(text, number, reported):
    schedule = read("播出时间,素材ID,节目名称", f"20:00:03:12,{text},渡口")

    assert each(schedule, "house_number") == [number]
    assert warnings(schedule) == reported


def test_the_number_of_the_material_goes_before_that_of_its_tape():
    schedule = read("播出时间,带号,素材ID", "20:00:03:12,T01,M1")

    assert each(schedule, "house_number") == ["M1"]
    assert guessed_headings(schedule) == ["带号"]


@pytest.mark.parametrize(
    ("first", "second", "numbers"),
    [("CL01", "CL02", ["CL01", "CL02"]), ("CL01", "CL01", ["", ""]), ("1", "2", ["", ""])],
)
def test_a_rundown_number_counts_only_if_each_item_has_its_own(first, second, numbers):
    schedule = read("串联单号,播出时间,节目", f"{first},20:00:03,渡口", f"{second},20:45:02,秋收")

    assert each(schedule, "house_number") == numbers


def test_the_items_of_a_matrix_do_not_share_a_house_number():
    schedule = read("时间,带号,7月1日,7月2日", "20:00,T01,渡口,秋收")

    assert each(schedule, "house_number") == ["", ""]


def test_a_workbook_with_a_header_of_two_rows():
    start, length = (Typed(seconds / 86_400, "hh:mm:ss.000") for seconds in (72_003.84, 2698.8))
    rows = [
        ["磁带号", "节目名称", "计划", LEFT, "实际", LEFT],
        [ABOVE, ABOVE, "开始", "时长", "开始", "时长"],
        [Typed(123, "000000"), "渡口", "20:00:00:00", "00:45:00:00", start, length],
        [1234.0, "秋收", "20:45:00:00", "00:30:00:00", "20:45:02:07", "00:30:00:01"],
    ]

    schedule = read(workbook(Sheet1=rows))

    assert each(schedule, "house_number") == ["000123", "1234"]
    assert starts(schedule) == ["20040701200003", "20040701204502"]
    assert each(schedule, "seconds") == [2698.8, 1800.04]


def test_columns_of_fixed_widths_keep_their_empty_cells_and_their_spaces():
    schedule = read(
        "On-Air Time  House No  Clip Name        Actual Duration Status",
        "-----------  --------  ---------------- --------------- ---------",
        "20:00:03:12  000123    The Ferry Part 2 00:44:58:20     Played",
        "20:45:02:07            Live News        00:05:00:00     PLAYED OK",
        "20:50:02:07  000126                     00:00:30:00     Played",
        "Total events: 3",
    )

    assert each(schedule, "house_number") == ["000123", "", "000126"]
    assert each(schedule, "title") == ["The Ferry Part 2", "Live News", ""]
    assert each(schedule, "seconds") == [2698.8, 300, 30]
    assert warnings(schedule) == []


@pytest.mark.parametrize(
    "lines",
    [
        (
            "播出时间     素材编号  节目名称     时长",
            "20:00:03:12  0012      渡口 第12集  00:44:58:20",
            "20:45:02:07            整点报时     00:00:05:00",
        ),
        (
            "播出时间         素材编号  节目名称     时长",
            "20:00:03:12  0012  渡口 第12集  00:44:58:20",
            "20:45:02:07        整点报时     00:00:05:00",
        ),
    ],
    ids=["padded as on the screen", "padded by characters"],
)
def test_chinese_columns_of_fixed_widths(lines):
    schedule = read(*lines)

    assert each(schedule, "house_number") == ["0012", ""]
    assert each(schedule, "title") == ["渡口 第12集", "整点报时"]


def test_a_line_whose_cells_may_have_shifted_is_reported():
    schedule = read(
        "Air Time  House ID  Clip Name  Type",
        "20:00:03:12  H1  The Ferry  PGM",
        "20:45:02:07  Late Evening News  LIVE",
    )

    assert each(schedule, "title")[0] == "The Ferry"
    assert warnings(schedule) == [
        "Check the cells of the lines that do not line up with the header (1 in all): 3"
    ]


def test_a_table_drawn_with_pipes():
    schedule = read(
        "+-------------+---------+",
        "| Air Time    | Clip ID |",
        "+-------------+---------+",
        "| 20:00:03:12 | 001     |",
        "+-------------+---------+",
    )

    assert each(schedule, "house_number") == ["001"]
    assert warnings(schedule) == []


@pytest.mark.parametrize(
    ("text", "title", "episode"),
    [
        ("12-13", "渡口(12-13)", None),
        ("15、16", "渡口(15、16)", None),
        ("第十二至十三集", "渡口(第十二至十三集)", None),
        ("12-13/30", "渡口(12-13/30)", None),
        ("S02E05", "渡口(S02E05)", None),
        ("25/30", "渡口", 25),
        ("第25集(共30集)", "渡口", 25),
        ("第3集 一家人", "渡口", 3),
        ("第十二集", "渡口", 12),
    ],
)
def test_the_episode_column(text, title, episode):
    schedule = read("播出时间,节目名称,集数", f"20:00,渡口,{text}")

    assert each(schedule, "title") == [title]
    assert each(schedule, "episode") == [episode]


def test_an_episode_that_may_be_two_is_a_guess():
    schedule = read("播出时间,节目名称,集数", "20:00,渡口,12/13")

    assert warnings(schedule) == ["“12/13” was taken as 12."]


def test_several_episodes_without_a_title_are_reported():
    schedule = read("播出时间,素材ID,集数", "20:00,M1,12-13")

    assert each(schedule, "episode") == [None]
    assert warnings(schedule) == ["“12-13” is not one episode, and was left out."]
