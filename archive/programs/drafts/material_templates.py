"""Templates, which give each kind of material its short form and what its records start with.

These are the built-in ones. A station's own are in ``station_templates``.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _

from archive.marc.formats.text import parse_text
from archive.marc.records import pack
from archive.programs.changes import Base
from archive.programs.models import Program
from archive.web.labels import Label


@dataclass(frozen=True)
class Template:
    """One kind of material, such as a bulletin or a published disc."""

    label: Label
    # Position 6 of the leader.
    record_type: str
    # The fields that the draft starts with, as MARC text.
    fields: str
    # The blocks for which the full editor offers an empty row, beyond those that it always does.
    offered: Sequence[str] = ()
    # The boxes of its short form, by the keys that ``inputs`` explains.
    inputs: Sequence[str] = ()
    # The rules that its records are checked by, if not by those that the person has chosen.
    rules: str = ""

    def draft(self) -> Base:
        """Return a new draft in the Nanjing format. Raises ``ArchiveError`` for faulty fields."""
        leader = f"LDR 00000n{self.record_type}m0#2200000###450#"
        record = parse_text(f"{leader}\n{self.fields.strip() or '101 0#$achi'}")
        return Base(pack(record), Program.Profile.NANJING.value)


_TAPE = "115 ##$ac###bah|xbx####cuxxc"
_VIDEO = f"{_TAPE}\n200 1#$b录像制品\n"

_AIRED = "airings.time airings.channel_name"
_SHELVED = "video_carriers.format holdings.shelf_mark"
_REVIEWED = "reviews.verdict reviews.opinion"
_BOUGHT = "versions.program_version copyright.holder copyright.supplier"
_PUBLISHED = (
    "publications.places publications.publishers publications.date standard_numbers.number "
    "standard_numbers.terms"
)


def _boxes(*keys: str) -> list[str]:
    return " ".join(keys).split()


TEMPLATES = {
    "bulletin": Template(
        _("News bulletin"),
        record_type="g",
        fields=_VIDEO + "205 ##$a自制$b播出版\n960 ##$a新闻",
        offered=["reviews"],
        inputs=_boxes(
            "details.column", _AIRED, "role.主持 details.length holdings.shelf_mark",
            "titles.title segments",
        ),
    ),
    "news": Template(
        _("News item"),
        record_type="g",
        fields=_VIDEO + "205 ##$a自制$b播出版\n960 ##$a新闻$b消息",
        offered=["publications", "reviews"],
        inputs=_boxes(
            "titles.title details.length details.column", _AIRED, "role.记者 role.摄像",
            "details.shot publications.shooting_places tag.610", _SHELVED, "tag.330",
        ),
    ),
    "feature": Template(
        _("Feature"),
        record_type="g",
        fields=_VIDEO + "205 ##$a自制$b播出版\n960 ##$a专题",
        offered=["publications", "reviews", "subjects"],
        inputs=_boxes(
            "titles.title details.length details.column", _AIRED, "role.编导 role.摄像 role.解说",
            "details.shot publications.shooting_places tag.610", _SHELVED, _REVIEWED, "tag.330",
        ),
    ),
    "episode": Template(
        _("Serial episode"),
        record_type="g",
        fields=f"{_TAPE}\n200 1#$b录像制品$h第1集\n205 ##$b播出版\n690 ##$aJ959-794$v5\n"
        "960 ##$a影视剧$b电视剧$i1",
        offered=["series", "reviews", "copyright"],
        inputs=_boxes(
            "titles.title details.episode details.episodes details.length titles.part_names",
            "publications.date role.导演 role.主演", _BOUGHT, _SHELVED, _REVIEWED, "tag.330",
        ),
    ),
    "film": Template(
        _("Bought film"),
        record_type="g",
        fields=_VIDEO + "205 ##$a购买$b翻录原版\n690 ##$aJ951.1-794$v5\n960 ##$a影视剧$b故事片",
        offered=["reviews", "copyright"],
        inputs=_boxes(
            "titles.title details.length publications.date publications.publishers role.导演",
            "role.主演 copyright.holder copyright.supplier copyright.amount", _SHELVED, _REVIEWED,
            "tag.330",
        ),
    ),
    "gala": Template(
        _("Gala"),
        record_type="g",
        fields=_VIDEO + "205 ##$a自制$b播出版\n690 ##$aJ951.2-794$v5\n960 ##$a综艺$b晚会",
        offered=["publications", "reviews"],
        inputs=_boxes(
            "titles.title details.length", _AIRED, "role.导演 role.主持",
            "publications.shooting_places", _SHELVED, "segments",
        ),
    ),
    "footage": Template(
        _("Raw footage"),
        record_type="g",
        fields=_VIDEO + "205 ##$a自制$b素材版\n960 ##$a素材",
        offered=["publications", "subjects"],
        inputs=_boxes(
            "titles.title details.length details.shot publications.shooting_places role.摄像",
            "tag.610", _SHELVED, "segments",
        ),
    ),
    "music": Template(
        _("Music"),
        record_type="j",
        fields="200 1#$b录音制品\n205 ##$a自制\n960 ##$a音乐",
        offered=["isrcs", "copyright"],
        inputs=_boxes(
            "titles.title details.length role.作词 role.作曲 role.演唱 isrcs.number",
            "copyright.holder holdings.shelf_mark tag.610 tag.330",
        ),
    ),
    "effect": Template(
        _("Sound effect"),
        record_type="i",
        fields="200 1#$b录音制品\n205 ##$a自制$b素材版\n960 ##$a音效",
        offered=["subjects"],
        inputs=_boxes(
            "titles.title details.length details.shot publications.shooting_places tag.610",
            "holdings.shelf_mark tag.330",
        ),
    ),
    "disc": Template(
        _("Published disc"),
        record_type="l",
        fields="010 ##$d[价格不详]\n195 ##$ad###bc####abbaab\n200 1#$b[电子资源.DVD]\n"
        "215 ##$a1光盘$c有声，彩色$d12cm",
        offered=["isrcs", "publications", "series", "classifications", "holdings"],
        inputs=_boxes(
            "titles.title titles.responsibility titles.other_responsibility", _PUBLISHED,
            "isrcs.number physical_descriptions.extent details.length series.title",
            "classifications.number holdings.shelf_mark tag.330",
        ),
        rules="foshan",
    ),
    "cd": Template(
        _("CD"),
        record_type="j",
        fields="010 ##$d[价格不详]\n195 ##$ac####c####x#xaax\n200 1#$b[录音制品.CD]\n"
        "215 ##$a1光盘$d12cm\n960 ##$a音乐",
        offered=["isrcs", "publications", "series", "classifications", "holdings"],
        inputs=_boxes(
            "titles.title titles.responsibility", _PUBLISHED,
            "isrcs.number classifications.number holdings.shelf_mark segments",
        ),
        rules="foshan",
    ),
    "book": Template(
        _("Book"),
        record_type="a",
        fields="200 1#$b专著",
        offered=[
            "standard_numbers", "publications", "physical_descriptions", "subjects",
            "classifications", "holdings",
        ],
        inputs=_boxes(
            "titles.title titles.responsibility", _PUBLISHED, "physical_descriptions.extent",
            "tag.606 classifications.number holdings.shelf_mark tag.330",
        ),
    ),
}  # fmt: skip
