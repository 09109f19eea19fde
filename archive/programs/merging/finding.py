"""Finding the merges that a program has had a part in."""

from django.db.models import Q, QuerySet

from archive.programs.models import Merge, Program


def merges_with_programs() -> QuerySet[Merge]:
    """Return all merges, the latest first, each with its two programs but not their records."""
    heavy = ("marc", "original", "warnings", "source_marc", "foreign_record")
    deferred = [f"{side}__{name}" for side in ("survivor", "duplicate") for name in heavy]
    merges = Merge.objects.select_related("survivor", "duplicate", "author")
    return merges.defer("moved", *deferred).order_by("-pk")


def standing_merge(program: Program) -> Merge | None:
    """Return the merge that has withdrawn this program, unless there is none or it is undone."""
    if not program.withdrawn_at:
        return None
    return merges_with_programs().filter(duplicate=program, is_undone=False).first()


def merges_by_revision(program: Program) -> dict[int, Merge]:
    """Return the merge that made each of the program's revisions, for those that one made."""
    by_revision = {}
    for merge in merges_with_programs().filter(Q(survivor=program) | Q(duplicate=program)):
        before, after = merge.duplicate_before, merge.duplicate_after
        if merge.survivor_id == program.pk:
            before, after = merge.survivor_before, merge.survivor_after
        by_revision.update(dict.fromkeys(range(before + 1, after + 1), merge))
    return by_revision
