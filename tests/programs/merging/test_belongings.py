"""What moves with a merge beside the record, and how it goes back."""

from datetime import date

import pytest

from archive.broadcast.airings import save_airing
from archive.broadcast.licences.ledger import Ledger
from archive.broadcast.models import Airing, Licence, TitleLink
from archive.media.captions.tracks import attach_captions
from archive.media.files.documents import attach_document
from archive.media.models import Copy, MediaFile, ShotList
from archive.media.shots.events import events_of
from archive.media.shots.lists import collect
from archive.media.shots.marking import log_shots
from archive.media.shots.placing import placed_shots
from archive.media.tapes.copies import save_copy
from archive.media.tapes.loans import lend
from archive.notation.lengths import parse_span
from archive.notation.messages import ArchiveError, ConflictError, Message
from archive.programs.merging.joining import foresee_merge
from archive.programs.merging.undoing import undo_merge
from tests.broadcast.factories import film, license, plan
from tests.factories import catalogue, found, tagged
from tests.media.helpers import SRT
from tests.programs.merging.helpers import merge, now, said, texts

pytestmark = pytest.mark.django_db
SHOT = "968 ##$a{}$d00:00:01:00-00:00:02:00"


def films(ours="", theirs=""):
    return film(f"001 A\n205 ##$a自制\n{ours}"), film(f"001 B\n205 ##$a自制\n{theirs}")


def airings_of(program):
    airings = Airing.objects.filter(program=program).order_by("period_start")
    return [(airing.when[:16], airing.status, airing.kind) for airing in airings]


def all_airings():
    return list(Airing.objects.order_by("pk").values_list("pk", "program", "time", "kind"))


def add_file(program, name, seconds=60, sha256=""):
    """Give the program the row of a measured file. Nothing here reads its content."""
    return MediaFile.objects.create(
        program=program,
        name=name,
        label="母带",
        size=1,
        sha256=sha256 or name,
        status="ready",
        frame_rate="25/1",
        duration_seconds=seconds,
    )


def files_of_shots(program):
    return [(shot.entry, placed.media.name) for shot, placed in placed_shots(now(program))]


def test_airings_move_with_their_ids_and_one_held_by_both_counts_once():
    survivor, duplicate = films(
        "961 ##$a20010102200000$b一套", "961 ##$a20010101200000$b一套$d2001-01-02 20:00$e一套"
    )
    plan(duplicate, "2040-01-01 20:00")
    before = all_airings(), said(survivor), said(duplicate)

    done = merge(survivor, duplicate)

    assert airings_of(survivor) == [
        ("2001-01-01 20:00", "aired", "first"),
        ("2001-01-02 20:00", "aired", "rerun"),
        ("2040-01-01 20:00", "planned", "rerun"),
    ]
    assert airings_of(duplicate) == []
    assert {row[0] for row in all_airings()} < {row[0] for row in before[0]}
    assert undo_merge(done) == []
    assert (all_airings(), said(survivor), said(duplicate)) == before


def test_a_bare_day_gives_way_to_the_others_time_and_the_guess_is_reported():
    survivor, duplicate = films("961 ##$a20010101$b一套$c剧场", "961 ##$a20010101200000$b一套")

    done = merge(survivor, duplicate)

    assert tagged(now(survivor), "961") == ["961 ##$a20010101200000$b一套$c剧场"]
    assert texts(map(Message.from_json, done.warnings)) == [
        "“2001-01-01 一套” and “2001-01-01 20:00:00 一套” are taken for one airing."
    ]
    undo_merge(done)
    assert tagged(now(survivor), "961") == ["961 ##$a20010101$b一套$c剧场"]
    assert tagged(now(duplicate), "961") == ["961 ##$a20010101200000$b一套"]


@pytest.mark.parametrize(("their_runs", "left"), [(3, [1]), (4, [1, 4])])
def test_a_licence_entered_twice_does_not_double_the_runs(their_runs, left):
    survivor, duplicate = films()
    license(survivor, runs=3)
    license(duplicate, runs=their_runs)
    plan(survivor, "2040-01-01 20:00")
    plan(duplicate, "2040-01-01 20:00")
    plan(duplicate, "2040-01-02 20:00")

    done = merge(survivor, duplicate)

    usage = Ledger([survivor.pk]).usage_of(survivor.pk)
    assert [usage.counts(licence).left for licence in usage.licences] == left
    undo_merge(done)
    assert [each.program for each in Licence.objects.order_by("pk")] == [survivor, duplicate]


def test_a_plan_made_since_the_preview_refuses_the_merge():
    survivor, duplicate = films()
    seen = foresee_merge(survivor, duplicate).seen
    plan(duplicate, "2040-01-01 20:00")

    with pytest.raises(ConflictError, match="changed since the preview"):
        merge(survivor, duplicate, seen=seen)


def test_undoing_keeps_airings_that_were_changed_or_added_since():
    survivor, duplicate = films(theirs="961 ##$a20010101200000$b一套")
    planned = plan(duplicate, "2040-01-01 20:00")
    done = merge(survivor, duplicate)
    save_airing(now(survivor), Airing.objects.get(pk=planned.pk), {"time": "2040-01-05 20:00"})
    plan(now(survivor), "2002-01-01 20:00")

    assert texts(undo_merge(done)) == ["Airing 2040-01-05 20:00:00 一套"]
    assert [airing[0] for airing in airings_of(survivor)] == [
        "2002-01-01 20:00",
        "2040-01-05 20:00",
    ]
    assert airings_of(duplicate) == [("2001-01-01 20:00", "aired", "first")]


def test_a_remembered_link_follows_the_merge_and_its_undo():
    survivor, duplicate = films()
    TitleLink.objects.create(kind="title", key="老片", program=duplicate)

    done = merge(survivor, duplicate)
    assert TitleLink.objects.get().program == survivor
    undo_merge(done)
    assert TitleLink.objects.get().program == duplicate


def test_tapes_move_with_their_loans_and_shelf_marks():
    survivor, duplicate = films()
    shared = save_copy(Copy(barcode="T1", shelf_mark="A-1"), [survivor, duplicate])
    lent = save_copy(Copy(barcode="T2", shelf_mark="B-2"), [duplicate])
    lend("T2", "曾乐", date.max)

    done = merge(survivor, duplicate)

    holdings = [
        (row.accession_numbers, row.shelf_mark) for row in survivor.holding_rows.order_by("pk")
    ]
    assert holdings == [(["T1"], "A-1"), (["T2"], "B-2")]
    assert survivor.copies.get(loans__borrower="曾乐").shelf_mark == "B-2"
    assert not duplicate.copies.exists()
    assert undo_merge(done) == []
    assert (list(survivor.copies.all()), set(duplicate.copies.all())) == ([shared], {shared, lent})


def test_a_tape_that_was_shelved_anew_stays_with_its_905():
    survivor, duplicate = films()
    copy = save_copy(Copy(barcode="T2", shelf_mark="B-2"), [duplicate])
    done = merge(survivor, duplicate)
    copy.shelf_mark = "C-3"
    save_copy(copy, [survivor])

    assert texts(undo_merge(done)) == ["Fields that were changed since: 905", "Tape or disc T2"]
    assert survivor.copies.get().shelf_mark == "C-3"


@pytest.mark.parametrize("step", [1, -1])
def test_shots_and_picks_go_on_pointing_at_their_own_files(admin_user, step):
    survivor, duplicate = films(SHOT.format("甲"), SHOT.format("乙"))
    for program, name in [(survivor, "a.mov"), (duplicate, "b.mov")][::step]:
        add_file(program, name)
    for program in (survivor, duplicate):
        collect(admin_user, program, parse_span("00:00:01:00-00:00:02:00"))
    before = said(survivor), said(duplicate), list(ShotList.objects.get().picks.values())

    done = merge(survivor, duplicate)

    assert files_of_shots(survivor) == [("甲", "a.mov"), ("乙", "b.mov")]
    events = events_of(ShotList.objects.get())
    assert [(event.pick.program, event.at.media.name) for event in events] == [
        (survivor, "a.mov"),
        (survivor, "b.mov"),
    ]
    assert undo_merge(done) == []
    assert (said(survivor), said(duplicate), list(ShotList.objects.get().picks.values())) == before
    assert duplicate.media_files.get().label == "母带"


@pytest.mark.parametrize("their_checksum", ["other", "same"])
def test_captions_find_the_survivor_whether_or_not_it_has_their_file_already(their_checksum):
    survivor, duplicate = films()
    add_file(survivor, "a.mov", sha256="same")
    attach_captions(add_file(duplicate, "b.mov", sha256=their_checksum), "b.srt", SRT.encode())

    done = merge(survivor, duplicate)

    assert found("各位观众") == ["影片"]
    assert survivor.media_files.count() == (1 if their_checksum == "same" else 2)
    undo_merge(done)
    assert duplicate.media_files.get().tracks.count() == 1


def test_a_file_in_which_a_shot_was_logged_since_stays_and_takes_no_other_shot():
    survivor, duplicate = films(SHOT.format("甲"))
    theirs = add_file(duplicate, "b.mov")
    add_file(survivor, "a.mov")
    done = merge(survivor, duplicate)
    log_shots(MediaFile.objects.get(pk=theirs.pk), [(100, 125, "新", "")])

    assert texts(undo_merge(done)) == ["Media file b.mov"]
    assert files_of_shots(survivor) == [("甲", "a.mov"), ("新", "b.mov")]


def test_a_merge_waits_until_the_files_that_shots_may_lie_in_are_measured():
    survivor, duplicate = films(SHOT.format("甲"))
    add_file(survivor, "a.mov")
    MediaFile.objects.create(program=duplicate, name="b.mov", size=1)

    with pytest.raises(ArchiveError, match=r"Wait until “b\.mov” has been measured"):
        merge(survivor, duplicate)


def test_a_document_moves_under_its_own_attachment():
    survivor = catalogue("200 1#$a片\n967 ##$a海报")
    duplicate = catalogue("200 1#$a片\n967 ##$a台本")
    attach_document(duplicate, duplicate.attachment_rows.get().pk, "台本.txt", [b"a"])

    done = merge(survivor, duplicate)
    attachment = survivor.documents.get().attachment
    assert (attachment.program, attachment.names) == (survivor, ["台本"])

    undo_merge(done)
    assert duplicate.documents.get().attachment == duplicate.attachment_rows.get()
