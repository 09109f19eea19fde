"""An ISRC as the Nanjing paper prints it: under a capital code, with spaces around its hyphens."""

import pytest

from archive.marc.crosswalks.cnmarc import to_cnmarc
from archive.marc.crosswalks.outgoing import Outgoing
from archive.marc.isbd import card_of
from tests.factories import catalogue, change, found, tagged
from tests.programs.blocks.stored import stored_values

PRINTED = "CN - E01 - 95 - 0070 - 0"


@pytest.fixture
def song(db):
    return catalogue(f"015 ＄A{PRINTED}\n200 1#$a歌")


def test_it_is_read_shown_and_converted_while_the_record_stays_as_it_came(song):
    assert tagged(song, "015") == [f"015 ##$A{PRINTED}"]
    assert stored_values(song, "isrcs", "number", "code") == [(PRINTED, "CNE019500700")]
    assert card_of(song.record, extended=True).numbers == [f"ISRC {PRINTED}"]
    assert to_cnmarc(Outgoing(song.record, {}, extended=True))["016"]["a"] == PRINTED


def test_it_is_found_in_every_spelling(song):
    spellings = [PRINTED, "CN-E01-95-0070-0", "cne019500700", "ISRC CN-E01-95-0070-0"]
    assert [found(spelling) for spelling in spellings] == [["歌"]] * len(spellings)


def test_an_edit_puts_the_code_right(song):
    song = change(song, "isrcs", 0, {"terms": "CNY28"})
    assert tagged(song, "015") == [f"015 ##$a{PRINTED}$dCNY28"]
