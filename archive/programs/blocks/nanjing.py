"""The 96x blocks that the Nanjing format adds. 961 is in ``broadcast``, and 968 in ``segments``."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pymarc import Record

from archive.notation.episodes import read_ordinal
from archive.notation.verdicts import (
    STANDARD_OPINIONS,
    UNDETERMINED,
    join_opinion,
    read_verdict,
    split_opinion,
)
from archive.programs.authorities.columns import add_columns, column_names
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.declarations import Overview, Searched, Secret
from archive.programs.blocks.parts import PartBlock
from archive.programs.blocks.record_view import RecordView
from archive.programs.blocks.rows import Patch, Row, Values
from archive.programs.blocks.subfields import SubfieldBlock
from archive.programs.models import nanjing as models
from archive.programs.models.program import Verdict
from archive.programs.search.facets import YES


class DetailsBlock(SubfieldBlock):
    """960: category, column, length and episode."""

    name = "details"
    model = models.Details
    tags = ["960"]
    places = {
        "categories": "$a",
        "subcategories": "$b",
        "shot": "$c",
        "length": "$d",
        "column": "$e",
        "column_2": "$f",
        "column_3": "$g",
        "episodes": "$h",
        "episode": "$i",
    }
    dates = ["shot"]
    lengths = ["length"]
    section = "title"
    rank = 5
    is_always_offered = True
    is_usually_single = True
    examples = {"shot": "1997-05-20", "length": "00:25:30"}
    suggestions = {
        "categories": "category",
        "column": "level_1",
        "column_2": "level_2",
        "column_3": "level_3",
    }
    searched = Searched(parts={"a": "subjects", "b": "subjects"}, skipped="cd")
    faceted = {"categories": "category", "column": "column"}
    overview = Overview("details", rank=10)

    def add_meanings(self, row: Row) -> None:
        """Fill the date and the length, and the episode and the count of episodes as numbers."""
        super().add_meanings(row)
        row["episodes_value"] = read_ordinal(row["episodes"])
        row["episode_value"] = read_ordinal(row["episode"])

    def link(self, rows: Sequence[Row]) -> None:
        """Let the tree of columns grow by those that the rows name."""
        add_columns((row["column"], row["column_2"], row["column_3"]) for row in rows)

    def options(self, attribute: str, vocabularies: Vocabularies) -> dict[str, str]:
        """Return labels by value. Columns are suggested from their tree, which is no vocabulary."""
        if attribute.startswith("column"):
            return column_names(self.suggestions[attribute])
        return super().options(attribute, vocabularies)


class ReviewBlock(PartBlock):
    """962: a review before broadcast."""

    name = "reviews"
    model = models.Review
    tags = ["962"]
    # The verdict has no subfield of its own: it is written before the opinion.
    places = {"reviewer": "$a", "date": "$b", "verdict": "", "opinion": "$c"}
    choices = {"verdict": "verdict"}
    dates = ["date"]
    permission = "programs.change_review"
    outlasts_going_back = True
    section = "rights"
    is_copied = False
    secrets = {
        "opinion": Secret(
            permission="programs.view_review_opinion",
            roles=["archivist", "reviewer"],
            partner_setting="reviews",
        )
    }
    partner_setting = "reviews"
    searched = Searched(parts={"a": "local"}, skipped="b", by_pinyin=True)
    overview = Overview("tables", 20, attributes=["reviewer", "date", "opinion"], badge="verdict")

    def add_meanings(self, row: Row) -> None:
        """Fill the date, and the verdict that the opinion's wording gives."""
        super().add_meanings(row)
        row["verdict"], row["opinion"] = split_opinion(row["opinion"])

    def options(self, attribute: str, vocabularies: Vocabularies) -> dict[str, str]:
        """Return the verdicts' labels by value."""
        return {verdict.value: str(verdict.label) for verdict in Verdict}

    def as_typed(self, edited: Values, shown: Values) -> dict[str, Any]:
        """The verdict that stands beside a changed opinion stays, unless that gives its own."""
        verdict = shown.get("verdict", UNDETERMINED)
        is_in_words = "opinion" in edited and read_verdict(edited["opinion"]) == UNDETERMINED
        if is_in_words and "verdict" not in edited and verdict != UNDETERMINED:
            return {**edited, "opinion": join_opinion(verdict, edited["opinion"])}
        return dict(edited)

    def written_texts(self, row: Row) -> list[str]:
        """The record has the verdict and the opinion in one subfield."""
        wording = STANDARD_OPINIONS.get(row["verdict"], "")
        return [*super().written_texts(row), f"【{wording}】{row['opinion']}"]

    def patch(self, record: Record, patches: Sequence[Patch], view: RecordView) -> None:
        """Patch each review, with its verdict and its opinion joined."""
        super().patch(record, [_with_verdict_in_opinion(patch) for patch in patches], view)


def _with_verdict_in_opinion(patch: Patch) -> Patch:
    """Whichever of the two an edit does not name stays, unless it only restated the other."""
    if not patch.values or not {"verdict", "opinion"}.intersection(patch.values):
        return patch
    values = dict(patch.values)
    old_verdict, old_opinion = patch.before.get("verdict", ""), patch.before.get("opinion", "")
    was_one = read_verdict(old_opinion) == old_verdict
    was_only_a_verdict = was_one and old_verdict != UNDETERMINED
    opinion = values.get("opinion", "" if was_only_a_verdict else old_opinion)
    keeps_verdict = not was_one and read_verdict(opinion) == UNDETERMINED
    verdict = values.pop("verdict", old_verdict if keeps_verdict else "")
    values["opinion"] = join_opinion("" if verdict == UNDETERMINED else verdict, opinion)
    return replace(patch, values=values)


class AwardBlock(PartBlock):
    """963: an award."""

    name = "awards"
    model = models.Award
    tags = ["963"]
    places = {"name": "$a", "date": "$b", "level": "$c"}
    dates = ["date"]
    section = "rights"
    is_copied = False
    searched = Searched()
    overview = Overview("tables", rank=30)

    def facets(self, row: Row, vocabularies: Vocabularies) -> list[tuple[str, str]]:
        """Count the program under this award's name, and among those that have any award."""
        return [("award", row["name"]), ("has_awards", YES)]


class CopyrightBlock(SubfieldBlock):
    """965: who holds the rights, and what was paid to whom."""

    name = "copyright"
    model = models.Copyright
    tags = ["965"]
    places = {"holder": "$a", "statement": "$b", "amount": "$c", "supplier": "$z"}
    repeatable = False
    section = "rights"
    secrets = {
        "amount": Secret(
            permission="programs.view_purchase_amount",
            roles=["archivist"],
            partner_setting="amounts",
        )
    }
    searched = Searched()
    overview = Overview("cards", rank=10)


class AttachmentBlock(SubfieldBlock):
    """967: material kept with the program, such as a script."""

    name = "attachments"
    model = models.Attachment
    tags = ["967"]
    places = {"names": "$a", "types": "$b", "call_number": "$c", "notes": "$d", "quantity": "$e"}
    section = "carrier"
    is_copied_to_next_episode = False
    secrets = {"call_number": Secret(partner_setting="shelf_marks")}
    searched = Searched(has_shelf_marks=True)
    overview = Overview("tables", rank=40)
