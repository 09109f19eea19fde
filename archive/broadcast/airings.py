"""Adding, changing and removing one airing, whether aired or planned."""

from collections.abc import Mapping
from typing import cast

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from archive.broadcast.block import ALREADY_LISTED, is_same_airing, spelled, timing
from archive.broadcast.channels import channel_ids
from archive.broadcast.models import Airing
from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError, Message
from archive.programs.blocks.base import BLOCKS, Row
from archive.programs.changes import Changes, RowChange
from archive.programs.editing import edit_program, note_revision
from archive.programs.models import Program, Revision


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

    ``values`` are the block's, and ``status``; without one, a new airing is planned if it lies
    in the future. Only aired ones enter the record.
    """
    was = airing.status if airing else None
    edits = dict(values or {})
    asked = edits.pop("status", "") or was
    whole = {column: getattr(airing, column, "") for column in BLOCKS["airings"].places} | edits
    status = None if values is None else asked or _status_by_time(whole["time"])

    if was == Airing.Status.AIRED or status == Airing.Status.AIRED:
        if airing and was == Airing.Status.AIRED:
            change = RowChange("airings", airing.pk, edits if status == was else None)
        else:
            # What was planned as a rerun may turn out to be the first run, and the reverse.
            change = RowChange("airings", None, whole | {"kind": edits.get("kind", "")})
        program = edit_program(program, Changes([change]), revision=revision, author=author)
    else:
        after = f"{whole['time']} {whole['channel_name']}".strip() if status else "∅"
        reason = f"{airing} → {after}" if airing else f"+ {after}"
        action = Revision.Action.PLANNED
        program = note_revision(program, action, reason, revision=revision, author=author)

    planned = airing if was == Airing.Status.PLANNED else None
    if status == Airing.Status.PLANNED:
        _store_planned(program, planned, whole)
    elif planned:
        planned.delete()
    return program


def _status_by_time(time: str) -> str:
    start = timing(time, "", None)["period_start"]
    return Airing.Status.PLANNED if start and start > timezone.now() else Airing.Status.AIRED


def _store_planned(program: Program, airing: Airing | None, values: Mapping[str, str]) -> None:
    row = spelled({column: clean_text(text).strip() for column, text in values.items()})
    row |= timing(row["time"], row["length"], program.duration_seconds)
    if not row["period_start"]:
        raise ArchiveError(Message("A planned airing needs a date, such as 2026-07-01 19:30."))
    others = Airing.objects.filter(program=program).exclude(pk=airing.pk if airing else 0)
    rivals = others.filter(period_start=row["period_start"]).values("time", "channel_name")
    if any(is_same_airing(row, cast("Row", rival)) for rival in rivals):
        raise ArchiveError(ALREADY_LISTED)
    if not row["kind"]:
        is_rerun = others.exclude(period_start__gt=row["period_start"]).exists()
        row["kind"] = Airing.Kind.RERUN if is_rerun else Airing.Kind.FIRST
    row["channel_id"] = channel_ids([row["channel_name"]])[row["channel_name"]]
    if airing:
        Airing.objects.filter(pk=airing.pk).update(**row)
    else:
        Airing.objects.create(program=program, tag="961", status=Airing.Status.PLANNED, **row)
