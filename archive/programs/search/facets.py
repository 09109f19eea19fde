"""The values that results are narrowed and counted by.

A facet is a kind with a value, such as ``("year", "1997")``, and its *key* is ``year=1997``. A
search entry stores the keys of all its program's facets *packed* into one text.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial

from django.db.models import Q
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.marc.codes import RECORD_TYPES
from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.models import Cataloguing, SearchEntry, Term
from archive.programs.models.program import LONGEST_KEY, Verdict
from archive.web.labels import Label

# A kind and a value.
Facet = tuple[str, str]

YES = "true"
INTERNAL = ("is_internal", YES)
# These two are stored as facets, but never offered as such.
WITHDRAWN = ("withdrawn", YES)
PARTNERS = ("partners", YES)
# Stands before and after each key of a packed text.
_MARK = "\x1f"


@dataclass(frozen=True)
class FacetKind:
    """One kind of facet, such as the year, and how its values are shown and asked for."""

    label: Label
    # Its place on the search page. The lowest comes first.
    rank: int
    # Returns labels by value, in the reader's language. A value without one is shown as it is.
    labels: Callable[[], Mapping[str, str]] = dict
    # Turns what is asked for into a stored value.
    resolve: Callable[[str], str] = str
    # A kind may store ids, so that renaming costs nothing. This returns the name of each id.
    names: Callable[[], Mapping[str, str]] = dict
    # A flag has the one value ``YES``.
    is_flag: bool = False
    # Whether its own app keeps it up to date. Otherwise it is derived from the record.
    is_external: bool = False


def _term_labels(vocabulary: str) -> dict[str, str]:
    return {term.value: term.label for term in Term.objects.filter(vocabulary=vocabulary)}


def _verdict_labels() -> dict[str, str]:
    labels = {verdict.value: str(verdict.label) for verdict in Verdict}
    labels["none"] = gettext("Not reviewed")
    return labels


def _stage_labels() -> dict[str, str]:
    return {stage.value: str(stage.label) for stage in Cataloguing.Stage}


def _record_type_labels() -> dict[str, str]:
    return Vocabularies().labels(RECORD_TYPES)


def _resolve_tape_format(spelling: str) -> str:
    return Vocabularies().recognise("tape_format", spelling) or spelling


# The catalog's own facets. ``register_facet`` adds those of other apps.
FACETS = {
    "category": FacetKind(_("category"), rank=10, labels=partial(_term_labels, "category")),
    "column": FacetKind(_("column"), rank=20),
    "year": FacetKind(_("year"), rank=40),
    "carrier": FacetKind(_("tape or disc format"), rank=50, resolve=_resolve_tape_format),
    "production_version": FacetKind(
        _("production version"), rank=60, labels=partial(_term_labels, "production_version")
    ),
    "program_version": FacetKind(
        _("program version"), rank=65, labels=partial(_term_labels, "program_version")
    ),
    "verdict": FacetKind(_("verdict"), rank=70, labels=_verdict_labels),
    "stage": FacetKind(_("stage of cataloguing"), rank=75, labels=_stage_labels, is_external=True),
    "award": FacetKind(_("award"), rank=80),
    "type": FacetKind(_("type of material"), rank=90, labels=_record_type_labels),
    "has_awards": FacetKind(_("Has won an award"), rank=2, is_flag=True),
    "has_problems": FacetKind(_("Has problems"), rank=3, is_flag=True),
    "is_internal": FacetKind(_("Internal"), rank=4, is_flag=True, is_external=True),
}


def register_facet(name: str, kind: FacetKind) -> None:
    """Offer a facet in the search page and the API. Call it from an app's ``ready``."""
    FACETS[name] = kind


def facet_key(kind: str, value: str) -> str:
    """Return a facet's key, such as ``year=1997``. A very long value is cut short."""
    return f"{kind}={value[:LONGEST_KEY]}".replace(_MARK, " ")


def _facet_of_key(key: str) -> Facet:
    kind, _equals, value = key.partition("=")
    return kind, value


def pack_facets(facets: Iterable[Facet]) -> str:
    """Return the text that stores these facets. Those with an empty value are left out."""
    keys = sorted({facet_key(kind, value) for kind, value in facets if value})
    return f"{_MARK}{_MARK.join(keys)}{_MARK}"


def within_packed(facet: Facet) -> str:
    """Return the substring that a packed text holds if, and only if, it has this facet."""
    return f"{_MARK}{facet_key(*facet)}{_MARK}"


def of_kind(kind: str) -> Q:
    """Return a filter for the search entries that have any facet of this kind."""
    return Q(facets__contains=f"{_MARK}{kind}=")


def facet_keys(packed: str) -> list[str]:
    """Return the keys that a packed text holds."""
    return [key for key in packed.split(_MARK) if key]


def unpack_facets(packed: str) -> list[Facet]:
    """Return the facets that a packed text holds."""
    return [_facet_of_key(key) for key in facet_keys(packed)]


def facets_of(program_ids: Iterable[int]) -> dict[int, list[Facet]]:
    """Return the stored facets of these programs by their ids, in one query."""
    stored = SearchEntry.objects.filter(pk__in=program_ids).values_list("pk", "facets")
    return {pk: unpack_facets(packed) for pk, packed in stored}


def count_keys(packed: Iterable[str]) -> Counter[str]:
    """Return how many of these packed texts hold each key."""
    # A search counts up to 10,000 of them, so for speed they are joined and split only once.
    joined = "".join(packed).replace(_MARK + _MARK, _MARK)
    counts = Counter(joined.split(_MARK))
    del counts[""]
    return counts


def by_kind(counts: Mapping[str, int]) -> dict[str, list[tuple[str, int]]]:
    """Return each offered kind's values with their counts, given the counts by key.

    ``{"year=1997": 2}`` gives ``{"year": [("1997", 2)]}``. Years come newest first, and all other
    values commonest first. A stored id is replaced by its name.
    """
    names = {name: kind.names() for name, kind in FACETS.items()}
    counted = defaultdict(list)
    for key, count in counts.items():
        kind, value = _facet_of_key(key)
        if kind in FACETS:
            counted[kind].append((names[kind].get(value, value), count))
    for values in counted.values():
        values.sort(key=_commonest_first)
    counted["year"].sort(reverse=True)
    return dict(counted)


def _commonest_first(counted: tuple[str, int]) -> tuple[int, str]:
    value, count = counted
    return -count, value
