"""What a title in a schedule may mean: ``黄金剧场 渡口(20)重播`` is a rerun of episode 20 of 渡口.

A title cannot be read by itself, since 新闻30 is no episode and 渡口30 is one. So this gives every
reading, the most literal first, and the catalog decides among them.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from archive.notation.episodes import split_season
from archive.notation.folding import fold
from archive.notation.numerals import read_numeral

_MOST_EPISODES_IN_A_ROW = 20
# Without 第, 集 or brackets, 12-25 is likelier a date.
_MOST_IN_A_BARE_RANGE = 4
# A longer text is a description, and is only read literally.
_LONGEST_TITLE = 100

_BRACKETS = str.maketrans(
    "[【〔〖{]】〕〗}〈〉<>「」『』“”—–―−〜", "((((()))))《》《》《》《》《》----~"
)
_RERUN_WORDS = "重播|复播|重放|再播|回放|rerun|repeat"
_FINALE_WORDS = "大结局|完结篇|全剧终|剧终|最终[集回]|最后一集|finale"
_REMARK_WORDS = (
    f"(?:(?:次日|午夜|深夜|夜间|早间|上午|下午|日间|白天)?(?:{_RERUN_WORDS})版?)|{_FINALE_WORDS}"
    "|首播|首映|开播|直播|录播|(?:[两二三四2-4]集)?连播|[高标超]清版?"
    "|(?:精编|字幕|国语|普通话|完整|播出|修复|手语)版|(?<![a-z])(?:hd|sd|uhd)(?![a-z])|(?<!\\d)4k"
)
# These are remarks only where they stand in brackets.
_SHORT_REMARKS = "[重复首完终新]|结局|完结|首集|(?<![a-z])(?:r|rpt|live|new|end)(?![a-z])"
_REMARK_IN_BRACKETS = re.compile(f"{_REMARK_WORDS}|{_SHORT_REMARKS}")
_BRACKETED = re.compile(r"\(([^()]*)\)")
_SEPARATORS = " :_·•.,;/|、#-"
_SEPARATOR = r"[ :_·•.,;/|、#-]"
_REMARK_AT_AN_EDGE = re.compile(
    rf"^(?:{_REMARK_WORDS}){_SEPARATOR}*|(?:{_REMARK_WORDS}|(?<=[\d)集 ])[重复完终]){_SEPARATOR}*$"
    rf"|(?:{_REMARK_WORDS})(?={_SEPARATOR}*[(第\d])"
)
_RERUN = re.compile(
    rf"(?<![非不])(?:重播|复播)(?![\u4e00-\u9fff])|^[重复]播|[重复]播[第版]|\((?:{_RERUN_WORDS})"
    r"|[(,、 \d集](?:[重复]|r|rpt)\)|\([重复][,、 第\d]|"
    r"[\d)集 ](?:[重复]|重放|再播|回放|rerun|repeat)$"
)
_FINALE = re.compile(rf"{_FINALE_WORDS}|\((?:[完终]|结局)\)")
_FILE_SUFFIX = re.compile(r"\.(?:mxf|mp[34g]|mpeg|mov|avi|ts|gxf|lxf|m2[tv]s?|wav|mkv)$")
_YEAR = re.compile(r"\(((?:19|20)\d\d)年?版?\)|(?<!\d)((?:19|20)\d\d)年?版")
# It advertises or accompanies a program, and is no airing of it.
_ABOUT_A_PROGRAM = re.compile(
    "预告|宣传|导视|花絮|片花|片头|片尾|主题[曲歌]|插曲|集锦|回顾|看点|提要|首映礼|发布会|幕后|探班"
    "|即将|稍后|接下来|今[晚日]播出|明[晚日]播出|敬请|抢先|简介|剧评|解说|精彩|速看"
    "|冠名|特约|赞助|角标|广告|访谈|专访|(?<![a-z])(?:promo|trailer|teaser)"
)
# A column, a slot or a genre that may stand before the title without a separator.
_LEADING_GENRE = re.compile(
    r".{0,12}?(?:剧场|影院|剧苑|剧院|强档|[黄白]金档|连续剧|电视剧|系列[剧片]|情景喜?剧|动画片|纪录片"
    r"|专题片|故事片|译制片|电影|剧集|短剧|[\u4e00-\u9fff]{2}剧(?=[ :-]))"
)

_NUMERAL = r"(?:\d{1,4}|[零〇一二三四五六七八九十百廿卅]{1,5})"
_UNIT = "[集期回话]"
_ONE_EPISODE = rf"(?:第|episodes?|eps?\.?|e|no\.?|#)? ?{_NUMERAL} ?{_UNIT}?"
_JOINED = r"(?: ?[、,&+和与及~至到.-] ?| |\) ?\()"
_LIST = rf"(?P<list>{_ONE_EPISODE}(?:{_JOINED}{_ONE_EPISODE})*)"
_OF_TOTAL = rf"[) ]*[(,]? ?(?:/ ?[共全]?|[共全]|of) ?(?P<total>{_NUMERAL}){_UNIT}?"
_EPISODES = re.compile(rf"{_SEPARATOR}*\(? ?之?{_LIST}(?:{_OF_TOTAL})? ?\)?{_SEPARATOR}*")
_RANGE_SIGN = re.compile("[~至到-]")
_SEASON_AND_EPISODE = re.compile(r"(?<![a-z])s(\d{1,2})[ ._-]?(?=e\d|ep|\(\d|第)")
_WITH_ITS_SET = re.compile(r"[^()]+\(([^()]+ (?:第\d+集|\(\d+\)))\)")
# 渡口(共30集)第5集, and 渡口 30-5 or 渡口(30之5).
_TOTAL_FIRST = re.compile(r"(.+?) ?\([共全]?(\d+)集\) ?(\(?第?\d+集?\)?)")
_TOTAL_THEN_EPISODE = re.compile(r"(.*[^\d (]) ?\(?(\d{1,3})[-之](\d{1,3})\)?")
_SEQUEL = re.compile(rf"(.*[^a-z (]) ?\(?(?:(iii?|iv)|第({_NUMERAL})部)\)?(?![a-z]) ?(.+)")
_ROMAN = {"ii": 2, "iii": 3, "iv": 4}
# A log may number the segments between which it breaks an episode: 渡口(9)-2.
_THEN_A_SEGMENT = re.compile(r"(.+[)集]) ?(?:[_-] ?[1-9a-f]|\(?第?[\da-f一二三四五] ?段\)?)")
_EPISODE_FIRST = re.compile(rf"(\(?第{_NUMERAL}{_UNIT}\)?){_SEPARATOR}*(.+)")
# An episode's own title may follow its number. A half of it, such as (上), is not the whole.
_THEN_ITS_OWN_TITLE = re.compile(
    rf"(.+?(?:第 ?{_NUMERAL} ?{_UNIT}\)?|\({_NUMERAL}\)|\d(?=[ :]))){_SEPARATOR}*\(?"
    r"(?![上中下][集部半)]|[上中下]$|第|共|全\d)[\u4e00-\u9fff]{2}.*"
)


class TitleReading(NamedTuple):
    """One way to read a listed title. ``title`` is folded."""

    title: str
    episodes: tuple[int, ...] = ()
    # What tells sets of one title apart, as far as the row says it.
    total: int | None = None
    season: int | None = None
    year: int | None = None
    # 30-5 is episode 5 only of a set of 30.
    needs_its_total: bool = False
    # Words were left out that are not known to be a remark, a column or a genre.
    is_guess: bool = False


def is_marked_as_rerun(title: str) -> bool:
    """Return whether the title says that it is a rerun, as ``渡口(重播第28集)`` does."""
    return bool(_RERUN.search(_tidied(title)))


def is_marked_as_finale(title: str) -> bool:
    """Return whether the title says that it is the last episode."""
    return bool(_FINALE.search(_tidied(title)))


def is_about_a_program(title: str) -> bool:
    """Return whether the title is that of a trailer, a theme song or the like."""
    return bool(_ABOUT_A_PROGRAM.search(_tidied(title)))


def without_remarks(title: str) -> str:
    """Return the folded title without such remarks as 重播, 高清版 and 大结局."""
    return _without_marks(_without_edge_remarks(_without_bracketed_remarks(_tidied(title))))


@lru_cache(maxsize=8192)
def readings_of(title: str) -> tuple[TitleReading, ...]:
    """Return what the title may say, the most literal first and the guesses last.

    >>> [(each.title, each.episodes) for each in readings_of("渡口23-24")]
    [('渡口23-24', ()), ('渡口23', (24,)), ('渡口', (23, 24))]
    """
    readings = [TitleReading(fold(title).strip())]
    if len(title) <= _LONGEST_TITLE:
        for text, is_guess in _simplifications(_tidied(title)):
            readings += [each._replace(is_guess=is_guess) for each in _readings_of_plain(text)]
    distinct: dict[TitleReading, TitleReading] = {}
    for reading in sorted(readings, key=lambda each: each.is_guess):
        distinct.setdefault(reading._replace(is_guess=False), reading)
    return tuple(reading for reading in distinct.values() if reading.title)


def _tidied(title: str) -> str:
    words = re.sub("[*★☆●○◆◇▲△■□※]", " ", fold(title).translate(_BRACKETS)).split()
    return _FILE_SUFFIX.sub("", " ".join(words))


def _without_marks(text: str) -> str:
    # A single quotation mark, as in 15", stands for seconds.
    unquoted = re.sub('"([^"]*)"', r" \1 ", text)
    return " ".join(re.sub("[《》]", " ", unquoted).split()).strip(_SEPARATORS)


def _without_bracketed_remarks(text: str) -> str:
    def without_remark(bracketed: re.Match[str]) -> str:
        rest = _REMARK_IN_BRACKETS.sub("", bracketed[1]).strip(_SEPARATORS)
        if not rest:
            return ""
        return f"({rest})" if _EPISODES.fullmatch(rest) else bracketed[0]

    return _BRACKETED.sub(without_remark, text).strip()


def _without_edge_remarks(text: str) -> str:
    while (shorter := _REMARK_AT_AN_EDGE.sub("", text).strip(_SEPARATORS)) != text:
        text = shorter
    return text


def _simplifications(text: str) -> Iterator[tuple[str, bool]]:
    """Yield the text with ever more left out, and whether leaving that out is a guess."""
    without_brackets = _without_bracketed_remarks(text)
    plain = _without_edge_remarks(without_brackets)
    for each in (text, without_brackets, plain):
        yield _without_marks(each), False
    # We name an episode with a title of its own so: 青川渡口(江城记忆 第1集).
    with_its_set = _WITH_ITS_SET.fullmatch(plain)
    if with_its_set and not _ABOUT_A_PROGRAM.search(plain):
        yield with_its_set[1], False
    # A part may follow the title, as in 青川新闻:秋粮收购.
    yield _without_marks(plain.replace(":", " ")), False

    for start, is_guess in _starts_after_leading_words(without_brackets):
        if not _ABOUT_A_PROGRAM.search(without_brackets[:start]):
            rest = without_brackets[start:].strip(_SEPARATORS)
            if enclosed := re.fullmatch(r"\(([^()]+)\)", rest):
                rest = enclosed[1]
            yield _without_marks(rest), is_guess
            yield _without_marks(_without_edge_remarks(rest)), is_guess
            yield from _without_own_title(_without_edge_remarks(rest))
    yield from _without_own_title(plain)


def _starts_after_leading_words(text: str) -> Iterator[tuple[int, bool]]:
    """Yield where the title may begin after a column or a genre, and whether that is a guess."""
    position = 0
    while genre := _LEADING_GENRE.match(text, position):
        position = genre.end()
        # A film has no episodes, so 电影:渡口2 is rather a sequel.
        yield position, genre[0].endswith("电影") and bool(re.search(r"\d", text[position:]))
    for separator in re.finditer(rf"{_SEPARATOR}+|《|\)", text):
        # A column's own part may share a serial's title, and have a number too.
        has_number = re.search(r"\d|第.+集", text[separator.end() :])
        is_sure = "《" in separator[0] or (":" in separator[0] and not has_number)
        yield separator.end(), not is_sure


def _without_own_title(text: str) -> Iterator[tuple[str, bool]]:
    bare = _without_marks(text)
    match = _THEN_A_SEGMENT.fullmatch(bare) or _THEN_ITS_OWN_TITLE.fullmatch(bare)
    if match and not _ABOUT_A_PROGRAM.search(text):
        yield match[1], True


def _readings_of_plain(text: str) -> Iterator[TitleReading]:
    yield TitleReading(text)
    if turned := _EPISODE_FIRST.fullmatch(text):
        text = f"{turned[2]} {turned[1]}"
    if total_first := _TOTAL_FIRST.fullmatch(text):
        text = f"{total_first[1]} {total_first[3]} 共{total_first[2]}集"
    yield from _with_episodes(text)
    if of_total := _TOTAL_THEN_EPISODE.fullmatch(text):
        total, episode = int(of_total[2]), int(of_total[3])
        if total > episode > 0:
            yield TitleReading(of_total[1], (episode,), total, needs_its_total=True)
    if sequel := _SEQUEL.fullmatch(text):
        number = _ROMAN.get(sequel[2]) or _value_of(sequel[3])
        yield from _with_episodes(f"{sequel[1]}{number} {sequel[4]}")
        for reading in _with_episodes(f"{sequel[1]} {sequel[4]}"):
            yield reading._replace(season=number)

    year = _YEAR.search(text)
    season, rest = split_season(_SEASON_AND_EPISODE.sub(r"第\1季", _YEAR.sub("", text)))
    if year or season:
        rest = re.sub(r"\( *\)", "", rest).strip(_SEPARATORS)
        stated_year = int(year[1] or year[2]) if year else None
        for reading in _with_episodes(rest):
            yield reading._replace(season=season, year=stated_year)


def _with_episodes(text: str) -> Iterator[TitleReading]:
    """Yield each way to cut the text into a title and its episodes, the longest title first."""
    for cut in reversed(range(1, len(text))):
        match = _EPISODES.fullmatch(text, cut)
        if not match or not _may_end_a_title(text, cut):
            continue
        title = text[:cut]
        episodes = _episodes_in(match["list"])
        total = _value_of(match["total"]) if match["total"] else None
        is_bare = not re.search("[第集期回话(、,]", text[cut:])
        if is_bare and len(episodes) > _MOST_IN_A_BARE_RANGE:
            continue
        if episodes and (total is None or total >= episodes[-1]):
            yield TitleReading(title, episodes, total)


def _may_end_a_title(text: str, cut: int) -> bool:
    last, following = text[cut - 1], text[cut]
    if last in f"{_SEPARATORS}(第" or text[:cut].count("(") != text[:cut].count(")"):
        return False
    is_within_a_number = last.isdigit() and following.isdigit()
    is_within_a_word = (
        last.isascii() and last.isalpha() and following.isascii() and following.isalpha()
    )
    # 渡口三 may be a sequel, but 渡口三集, 渡口 三 and 渡口(三) are episodes.
    is_bare_numeral = re.fullmatch("[零〇一二三四五六七八九十百廿卅]+", text[cut:])
    return not (is_within_a_number or is_within_a_word or is_bare_numeral)


def _episodes_in(text: str) -> tuple[int, ...]:
    """Return the episodes of a list or a range, or none if they make no sense as one."""
    numerals = list(re.finditer(_NUMERAL, text))
    episodes = [_value_of(numerals[0][0])]
    for previous, numeral in pairwise(numerals):
        between = text[previous.end() : numeral.start()]
        number = _value_of(numeral[0])
        step = number - episodes[-1]
        # A space, a bracket or a point joins only neighbours: in 新闻30 45, the title is 新闻30.
        is_loosely_joined = not re.search("[、,&+和与及~至到-]", between)
        # And only if both are spelled alike, which 渡口2 第3集 is not.
        if is_loosely_joined and "第" in between and not text.startswith("第"):
            return ()
        if not 0 < step <= (1 if is_loosely_joined else _MOST_EPISODES_IN_A_ROW):
            return ()
        episodes += range(episodes[-1] + 1, number + 1) if _RANGE_SIGN.search(between) else [number]
    return tuple(episodes) if episodes[0] and len(episodes) <= _MOST_EPISODES_IN_A_ROW else ()


def _value_of(numeral: str) -> int:
    return read_numeral(numeral.replace("〇", "零").replace("廿", "二十").replace("卅", "三十"))
