"""Arbitrary records: anything that the catalog can hold, however odd."""

import string

from hypothesis import strategies as st
from pymarc import Field

from archive.marc.received import clean_text
from archive.marc.records import is_control_tag, make_field, make_record

_ASCII = string.printable[:95]
_TRAPS = [
    "US$100",
    "US",
    "{dollar}",
    "{U+0041}",
    "＄a",
    "ǂb",
    "|a",
    "@",
    "#",
    "-",
    "\\",
    " ",
    "\n",
    "\r\n",
    "\t",
    "<record>",
    "&amp;",
    "]]>",
    "<!--",
    '"fields": [',
    "镕𠮷",
    "€",
    "·",
    "\u2028",
    "\x85",
    "\ufeff",
    "2001 ",
    "2001#",
    "001",
    "小说",
    "é",
    "***",
    "\u3000",
    "\ufffd",
    "recordData &lt;record",
]

texts = st.lists(
    st.one_of(st.sampled_from(_TRAPS), st.text(_ASCII, max_size=5), st.text(max_size=4)), max_size=4
).map(lambda parts: clean_text("".join(parts)))
tags = st.one_of(
    st.sampled_from(
        ["001", "005", "010", "100", "115", "461", "961", "965", "FMT", "LDR", "-01", "000"]
    ),
    st.text(_ASCII, min_size=3, max_size=3),
)


@st.composite
def fields(draw):
    tag = draw(tags)
    if is_control_tag(tag):
        return Field(tag, data=draw(texts))
    codes = st.one_of(st.sampled_from("aab19A"), st.sampled_from(_ASCII[:94]))
    indicators = draw(st.text(st.sampled_from(" 01|#" + _ASCII), min_size=2, max_size=2))
    return make_field(tag, indicators, draw(st.lists(st.tuples(codes, texts), max_size=4)))


@st.composite
def records(draw):
    kind = draw(st.sampled_from(["ngm0 ", "oam2 ", "cjm  ", "nam0-", "nlm0#"]))
    title = make_field("200", "1 ", [("a", "这是一个题名" + draw(texts))])
    body = draw(st.permutations([title, *draw(st.lists(fields(), max_size=6))]))
    return make_record(f"00000{kind}2200000   450{draw(st.sampled_from(' 0'))}", body)
