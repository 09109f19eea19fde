"""The fields that map one to one between our records and MARC 21."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from pymarc import Field

from archive.marc.records import indicators_of


@dataclass(frozen=True)
class Pair:
    """One of our fields and its counterpart in MARC 21.

    ``Pair("010##", "020__", "a:a b:q")`` says that our 010 is their 020, and our ``$b`` their
    ``$q``. A tag is followed by its indicators, with ``#`` for a blank. In their indicators, ``_``
    takes any on the way in, and is blank on the way out.
    """

    ours: str
    theirs: str
    codes: str
    way: Literal["both", "import", "export"] = "both"

    @cached_property
    def our_tag(self) -> str:
        return self.ours[:3]

    @cached_property
    def their_tag(self) -> str:
        return self.theirs[:3]

    @cached_property
    def our_indicators(self) -> str:
        """The indicators that an import writes."""
        return self.ours[3:].replace("#", " ")

    @cached_property
    def their_indicators(self) -> str:
        """The indicators that an export writes."""
        return self.theirs[3:].replace("#", " ").replace("_", " ")

    @cached_property
    def their_codes(self) -> dict[str, str]:
        """Their subfield code for each of ours."""
        return dict(both.split(":") for both in self.codes.split())

    @cached_property
    def our_codes(self) -> dict[str, str]:
        """Our subfield code for each of theirs."""
        return {theirs: ours for ours, theirs in self.their_codes.items()}

    @property
    def is_prose(self) -> bool:
        """Whether it is a note or a link, whose closing stop is part of its text."""
        return self.their_tag.startswith("5") or self.their_tag == "856"

    def fits(self, their_field: Field) -> bool:
        """Return whether a MARC 21 field has this pair's tag and indicators."""
        if their_field.tag != self.their_tag:
            return False
        pattern = self.theirs[3:].replace("_", ".").replace("#", " ")
        return bool(re.fullmatch(pattern, indicators_of(their_field)))


# The subdivisions of a subject, and its source.
_SUBJECT = "x:x y:z z:y j:v 2:2"
# The first pair that fits a field takes it.
PAIRS = [
    Pair("010##", "020__", "a:a b:q d:c z:z"),
    Pair("011##", "022__", "a:a z:z"),
    Pair("015##", "0240_", "a:a b:q d:c z:z"),
    Pair("016##", "0240_", "a:a b:q d:c z:z"),
    Pair("072#0", "0241_", "a:a b:q c:d z:z"),
    Pair("073#0", "0243_", "a:a b:q c:d z:z"),
    Pair("01770", "0247_", "a:a b:q 2:2"),
    Pair("035##", "035__", "a:a z:z"),
    Pair("07100", "02802", "a:a b:b", "export"),
    Pair("07141", "0284_", "a:a b:b", "import"),
    Pair("07111", "0281_", "a:a b:b", "import"),
    Pair("07121", "0282_", "a:a b:b", "import"),
    Pair("07131", "0283_", "a:a b:b", "import"),
    Pair("07101", "028__", "a:a b:b", "import"),
    Pair("205##", "250__", "a:a", "import"),
    Pair("2252#", "4900_", "a:a v:v", "export"),
    Pair("2252#", "490__", "a:a v:v", "import"),
    Pair("410#0", "830__", "t:a v:v", "import"),
    Pair("461#0", "773__", "t:t v:g 0:w", "import"),
    Pair("50010", "130__", "a:a h:n i:p m:l", "import"),
    Pair("50010", "7300_", "a:a h:n i:p m:l"),
    Pair("5101#", "246_1", "a:a e:b h:n i:p", "import"),
    Pair("5101#", "24631", "a:a e:b h:n i:p", "export"),
    Pair("5171#", "246__", "a:a e:b h:n i:p", "import"),
    Pair("5171#", "2463_", "a:a e:b h:n i:p", "export"),
    Pair("5171#", "740__", "a:a h:n i:p", "import"),
    Pair("300##", "500__", "a:a"),
    Pair("302##", "546__", "a:a"),
    Pair("304##", "508__", "a:a"),
    Pair("307##", "538__", "a:a"),
    Pair("310##", "506__", "a:a"),
    Pair("320##", "504__", "a:a"),
    Pair("323##", "511__", "a:a", "import"),
    Pair("323##", "5110_", "a:a", "export"),
    Pair("327##", "5050_", "a:a", "export"),
    Pair("330##", "520__", "a:a"),
    Pair("333##", "521__", "a:a"),
    Pair("334##", "586__", "a:a", "export"),
    Pair("600#1", "600__", f"a:a c:c f:d {_SUBJECT}", "import"),
    Pair("600#0", "60004", f"a:a c:c f:d {_SUBJECT}", "export"),
    Pair("60102", "610__", f"a:a b:b {_SUBJECT}", "import"),
    Pair("60102", "61024", f"a:a b:b {_SUBJECT}", "export"),
    Pair("60112", "61124", f"a:a b:e d:n e:c f:d {_SUBJECT}", "export"),
    Pair("60112", "611__", f"a:a b:e d:n e:c f:d {_SUBJECT}", "import"),
    Pair("605##", "630__", f"a:a {_SUBJECT}", "import"),
    Pair("605##", "63004", f"a:a {_SUBJECT}", "export"),
    Pair("6060#", "650__", f"a:a {_SUBJECT}"),
    Pair("607##", "651__", f"a:a {_SUBJECT}"),
    Pair("608##", "655__", f"a:a {_SUBJECT}"),
    Pair("6100#", "653__", "a:a"),
    Pair("676##", "082__", "a:a v:2", "import"),
    Pair("676##", "08204", "a:a v:2", "export"),
    Pair("680##", "050__", "a:a b:b", "import"),
    Pair("680##", "050#4", "a:a b:b", "export"),
    Pair("8564#", "856__", "u:u z:z 2:3", "import"),
    Pair("8564#", "8564_", "u:u z:z 2:3", "export"),
]
