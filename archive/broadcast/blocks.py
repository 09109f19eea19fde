"""The block that ties airings to field 961. ``field_961`` knows how that field is laid out."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext
from pymarc import Field, Record

from archive.broadcast.channels import channel_ids
from archive.broadcast.field_961 import (
    FIRST_RUN,
    add_airings,
    change_part,
    own_961s,
    parts_of,
    promote_earliest_rerun,
    remove_emptied,
    remove_from,
)
from archive.broadcast.models import Airing, Channel
from archive.broadcast.store.traces import delete_airings
from archive.broadcast.timing import (
    AiringKey,
    airing_key,
    refuse_future,
    timing,
    with_standard_spelling,
)
from archive.programs.authorities.columns import column_names
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.base import Block
from archive.programs.blocks.declarations import Searched
from archive.programs.blocks.parts import last_part_first
from archive.programs.blocks.record_view import RecordView
from archive.programs.blocks.rows import Patch, Row, Values
from archive.programs.blocks.subfields import tidy_value

# What the API shows of an airing that follows from other fields of the record.
_SHOWN = ("kind", "end", "length_seconds", "channel_id")


class AiringBlock(Block):
    """The airings that the record holds. Planned ones share the model, but are in no record."""

    name = "airings"
    model = Airing
    tags = ["961"]
    places = {
        "time": "$a $d",
        "channel_name": "$b $e",
        "column": "$c $f",
        "length": "$g",
        "kind": "",
    }
    choices = {"kind": "kind"}
    suggestions = {"channel_name": "channel", "column": "column"}
    faceted = {"column": "column"}
    faceted_links = {"channel_id": "channel"}
    constants = {"status": "aired"}
    unrecorded_attributes = (
        "listed_title",
        "override_reason",
        "override_by_id",
        "overridden",
        "revision",
        "changed_at",
        "planned_time",
        "is_marked_rerun",
        "is_fixed",
        "house_number",
        "slot_weekdays",
    )
    identifying_attributes = ("time", "channel_name")
    permission = "broadcast.change_airing"
    dates = ["time"]
    examples = {"time": "1997-07-01 19:30", "length": "00:25:30"}
    is_copied = False
    outlasts_going_back = True
    searched = Searched(skipped="adg")

    def options(self, attribute: str, vocabularies: Vocabularies) -> dict[str, str]:
        if attribute == "kind":
            kinds = {kind.value: str(kind.label) for kind in Airing.Kind}
            return {"": gettext("By its time"), **kinds}
        if attribute == "channel_name":
            return {channel.name: channel.name for channel in Channel.objects.all()}
        return column_names("level_1")

    def is_new_value(self, attribute: str, text: str) -> bool:
        """An unknown name makes a channel. A station that has none yet needs no warning."""
        is_unknown = attribute == "channel_name" and not channel_ids([text], create=False)[text]
        return is_unknown and Channel.objects.exists()

    def unrecorded(self) -> QuerySet[Any]:
        """Return the airings that no record holds: those not aired, and those without a program."""
        return Airing.objects.filter(~Q(status=Airing.Status.AIRED) | Q(program=None))

    def update_unrecorded(self, rows: QuerySet[Any], **values: str) -> None:
        """Date the change too."""
        rows.update(**values, changed_at=timezone.now())

    def read(self, view: RecordView) -> list[Row]:
        """Return a row for each first run and each rerun in the station's own 961s."""
        rows = []
        for field, address in self.own_fields(view):
            length = tidy_value(field.get("g", ""))
            program_seconds = view.duration.total_seconds if view.duration else None
            for part in parts_of(field):
                kind = "first" if part.number == FIRST_RUN else "rerun"
                row = Row(address, **part.texts, part=part.number, kind=kind, length=length)
                row.update(timing(part.texts["time"], length, program_seconds))
                rows.append(row)
        return rows

    def link(self, rows: Sequence[Row]) -> None:
        """Give each row the id of the channel that it names, creating channels that are new."""
        if not rows:
            return
        ids = channel_ids(row["channel_name"] for row in rows)
        for row in rows:
            row["channel_id"] = ids[row["channel_name"]]

    def patch(self, record: Record, patches: Sequence[Patch], view: RecordView) -> None:
        """Add, change and remove airings, so that the earliest stays the first run.

        Raises ``ArchiveError`` for an airing that is still to come, is empty, or is there already.
        """
        fields_with_airings = [field for field in own_961s(record) if parts_of(field)]

        additions = []
        leaving: dict[int, list[Patch]] = defaultdict(list)
        for patch in last_part_first(patches):
            values = with_standard_spelling(patch.values or {})
            refuse_future(values.get("time", ""))
            if patch.field is None:
                additions.append(values)
            elif patch.values is None:
                leaving[id(patch.field)].append(patch)
            elif _must_move(patch.field, values):
                leaving[id(patch.field)].append(patch)
                old_values = {attribute: patch.before[attribute] for attribute in self.places}
                additions.append(old_values | values)
            else:
                change_part(patch.field, patch.before.part, values)
        for field in fields_with_airings:
            remove_from(field, [patch.before.part for patch in leaving[id(field)]])
        add_airings(record, additions)

        if any(_may_change_the_first_run(patch) for patch in patches):
            promote_earliest_rerun(record, _marked_reruns(patches))
        remove_emptied(record, fields_with_airings)

    def bookkeeping(self, before: Row, after: Row) -> dict[str, object]:
        """Count a change to what the record says, and date any change that the API shows."""
        says_otherwise = any(before[name] != after[name] for name in self.recorded_attributes)
        shows_otherwise = says_otherwise or any(before[name] != after[name] for name in _SHOWN)
        return {
            "revision": before["revision"] + 1 if says_otherwise else before["revision"],
            "changed_at": timezone.now() if shows_otherwise else before["changed_at"],
            "is_marked_rerun": before["is_marked_rerun"] and after["kind"] == "rerun",
        }

    def delete_rows(self, ids: Collection[int]) -> None:
        """Delete the airings, and leave a trace of each."""
        delete_airings(ids)


def _marked_reruns(patches: Sequence[Patch]) -> set[AiringKey]:
    """Return the keys of the program's marked reruns, at the times that the patches give them."""
    stored = [patch for patch in patches if patch.before.get("program_id")]
    if not stored:
        return set()
    patched = {patch.before.id: patch.values or {} for patch in stored}
    marked = Airing.objects.filter(program=stored[0].before["program_id"], is_marked_rerun=True)
    rows = marked.values("id", "time", "channel_name")
    return {airing_key({**row, **patched.get(row["id"], {})}) for row in rows}  # type: ignore[dict-item]


def _must_move(field: Field, values: Values) -> bool:
    """Return whether a changed airing cannot stay in the subfields where it is."""
    if values.get("kind"):
        return True
    # The length is the whole field's, so an airing that gets its own moves out.
    return "length" in values and len(parts_of(field)) > 1


def _may_change_the_first_run(patch: Patch) -> bool:
    if patch.values is None:
        return patch.before.part == FIRST_RUN
    if patch.field is None:
        # ``add_airings`` has already given a new airing its place.
        return False
    # A kind that the person chose is not overruled.
    return "time" in patch.values and not patch.values.get("kind")
