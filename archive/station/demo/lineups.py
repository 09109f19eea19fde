"""What the demo's two channels show on an ordinary day. All titles are invented."""

from collections.abc import Sequence
from typing import NamedTuple

from archive.station.demo import bulletins

NEWS_CHANNEL, FILM_CHANNEL = "新闻综合", "影视频道"


class Slot(NamedTuple):
    """A daily slot, which lasts until the next begins.

    ``turns`` holds what takes turns in it from day to day: the title of something that is in no
    catalog, or a demo program's serial. A slot without any is left free.
    """

    start: str
    turns: Sequence[int | str] = ()
    column: str = ""
    is_fixed: bool = False


LINEUPS = {
    NEWS_CHANNEL: [
        Slot("06:00", ["晨练十分"]),
        Slot("06:30", ["早安青川"]),
        Slot("07:30", ["转播省台早新闻"], is_fixed=True),
        Slot("08:30", ["乡村四季", "法在身边"]),
        Slot("09:30", ["戏曲天地"]),
        Slot("11:00", ["健康有约", "家常菜"]),
        Slot("12:00", ["午间快报"], is_fixed=True),
        Slot("12:30", ["百姓热线"]),
        Slot("13:30", ["午后书场"]),
        Slot("15:00", ["走遍青川", "老年课堂"]),
        Slot("16:30", ["小小看世界"]),
        Slot("17:30", ["民生在线"]),
        Slot("18:29:30", [bulletins.COLUMN], bulletins.COLUMN),
        Slot("18:30", [4], "青川新闻", is_fixed=True),
        Slot("18:50", [10], "每周一歌"),
        Slot("18:55", ["天气预报"]),
        Slot("19:00", ["转播省台新闻"], is_fixed=True),
        Slot("19:45"),
        Slot("20:00", [1, 2, 3], "江城记忆"),
        Slot("20:30", ["今晚会客厅", "问政青川"]),
        Slot("21:30", ["体育周刊", "财经观察"]),
        Slot("22:00", ["晚间新闻"], is_fixed=True),
        Slot("22:30", ["夜话"]),
        Slot("23:30", ["青川风光"]),
        Slot("24:00"),
    ],
    FILM_CHANNEL: [
        Slot("06:00", ["影视金曲"]),
        Slot("07:00", ["动画天地"]),
        Slot("08:30", ["今日导视"]),
        # The serial's rerun.
        Slot("09:00"),
        Slot("10:35", ["经典译制片"]),
        Slot("12:30", ["影视快讯"]),
        Slot("13:00", ["光影故事"]),
        Slot("14:00", [6, "怀旧剧场", 7, "怀旧剧场"], "午后剧场"),
        Slot("14:50", ["戏曲电影"]),
        Slot("17:00", ["少儿影院"]),
        Slot("18:30", ["片场内外"]),
        Slot("19:00", ["转播省台新闻"], is_fixed=True),
        Slot("19:30", ["天气预报"]),
        # The serial.
        Slot("19:35"),
        Slot("21:10", [5, "午夜之前", 8, "午夜之前"], "晚间影院"),
        Slot("22:50", ["短片时间"]),
        Slot("24:00"),
    ],
}
