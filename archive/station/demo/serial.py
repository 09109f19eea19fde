"""The demo's bought serial. Its episodes are so alike that their records are generated."""

TITLE = "长堤春晓"
EPISODES = 30
# The last two have not been delivered, so they have no shelf mark.
_DELIVERED = 28
# The serials of the other demo programs end below this.
FIRST_SERIAL = 21

_RECORD = """LDR 00000ogm2#2200000###450#
001 2120259000{serial}
005 20251220090000.0
100 ##$a20251220d2025####em#y0chiy50######ea
101 0#$achi
200 1#$a{title}$9chang di chun xiao$b录像制品$h第{episode}集
205 ##$a购买$b播出版
225 2#$a{title}$v{episode}
300 ##$a演示数据，内容纯属虚构。Invented demo data.
461 #0$12001#$a{title}$v{episode}
801 #0$aCN$bDEMO-TV$c20251220
{holding}960 ##$a影视剧$b电视剧$d00:44:{seconds:02}$e黄金剧场$h{total}$i{episode}
962 ##$a秦望$b20251222$c同意播出
965 ##$a栖霞文化传媒有限公司$b本地播映权$z栖霞文化传媒有限公司
"""


def serial_records() -> str:
    """Return the records of all episodes, as MARC text."""
    records = []
    for episode in range(1, EPISODES + 1):
        holding = f"905 ##$aDEMO-TV$fDS-25-{episode:02}\n" if episode <= _DELIVERED else ""
        records.append(
            _RECORD.format(
                serial=FIRST_SERIAL + episode - 1,
                title=TITLE,
                episode=episode,
                total=EPISODES,
                # No two neighbours are equally long.
                seconds=episode * 17 % 60,
                holding=holding,
            )
        )
    return "\n".join(records)
