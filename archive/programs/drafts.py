"""Where a new program starts: a template, a copy, or the next episode."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.utils.translation import gettext_lazy as _
from pymarc import Record

from archive.marc.links import read_link, write_link
from archive.marc.records import insert_field, make_field, pack, unpack
from archive.marc.subfields import set_subfield, set_subfields
from archive.marc.text_reader import parse_text
from archive.notation.ordinals import next_ordinal
from archive.programs.access import redact
from archive.programs.changes import Base
from archive.programs.generated import stated_year
from archive.programs.models import Program, Revision

if TYPE_CHECKING:
    from django.utils.functional import _StrOrPromise as Label


@dataclass(frozen=True)
class Template:
    """``offered`` names blocks that get an empty row, beyond those that always do."""

    label: "Label"
    record_type: str
    fields: str
    offered: str = ""

    def draft(self) -> Base:
        record = parse_text(f"LDR 00000n{self.record_type}m0#2200000###450#\n{self.fields}")
        return Base(pack(record), Program.Profile.NANJING.value)


_TAPE = "115 ##$ac###bah|xbx####cuxxc"
_VIDEO = f"{_TAPE}\n200 1#$b录像制品\n"

TEMPLATES = {
    "news": Template(
        _("News item"), "g", _VIDEO + "205 ##$a自制$b播出版\n960 ##$a新闻", "publications reviews"
    ),
    "episode": Template(
        _("Serial episode"),
        "g",
        f"{_TAPE}\n200 1#$b录像制品$h第1集\n205 ##$b播出版\n690 ##$aJ959-794$v5\n"
        "960 ##$a影视剧$b电视剧$i1",
        "series reviews copyright",
    ),
    "film": Template(
        _("Bought film"),
        "g",
        _VIDEO + "205 ##$a购买$b翻录原版\n690 ##$aJ951.1-794$v5\n960 ##$a影视剧$b故事片",
        "reviews copyright",
    ),
    "footage": Template(
        _("Raw footage"),
        "g",
        _VIDEO + "205 ##$a自制$b素材版\n960 ##$a素材",
        "publications subjects",
    ),
    "music": Template(
        _("Music"), "j", "200 1#$b录音制品\n205 ##$a自制\n960 ##$a音乐", "isrcs copyright"
    ),
    "effect": Template(
        _("Sound effect"), "i", "200 1#$b录音制品\n205 ##$a自制$b素材版\n960 ##$a音效", "subjects"
    ),
    "disc": Template(
        _("Published disc"),
        "l",
        "010 ##$d[价格不详]\n195 ##$ad###bc####abbaab\n200 1#$b[电子资源.DVD]\n"
        "215 ##$a1光盘$c有声，彩色$d12cm",
        "isrcs publications series classifications holdings",
    ),
    "book": Template(
        _("Book"),
        "a",
        "200 1#$b专著",
        "standard_numbers publications physical_descriptions subjects classifications holdings",
    ),
}

# What belongs to one item alone: its numbers, its source, its shelf, and what happened to it.
_NOT_COPIED = (
    "001",
    "005",
    "009",
    "010",
    "015",
    "016",
    "035",
    "801",
    "886",
    "905",
    "961",
    "962",
    "963",
)
# What else one episode does not share with the next.
_NOT_CONTINUED = ("127", "327", "330", "517", "967", "968")


def copy_of(revision: Revision, hidden: Collection[tuple[str, str]]) -> Base:
    return Base(pack(_copied(revision, hidden)), revision.profile)


def next_episode(revision: Revision, hidden: Collection[tuple[str, str]]) -> Base:
    """A copy without what differs between episodes, and with each episode number one higher."""
    record = _copied(revision, hidden)
    record.remove_fields(*_NOT_CONTINUED)
    for field in record.get_fields("115", "195"):
        coded = field.get("a", "")
        set_subfield(field, "a", coded and f"{coded[:1]}   {coded[4:]}", "a")
    counted = [("200", "h"), ("225", "v")]
    if revision.profile == Program.Profile.NANJING:
        counted.append(("960", "i"))
        for field in record.get_fields("960"):
            field.subfields = [s for s in field.subfields if s.code not in "cd"]
    for field in record.get_fields("200"):
        names = [name for name in field.get_subfields("i") if name.startswith("第")]
        set_subfields(field, "i", list(filter(None, map(next_ordinal, names))), "i")
    numbered = any(field.get("i") for field in record.get_fields("200"))
    for tag, code in counted:
        for field in record.get_fields(tag):
            following = next_ordinal(field.get(code, ""))
            set_subfield(field, code, following, code)
            numbered |= bool(following)
    for field in record.get_fields("461", "462"):
        if volume := read_link(field, "v"):
            write_link(field, "v", next_ordinal(volume))
    if not numbered:
        if "200" not in record:
            insert_field(record, make_field("200", "1 "))
        set_subfield(record["200"], "h", "第2集", "a9Abdehifg")
    return Base(pack(record), revision.profile)


def _copied(revision: Revision, hidden: Collection[tuple[str, str]]) -> Record:
    record = redact(unpack(revision.marc), hidden)
    record.remove_fields(*_NOT_COPIED)
    for field in record.get_fields("100"):
        # What was generated is generated again, from what the copy comes to say.
        coded = field.get("a", "")
        dates = "u    " if coded[8:13] == f"d{stated_year(record)}" else coded[8:13]
        set_subfield(field, "a", " " * 8 + dates + coded[13:], "a")
    return record
