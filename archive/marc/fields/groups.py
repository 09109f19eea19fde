"""Repeated subfields that belong together, as in 961's reruns and 962's reviews.

They come interleaved (``$d$e$d$e``) or grouped (``$d$d$e$e``). A *part* is one rerun or review.
Throughout, ``codes`` lists a part's codes, such as ``"def"`` for a rerun. The first opens the part.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

from pymarc import Field, Subfield

from archive.marc.fields.subfields import SubfieldEdits

# A part's values, by code.
Part = dict[str, str]
# Where a part's subfields are in their field: the index of each, by code.
_Indexes = dict[str, int]

_RERUN_CODES = "def"
# What each continuation of a 961 repeats: the length, and whose airings these are.
_REPEATED_CODES = "g5"


# Reading.


def read_parts(field: Field, codes: str) -> list[Part]:
    """Return each part's values by code. Empty values are left out, so a part can be empty.

    ``$d1$d2$eA$eB`` and ``$d1$eA$d2$eB`` both pair 1 with A and 2 with B. In ``$d1$d2$eA``, both
    parts have A.
    """
    return _read(field.subfields, codes)


def _read(subfields: Sequence[Subfield], codes: str) -> list[Part]:
    parts = []
    for indexes in _locate(subfields, codes):
        part = {}
        for code, index in indexes.items():
            if subfields[index].value:
                part[code] = subfields[index].value
        parts.append(part)
    return parts


def _locate(subfields: Sequence[Subfield], codes: str) -> list[_Indexes]:
    """Return where each part is. Within a run, the nth subfield of each code is the nth part's."""
    parts = []
    for run in _runs(subfields, codes):
        part_count = max(len(indexes) for indexes in run.values())
        for number in range(part_count):
            part = {}
            for code in codes:
                indexes = run.get(code, [])
                if len(indexes) == 1:
                    # A code that occurs once serves every part of its run.
                    part[code] = indexes[0]
                elif number < len(indexes):
                    part[code] = indexes[number]
            parts.append(part)
    return parts


def _runs(subfields: Sequence[Subfield], codes: str) -> list[dict[str, list[int]]]:
    """Cut the subfields into runs, and return the indexes of each run by code.

    A run starts where the opening code follows another: ``$d$e$d$d$e`` is ``$d$e`` and ``$d$d$e``.
    """
    counts = Counter(code for code, _ in subfields if code in codes)
    # Where every code occurs equally often, their order does not matter.
    is_one_run = len(set(counts.values())) == 1

    runs: list[dict[str, list[int]]] = []
    previous_code = ""
    for index, (code, _) in enumerate(subfields):
        if code not in codes:
            continue
        opens_again = code == codes[0] and code != previous_code
        if not runs or (opens_again and not is_one_run):
            runs.append({})
        runs[-1].setdefault(code, []).append(index)
        previous_code = code
    return runs


# Writing.


def write_part(field: Field, codes: str, number: int, values: Mapping[str, str] | None) -> None:
    """Change one part, append it if ``number`` is past the last, or remove it with ``None``.

    Parts count from 0. A code that ``values`` lacks keeps its value, and ``""`` removes one.
    The layout is kept if every other part then reads as before. If not, the parts are
    interleaved, with empty subfields where a part would otherwise borrow its neighbour's.
    """
    wanted = _read(field.subfields, codes)
    if values is None:
        del wanted[number]
    elif number < len(wanted):
        wanted[number] = _without_empty_values({**wanted[number], **values})
    else:
        wanted.append(_without_empty_values(values))
    wanted = [part for part in wanted if part]

    patched = _patched(field.subfields, codes, number, values)
    _keep_layout_if_sound(field, codes, patched, wanted)


def remove_parts(field: Field, codes: str, numbers: Collection[int]) -> None:
    """Remove these parts in one pass. The layout is kept as ``write_part`` keeps it."""
    located = _locate(field.subfields, codes)
    parts = _read(field.subfields, codes)
    wanted = [part for number, part in enumerate(parts) if part and number not in numbers]
    leaving: set[int] = set()
    staying: set[int] = set()
    for number, indexes in enumerate(located):
        (leaving if number in numbers else staying).update(indexes.values())
    unused = leaving - staying
    patched = [subfield for index, subfield in enumerate(field.subfields) if index not in unused]
    _keep_layout_if_sound(field, codes, patched, wanted)


def append_parts(field: Field, codes: str, parts: Sequence[Mapping[str, str]]) -> None:
    """Append these parts in one pass. The layout is kept as ``write_part`` keeps it."""
    added = [_without_empty_values(part) for part in parts]
    wanted = [part for part in _read(field.subfields, codes) + added if part]
    subfields = [subfield for part in added for subfield in _padded(part, codes) if subfield.value]
    place = _insertion_point(field.subfields, codes)
    patched = field.subfields[:place] + subfields + field.subfields[place:]
    _keep_layout_if_sound(field, codes, patched, wanted)


def _keep_layout_if_sound(
    field: Field, codes: str, patched: list[Subfield], wanted: list[Part]
) -> None:
    if _reads_as(patched, codes, wanted):
        field.subfields = patched
    else:
        field.subfields = _interleaved(field.subfields, codes, wanted)


def _without_empty_values(values: Mapping[str, str]) -> Part:
    return {code: value for code, value in values.items() if value}


def _reads_as(subfields: Sequence[Subfield], codes: str, wanted: list[Part]) -> bool:
    return [part for part in _read(subfields, codes) if part] == wanted


def _patched(
    subfields: Sequence[Subfield], codes: str, number: int, values: Mapping[str, str] | None
) -> list[Subfield]:
    """Return the subfields with one part changed where it stands, which may upset the others."""
    if values is None:
        values = dict.fromkeys(codes, "")
    other_parts = _locate(subfields, codes)
    own = other_parts.pop(number) if number < len(other_parts) else {}
    used_by_others: set[int] = set()
    for part in other_parts:
        used_by_others.update(part.values())

    edits = SubfieldEdits(subfields)
    # A new subfield follows the part's subfield of the code before it, or else opens the part.
    place = min(own.values()) if own else _insertion_point(subfields, codes)
    for code in codes:
        value = values.get(code)
        if code in own:
            index = own[code]
            place = index + 1
            if value:
                edits.replace(index, Subfield(code, value))
            elif value == "" and index not in used_by_others:
                edits.remove(index)
        elif value:
            edits.insert(place, Subfield(code, value))
    return edits.result()


def _insertion_point(subfields: Sequence[Subfield], codes: str) -> int:
    """Return the index after the last subfield whose letter does not sort beyond ``codes``."""
    point = 0
    for index, (code, _) in enumerate(subfields):
        if "a" <= code <= max(codes):
            point = index + 1
    return point


def _interleaved(subfields: Sequence[Subfield], codes: str, parts: list[Part]) -> list[Subfield]:
    """Return the subfields with these parts, one after another, in place of those they had.

    If a part would then borrow its neighbour's value, every part gets every code, empty or not.
    """
    old_indexes = [index for index, (code, _) in enumerate(subfields) if code in codes]
    place = old_indexes[0] if old_indexes else _insertion_point(subfields, codes)
    others = [subfield for subfield in subfields if subfield.code not in codes]
    before, after = others[:place], others[place:]

    padded = []
    for part in parts:
        padded.extend(_padded(part, codes))
    unpadded = [subfield for subfield in padded if subfield.value]
    if _reads_as(unpadded, codes, parts):
        return before + unpadded + after
    return before + padded + after


def _padded(part: Part, codes: str) -> list[Subfield]:
    return [Subfield(code, part.get(code, "")) for code in codes]


# Reruns that are too many for one field.


def continue_reruns(field: Field, longest: int) -> list[Field]:
    """Return a 961 as one or more fields of at most ``longest`` bytes, sharing out its reruns.

    The first field keeps all the other subfields. The later ones repeat only $g and $5.
    """
    if _field_size(field.subfields) <= longest:
        return [field]

    fields = []
    others = [subfield for subfield in field.subfields if subfield.code not in _RERUN_CODES]
    reruns: list[Part] = []
    size = _field_size(others)
    for rerun in read_parts(field, _RERUN_CODES):
        if not rerun:
            continue
        needed = _size(_padded(rerun, _RERUN_CODES))
        if reruns and size + needed > longest:
            fields.append(_field_like(field, others, reruns))
            others = [subfield for subfield in others if subfield.code in _REPEATED_CODES]
            reruns = []
            size = _field_size(others)
        reruns.append(rerun)
        size += needed
    fields.append(_field_like(field, others, reruns))
    return fields


def _field_like(field: Field, others: list[Subfield], reruns: list[Part]) -> Field:
    return Field(field.tag, field.indicators, _interleaved(others, _RERUN_CODES, reruns))


def _field_size(subfields: Sequence[Subfield]) -> int:
    # A field also has two indicators and a terminator.
    return _size(subfields) + 3


def _size(subfields: Sequence[Subfield]) -> int:
    """Return the most bytes that the subfields take in either output encoding."""
    size = 0
    for _, value in subfields:
        # A delimiter and a code come before each value.
        size += 2 + max(len(value.encode()), len(value.encode("gb18030")))
    return size
