"""Which programs form a set, and what tells two sets of one title apart."""

import pytest

from archive.programs.editing import withdraw_program
from archive.programs.models import Program, ProgramSet
from archive.programs.rereading import reread_stale_programs
from archive.programs.sets.contents import Contents, contents_of, find_sets
from tests.factories import catalogue, change, import_bytes, record_of, write


def members():
    """Return each set as the sorted episode numbers of its programs."""
    return [
        sorted(each.programs.values_list("episode", flat=True))
        for each in find_sets().order_by("pk")
    ]


def episodes(pattern, numbers):
    return [record_of(pattern.format(number)) for number in numbers]


@pytest.mark.parametrize(
    "pattern",
    [
        "200 1#$a渡口$h第{}集",
        "200 1#$a渡口\n960 ##$i{}",
        "200 1#$a各有其名\n225 2#$a渡口$v{}",
        "200 1#$a各有其名\n461 #0$12001#$a渡口$v第{}集",
        "200 1#$a渡口$h第二部$h第{}集",
    ],
)
def test_a_set_is_derived_from_each_place_that_names_it(db, pattern):
    import_bytes(write(episodes(pattern, [1, 3])))

    assert members() == [[1, 3]]
    assert ProgramSet.objects.get().title == "渡口"


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("210 ##$d1986", "210 ##$d2011"),
        ("960 ##$h25", "960 ##$h40"),
        ("461 #0$1001A$12001#$a渡口", "461 #0$1001B$12001#$a渡口"),
        ("225 2#$a渡口", "225 2#$a渡口$h第二季"),
        ("225 2#$a渡口$h第一部", "225 2#$a渡口$h第二部"),
    ],
)
@pytest.mark.parametrize("together", [True, False])
def test_two_sets_may_share_a_title(db, one, other, together):
    first = episodes("200 1#$a渡口$h第{}集\n" + one, [1, 2])
    second = episodes("200 1#$a渡口$h第{}集\n" + other, [1, 2, 3])
    for records in [first + second] if together else [first, second]:
        import_bytes(write(records))

    assert members() == [[1, 2], [1, 2, 3]]


def test_two_sets_that_arrive_together_are_told_apart_in_any_order(db):
    long, short = (f"200 1#$a渡口$h第{{}}集\n960 ##$h{total}" for total in (40, 20))

    import_bytes(write(episodes(long, [30]) + episodes(short, [1, 2]) + episodes(long, [1])))

    assert members() == [[1, 30], [1, 2]]


def test_two_serials_of_one_series_are_two_sets(db):
    for title in ("春风", "秋雨"):
        import_bytes(write(episodes(f"200 1#$a{title}\n225 2#$a经典电视剧\n960 ##$i{{}}", [1, 2])))

    assert members() == [[1, 2], [1, 2]]


def test_marks_around_a_title_and_an_episode_within_it_make_no_other_set(db):
    for number, title in enumerate(["渡口", "《渡口》", "渡口."], start=1):
        catalogue(f"200 1#$a各有其名\n225 2#$a{title}$v{number}")
    catalogue("200 1#$a渡口(4)\n960 ##$i4")

    assert members() == [[1, 2, 3, 4]]


@pytest.mark.parametrize("details", ["$h1$i1", "$i2024-01-03"])
def test_neither_one_of_one_nor_a_date_is_an_episode(db, details):
    program = catalogue(f"200 1#$a影片\n960 ##{details}")

    assert program.set is None
    assert str(program) == "影片"


def test_an_untidy_episode_stays_with_its_serial(db):
    catalogue("200 1#$a渡口$h第1集\n210 ##$d1996\n960 ##$h30")
    catalogue("200 1#$a渡 口$h第2集")
    catalogue("200 1#$a渡口$h第3集\n210 ##$d1997\n960 ##$h30")
    catalogue("200 1#$a渡口$h第4集\n960 ##$h31")

    assert members() == [[1, 2, 3, 4]]


def test_contents_count_versions_once_and_withdrawn_episodes_as_missing(db):
    for number in (1, 2, 2, 4):
        last = catalogue(f"001 V{Program.objects.count()}\n200 1#$a渡口\n960 ##$h5$i{number}")
    withdraw_program(last, revision=1)

    assert contents_of([last.set_id]) == {last.set_id: Contents(5, 2, [3, 4, 5])}


def test_issues_numbered_by_their_year_lack_nothing(db):
    program = catalogue("200 1#$a年鉴\n225 2#$a年鉴$v1997")

    assert contents_of([program.set_id])[program.set_id].missing == []


def test_a_set_keeps_its_id_when_all_episodes_are_retitled_one_by_one(db):
    programs = [catalogue(f"200 1#$a渡口$h第{number}集") for number in (1, 2)]
    set_id = programs[0].set_id

    change(programs[0], "titles", 0, {"title": "老渡口"})
    assert members() == [[2], [1]]
    change(programs[1], "titles", 0, {"title": "老渡口"})

    assert members() == [[1, 2]]
    assert list(ProgramSet.objects.values_list("pk", "title")) == [(set_id, "老渡口")]


def test_an_upgrade_places_the_programs_of_an_older_catalog(db):
    import_bytes(write(episodes("200 1#$a渡口$h第二季$h第{}集", [1, 3])))
    # An earlier release took the season for the episode.
    Program.objects.update(set=None, set_title="", set_marks="", episode=2)
    ProgramSet.objects.all().delete()

    reread_stale_programs()

    assert members() == [[1, 3]]
    assert str(ProgramSet.objects.get()) == "渡口 第2季"


@pytest.mark.parametrize(
    ("fields", "name"),
    [
        ("200 1#$a渡口\n960 ##$i3", "渡口 第3集"),
        ("200 1#$a渡口$h第三集", "渡口 第三集"),
        ("200 1#$a渡口$i风雨夜\n960 ##$i3", "渡口 风雨夜 第3集"),
        ("200 1#$a风雨夜\n225 2#$a渡口$v3", "风雨夜（渡口 第3集）"),
        ("LDR 00000nam0#2200000###450#\n200 1#$a书\n225 2#$a文库$v3", "书"),
    ],
)
def test_a_program_is_named_with_its_episode(db, fields, name):
    assert str(catalogue(fields)) == name
