"""Statements of responsibility, such as 张三，李四导演, as names with their roles."""

import re
import unicodedata
from typing import NamedTuple

from archive.notation.folding import simplify
from archive.notation.pinyin import has_hanzi

_ROLE = (
    "导演|编导|编剧|主演|演员|演出|表演|主持|主播|播音|解说|配音|旁白|朗诵|讲解|主讲|记者|采访|"
    "报道|撰稿|撰文|摄像|摄影|摄制|录制|录像|录音|剪辑|编辑|制作|制片|监制|出品|策划|统筹|导播|"
    "编审|顾问|指导|灯光|美术|作词|作曲|词曲|编曲|演唱|主唱|演奏|伴奏|独奏|指挥|编舞|改编|原著|"
    "主编|编著|编译|编写|编制|翻译|译制|整理|供稿|供片|出版|发行|主办|承办|协办|配乐"
)
# These close many names too, so before a name they count only with a colon.
_ONE_CHARACTER_ROLES = "著编译撰绘摄词曲"
_ONE_ROLE = f"(?:总|副|执行|联合|领衔|责任|艺术|现场|出镜)?(?:{_ROLE})[人者]?"
_AND = "[、/兼并及和与]"
_LONG_ROLES = f"{_ONE_ROLE}(?:{_AND}?{_ONE_ROLE}){{0,3}}"
_ROLE_BEFORE_COLON = re.compile(r"(?P<role>[^:,]{1,12}):(?P<names>.+)")
_ROLE_BEHIND = re.compile(f"(?P<names>.+?) ?(?P<role>{_LONG_ROLES})")
_ROLE_IN_FRONT = re.compile(f"(?P<role>{_LONG_ROLES}) ?(?P<names>.{{2,}})")
_SHORT_ROLE_BEHIND = re.compile(f"(?P<names>.{{2,}}?) ?(?P<role>[{_ONE_CHARACTER_ROLES}])")
_ROLE_IN_ENGLISH = re.compile(r"(?P<role>[a-z]+(?: and [a-z]+)?) by (?P<names>.+)", re.I | re.A)
_PATTERNS = (_ROLE_BEFORE_COLON, _ROLE_BEHIND, _ROLE_IN_FRONT, _SHORT_ROLE_BEHIND, _ROLE_IN_ENGLISH)
# Mere spaces may part the roles: "作词 张三 作曲 李四", or "张三作词 李四作曲".
_OPENS_WITH_ROLE = re.compile(_ONE_ROLE)
_BEFORE_A_ROLE = re.compile(f"[, ]+(?={_ONE_ROLE})")
_SPACE_AFTER_ROLE = re.compile(f"({_ONE_ROLE}) +(?=[㐀-鿿])")

_AND_OTHERS = re.compile(r"(?:\.\.\.)? ?(?:\[等\]|\[et al\.?\])|(?<=\w\w)等$")
_BETWEEN_NAMES = re.compile(r"[,、/]| and | & |(?<=[㐀-鿿]{2}) +(?=[㐀-鿿]{2})")
# A nationality or a dynasty before a name: (美), [唐].
_ORIGIN = re.compile(r"^[(\[〔【]([^)\]〕】]{1,6})[)\]〕】] ?(?=\w)")
_IN_BRACKETS = re.compile(r" ?\([^()]*\)")
_DOT = re.compile("(?<=[㐀-鿿])[•‧・.](?=[㐀-鿿])")
_BODY = re.compile(
    "(?:电视台|电台|总台|频道|公司|集团|中心|出版社|通讯社|报社|制片厂|工作室|剧院|学院|大学|学校|"
    "中学|小学|政府|办公室|基地|传媒|影业|影视|组合|乐队)$|.{3}[台社厂院团队部局厅委会系所馆站组室处网]$"
    r"|^新华社$|^央视$|(?i:\b(?:inc|ltd|studios?|films|pictures|television|orchestra|records)\b)"
    "|^[A-Z]{2,5}(?:-?[0-9]+)?$"
)
_UNNAMED = ("佚名", "不详", "本台", "群星", "集体", "本社", "本报")
_LONGEST_CHINESE_NAME = 5
_LONGEST_STATEMENT = 500


class Credit(NamedTuple):
    """One name in a statement. ``origin`` is the nationality or dynasty that stood before it."""

    name: str
    roles: tuple[str, ...]
    is_body: bool
    origin: str


def read_credits(statement: str) -> list[Credit]:
    """Return the names in a statement, in order. What is not shaped like a name is left out.

    >>> [(credit.name, credit.roles) for credit in read_credits("张三，李四导演")]
    [('张三', ('导演',)), ('李四', ('导演',))]
    """
    text = unicodedata.normalize("NFKC", statement[:_LONGEST_STATEMENT])
    credits = []
    for clause in _clauses(text):
        names, roles = _split_off_roles(clause)
        for written in _BETWEEN_NAMES.split(names):
            credit = _credit(written.strip(), roles)
            if credit:
                credits.append(credit)
    return credits


def _clauses(text: str) -> list[str]:
    """Cut the text into pieces that have one role each, such as 张三导演 and 李四,王五编剧."""
    clauses = []
    for sentence in re.split(r";|[, ]+(?=[㐀-鿿]{1,6}:)", text):
        # A parallel statement repeats the names in another language.
        sentence = sentence.partition("=")[0]
        if _OPENS_WITH_ROLE.match(sentence):
            clauses += _BEFORE_A_ROLE.split(sentence)
            continue
        sentence = _SPACE_AFTER_ROLE.sub(r"\1,", sentence)
        waiting: list[str] = []
        for piece in sentence.split(","):
            waiting.append(piece)
            if _ROLE_BEHIND.fullmatch(_plain(piece)) and ":" not in sentence:
                clauses.append(",".join(waiting))
                waiting = []
        clauses.append(",".join(waiting))
    return [_plain(clause) for clause in clauses if clause.strip()]


def _plain(clause: str) -> str:
    """Drop "and others", and the square brackets around what the cataloguer has supplied."""
    clause = _AND_OTHERS.sub("", clause.strip(" 。."))
    clause = re.sub(r"(^|[,、] ?)\[(\w)\](?=\w)", r"\1(\2)", clause)
    return re.sub(r"[\[\]]", "", clause).strip()


def _split_off_roles(clause: str) -> tuple[str, tuple[str, ...]]:
    simplified = simplify(clause)
    # Roles are known in simplified characters, but names are kept as they are written.
    searched = simplified if len(simplified) == len(clause) else clause
    for pattern in _PATTERNS:
        match = pattern.fullmatch(searched)
        if match:
            names = clause[match.start("names") : match.end("names")]
            role = match["role"].strip()
            is_several = pattern is not _ROLE_IN_ENGLISH and re.fullmatch(_LONG_ROLES, role)
            roles = re.findall(_ONE_ROLE, role) if is_several else [role]
            return _AND_OTHERS.sub("", names.strip()), tuple(roles)
    return clause, ()


def _credit(written: str, roles: tuple[str, ...]) -> Credit | None:
    origin = _ORIGIN.match(written)
    name = _DOT.sub("·", _ORIGIN.sub("", written))
    bare_name = _IN_BRACKETS.sub("", name).strip()
    if bare_name in _UNNAMED or len(bare_name) < 2 or not any(map(str.isalpha, bare_name)):
        return None
    if re.fullmatch(_LONG_ROLES, simplify(bare_name)):
        return None
    if _BODY.search(simplify(bare_name)) and "·" not in name:
        return Credit(name, roles, True, "")
    if has_hanzi(bare_name):
        # Two characters are often spaced out to the width of three.
        bare_name = re.sub("(?<=[㐀-鿿]) +(?=[㐀-鿿])", "", bare_name)
        is_too_long = len(bare_name) > _LONGEST_CHINESE_NAME and "·" not in name
        if is_too_long and not origin:
            return None
    return Credit(bare_name, roles, False, origin[1] if origin else "")
