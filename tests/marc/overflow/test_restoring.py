"""Giving a shortened record its airings back."""

from archive.marc.overflow.note import count_left_out, note_left_out
from archive.marc.overflow.restoring import restore_airings
from tests.factories import lines, record_of

EARLIER = "961 ##$a1990年$b一套$d1991$e一套$d1992年$e一套$g30秒"


def restored(text, left_out):
    record = record_of(text)
    note_left_out(record, left_out)
    restore_airings(record, record_of(EARLIER))
    return record


def test_only_new_airings_are_added_to_the_earlier_ones():
    record = restored("961 ##$a1990$b一套$d1992$e一套$d1993$e二套$g30秒", left_out=1)
    assert lines(record) == [EARLIER, "961 ##$d1993$e二套$g30秒"]


def test_the_note_counts_what_is_still_lacking():
    assert count_left_out(restored("961 ##$a1990$b一套$d1999$e一套", left_out=8)) == 6


def test_notes_do_not_repeat_the_restored_airings():
    notes = "305 ##$a修复版\n305 ##$a首播：1990 一套；重播：1992 一套；重播：1993 二套"
    assert lines(restored(notes, left_out=1)) == [
        "305 ##$a修复版",
        "305 ##$a重播：1993 二套",
        EARLIER,
    ]
