"""Changes to a record in the blocks' own words: "title: old → new"."""

from dataclasses import dataclass
from types import SimpleNamespace
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.notation.lengths import parse_length
from archive.notation.messages import attempt
from archive.notation.moments import format_day
from archive.programs.access import hidden_attributes, hidden_subfields
from archive.programs.admin.display import BlockOptions, block_options, cell_text
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.base import Block
from archive.programs.blocks.rows import Row, Value
from archive.programs.blocks.subfields import standard_spelling
from archive.programs.changes import LEADER_VALUES
from archive.programs.history.changed_rows import ChangedRow, RecordState, find_changes
from archive.programs.history.comparing import Difference, compare
from archive.programs.models import Program
from archive.programs.station_time import read_moment
from archive.web.permissions import Person

_MOST_ROWS_WORDED = 200
_LEADER_LABELS = {
    "record_type": _("type of material"),
    "level": _("bibliographic level"),
    "hierarchy": _("hierarchy"),
}
# Who made the record, and when, is of interest only where nothing else has changed.
_BOOKKEEPING_BLOCK = "sources"
_PINYIN = "pinyin"


class Change(NamedTuple):
    """One line: a value that has changed, or without a ``label`` a whole row or field."""

    # The row that it concerns, such as "award 金鹰奖".
    where: str
    label: str
    old: str
    new: str
    is_marc: bool = False


@dataclass(frozen=True)
class Comparison:
    """What ``programs/changes.html`` shows. It is false if nothing visible differs."""

    changes: list[Change]
    # How many further rows and fields have changed.
    left_off: int
    lines: list[Difference]

    def __bool__(self) -> bool:
        return bool(self.changes or self.lines)


class Wording:
    """Puts rows and changes into words for one person. A page makes one, and uses it for all."""

    def __init__(self, user: Person) -> None:
        self._user = user
        self._hidden = hidden_subfields(user)
        self._vocabularies = Vocabularies()
        self._options: dict[str, BlockOptions] = {}

    def compare(self, old: RecordState, new: RecordState) -> Comparison:
        """Return what differs between two states of a record, without this person's secrets."""
        rows, fields = find_changes(old, new, self._hidden, self._vocabularies)
        if fields or any(row.block.name != _BOOKKEEPING_BLOCK for row in rows):
            rows = [row for row in rows if row.block.name != _BOOKKEEPING_BLOCK]
        # The title comes first, and then all follows the record's order.
        rows.sort(key=lambda row: row.block.name != "titles")
        rows, more_rows = rows[:_MOST_ROWS_WORDED], rows[_MOST_ROWS_WORDED:]
        fields, more_fields = fields[:_MOST_ROWS_WORDED], fields[_MOST_ROWS_WORDED:]

        changes = self._of_the_whole(old, new)
        for row in rows:
            changes += self._of_row(row)
        changes += [Change(tag, "", before, after, is_marc=True) for tag, before, after in fields]
        lines = compare(old.marc, new.marc, self._hidden)
        return Comparison(changes, len(more_rows) + len(more_fields), lines)

    def value_text(self, block: Block, attribute: str, value: Value) -> str:
        """Return a value as people read it: a code as its word, and times in one spelling."""
        if isinstance(value, str) and attribute in block.dates:
            return _readable_date(value)
        if isinstance(value, str) and f"{attribute}_seconds" in block.attributes:
            return standard_spelling(parse_length, value)
        row = SimpleNamespace(**{attribute: value})
        return cell_text(block, row, attribute, self._options_of(block))

    def row_name(self, block: Block, tag: str) -> str:
        """Return what a row with this tag is called, such as "summary" or "award"."""
        kinds = self._options_of(block).get("tag", {})
        return kinds.get(tag) or str(block.model._meta.verbose_name)

    def row_text(self, block: Block, row: Row) -> str:
        """Return a row in one line. Each value has its label, but for one that names the row."""
        left_out = {"tag", _PINYIN, *hidden_attributes(self._user, block)}
        attributes = [attribute for attribute in block.places if attribute not in left_out]
        texts = []
        for attribute in attributes:
            text = self.value_text(block, attribute, row.get(attribute))
            is_name = attribute == attributes[0] and not block.is_usually_single
            # An attribute without a place is a kind, such as "Rerun", which speaks for itself.
            is_kind = not block.places[attribute]
            if text:
                texts.append(text if is_name or is_kind else f"{block.label(attribute)} {text}")
        return " · ".join(texts)

    def _of_the_whole(self, old: RecordState, new: RecordState) -> list[Change]:
        where = gettext("program")
        changes = []
        for name, place in LEADER_VALUES.items():
            codes = [state.marc[place.position].strip() for state in (old, new)]
            if codes[0] != codes[1]:
                labels = self._vocabularies.labels(place.choices)
                before, after = (labels.get(code, code) for code in codes)
                changes.append(Change(where, str(_LEADER_LABELS[name]), before, after))
        if old.profile != new.profile:
            before, after = (str(Program.Profile(state.profile).label) for state in (old, new))
            changes.append(Change(where, gettext("record format"), before, after))
        return changes

    def _of_row(self, change: ChangedRow) -> list[Change]:
        block, old, new = change
        if old is None or new is None:
            before, after = (self.row_text(block, row) if row else "" for row in (old, new))
            where = self.row_name(block, (old or new or Row()).tag)
            return [Change(where, "", before, after)] if before or after else []

        differing = [name for name in block.places if old.get(name) != new.get(name)]
        # Pinyin follows its text, and so is news only if it alone was corrected.
        differing = [name for name in differing if name != _PINYIN] or differing
        where = f"{self.row_name(block, new.tag)} {self._identity(block, new, differing)}".strip()
        changes = []
        for attribute in differing:
            before, after = (
                self.value_text(block, attribute, row[attribute]) for row in (old, new)
            )
            if before == after:
                # Only the spelling has changed.
                before, after = str(old[attribute] or ""), str(new[attribute] or "")
            changes.append(Change(where, block.label(attribute), before, after))
        return changes

    def _identity(self, block: Block, row: Row, differing: list[str]) -> str:
        """Return the first unchanged value, which tells the row from the block's others."""
        if not block.repeatable or block.is_usually_single:
            return ""
        for attribute in block.recorded_attributes:
            if row[attribute] and attribute not in ("tag", _PINYIN, *differing):
                return self.value_text(block, attribute, row[attribute])
        return ""

    def _options_of(self, block: Block) -> BlockOptions:
        if block.name not in self._options:
            self._options[block.name] = block_options(block, self._vocabularies, suggestions=False)
        return self._options[block.name]


def _readable_date(text: str) -> str:
    moment = attempt(read_moment, text)
    if moment is None:
        return text
    if moment.instant:
        return f"{timezone.localtime(moment.instant):%Y-%m-%d %H:%M:%S}"
    return format_day(moment.day, moment.precision)
