"""Reading stored records again after an upgrade that changed what they mean, or after damage."""

from collections import defaultdict
from collections.abc import Collection

from django.db import transaction

from archive.jobs.batch_sql import update_rows
from archive.jobs.kinds import Progress
from archive.jobs.pacing import in_turns
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.registry import BLOCKS
from archive.programs.blocks.rows import Row
from archive.programs.locks import lock_catalog, lock_program
from archive.programs.models import Program, SearchEntry, StaleProgram
from archive.programs.search.index import rebuild_index
from archive.programs.search.totals import recount_totals
from archive.programs.sets.marks import MARKING_BLOCKS, place_in_set
from archive.programs.sets.placing import Member, sets_for
from archive.programs.upgrading import renew_search_text
from archive.programs.verifying import OutOfStep
from archive.programs.write.deriving import derive
from archive.programs.write.storing import store_derived_again

_PLACED_AT_ONCE = 1000


def finish_upgrade(progress: Progress) -> None:
    """Renew the search text and read stale programs again, if a migration has asked for the first.

    Every command does this, since a search must not miss what an earlier release has stored.
    """
    if renew_search_text(progress):
        reread_stale_programs()


def reread_stale_programs() -> None:
    """Derive the rows, warnings and search entry of each ``StaleProgram`` afresh.

    The programs that a release without sets has stored are first placed in theirs. No record
    changes, and no revision is stored. If this breaks off, the next call continues.
    """
    _place_unplaced_programs()
    renew_search_text()
    vocabularies = Vocabularies()
    for program_id in in_turns(list(StaleProgram.objects.values_list("program", flat=True))):
        with transaction.atomic():
            lock_catalog()
            program = lock_program(program_id)
            store_derived_again(program, derive(program.record, program.profile, vocabularies))
            StaleProgram.objects.filter(program=program_id).delete()


def _place_unplaced_programs() -> None:
    """This reads the stored rows, which is many times quicker than deriving each record again."""
    unplaced = Program.objects.filter(set=None).exclude(set_key="").order_by("pk")
    for _page in in_turns(range(0, unplaced.count(), _PLACED_AT_ONCE)):
        with transaction.atomic():
            lock_catalog()
            partners = dict(unplaced.values_list("pk", "partner")[:_PLACED_AT_ONCE])
            rows = _marking_rows(list(partners))
            places = {pk: place_in_set(rows[pk]) for pk in partners}
            set_ids = sets_for([Member(**places[pk], partner=partners[pk]) for pk in partners])
            placed = zip(places.items(), set_ids, strict=True)
            update_rows(
                Program, [{"id": pk, "set_id": set_id, **place} for (pk, place), set_id in placed]
            )


def _marking_rows(program_ids: list[int]) -> dict[int, dict[str, list[Row]]]:
    """Return the rows that say something of a set, by program and then by block."""
    rows: dict[int, dict[str, list[Row]]] = {pk: defaultdict(list) for pk in program_ids}
    for name in MARKING_BLOCKS:
        stored = BLOCKS[name].model._default_manager.filter(program__in=program_ids)
        for row in stored.order_by("tag", "occurrence", "part").values():
            rows[row["program_id"]][name].append(Row(row))
    return rows


def repair(faults: Collection[OutOfStep]) -> None:
    """Derive the faulty programs afresh from their records, and count the facets again.

    The whole index is made again if any program is missing from it.
    """
    stale = [StaleProgram(program=fault.program) for fault in faults]
    StaleProgram.objects.bulk_create(stale, ignore_conflicts=True)
    with transaction.atomic():
        lock_catalog()
        for fault in faults:
            SearchEntry.objects.get_or_create(program=fault.program)
        if any("index" in fault.names for fault in faults):
            rebuild_index()
    reread_stale_programs()
    with transaction.atomic():
        lock_catalog()
        recount_totals()
