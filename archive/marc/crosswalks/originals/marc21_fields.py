"""Making an edit in one field of a MARC 21 original.

In each function, ``old`` and ``new`` are what the conversion makes of the field before and after
the edit, and ``field`` is the original's own.
"""

from pymarc import Field, Indicators, Subfield

from archive.marc.crosswalks.marc21.codes import In008
from archive.marc.crosswalks.marc21_in.incoming import unpunctuated
from archive.marc.crosswalks.originals.matching import key_of

# Subfields that are no longer true once another has changed: the links to a heading's authority
# record, and the codes for a role.
_DEPENDENT_CODES = {"a": "01", "e": "4", "j": "4"}
_DATES_IN_008 = slice(In008.DATE_TYPE, In008.SECOND_DATE.stop)
_PARTS_OF_008 = (
    In008.ENTERED,
    _DATES_IN_008,
    In008.MINUTES,
    slice(In008.VISUAL_TYPE, In008.VISUAL_TYPE + 1),
    In008.LANGUAGE,
)


def patch_field(field: Field, old: Field, new: Field) -> set[str]:
    """Change in the field what differs between ``old`` and ``new``.

    Return the names of the subfields that the edit did not touch, but that had to go with it.
    """
    if field.control_field:
        field.data = _patched_control(field, old.data or "", new.data or "")
        return set()

    title = field.get("a", "")
    lost = set()
    for code in dict.fromkeys(subfield.code for subfield in [*old.subfields, *new.subfields]):
        if code == "6":
            # The link to an 880 is right only in the original.
            continue
        old_texts, new_texts = old.get_subfields(code), new.get_subfields(code)
        unchanged = set(old_texts) & set(new_texts)
        removed = [text for text in old_texts if text not in unchanged]
        added = [text for text in new_texts if text not in unchanged]
        _replace_values(field, code, removed, added, new)
        if removed:
            lost |= _drop_dependents(field, _DEPENDENT_CODES.get(code, ""), old, new)
    _patch_tag_and_indicators(field, old, new, title)
    return lost


def remove_subfield(field: Field, index: int) -> None:
    """Remove a subfield. The one before it takes over its closing punctuation."""
    code, value = field.subfields.pop(index)
    if index and code.isalpha():
        previous = field.subfields[index - 1]
        # A stop may belong to the text. Any other mark only announced the removed subfield.
        if _closing_mark(previous.value) != ".":
            text = unpunctuated(previous.value) + _closing_mark(value)
            field.subfields[index - 1] = Subfield(previous.code, text)


def unconverted_subfields(field: Field, converted: list[Field]) -> set[str]:
    """Return the names of the field's subfields whose words are in none of the converted fields."""
    said = key_of(" ".join(other.value() for other in converted))
    return {
        f"{field.tag}${code}"
        for code, value in field.subfields
        if code != "6" and any(key_of(word) not in said for word in value.split())
    }


def _patched_control(field: Field, old: str, new: str) -> str:
    if field.tag == "008":
        parts = list(_PARTS_OF_008)
    elif field.tag == "007" and old[:1] == new[:1] == (field.data or "")[:1]:
        parts = [slice(position, position + 1) for position in range(len(new))]
    else:
        return new
    data = (field.data or "").ljust(len(new))
    for part in parts:
        if old[part] != new[part]:
            data = data[: part.start] + new[part] + data[part.stop :]
    return data


def _replace_values(
    field: Field, code: str, removed: list[str], added: list[str], new: Field
) -> None:
    places = _places_of(field, code, removed, new)
    # In a note, the closing stop is part of the text, and so the edit has decided on it.
    is_prose = any(_closing_mark(text) for text in removed)
    for place, text in zip(places, added, strict=False):
        mark = "" if is_prose else _closing_mark(field.subfields[place].value)
        field.subfields[place] = Subfield(code, text.removesuffix(mark) + mark)
    for place in reversed(places[len(added) :]):
        remove_subfield(field, place)
    for text in added[len(places) :]:
        subfield = Subfield(code, text)
        field.subfields.insert(_place_for(subfield, field, new), subfield)


def _places_of(field: Field, code: str, removed: list[str], new: Field) -> list[int]:
    """Return the indexes of the subfields that these values were converted from."""
    keys = {
        index: key_of(subfield.value)
        for index, subfield in enumerate(field.subfields)
        if subfield.code == code
    }
    removed_keys = {key_of(text) for text in removed}
    if removed_keys <= set(keys.values()):
        return [index for index, key in keys.items() if key in removed_keys]
    # The conversion has respelled or joined them, so they are all those that are not kept.
    kept_keys = {key_of(text) for text in new.get_subfields(code)}
    return [index for index, key in keys.items() if key not in kept_keys]


def _place_for(subfield: Subfield, field: Field, new: Field) -> int:
    """Return the index behind the last subfield whose code comes before this one in ``new``."""
    earlier = new.subfields[: new.subfields.index(subfield)]
    # A link, and the part of the material that is meant, open a field.
    earlier_codes = {"6", "8", *(other.code for other in earlier)}
    places = [index for index, other in enumerate(field.subfields) if other.code in earlier_codes]
    return places[-1] + 1 if places else 0


def _drop_dependents(field: Field, codes: str, old: Field, new: Field) -> set[str]:
    still_said = {key_of(value) for _code, value in new.subfields}
    converted = {key_of(value) for _code, value in old.subfields}
    lost = set()
    for index, (code, value) in reversed(list(enumerate(field.subfields))):
        if code in codes and key_of(value) not in still_said:
            remove_subfield(field, index)
            if key_of(value) not in converted:
                lost.add(f"{field.tag}${code}")
    return lost


def _patch_tag_and_indicators(field: Field, old: Field, new: Field, former_title: str) -> None:
    if old.tag != new.tag:
        field.tag = new.tag
        field.indicators = Indicators(new.indicator1, new.indicator2)
        return
    first = field.indicator1 if old.indicator1 == new.indicator1 else new.indicator1
    second = field.indicator2 if old.indicator2 == new.indicator2 else new.indicator2
    if field.tag == "245" and second.isdecimal():
        # It counts the characters of an article, which the new title may not begin with.
        article = former_title[: int(second)]
        if not field.get("a", "").startswith(article):
            second = new.indicator2
    field.indicators = Indicators(first, second)


def _closing_mark(text: str) -> str:
    """Return the ISBD punctuation that ends the text, such as `` /``."""
    return text.strip().removeprefix(unpunctuated(text))
