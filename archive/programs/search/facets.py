"""The values that results are narrowed and counted by."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from django.core.cache import cache
from django.db.models import Count, QuerySet
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.marc.codes import RECORD_TYPES
from archive.programs.bulk import insert_rows
from archive.programs.models import Facet, Program
from archive.programs.models.program import LONGEST_KEY, Verdict
from archive.programs.vocabularies import Vocabularies

if TYPE_CHECKING:
    from django.utils.functional import _StrOrPromise as Label

YES = "true"
_CACHE_SECONDS = 300


@dataclass(frozen=True)
class FacetKind:
    """A flag has the one value ``true``. ``resolve`` turns what is asked for into a value."""

    label: "Label"
    rank: int
    labels: Callable[[], Mapping[str, str]] = dict
    resolve: Callable[[str], str] = str
    is_flag: bool = False
    # Kept up to date by its own app rather than derived from the record.
    is_external: bool = False


def _terms(vocabulary: str) -> Callable[[], Mapping[str, str]]:
    return lambda: Vocabularies().labels(vocabulary)


def _verdicts() -> dict[str, str]:
    return {v.value: str(v.label) for v in Verdict} | {"none": gettext("Not reviewed")}


def _format(text: str) -> str:
    return Vocabularies().recognise("tape_format", text) or text


def _types() -> dict[str, str]:
    return Vocabularies().labels(RECORD_TYPES)


# Other apps add their own.
FACETS = {
    "category": FacetKind(_("category"), 10, _terms("category")),
    "column": FacetKind(_("column"), 20),
    "year": FacetKind(_("year"), 40),
    "carrier": FacetKind(_("tape or disc format"), 50, resolve=_format),
    "production_version": FacetKind(_("production version"), 60, _terms("production_version")),
    "program_version": FacetKind(_("program version"), 65, _terms("program_version")),
    "verdict": FacetKind(_("verdict"), 70, _verdicts),
    "award": FacetKind(_("award"), 80),
    "type": FacetKind(_("type of material"), 90, _types),
    "has_awards": FacetKind(_("Has won an award"), 2, is_flag=True),
    "has_problems": FacetKind(_("Has problems"), 3, is_flag=True),
    "is_internal": FacetKind(_("Internal"), 4, is_flag=True, is_external=True),
}


def add_facets(values: Mapping[int, Iterable[tuple[str, str]]]) -> None:
    """``(kind, value)`` pairs by program id."""
    insert_rows(
        Facet,
        [
            {"program_id": program_id, "kind": kind, "value": value}
            for program_id, pairs in values.items()
            for kind, value in {(kind, value[:LONGEST_KEY]) for kind, value in pairs if value}
        ],
    )


def replace_facets(
    program_id: int, pairs: Iterable[tuple[str, str]], kinds: Collection[str] = ()
) -> None:
    """Replace these kinds, or by default all that the record gives."""
    kinds = kinds or [name for name, kind in FACETS.items() if not kind.is_external]
    Facet.objects.filter(program_id=program_id, kind__in=kinds).delete()
    add_facets({program_id: pairs})


def having(kind: str, value: str) -> QuerySet[Facet, int]:
    return Facet.objects.filter(kind=kind, value=value[:LONGEST_KEY]).values_list(
        "program", flat=True
    )


def count_facets(facets: QuerySet[Facet]) -> dict[str, list[tuple[str, int]]]:
    """Values and counts by kind: years newest first, the others commonest first."""
    counts = defaultdict(list)
    rows = facets.values_list("kind", "value").annotate(n=Count("*")).order_by()
    for kind, value, count in sorted(rows, key=lambda row: (-row[2], row[1])):
        counts[kind].append((value, count))
    counts["year"].sort(reverse=True)
    return dict(counts)


def count_whole_catalog() -> dict[str, list[tuple[str, int]]]:
    """For a catalog too large to count at every visit, so up to five minutes old."""
    withdrawn = Program.objects.filter(withdrawn_at__isnull=False)
    facets = Facet.objects.exclude(program__in=withdrawn)
    return cache.get_or_set("facets", lambda: count_facets(facets), _CACHE_SECONDS) or {}
