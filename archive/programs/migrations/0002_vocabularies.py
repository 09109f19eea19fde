"""The lists that a new catalog starts with. From here on they are the station's to edit."""

from typing import Any

from django.db import migrations

# Each term is: value | Chinese label | English label | other spellings ...
TERMS = {
    "category": "新闻||News; 专题||Feature; 影视剧||Film and drama; 综艺||Variety; 音乐||Music; 戏曲||Opera;"
    "少儿||Children; 体育||Sport; 教育||Education; 广告||Advertising; 素材||Raw footage; 音效||Sound effect",
    "class_number": "J951.1-794|故事片|feature film|电影|译制片; J951.2-794|舞台艺术片|stage performance|晚会|综艺|戏曲|演唱会;"
    "J952-794|纪录片|documentary|专题; J953-794|科教片|educational film|教育|科普;"
    "J954-794|美术片|animation|动画|动画片; J959-794|电视剧|TV serial|连续剧",
    "role": "编导||writer and director; 导演||director; 编剧||screenwriter; 主演||lead actor; 主持||presenter;"
    "摄像||camera; 解说||narrator; 记者||reporter; 作词||lyricist; 作曲||composer; 演唱||singer; 制片||producer;"
    "摄制||production; 著||author; 编||editor; 译||translator",
    "program_version": "购买||Bought; 自制||Own production; 交换||Exchanged; 翻录||Dubbed copy;"
    "微波复制||Microwave copy; 其他||Other",
    "production_version": "素材版||Rushes; 剪辑版||Edit; 工作版||Working copy; 自制原版||Own master;"
    "翻录原版||Dubbed master; 播出版||Transmission copy; 副版1||Copy 1; 副版2||Copy 2; 副版3||Copy 3;"
    "副版4||Copy 4",
    "tape_format": "Betacam|||Betacom; Betacam SP|||Betacom sp|Beta SP; Digital Betacam|||Digital Betacom|DigiBeta|数字Betacam;"
    "Betacam SX|||Betacom sx; M|||M型; MII|||M2|M2型|MII型; DVCPRO|||DVCPRO25; DVCPRO50; Digital-S|||D9; DV|||MiniDV;"
    "DVCAM|||DVCOM; D1; D2; D3; D5; HDCAM; HDCAM SR; MPEG IMX|||IMX; HDV; XDCAM; P2; LTO",
    "disc_type": "c|CD|CD; v|VCD|VCD; s|SVCD|SVCD; l|LD|LD; d|DVD|DVD; b|BD|BD; u|不详|unknown; z|其他|other",
    "disc_size": "c|12厘米|12 cm; a|8厘米|8 cm; d|20厘米|20 cm; e|30厘米|30 cm; u|不详|unknown; z|其他|other",
    "disc_video": "a|PAL|PAL; b|NTSC|NTSC; c|SECAM|SECAM; h|高清|HD; k|超高清|UHD; x|无图像|no picture;"
    "u|不详|unknown; z|其他|other",
    "disc_file_system": "a|ISO 9660|ISO 9660; b|UDF|UDF; c|ISO 9660 与 UDF|ISO 9660 and UDF; x|无|none;"
    "u|不详|unknown; z|其他|other",
    "disc_structure": "a|单面单层|one side, one layer; b|单面双层|one side, two layers;"
    "c|双面单层|two sides, one layer; d|双面双层|two sides, two layers; u|不详|unknown; z|其他|other",
    "disc_use": "a|只读|read-only; b|一次写入|write-once; c|可擦写|rewritable; u|不详|unknown; z|其他|other",
    "disc_compression": "a|MPEG-1|MPEG-1; b|MPEG-2|MPEG-2; c|MPEG-4|MPEG-4; d|H.264|H.264; e|H.265|H.265;"
    "f|AVS|AVS; g|VC-1|VC-1; x|未压缩|uncompressed; u|不详|unknown; z|其他|other",
}


def add_terms(apps: Any, schema_editor: Any) -> None:
    term = apps.get_model("programs", "Term")
    for vocabulary, entries in TERMS.items():
        for entry in entries.split(";"):
            value, chinese, english, *aliases = [*entry.strip().split("|"), "", ""]
            term.objects.create(
                vocabulary=vocabulary,
                value=value,
                label_zh=chinese,
                label_en=english,
                aliases="\n".join(filter(None, aliases)),
            )


class Migration(migrations.Migration):
    dependencies = [("programs", "0001_initial")]
    operations = [migrations.RunPython(add_terms, migrations.RunPython.noop)]
