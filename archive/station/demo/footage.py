"""What the demo's generated films show: extracts of its main programs, and its latest bulletins."""

from typing import NamedTuple

from archive.station.demo import bulletins, serial

SECONDS_A_SHOT = bulletins.SECONDS_A_STORY
# The older bulletins have yet to be taken in.
_BULLETINS_WITH_FILES = 3


class Take(NamedTuple):
    """One shot of a film, and its caption. One without an entry is not logged."""

    caption: str
    entry: str = ""
    shot_size: str = ""


class Film(NamedTuple):
    """The file of the program with this serial."""

    serial: int
    name: str
    takes: list[Take]
    is_extract: bool = True


FILMS = [
    Film(
        1,
        "青川渡口（节选）.mp4",
        [
            Take("天还没亮，头班渡船就离了岸", "渡船离岸", "远景"),
            Take("这条水路，他走了四十年", "江心行船", "全景"),
            Take("大桥通车以后，渡口慢慢安静下来", "对岸的新城", "远景"),
        ],
    ),
    Film(
        2,
        "青石板街（节选）.mp4",
        [
            Take("青石板街从码头一直通到城门", "临江的老街", "全景"),
            Take("每块石板，都是用船运来的", "运石料的货船", "中景"),
        ],
    ),
    Film(
        3,
        "码头号子（节选）.mp4",
        [
            Take("号子一起，百十号人就是一条心", "清晨的码头", "全景"),
            Take("如今会唱的，只剩下七位老人", "泊在岸边的木船", "中景"),
        ],
    ),
    Film(
        serial.FIRST_SERIAL,
        f"{serial.TITLE}（片花）.mp4",
        [
            Take("等堤修好了，我就回来", "堤上送别", "远景"),
            Take("这一等，就是二十年", "暮色中的长堤", "全景"),
        ],
    ),
    *(
        Film(
            bulletins.FIRST_SERIAL + day,
            f"{bulletins.COLUMN}.mp4",
            [Take(f"本台消息，{story.title}") for story in bulletins.stories_of(day)],
            is_extract=False,
        )
        for day in range(bulletins.DAYS - _BULLETINS_WITH_FILES, bulletins.DAYS)
    ),
]
