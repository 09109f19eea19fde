"""Linking the names in records to shared headings, and keeping the headings."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from django.db.models import Count, Exists, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce

from archive.notation.folding import fold, name_key
from archive.notation.messages import ArchiveError, Message
from archive.programs.blocks.rows import Row
from archive.programs.locks import lock_catalog
from archive.programs.models import Heading, HeadingKey, Mention, Name
from archive.programs.models.program import LONGEST_KEY, withdrawn_programs
from archive.programs.search.text import pinyin_pieces


class NameForm(NamedTuple):
    """A name apart from its script and punctuation. A ``HeadingKey`` stores one."""

    name: str
    dates: str
    kind: str


def form_of(kind: str, name: str, dates: str) -> NameForm:
    """Return a name's form. 魯迅 agrees with 鲁迅 in it, and ``(1949.12~)`` with ``1949.12-``."""
    plain_name = re.sub("[,.·]", "", name_key(name))
    plain_dates = re.sub(r"\W", "", fold(dates))
    return NameForm(plain_name[:LONGEST_KEY], plain_dates[:LONGEST_KEY], kind)


def link_headings(rows: Sequence[Row]) -> None:
    """Set each name row's ``heading_id``. A form that no heading has becomes a new heading.

    A row without a name gets ``None``.
    """
    forms = [_form_of_row(row) for row in rows]
    first_rows: dict[NameForm, Row] = {}
    for form, row in zip(forms, rows, strict=True):
        if form.name:
            first_rows.setdefault(form, row)

    heading_ids = _heading_ids(first_rows)
    if any(form not in heading_ids for form in first_rows):
        # Ask again under the lock, since somebody else may just have added the same heading.
        lock_catalog()
        heading_ids = _heading_ids(first_rows)
        unknown = {form: row for form, row in first_rows.items() if form not in heading_ids}
        heading_ids |= _add_headings(unknown)

    for form, row in zip(forms, rows, strict=True):
        row["heading_id"] = heading_ids.get(form)


def store_heading(heading: Heading) -> None:
    """Save a heading, and replace its keys by those of its name and each of its variants.

    Each gets a key with the heading's dates, and one without if no other heading has that.
    Raises ``ArchiveError`` if another heading has one of the names with the same dates.
    """
    names = [name for name in _all_names(heading) if name.strip()]
    forms = {form_of(heading.kind, name, heading.dates) for name in names}
    taken = {form: pk for form, pk in _heading_ids(forms).items() if pk != heading.pk}
    clashes = forms.intersection(taken)
    if clashes:
        other = Heading.objects.get(pk=taken[clashes.pop()])
        raise ArchiveError(
            Message(
                "“%(name)s” already has a heading of its own. Merge the two instead.",
                name=str(other),
            )
        )

    heading.typed = _ways_of_typing(heading)
    heading.save()
    undated = {form._replace(dates="") for form in forms}
    own_forms = (forms | undated).difference(taken)
    heading.keys.all().delete()
    HeadingKey.objects.bulk_create(_key(form, heading) for form in own_forms)


def find_headings(text: str) -> QuerySet[Heading]:
    """Return the headings in use that hold this text in a name, a variant, pinyin or initials.

    Each has ``uses``, the number of programs that name it and are not withdrawn.
    """
    rows = Name.objects.filter(heading=OuterRef("pk")).exclude(program__in=withdrawn_programs())
    mentions = only_in_segments().filter(heading=OuterRef("pk"))
    found = Heading.objects.filter(Exists(rows) | Exists(mentions), typed__contains=name_key(text))
    return found.annotate(uses=_count_of_programs(rows) + _count_of_programs(mentions))


def only_in_segments() -> QuerySet[Mention]:
    """Return the mentions of people in programs that do not name them as responsible too."""
    as_responsible = Name.objects.filter(heading=OuterRef("heading"), program=OuterRef("program"))
    return Mention.objects.filter(~Exists(as_responsible)).exclude(program__in=withdrawn_programs())


def _count_of_programs(rows: QuerySet[Name] | QuerySet[Mention]) -> Coalesce:
    # A subquery, so that only the names that are shown or ranked are counted.
    counted = rows.values("heading").annotate(count=Count("program", distinct=True))
    return Coalesce(Subquery(counted.values("count")), 0)


def _form_of_row(row: Row) -> NameForm:
    # 710 to 712 name bodies.
    kind = Heading.Kind.BODY if row.tag.startswith("71") else Heading.Kind.PERSON
    return form_of(kind.value, row["name"] + row["subordinate"], row["dates"])


def _heading_ids(forms: Collection[NameForm]) -> dict[NameForm, int]:
    """Return the heading of every stored form that has one of these names, whatever its dates."""
    if not forms:
        return {}
    keys = HeadingKey.objects.filter(name__in={form.name for form in forms})
    found = keys.values_list("name", "dates", "kind", "heading_id")
    return {NameForm(name, dates, kind): heading_id for name, dates, kind, heading_id in found}


def _add_headings(rows: Mapping[NameForm, Row]) -> dict[NameForm, int]:
    """Add a heading for each form, written as its row has it, and return their ids."""
    headings = {}
    for form, row in rows.items():
        heading = Heading(
            kind=form.kind,
            name=row["name"],
            subordinate=row["subordinate"],
            dates=row["dates"],
            pinyin=row["pinyin"],
        )
        heading.typed = _ways_of_typing(heading)
        headings[form] = heading
    Heading.objects.bulk_create(headings.values())
    HeadingKey.objects.bulk_create(_key(form, heading) for form, heading in headings.items())
    return {form: heading.pk for form, heading in headings.items()}


def _key(form: NameForm, heading: Heading) -> HeadingKey:
    return HeadingKey(name=form.name, dates=form.dates, kind=form.kind, heading=heading)


def _all_names(heading: Heading) -> list[str]:
    return [heading.name + heading.subordinate, *heading.variants.splitlines()]


def _ways_of_typing(heading: Heading) -> str:
    """Return the text of ``Heading.typed``: a line for each way, with the name's pinyin first."""
    is_person = heading.kind == Heading.Kind.PERSON
    names = _all_names(heading)
    ways = []
    for name in names:
        ways += ["".join(pieces) for pieces in pinyin_pieces(name, is_name=is_person)]
    ways += [*names, heading.pinyin]
    distinct = dict.fromkeys(name_key(way) for way in ways)
    return "\n".join(distinct) + "\n"
