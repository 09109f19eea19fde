"""Help while cataloguing: likely duplicates, and class numbers that may fit."""

from collections.abc import Mapping

from django.db.models import Count, Q, QuerySet

from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.merging.likeness import (
    SHARED_MARKS,
    Likeness,
    fit_as_namesakes,
    fit_with_shared_mark,
    known_to_differ_from,
)
from archive.programs.models import Classification, Program
from archive.programs.search.lookup import Lookup
from archive.programs.write.deriving import DerivedData

_MOST_DUPLICATES = 5
_MOST_EXAMINED = 50
_MOST_CLASSES = 3
_PROGRAMS_SAMPLED_IN_A_COLUMN = 500


def duplicates_of_program(program: Program) -> list[Program]:
    """Return a few programs that may be the same as this one, by the rule of ``merging.likeness``.

    A withdrawn program has none.
    """
    if program.withdrawn_at:
        return []
    marks = {
        name: mark.stated().filter(program=program).values(mark.attribute)
        for name, mark in SHARED_MARKS.items()
    }
    return _duplicates(Likeness.of(program), program.title_key, marks)


def duplicates_of_draft(draft: DerivedData, program_id: int | None) -> list[Program]:
    """Return the likely duplicates of a record as it stands in the editor.

    They are chosen as in ``duplicates_of_program``, but for a new one a partner's program counts
    too. ``program_id`` is the program being edited, which is left out, or ``None`` for a new one.
    """
    stated = draft.attributes
    stored = Program.objects.filter(pk=program_id or 0).values_list("set", "partner").first()
    likeness = Likeness(
        program_id, stated["part"], stated["episode"], stated["date"], *stored or ()
    )
    # A mark that a record states is registered under the name of its block.
    marks = {
        name: [row[mark.attribute] for row in draft.rows.get(name, [])]
        for name, mark in SHARED_MARKS.items()
    }
    return _duplicates(likeness, stated["title_key"], marks)


def suggested_classes(draft: DerivedData, vocabularies: Vocabularies) -> dict[str, str]:
    """Return labels by class number: what the category names, then what the column uses most."""
    details = draft.rows["details"]
    numbers = []
    for row in details:
        for category in row["subcategories"] + row["categories"]:
            number = vocabularies.recognise("class_number", category)
            if number:
                numbers.append(number)
    for column in {row["column"] for row in details if row["column"]}:
        numbers += _most_used_in(column)

    labels = vocabularies.labels("class_number")
    distinct = list(dict.fromkeys(numbers))
    return {number: labels.get(number, "") for number in distinct[:_MOST_CLASSES]}


def _duplicates(likeness: Likeness, title_key: str, marks: Mapping[str, object]) -> list[Program]:
    """Return those that share a mark first, then those that share the title; newest first."""
    others = Program.objects.filter(withdrawn_at=None)
    others = others.defer("marc", "original", "warnings").order_by("-pk")
    if likeness.pk:
        others = others.exclude(pk=likeness.pk).exclude(known_to_differ_from(likeness.pk))
    if not likeness.could_be_any_episode:
        others = others.filter(episode=likeness.episode)
    found = _with_a_shared_mark(likeness, marks, others)
    if title_key:
        found += _fitting_namesakes(likeness, others.filter(title_key=title_key))
    distinct = list(dict.fromkeys(found))
    return distinct[:_MOST_DUPLICATES]


def _with_a_shared_mark(
    likeness: Likeness, marks: Mapping[str, object], others: QuerySet[Program]
) -> list[Program]:
    """``marks`` holds the values of each ``SharedMark``, as a list or a subquery."""
    first, *rest = (SHARED_MARKS[name].holders_of(values) for name, values in marks.items())
    candidates = others.filter(pk__in=first.union(*rest))[:_MOST_EXAMINED]
    return [other for other in candidates if fit_with_shared_mark(likeness, Likeness.of(other))]


def _fitting_namesakes(likeness: Likeness, namesakes: QuerySet[Program]) -> list[Program]:
    # A daily bulletin has thousands of namesakes, so the database narrows them by date first.
    if likeness.date:
        year = likeness.date[: len("YYYY")]
        month = likeness.date[: len("YYYY-MM")]
        namesakes = namesakes.filter(
            Q(date=None) | Q(date__in=[year, month]) | Q(date__startswith=likeness.date)
        )
    candidates = namesakes[:_MOST_EXAMINED]
    return [other for other in candidates if fit_as_namesakes(likeness, Likeness.of(other))]


def _most_used_in(column: str) -> list[str]:
    """Return the class numbers that a column's latest programs use, the commonest first."""
    latest = Lookup(facets=[("column", column)]).latest(_PROGRAMS_SAMPLED_IN_A_COLUMN)
    used = Classification.objects.filter(program__in=[pk for pk, _facets in latest])
    counted = used.values("number").annotate(uses=Count("*")).order_by("-uses", "number")
    return [row["number"] for row in counted[:_MOST_CLASSES] if row["number"]]
