"""Plain CNMARC for a library: what the Nanjing extension says, in standard fields and notes."""

from pymarc import Record

from archive.marc.codes import VIDEO_FORMATS
from archive.marc.crosswalks.conversion import Steps
from archive.marc.crosswalks.facts import Outgoing, iso_time
from archive.marc.records import indicators_of, insert_field, make_record

STEPS: Steps[Outgoing] = Steps()
_DISC_POSITIONS = {
    0: "disc_type", 5: "disc_size", 10: "disc_video", 12: "disc_file_system",
    13: "disc_structure", 14: "disc_use", 15: "disc_compression",
}  # fmt: skip
_DISC_FORMATS = {name: code for code, name in VIDEO_FORMATS.items()} | {"DVD": "k", "LD": "g"}


def to_cnmarc(c: Outgoing) -> Record:
    STEPS.run(c)
    record = make_record(c.leader, [f for f in c.unread() if f.tag[0] != "9" or f.tag == "905"])
    for field in record.fields:
        c.settle(field, "".join(code for code, _ in field.subfields))
    for field in c.fields:
        insert_field(record, field)
    return record


def _note(c: Outgoing, tag: str, label: str, *texts: str) -> None:
    """A note is part of a Chinese record, whatever language the pages are in."""
    if text := "，".join(filter(None, texts)):
        c.add(tag, "  ", [("a", f"{label}：{text}")])


@STEPS.step("015", "016")
def _isrc(c: Outgoing) -> None:
    for field in c.each("015"):
        c.add("016", "  ", c.pairs(field, "abdz"))


@STEPS.step("195", "115 (video), 307")
def _discs(c: Outgoing) -> None:
    if "115" not in c.source and c.leader[6] == "g":
        for disc in c.carriers():
            coded = disc.coded[:16] + _DISC_FORMATS.get(disc.name, "z") + disc.coded[17:]
            c.add("115", "  ", [("a", coded)])
    for field in c.each("195"):
        c.settle(field, "a")
        coded = field.get("a", "").ljust(16)
        known = (
            (name, coded[at]) for at, name in _DISC_POSITIONS.items() if coded[at] not in "uxz"
        )
        _note(c, "307", "光盘", *(c.terms.get(name, {}).get(code, "") for name, code in known))
    for field in c.each("115"):
        coded = field.get("a", "")
        if coded[16:17] == "Z":
            c.settle(field, "a")
            c.add("115", "  ", [("a", f"{coded[:16]}z{coded[17:]}"), *c.pairs(field, "b")])


@STEPS.step("210 $i $j, 960 $c", "306")
def _shooting(c: Outgoing) -> None:
    fields = [field for field in c.each("210") if "i" in field or "j" in field]
    for field in fields:
        others = "".join(code for code, _ in field.subfields if code not in "ij")
        c.add("210", indicators_of(field), c.pairs(field, others))
    places = [text for field in fields for text in c.all(field, "ij")]
    _note(c, "306", "摄制", *map(iso_time, c.texts("960", "c")), *places)


@STEPS.step("960 $a $b; $d; $e $f $g; $h $i", "610; 127; 300; 300")
def _details(c: Outgoing) -> None:
    if not c.each("960"):
        return
    c.add("610", "0 ", [("a", term) for term in c.texts("960", "ab")])
    if c.texts("960", "d") and "127" not in c.source:
        length = Outgoing(c.source, c.terms, extended=True).length()
        c.add("127", "  ", [("a", str(length)[:8].replace(":", "") if length else "")])
    _note(c, "300", "栏目", "/".join(c.texts("960", "efg")))
    _note(c, "300", "总集数", *c.texts("960", "h"))
    _note(c, "300", "集号", *c.texts("960", "i"))


@STEPS.step("961", "305")
def _airings(c: Outgoing) -> None:
    lines = []
    for is_rerun, time, channel, column in c.airings():
        words = f"{iso_time(time).replace('T', ' ')} {channel} {column}".strip()
        lines.append(f"{'重播' if is_rerun else '首播'}：{words}")
    for start in range(0, len(lines), 40):
        c.add("305", "  ", [("a", "；".join(lines[start : start + 40]))])


@STEPS.step("963", "334")
def _awards(c: Outgoing) -> None:
    for name, date, level in c.awards():
        c.add("334", "  ", [("a", " ".join(filter(None, (iso_time(date), name, level))))])


@STEPS.step("965 $a $b $z", "314")
def _rights(c: Outgoing) -> None:
    for label, code in (("版权所有者", "a"), ("版权说明", "b"), ("供片单位", "z")):
        _note(c, "314", label, *c.texts("965", code))


@STEPS.step("967 $a $b $d $e", "307")
def _attachments(c: Outgoing) -> None:
    for field in c.each("967"):
        _note(c, "307", "附件", *c.all(field, "abde"))


@STEPS.step("968", "327")
def _shots(c: Outgoing) -> None:
    c.add_long("327", "1 ", ([("a", c.text(field, "abcdefg", "，"))] for field in c.each("968")))
