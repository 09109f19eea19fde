"""Fields as cataloguing manuals print them, pasted as text."""

import re

import pytest

from archive.marc.formats.text import read_typed
from archive.marc.records import indicators_of
from tests.factories import LEADER, lines, record_of
from tests.needs import shared

pytestmark = pytest.mark.once

_EXAMPLE = re.compile(r"^ *\d{3} +([0-9#_]) *([0-9#_]) *\$[a-z0-9].*", re.M)


@pytest.mark.parametrize(
    ("printed", "line"),
    [
        ("700 1 # $a  Huth, Peter  $e  editor", "700 1#$aHuth, Peter$eeditor"),
        ("246 _1                $a Zoso", "246 #1$aZoso"),
        ("336 ## $a  text  $2  rdacontent", "336 ##$atext${U+0032}rdacontent"),
        ("200 1# $a 长江$h2$i 上游", "200 1#$a长江$h2$i上游"),
    ],
)
def test_the_spaces_of_typesetting_are_not_data(printed, line):
    assert lines(record_of(printed)) == [line]


@pytest.mark.parametrize(
    "source", ["mla-rda-guidance", "foshan-av-cataloguing-rules", "calis-cataloguing-revisions"]
)
def test_every_field_printed_in_a_source_keeps_its_indicators_and_codes(source):
    examples = list(_EXAMPLE.finditer(shared(f"sources/{source}.txt").read_text("utf-8")))
    assert len(examples) > 3
    for example in examples:
        (field,) = read_typed(f"{LEADER}\n{example[0]}").record.fields
        assert indicators_of(field) == re.sub("[#_]", " ", example[1] + example[2])
        assert [code for code, _value in field.subfields] == re.findall(r"\$(\w)", example[0])
