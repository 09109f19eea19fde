"""Reviewing and renaming the episodes of a set together, each as a bulk edit that can be undone."""

from collections.abc import Sequence
from typing import NotRequired, TypedDict

from django.contrib.auth.models import User
from django.utils.translation import gettext

from archive.notation.verdicts import STANDARD_OPINIONS, read_verdict
from archive.programs.blocks.registry import BLOCKS
from archive.programs.bulk_edits.running import Operation, start_bulk_edit
from archive.programs.changes import RowChange
from archive.programs.models import BulkEdit, Program, ProgramSet
from archive.programs.models.program import Verdict
from archive.programs.sets.contents import episodes_of
from archive.programs.sets.marks import set_key_for


class ReviewParameters(TypedDict):
    """The values of the review that each program gets."""

    reviewer: str
    date: str
    opinion: str
    verdict: NotRequired[str]


class RenameParameters(TypedDict):
    """The key of the set's old title, and its new title."""

    old_key: str
    title: str


def review_together(
    program_ids: Sequence[int], review: ReviewParameters, *, author: User | None
) -> BulkEdit:
    """Add the same review to each program."""
    # Everybody sees the summary in the history, and the opinion is not for everybody.
    verdict = review.get("verdict") or read_verdict(review["opinion"])
    summary = f"{gettext('review')} + {STANDARD_OPINIONS.get(verdict, Verdict(verdict).label)}"
    return start_bulk_edit("review", review, program_ids, summary=summary, author=author)


def rename_set(program_set: ProgramSet, title: str, *, author: User | None) -> BulkEdit:
    """Give the set another title, wherever its episodes' records state it."""
    parameters = RenameParameters(old_key=program_set.title_key, title=title)
    program_ids = list(episodes_of(program_set).values_list("pk", flat=True))
    summary = f"{program_set.title} → {title}"
    return start_bulk_edit("set_title", parameters, program_ids, summary=summary, author=author)


def _review_changes(program: Program, review: ReviewParameters) -> list[RowChange]:
    return [RowChange("reviews", values=dict(review))]


def _title_changes(program: Program, parameters: RenameParameters) -> list[RowChange]:
    changes = []
    for block in ("titles", "series", "set_links"):
        for row in BLOCKS[block].stored_rows(program):
            if set_key_for(row["title"]) == parameters["old_key"]:
                changes.append(RowChange(block, row.id, {"title": parameters["title"]}))
    return changes


ADD_REVIEW = Operation(changes=_review_changes, permission="programs.change_review")
RENAME_SET = Operation(changes=_title_changes)
