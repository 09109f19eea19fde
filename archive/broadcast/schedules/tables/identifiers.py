"""What a row says, beside its title, about which material aired: house number and episode."""

import re

from archive.broadcast.schedules.tables.items import Item
from archive.notation.episodes import read_ordinal
from archive.notation.folding import fold
from archive.notation.messages import Message
from archive.tables.layout.tables import FoundTable, TableRow
from archive.tables.ledger import Ledger
from archive.tables.values.readings import taken_as

_NO_NUMBER = re.compile(r"[\W_]*|无|暂无|n/a|none|null")
_IN_POWERS_OF_TEN = re.compile(r"\d[.,]\d+e\+?\d\d|\de\+\d\d")
_WITH_EMPTY_DECIMALS = re.compile(r"([1-9]\d*)\.0")
# The 一 of 第3集 一家人 is part of a word.
_NUMERAL = re.compile(
    r"\d+(?:\.0+(?!\d))?|[零一二三四五六七八九十百]+(?=[集期回季部至到和及]|\W|$)"
)
# The 30 of 25/30, of 第25集(共30集) and of 25 of 30.
_TOTAL = re.compile(rf"(?:[/共全]|of) ?(?:{_NUMERAL.pattern}) ?[集期]?\)?$")


def house_number_of(table: FoundTable, row: TableRow, ledger: Ledger) -> str:
    """Return the row's house number as its cell shows it, or "" if it has none that can be used."""
    column = table.column_for("house_number")
    text = row.cell(column).line
    if column is None or _NO_NUMBER.fullmatch(fold(text)):
        return ""
    if _IN_POWERS_OF_TEN.fullmatch(fold(text)):
        doubt = Message(
            "The house number “%(text)s” was rounded by a spreadsheet, and was left out.", text=text
        )
        ledger.note(row.line, column, "", doubt)
        return ""
    if whole := _WITH_EMPTY_DECIMALS.fullmatch(text):
        ledger.note(row.line, column, whole[1], taken_as(text, whole[1]))
        return whole[1]
    return text


def with_episode_of_row(table: FoundTable, row: TableRow, item: Item, ledger: Ledger) -> Item:
    """Return the item with the row's episode. Several go behind its title, as in 渡口(12-13)."""
    column = table.column_for("episode")
    text = row.cell(column).line
    if column is None or item.episode:
        return item
    if len(_NUMERAL.findall(_TOTAL.sub("", fold(text)))) > 1:
        if not item.title:
            doubt = Message("“%(text)s” is not one episode, and was left out.", text=text)
            ledger.note(row.line, column, "", doubt)
            return item
        title = item.title if fold(text) in fold(item.title) else f"{item.title}({text})"
        ledger.note(row.line, column, title)
        return item._replace(title=title)

    episode = read_ordinal(text)
    # 12/13 may be two episodes as well as the last but one.
    if episode and re.fullmatch(rf"\D*0*{episode} ?/ ?0*{episode + 1}\D*", fold(text)):
        ledger.note(row.line, column, str(episode), taken_as(text, episode))
    return item._replace(episode=episode)
