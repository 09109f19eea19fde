"""The verdict that a reviewer's opinion (962 $c) amounts to."""

import re

from archive.notation.folding import fold

_WORDINGS = {
    "approved": ("同意播出", "通过", "审查通过", "审核通过", "准予播出", "approved"),
    "rejected": ("不同意播出", "未通过", "不通过", "禁播", "禁止播出", "不予播出", "rejected"),
    "revise": ("修改后播出",),
}
# What is written for a verdict that was chosen from a list.
STANDARD_OPINIONS = {verdict: wordings[0] for verdict, wordings in _WORDINGS.items()}
_VERDICTS = {wording: verdict for verdict, wordings in _WORDINGS.items() for wording in wordings}


def read_verdict(opinion: str) -> str:
    """Return ``approved``, ``rejected``, ``revise`` or ``undetermined``.

    Only a whole opinion counts: 同意播出，但须删去片尾 contains an approval and is none.
    """
    return _VERDICTS.get(re.sub(r"[\s。.!]", "", fold(opinion)), "undetermined")
