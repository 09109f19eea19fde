"""The episodes, seasons and numbers that stand inside a title, where no field states them."""

import re
from collections.abc import Iterator

from archive.notation.numerals import read_numeral

_NUMBER = "(?:[0-9]{1,3}|[一二三四五六七八九十][零一二三四五六七八九十百]{0,4})"
_SEASON_AND_EPISODE = re.compile(r"(?<![a-z])s(?P<season>[0-9]{1,2}) ?e(?P<episodes>[0-9]{1,3})")
# In each, ``episodes`` is one number, or the first and the last of several.
_EPISODES = [
    re.compile(pattern)
    for pattern in (
        rf"第 ?(?P<episodes>{_NUMBER}(?: ?[-~、,至到] ?{_NUMBER})*) ?[集期回]",
        r"(?<![a-z])ep\.? ?(?P<episodes>[0-9]{1,3})(?![0-9])",
        rf"\((?P<episodes>{_NUMBER})\)",
        rf"之(?P<episodes>{_NUMBER})(?=$|[\s:(])",
        r"(?<=[^\x00-\x7f])[ _-]?(?P<episodes>[0-9]{1,3})$",
    )
]
_ROMAN_SEASONS = {"ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6}
_ROMAN = re.compile(r"(?<=[^\x00-\x7f]) ?(?P<numeral>iii|ii|iv|vi|v)(?![0-9a-z])")
_SPELLED_YEAR = re.compile("[一二][九零〇][零〇一二三四五六七八九]{2}")
_MOST_AT_ONCE = 10


def plain_numberings(folded: str) -> Iterator[str]:
    """Yield the title as it would read with each episode, season or year in the usual spelling.

    >>> list(plain_numberings("西游记之六")), list(plain_numberings("康熙王朝 第1-2集"))
    (['西游记第6集'], ['康熙王朝第1集', '康熙王朝第2集'])
    """
    if both := _SEASON_AND_EPISODE.search(folded):
        yield f"{folded[: both.start()].strip()}第{int(both['season'])}季"
    if roman := _ROMAN.search(folded):
        yield f"{folded[: roman.start()]}第{_ROMAN_SEASONS[roman['numeral']]}季"
    for year in _SPELLED_YEAR.findall(folded):
        yield str(read_numeral(year.replace("〇", "零")))
    for pattern in (_SEASON_AND_EPISODE, *_EPISODES):
        if match := pattern.search(folded):
            title = folded[: match.start()].strip()
            yield from (f"{title}第{episode}集" for episode in _episodes_in(match["episodes"]))
            return


def _episodes_in(text: str) -> list[int]:
    numbers = [read_numeral(number) for number in re.findall(_NUMBER, text)]
    if len(numbers) == 2 and re.search("[-~至到]", text):
        numbers = list(range(numbers[0], numbers[1] + 1))
    return numbers[:_MOST_AT_ONCE]
