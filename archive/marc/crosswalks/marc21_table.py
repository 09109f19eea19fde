"""The fields and codes that map one to one between our records and MARC 21."""

import re
from dataclasses import dataclass

from pymarc import Field, Record

from archive.marc.records import indicators_of, make_field


@dataclass(frozen=True)
class Pair:
    """``codes`` is like ``a:a y:z``, ours first. A tag is followed by its indicators.

    In their indicators ``_`` takes any on the way in, and is blank on the way out. ``way`` is
    ``<`` for import only and ``>`` for export only. The first pair that fits a field takes it.
    """

    ours: str
    theirs: str
    codes: str
    way: str = "="

    def fits(self, field: Field) -> bool:
        pattern = self.theirs.replace("_", ".").replace("#", " ")
        return bool(re.fullmatch(pattern, field.tag + indicators_of(field)))

    @property
    def is_prose(self) -> bool:
        return self.theirs[0] == "5" or self.theirs.startswith("856")


_SUBJECT = "x:x y:z z:y j:v 2:2"
PAIRS = [
    Pair("010##", "020__", "a:a b:q d:c z:z"),
    Pair("011##", "022__", "a:a z:z"),
    Pair("015##", "0240_", "a:a b:q d:c z:z"),
    Pair("016##", "0240_", "a:a b:q d:c z:z"),
    Pair("072#0", "0241_", "a:a b:q c:d z:z"),
    Pair("073#0", "0243_", "a:a b:q c:d z:z"),
    Pair("01770", "0247_", "a:a b:q 2:2"),
    Pair("035##", "035__", "a:a z:z"),
    Pair("07100", "02802", "a:a b:b", ">"),
    Pair("07141", "0284_", "a:a b:b", "<"),
    Pair("07101", "028__", "a:a b:b", "<"),
    Pair("205##", "250__", "a:a", "<"),
    Pair("2252#", "4900_", "a:a v:v", ">"),
    Pair("2252#", "490__", "a:a v:v", "<"),
    Pair("410#0", "830__", "t:a v:v", "<"),
    Pair("461#0", "773__", "t:t v:g 0:w", "<"),
    Pair("50010", "130__", "a:a h:n i:p m:l", "<"),
    Pair("50010", "7300_", "a:a h:n i:p m:l"),
    Pair("5101#", "246_1", "a:a e:b h:n i:p", "<"),
    Pair("5101#", "24631", "a:a e:b h:n i:p", ">"),
    Pair("5171#", "246__", "a:a e:b h:n i:p", "<"),
    Pair("5171#", "2463_", "a:a e:b h:n i:p", ">"),
    Pair("5171#", "740__", "a:a h:n i:p", "<"),
    Pair("300##", "500__", "a:a"),
    Pair("302##", "546__", "a:a"),
    Pair("304##", "508__", "a:a"),
    Pair("307##", "538__", "a:a"),
    Pair("310##", "506__", "a:a"),
    Pair("320##", "504__", "a:a"),
    Pair("323##", "511__", "a:a", "<"),
    Pair("323##", "5110_", "a:a", ">"),
    Pair("327##", "5050_", "a:a", ">"),
    Pair("330##", "520__", "a:a"),
    Pair("333##", "521__", "a:a"),
    Pair("334##", "586__", "a:a", ">"),
    Pair("600#1", "600__", f"a:a c:c f:d {_SUBJECT}", "<"),
    Pair("600#0", "60004", f"a:a c:c f:d {_SUBJECT}", ">"),
    Pair("60102", "610__", f"a:a b:b {_SUBJECT}", "<"),
    Pair("60102", "61024", f"a:a b:b {_SUBJECT}", ">"),
    Pair("60112", "611__", f"a:a {_SUBJECT}", "<"),
    Pair("605##", "630__", f"a:a {_SUBJECT}", "<"),
    Pair("605##", "63004", f"a:a {_SUBJECT}", ">"),
    Pair("6060#", "650__", f"a:a {_SUBJECT}"),
    Pair("607##", "651__", f"a:a {_SUBJECT}"),
    Pair("608##", "655__", f"a:a {_SUBJECT}"),
    Pair("6100#", "653__", "a:a"),
    Pair("676##", "082__", "a:a v:2", "<"),
    Pair("676##", "08204", "a:a v:2", ">"),
    Pair("680##", "050__", "a:a b:b", "<"),
    Pair("680##", "050#4", "a:a b:b", ">"),
    Pair("8564#", "856__", "u:u z:z 2:3", "<"),
    Pair("8564#", "8564_", "u:u z:z 2:3", ">"),
]

RELATORS = {
    "导演": "drt", "编导": "drt", "编剧": "aus", "主演": "act", "主持": "hst", "摄像": "vdg",
    "摄影": "cng", "解说": "nrt", "记者": "rpt", "作词": "lyr", "作曲": "cmp", "演唱": "sng",
    "表演": "prf", "指挥": "cnd", "制片": "pro", "摄制": "prn", "著": "aut", "编": "edt",
    "译": "trl",
}  # fmt: skip
# 007/04 of a videorecording.
VIDEO_FORMATS = {
    "a": "Beta", "b": "VHS", "c": "U-matic", "d": "EIAJ", "e": "Type C", "f": "Quadruplex",
    "g": "LaserDisc", "h": "CED", "i": "Betacam", "j": "Betacam SP", "k": "S-VHS", "m": "MII",
    "o": "D2", "p": "Video8", "q": "Hi8", "s": "BD", "v": "DVD-Video",
}  # fmt: skip
# By position in 007 v: the position in our 115, their codes, and ours in the same order.
VIDEO_POSITIONS = {
    1: (15, "fcdr", "cabd"),
    3: (4, "cbmz", "bacz"),
    5: (5, "ab ", "aby"),
    6: (6, "abcdefghi", "abcdefghi"),
    7: (7, "mopqr", "nopqm"),
}
FILM_POSITIONS = {
    1: (8, "rcf", "abc"),
    3: (4, "cbmz", "bacz"),
    5: (5, "ab ", "aby"),
    7: (7, "abcdefg", "abcdefg"),
}
STANDARDS = {"c": "PAL", "b": "NTSC", "d": "SECAM"}
# 008/06 and our 100/8.
DATE_TYPES = ("sqmpecdrtn", "dfgijabehu")
# Leader/6, where the two differ.
RECORD_TYPES = ("tmop", "blmm")
# A library's own notes, prices and shelves.
_LOCAL = re.compile(r"9..|.9.|037|049|365|541|561|583|852|87[678]")


def is_local(tag: str) -> bool:
    return tag != "490" and bool(_LOCAL.fullmatch(tag))


def recoded(code: str, known: str, meant: str, default: str) -> str:
    return meant[known.index(code)] if code and code in known else default


def as_886(field: Field) -> Field:
    """UNIMARC's field for data that was not converted from its source format."""
    if field.control_field:
        return make_field("886", "1 ", [("2", "usmarc"), ("a", field.tag), ("b", field.data or "")])
    head = [("2", "usmarc"), ("a", field.tag), ("b", indicators_of(field).replace(" ", "#"))]
    return make_field("886", "2 ", [*head, *field.subfields])


def from_886(field: Field) -> Field | None:
    if [code for code, _ in field.subfields[:3]] != ["2", "a", "b"]:
        return None
    system, tag, content = (value for _, value in field.subfields[:3])
    if system != "usmarc" or not re.fullmatch("[0-9]{3}", tag):
        return None
    if tag < "010":
        return Field(tag, data=content)
    return make_field(tag, content.replace("#", " ").ljust(2)[:2], field.subfields[3:])


def without_local_fields(record: Record) -> Record:
    record.fields = [field for field in record.fields if not is_local(field.tag)]
    return record
