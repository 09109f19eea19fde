"""Making every program's search text again, after an upgrade that changed how text is searched.

A migration cannot run the blocks, so it only stores the fact ``SEARCH_TEXT_OUTDATED``. This works
in pages, which is many times quicker than storing each program again.
"""

from collections.abc import Sequence

from django.db import transaction

from archive.jobs.batch_sql import update_rows
from archive.jobs.kinds import Progress
from archive.notation.search_words import searchable
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.locks import lock_catalog
from archive.programs.models import Program, RememberedFact, SearchEntry, Shot, StaleProgram
from archive.programs.search.index import rebuild_index, settle_index
from archive.programs.verifying import blocks_out_of_step, stored_fingerprints
from archive.programs.write.deriving import derive

# Its value is the id of the last program that has been done.
SEARCH_TEXT_OUTDATED = "search_text_outdated"
_PAGE_SIZE = 500


def renew_search_text(progress: Progress = lambda fraction: None) -> bool:
    """Do that if a migration has asked for it, and return whether one had.

    A program whose rows, warnings or date now come out otherwise is listed as a ``StaleProgram``.
    If this breaks off, the next call continues.
    """
    facts = RememberedFact.objects.filter(name=SEARCH_TEXT_OUTDATED)
    fact = facts.first()
    if fact is None:
        return False
    programs = Program.objects.order_by("pk").only("marc", "profile", "warnings", "date")
    last_id = programs.values_list("pk", flat=True).last() or 1
    vocabularies = Vocabularies()
    while page := list(programs.filter(pk__gt=fact.value)[:_PAGE_SIZE]):
        with transaction.atomic():
            _renew_page(page, vocabularies)
            fact.value = page[-1].pk
            fact.save()
        progress(min(1, fact.value / last_id))
    with transaction.atomic():
        lock_catalog()
        rebuild_index()
        facts.delete()
    settle_index()
    return True


def _renew_page(page: Sequence[Program], vocabularies: Vocabularies) -> None:
    fingerprints = stored_fingerprints(page)
    spoken = dict(SearchEntry.objects.filter(program__in=page).values_list("pk", "spoken"))
    stored_shots = Shot.objects.filter(program__in=page).values_list("program", "occurrence", "pk")
    shot_ids = {(program_id, occurrence): pk for program_id, occurrence, pk in stored_shots}

    entries, shots, stale = [], [], []
    for program in page:
        derived = derive(program.record, program.profile, vocabularies)
        captions = searchable(spoken.get(program.pk, ""))
        entries.append({"program_id": program.pk, **derived.search_text, "spoken": captions})
        has_other_rows = blocks_out_of_step(program, derived, fingerprints[program.pk])
        now = (derived.attributes["warnings"], derived.attributes["date"])
        if has_other_rows or now != (program.warnings, program.date):
            stale.append(StaleProgram(program=program))
            continue
        for row in derived.rows["shots"]:
            shots.append({"id": shot_ids[program.pk, row.occurrence], "folded": row["folded"]})
    update_rows(SearchEntry, entries)
    update_rows(Shot, shots)
    StaleProgram.objects.bulk_create(stale, ignore_conflicts=True)
