"""The dates in 100, which follow from 210 or from the day of shooting."""

import pytest

from archive.programs.changes import Changes, RowChange
from archive.programs.drafts.copying import copy_of
from archive.programs.editing import create_program, edit_program
from archive.programs.write.coded_dates import coded_dates
from tests.factories import catalogue, change, rows

pytestmark = pytest.mark.once


def dates_of(program):
    return program.record["100"]["a"][8:17]


def dated(block, values):
    return create_program(Changes([RowChange(block, None, values)], {"title": "长江"}))


@pytest.mark.parametrize(
    ("text", "coded"),
    [
        ("2010", "d2010    "),
        ("[ 2010 ]", "d2010    "),
        ("2008-10", "d2008    "),
        ("２０１０．５", "d2010    "),
        ("©2010, ℗2008", "d2010    "),
        ("中華民國八十二年 [1993]", "d1993    "),
        ("二〇〇三年五月", "d2003    "),
        ("2009 [i.e. 2010]", "d2010    "),
        ("[2010-2011]", "f20102011"),
        ("[2010或2011]", "f20102011"),
        ("[2010?]", "f20102010"),
        ("[199-]", "f19901999"),
        ("[19--?]", "f19001999"),
        ("2008-2010", "g20082010"),
        ("[2008]-[2010]", "g20082010"),
        ("2008年5月至2010年3月", "g20082010"),
        ("2008-", "g20089999"),
        ("97.7.1", "u        "),
        ("20-21日", "u        "),
        ("待定", "u        "),
    ],
)
def test_a_date_is_coded_by_its_spelling(text, coded):
    assert coded_dates(text) == coded


def test_generated_dates_follow_each_correction(db):
    program = dated("details", {"shot": "1997-07-01"})
    program = change(program, "details", 0, {"shot": "1998-07-01"})
    assert (dates_of(program), program.date) == ("d1998    ", "1998-07-01")
    program = change(program, "publications", None, {"date": "[2010-2011]"})
    assert dates_of(program) == "f20102011"
    program = change(program, "publications", 0, None)
    assert dates_of(program) == "d1998    "


def test_a_date_that_differs_on_purpose_stays(db):
    program = change(dated("publications", {"date": "2010"}), "general_data", 0, {"date_1": "1985"})
    assert dates_of(change(program, "publications", 0, {"date": "2011"})) == "d1985    "


def test_a_date_typed_in_the_same_edit_wins(db):
    program = dated("publications", {"date": "2010"})
    both = [
        RowChange("publications", rows(program, "publications")[0].pk, {"date": "2011"}),
        RowChange("general_data", rows(program, "general_data")[0].pk, {"date_1": "1985"}),
    ]
    assert dates_of(edit_program(program, Changes(both), revision=1)) == "d1985    "


def test_the_single_year_of_an_older_release_follows_too(db):
    program = catalogue(
        "100 ##$a20110827d2010####em#y0chiy50######ea\n200 1#$a片\n210 ##$d2010-2011"
    )
    assert dates_of(change(program, "publications", 0, {"date": "2012"})) == "d2012    "


def test_a_copy_leaves_generated_dates_behind(db):
    program = dated("publications", {"date": "[2010-2011]"})
    assert "\x1fa        u        em" in copy_of(program.revisions.get(), []).packed


def test_a_decade_is_not_listed_as_its_first_year(db):
    program = dated("publications", {"date": "[199-]"})
    assert (dates_of(program), program.date) == ("f19901999", None)
