"""Which programs are listed as likely duplicates, and that the overview's notice agrees."""

import pytest

from archive.media.models import MediaFile
from archive.programs.advice import duplicates_of_program
from archive.programs.merging import candidates
from archive.programs.merging.candidates import Position, likely_duplicates
from archive.programs.merging.likeness import SHARED_MARKS, mark_as_distinct
from archive.programs.models import Program
from tests.factories import import_bytes, record_of, write

pytestmark = pytest.mark.django_db
NEWS = "200 1#$a新闻\n"
ISRC = "015 ##$aCN-E01-95-0070-0\n"


def add(*records):
    numbered = [record_of(f"001 N{number}\n{text}") for number, text in enumerate(records)]
    import_bytes(write(numbered, "text"))
    return list(Program.objects.order_by("pk"))


def grounds_with_pairs():
    return [
        name for name in ("title", *SHARED_MARKS) if likely_duplicates(name, Position(), 9).pairs
    ]


@pytest.mark.parametrize(
    ("one", "other", "grounds"),
    [
        (NEWS, "200 1#$a新 聞", ["title"]),
        (NEWS + "961 ##$a19990101", NEWS + "210 ##$d1999", ["title"]),
        (NEWS + "961 ##$a19990101", NEWS + "961 ##$a19990102", []),
        (NEWS + "210 ##$d1986", NEWS + "210 ##$d2010", []),
        (NEWS + "960 ##$i1", NEWS + "960 ##$i2", []),
        ("200 1#$a渡口$i晨", "200 1#$a渡口$i暮", []),
        (NEWS + "225 2#$a甲$v1", NEWS + "225 2#$a乙$v1", []),
        (ISRC + NEWS, "016 ##$aCNE019500700\n200 1#$a别名", ["isrcs"]),
        (ISRC + NEWS + "960 ##$i1", ISRC + NEWS + "960 ##$i2", []),
        ("010 ##$a7-88000-000-X\n" + NEWS, "010 ##$a7-88000-000-X\n200 1#$a别名", []),
        (
            "010 ##$a0-306-40615-2\n" + NEWS,
            "010 ##$a9780306406157\n200 1#$a别",
            ["standard_numbers"],
        ),
    ],
)
def test_the_list_and_the_notice_follow_one_rule(one, other, grounds):
    first, second = add(one, other)

    assert grounds_with_pairs() == grounds
    assert duplicates_of_program(first) == ([second] if grounds else [])


def test_a_partners_copy_is_no_duplicate():
    ours, theirs = add(ISRC + NEWS, ISRC + NEWS)
    Program.objects.filter(pk=theirs.pk).update(partner="XTV")

    assert (grounds_with_pairs(), duplicates_of_program(ours)) == ([], [])


@pytest.mark.parametrize(("size", "grounds"), [(5, ["files"]), (0, [])])
def test_programs_with_the_same_file_are_listed_unless_it_is_empty(size, grounds):
    programs = add(NEWS, "200 1#$a别名")
    for program in programs:
        MediaFile.objects.create(program=program, size=size, sha256="abc")

    assert grounds_with_pairs() == grounds
    assert len(duplicates_of_program(programs[0])) == len(grounds)


def test_not_a_duplicate_silences_the_list_and_both_notices():
    one, other = add(ISRC + NEWS, ISRC + NEWS)

    mark_as_distinct(other, one)

    assert grounds_with_pairs() == []
    assert duplicates_of_program(one) == duplicates_of_program(other) == []


def test_an_undated_bulletin_is_not_paired_with_every_day():
    days = [f"{NEWS}961 ##$a1999010{day}" for day in (1, 2, 3, 4, 4)]
    *_others, fourth, again, _undated = add(*days, NEWS)

    assert likely_duplicates("title", Position(), 9).pairs == [(fourth.pk, again.pk)]


@pytest.mark.parametrize(("size", "most_groups"), [(1, 300), (2, 2), (9, 1)])
def test_the_pages_give_each_pair_once(monkeypatch, size, most_groups):
    monkeypatch.setattr(candidates, "_MOST_GROUPS", most_groups)
    ids = [program.pk for program in add(*(f"200 1#$a{title}" for title in "aaaabbccd"))]

    pairs, position = [], Position()
    while position is not None:
        page, position = likely_duplicates("title", position, size)
        pairs += page

    assert pairs == [(ids[index], ids[index + 1]) for index in (0, 1, 2, 4, 6)]
