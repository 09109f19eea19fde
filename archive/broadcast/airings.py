"""Adding, changing and removing one airing, whether aired or planned."""

from collections.abc import Mapping

from django.contrib.auth.models import User
from django.db import transaction

from archive.broadcast.block import spelled, timing
from archive.broadcast.channels import channel_ids
from archive.broadcast.models import Airing
from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError, Message
from archive.programs.blocks.base import BLOCKS
from archive.programs.changes import Changes, RowChange
from archive.programs.editing import edit_program
from archive.programs.models import Program


@transaction.atomic
def save_airing(
    program: Program,
    airing: Airing | None,
    values: Mapping[str, str] | None,
    *,
    revision: int,
    author: User | None = None,
) -> Program:
    """Add an airing (``airing`` is ``None``), change one, or remove one (``values`` is ``None``).

    ``values`` are the block's, and ``status``. Only aired ones enter the record.
    """
    was = airing.status if airing else None
    edits = dict(values or {})
    status = None if values is None else edits.pop("status", was or Airing.Status.AIRED)
    whole = {column: getattr(airing, column, "") for column in BLOCKS["airings"].places} | edits

    rows = []
    if airing and was == Airing.Status.AIRED:
        rows = [RowChange("airings", airing.pk, edits if status == was else None)]
    elif status == Airing.Status.AIRED:
        # What was planned as a rerun may turn out to be the first run, and the reverse.
        rows = [RowChange("airings", None, whole | {"kind": edits.get("kind", "")})]
    program = edit_program(program, Changes(rows), revision=revision, author=author)

    planned = airing if was == Airing.Status.PLANNED else None
    if status == Airing.Status.PLANNED:
        _store_planned(program, planned, whole)
    elif planned:
        planned.delete()
    return program


def _store_planned(program: Program, airing: Airing | None, values: Mapping[str, str]) -> None:
    row = spelled({column: clean_text(text).strip() for column, text in values.items()})
    row |= timing(row["time"], row["length"], program.duration_seconds)
    if not row["period_start"]:
        raise ArchiveError(Message("A planned airing needs a date, such as 2026-07-01 19:30."))
    if not row["kind"]:
        earlier = Airing.objects.filter(program=program).exclude(pk=airing.pk if airing else 0)
        is_rerun = earlier.exclude(period_start__gt=row["period_start"]).exists()
        row["kind"] = Airing.Kind.RERUN if is_rerun else Airing.Kind.FIRST
    row["channel_id"] = channel_ids([row["channel_name"]])[row["channel_name"]]
    if airing:
        Airing.objects.filter(pk=airing.pk).update(**row)
    else:
        Airing.objects.create(program=program, tag="961", status=Airing.Status.PLANNED, **row)
