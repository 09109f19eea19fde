"""What a merge makes of two records, what it refuses, and how the records go back."""

import pytest

from archive.notation.messages import ArchiveError
from archive.programs.editing import StaleEditError, mark_internal, restore_program
from archive.programs.merging.joining import merge_programs
from archive.programs.merging.undoing import undo_merge
from archive.programs.models import Merge, Program
from archive.programs.verifying import check_programs
from tests.factories import GALA, catalogue, change, found, import_bytes, record_of, tagged, write
from tests.programs.merging.helpers import merge, now, said, texts

pytestmark = pytest.mark.django_db


def two(ours="", theirs=""):
    return catalogue(f"001 A\n200 1#$a渡口\n{ours}"), catalogue(f"001 B\n200 1#$a渡口\n{theirs}")


@pytest.mark.once
@pytest.mark.parametrize(
    ("ours", "theirs", "result"),
    [
        ("330 ##$a甲", "330 ##$a甲\n330 ##$a乙", ["330 ##$a甲", "330 ##$a乙"]),
        (
            "960 ##$a新闻$d25分",
            "960 ##$a专题$d002500$e栏目$z注",
            ["960 ##$a新闻$a专题$d25分$e栏目$z注"],
        ),
        ("701 #0$a曾乐", "701 #0$a曾乐$4导演", ["701 #0$a曾乐$4导演"]),
        ("606 0#$a桥", "606 0#$a桥$y青川", ["606 0#$a桥", "606 0#$a桥$y青川"]),
        ("015 ##$aCN-E01-95-0070-0", "016 ##$aCNE019500700", ["015 ##$aCN-E01-95-0070-0"]),
        ("963 ##$a金奖", "963 ##$a金奖$a银奖", ["963 ##$a金奖", "963 ##$a银奖"]),
        ("990 ##$a甲", "990 ##$a甲\n991 ##$a乙", ["990 ##$a甲", "991 ##$a乙"]),
        ("205 ##$a自制", "205 ##$b播出版", ["205 ##$a自制$b播出版"]),
        ("205 ##$b原版", "205 ##$b播出版", ["205 ##$b原版", "205 ##$b播出版"]),
        ("", "961 ##$a19990101$5XTV", ["961 ##$a19990101${U+0035}XTV"]),
    ],
)
def test_the_survivor_gains_what_it_lacks_without_repeats(ours, theirs, result):
    survivor, duplicate = two(ours, theirs)

    assert merge(survivor, duplicate).clashes == []
    assert [line for line in said(survivor) if line[:3] not in ("035", "200")] == result


def test_a_clashing_value_stays_on_the_withdrawn_record_and_is_listed():
    survivor, duplicate = two("960 ##$d25分$e甲\n965 ##$a台", "960 ##$d30分$e乙$f丙\n965 ##$c9元")

    clashes = merge(survivor, duplicate).clashes

    assert said(survivor)[2:] == ["960 ##$d25分$e甲", "965 ##$a台$c9元"]
    assert clashes == [
        ["details", "length", "25分", "30分"],
        ["details", "column", "甲", "乙"],
        ["details", "column_2", "", "丙"],
    ]
    assert tagged(now(duplicate), "960") == ["960 ##$d30分$e乙$f丙"]


def test_the_other_title_and_number_find_the_survivor():
    survivor = catalogue("200 1#$a渡口")
    merge(survivor, catalogue("001 OLD77\n200 1#$a老码头\n801 #0$bQCTV"))

    assert tagged(now(survivor), "035") == ["035 ##$a(QCTV)OLD77"]
    assert found("OLD77") == found("老码头") == ["渡口"]


@pytest.mark.once
def test_each_carrier_keeps_its_format():
    carrier = "115 ##$ac090bahoxbxb###cZxxc\n307 ##$a"
    survivor, duplicate = two(carrier + "DVCAM", carrier + "D5")

    merge(survivor, duplicate)

    assert [row.format for row in survivor.videocarrier_rows.order_by("pk")] == ["DVCAM", "D5"]


@pytest.mark.parametrize("is_bare", [True, False])
def test_a_whole_record_is_merged_and_both_go_back_exactly(gala, is_bare):
    survivor = catalogue("200 1#$a迎春晚会" if is_bare else GALA.replace("000007", "000008"))
    before = said(survivor), said(gala)

    done = merge(survivor, gala)
    assert done.clashes == []
    assert now(survivor).airing_rows.count() == 3
    assert now(survivor).shot_rows.count() == 2
    assert list(check_programs(lambda fraction: None)) == []

    assert undo_merge(done) == []
    assert (said(survivor), said(gala)) == before
    assert found("迎春") == ["迎春晚会"] * 2
    assert list(check_programs(lambda fraction: None)) == []


@pytest.mark.parametrize("added", ["", "\n330 ##$a改过"])
def test_importing_the_duplicates_file_again_brings_nothing_back(added):
    survivor, duplicate = two(theirs="961 ##$a19990101200000$b一套")
    merge(survivor, duplicate)

    again = record_of(f"001 B\n200 1#$a渡口\n961 ##$a19990101200000$b一套{added}")
    import_bytes(write([again], "text"), on_match="update")

    assert list(Program.objects.filter(withdrawn_at=None)) == [survivor]
    assert Program.objects.count() == 2


def test_a_ban_is_overruled_by_the_others_later_review_only_when_asked():
    survivor, duplicate = two("962 ##$b2002$c同意播出", "962 ##$b2001$c禁播")

    with pytest.raises(ArchiveError, match="The verdict on B is “Not approved”"):
        merge(survivor, duplicate)
    merge(survivor, duplicate, lift_ban=True)

    assert tagged(now(survivor), "962") == ["962 ##$b2002$c同意播出", "962 ##$b2001$c禁播"]


def test_a_later_ban_of_the_duplicate_bans_the_survivor():
    survivor, duplicate = two("962 ##$b2001$c同意播出", "962 ##$b2002$c禁播")

    assert merge(survivor, duplicate).survivor.verdict == "rejected"


@pytest.mark.parametrize("is_edited", [False, True])
def test_the_survivor_is_internal_while_it_holds_anything_of_an_internal_duplicate(is_edited):
    survivor, duplicate = two(theirs="330 ##$a内部")
    mark_internal(duplicate, is_internal=True, revision=1)
    done = merge(survivor, duplicate)
    assert now(survivor).is_internal
    if is_edited:
        change(now(survivor), "notes", 0, {"paragraphs": ["内部资料"]})

    undo_merge(done)

    assert now(survivor).is_internal == is_edited


def test_a_merge_from_an_older_revision_is_refused():
    survivor, duplicate = two()
    change(duplicate, "titles", 0, {"title": "改"})

    with pytest.raises(StaleEditError):
        merge_programs(survivor, duplicate, revision=1, duplicate_revision=1)
    assert now(survivor).revision == 1


def test_a_merged_program_is_not_restored_by_itself():
    survivor, duplicate = two()
    merge(survivor, duplicate)

    with pytest.raises(ArchiveError, match="It was merged into A"):
        restore_program(duplicate, revision=now(duplicate).revision)


def test_undoing_keeps_and_lists_what_was_edited_since():
    survivor, duplicate = two(theirs="330 ##$a简介\n968 ##$a甲\n968 ##$a乙")
    done = merge(survivor, duplicate)
    change(change(now(survivor), "shots", 0, {"entry": "丙"}), "awards", None, {"name": "奖"})

    assert texts(undo_merge(done)) == ["Fields that were changed since: 968"]
    assert said(survivor) == ["200 1#$a渡口", "963 ##$a奖", "968 ##$a丙"]


def test_merges_are_undone_from_the_last_back_and_only_once():
    survivor, duplicate = two(theirs="330 ##$a简介")
    first = merge(survivor, duplicate)
    second = merge(survivor, catalogue("001 C\n200 1#$a渡口\n330 ##$a简介"))

    with pytest.raises(ArchiveError, match="C has been merged into A"):
        undo_merge(first)
    undo_merge(second)
    undo_merge(first)
    with pytest.raises(ArchiveError, match="already been done"):
        undo_merge(first)

    assert said(survivor) == ["200 1#$a渡口"]
    assert not Merge.objects.filter(is_undone=False).exists()
