"""Help while cataloguing: likely duplicates, and class numbers that may fit."""

from collections.abc import Mapping
from typing import Any

from django.db.models import Count, Q, QuerySet

from archive.programs.blocks.base import Row
from archive.programs.models import Classification, Isrc, Program, StandardNumber
from archive.programs.models.search import title_key
from archive.programs.search.lookup import Lookup
from archive.programs.vocabularies import Vocabularies

_MOST_SUGGESTED = 3


def likely_duplicates(
    columns: Mapping[str, Any], rows: Mapping[str, list[Row]], own_id: int | None
) -> list[Program]:
    """Programs with the same ISRC or ISBN, or the same title and episode and no other date."""
    others: QuerySet[Program] = Program.objects.filter(withdrawn_at=None).exclude(pk=own_id or 0)
    others = others.defer("marc", "original", "warnings").order_by("-pk")
    numbered = Q(pk__in=[])
    for block, model in (("isrcs", Isrc), ("standard_numbers", StandardNumber)):
        if codes := {row["code"] for row in rows[block]} - {""}:
            numbered |= Q(pk__in=model.objects.filter(code__in=codes).values("program"))
    # A new program whose episode is not filled in yet could be any of them.
    is_open = own_id is None and not columns["episode"] and not columns["part"]
    others = others if is_open else others.filter(episode=columns["episode"])
    found = list(others.filter(numbered)[:5])
    if columns["title_key"]:
        namesakes = others.filter(title_key=columns["title_key"])
        # A daily news bulletin has one title and a different date each time.
        date = columns["date"] or ""
        if date:
            coarser = [date[:4], date[:7]]
            namesakes = namesakes.filter(
                Q(date=None) | Q(date__in=coarser) | Q(date__startswith=date)
            )
        part = title_key(columns["part"])
        found += [
            p for p in namesakes[:50] if is_open or columns["episode"] or title_key(p.part) == part
        ]
    return list(dict.fromkeys(found))[:5]


def suggested_classes(rows: Mapping[str, list[Row]], vocabularies: Vocabularies) -> dict[str, str]:
    """Labels by number: those that the category names, then those most used in the column."""
    labels = vocabularies.labels("class_number")
    kinds = [kind for row in rows["details"] for kind in row["subcategories"] + row["categories"]]
    numbers = [vocabularies.recognise("class_number", kind) for kind in kinds]
    for column in {row["column"] for row in rows["details"]} - {""}:
        latest = Lookup(facets=[("column", column)]).latest(500)
        used = Classification.objects.filter(program__in=[pk for pk, _ in latest])
        counted = used.values("number").annotate(n=Count("*")).order_by("-n", "number")
        numbers += [row["number"] for row in counted[:_MOST_SUGGESTED]]
    return {
        n: labels.get(n, "") for n in list(dict.fromkeys(filter(None, numbers)))[:_MOST_SUGGESTED]
    }
