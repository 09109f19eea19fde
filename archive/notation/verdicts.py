"""The verdict that a reviewer's opinion (962 $c) amounts to."""

import re

from archive.notation.folding import fold
from archive.notation.messages import Message, NotationError

UNDETERMINED = "undetermined"
_WORDINGS = {
    "approved": ("同意播出", "通过", "审查通过", "审核通过", "准予播出", "approved"),
    "rejected": ("不同意播出", "未通过", "不通过", "禁播", "禁止播出", "不予播出", "rejected"),
    "revise": ("修改后播出",),
}
# What is written for a verdict that was chosen from a list.
STANDARD_OPINIONS = {verdict: wordings[0] for verdict, wordings in _WORDINGS.items()}
_VERDICTS = {wording: verdict for verdict, wordings in _WORDINGS.items() for wording in wordings}
# A verdict that was chosen from a list stands in brackets before the reviewer's own words.
_CHOSEN = re.compile(r"【(?P<wording>[^【】]{1,10})】\s*(?P<words>.*)", re.DOTALL)


def read_verdict(opinion: str) -> str:
    """Return ``approved``, ``rejected``, ``revise`` or ``undetermined``.

    Only a whole opinion counts: 同意播出，但须删去片尾 contains an approval and is none.
    """
    verdict, _words = split_opinion(opinion)
    return verdict


def split_opinion(text: str) -> tuple[str, str]:
    """Return the verdict that a 962 ``$c`` gives, and the opinion beside it.

    >>> split_opinion("【修改后播出】删去片尾"), split_opinion("通过")
    (('revise', '删去片尾'), ('approved', '通过'))
    """
    chosen = _CHOSEN.fullmatch(text)
    if chosen and _meaning_of(chosen["wording"]) != UNDETERMINED:
        return _meaning_of(chosen["wording"]), chosen["words"]
    return _meaning_of(text), text


def join_opinion(verdict: str, opinion: str) -> str:
    """Return the ``$c`` from which ``split_opinion`` gives this verdict and this opinion.

    Raises ``NotationError`` if the opinion itself plainly gives another verdict.
    """
    stated = read_verdict(opinion)
    if not verdict or verdict == stated:
        return opinion
    if stated != UNDETERMINED:
        raise NotationError(
            Message("The opinion “%(text)s” contradicts the verdict that was chosen.", text=opinion)
        )
    wording = STANDARD_OPINIONS[verdict]
    return f"【{wording}】{opinion}" if opinion else wording


def _meaning_of(wording: str) -> str:
    return _VERDICTS.get(re.sub(r"[\s。.!]", "", fold(wording)), UNDETERMINED)
