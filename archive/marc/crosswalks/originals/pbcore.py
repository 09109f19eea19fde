"""Making our edits in the PBCore that a record came as."""

from collections import defaultdict
from collections.abc import Hashable
from copy import deepcopy

from lxml import etree

from archive.marc.crosswalks.originals.losses import Losses, unwritten_titles
from archive.marc.crosswalks.originals.matching import (
    Likeness,
    changes_between,
    key_of,
    pair_up,
)
from archive.marc.crosswalks.originals.pbcore_elements import (
    children_of,
    insert_all_in_order,
    insert_in_order,
    name_of,
    remove,
    text_of,
)
from archive.marc.crosswalks.originals.pbcore_instantiations import edit_instantiations
from archive.marc.crosswalks.originals.pbcore_rights import edit_amounts, edit_holders, holder_roles
from archive.marc.crosswalks.pbcore_out import to_pbcore
from archive.marc.crosswalks.pbcore_out.outgoing import OutgoingPbcore

_PART = "pbcorePart"
# The element on the left comes back from a conversion as the one on the right, at least sometimes.
_FAMILY_OF = {
    "pbcoreAssetType": "pbcoreGenre",
    "pbcoreAssetDate": "pbcoreAnnotation",
    "pbcoreCoverage": "pbcoreSubject",
    "pbcoreAudienceRating": "pbcoreAudienceLevel",
    "pbcoreContributor": "pbcoreCreator",
}
_REQUIRED = ("pbcoreIdentifier", "pbcoreTitle", "pbcoreDescription")
_TYPE_ATTRIBUTES = ("titleType", "dateType", "annotationType")


def edit_pbcore(
    original: etree._Element, imported: OutgoingPbcore, present: OutgoingPbcore
) -> Losses:
    """Make in the original, in place, the changes that lead from one of our records to the other.

    ``imported`` and ``present`` are conversions that have not run yet.
    """
    before = to_pbcore(imported)
    after = to_pbcore(present)
    converted_text = " ".join(_texts_in(after))
    roles = holder_roles(original)
    left_behind = _edit_children(original, before, after)
    left_behind |= edit_holders(original, roles, present)
    edit_amounts(original, imported, present)
    losses = edit_instantiations(original, imported, present)
    losses.left_behind.update(left_behind)
    losses.homeless.update(
        present.homeless_since(imported.source),
        unwritten_titles(imported.source, present.source, converted_text),
    )
    return losses


def _unconverted_elements(original: etree._Element, converted: etree._Element) -> set[str]:
    """Return the names of the original's elements whose words the converted one does not have."""
    said = key_of(" ".join([*_texts_in(converted), *map(str, converted.attrib.values())]))
    return {
        name_of(element)
        for element in original.iter("{*}*")
        if any(key_of(word) not in said for word in text_of(element).split())
    }


def _edit_children(own: etree._Element, old: etree._Element, new: etree._Element) -> set[str]:
    """Make the changes between ``old`` and ``new`` among the children of ``own``."""
    own_families, old_families, new_families = _by_family(own), _by_family(old), _by_family(new)
    lost = set()
    for family in sorted(old_families.keys() | new_families.keys()):
        lost |= _edit_family(own, own_families[family], old_families[family], new_families[family])
    for name in _REQUIRED:
        if not children_of(own, name):
            for element in children_of(new, name)[:1]:
                insert_in_order(own, deepcopy(element))
    return lost


def _edit_family(
    parent: etree._Element,
    own: list[etree._Element],
    before: list[etree._Element],
    after: list[etree._Element],
) -> set[str]:
    changes = changes_between(before, after, _content, _likeness)
    if not changes:
        return set()
    pairs = pair_up([_likeness(each) for each in before], [_likeness(each) for each in own])
    sources = {before[index]: own[own_index] for index, own_index in pairs.items()}
    paired = set(sources.values())
    unpaired = [element for element in own if element not in paired]

    lost = set()
    added = []
    for old, new in changes:
        if old is not None:
            for element in _joined_into(old, unpaired):
                lost |= _remove(element, old)
            source = sources.get(old)
            if source is not None and new is not None and _can_patch(source, old, new):
                lost |= _patch(source, old, new)
                continue
            if source is not None:
                lost |= _remove(source, old)
        if new is not None:
            added.append(_without_parts(new))
    insert_all_in_order(parent, added)
    return lost


def _without_parts(element: etree._Element) -> etree._Element:
    """Return a copy of the element without the parts inside it, which are edited by themselves."""
    copy = deepcopy(element)
    for part in children_of(copy, _PART):
        remove(part)
    return copy


def _joined_into(converted: etree._Element, own: list[etree._Element]) -> list[etree._Element]:
    """The conversion makes one text of all the rights, and of a part's titles or creators."""
    parent = converted.getparent()
    is_in_a_part = parent is not None and name_of(parent) == _PART
    if name_of(converted) == _PART:
        return []
    if not is_in_a_part and name_of(converted) != "pbcoreRightsSummary":
        return []
    joined = []
    for element in own:
        keys = [key_of(text) for text in _texts_in(element)]
        if keys and name_of(element) == name_of(converted) and keys[0] in _key(converted):
            joined.append(element)
    return joined


def _can_patch(own: etree._Element, old: etree._Element, new: etree._Element) -> bool:
    """Return whether all three are built alike, so that the edit can be made inside ``own``."""
    if name_of(old) != name_of(new):
        return False
    if not children_of(own) and not children_of(old):
        return True
    # Rights may be a link or embedded XML in the original, and are plain text in the conversion.
    return name_of(own) == name_of(old) != "pbcoreRightsSummary"


def _patch(own: etree._Element, old: etree._Element, new: etree._Element) -> set[str]:
    for attribute in {*old.attrib, *new.attrib}:
        value = new.get(attribute)
        if value is None:
            own.attrib.pop(attribute, "")
        elif value != old.get(attribute):
            own.set(attribute, value)
    if children_of(own):
        return _edit_children(own, old, new)
    if text_of(old) == text_of(new):
        return set()

    # The import may have put an attribute before the text, as in "Project Code: VM1".
    is_prefixed = text_of(own) and text_of(old).endswith(text_of(own))
    prefix = text_of(old).removesuffix(text_of(own)) if is_prefixed else ""
    own.text = (new.text or "").removeprefix(prefix)
    # This is the address of what the old text named.
    return {f"{name_of(own)}/@ref"} if own.attrib.pop("ref", "") else set()


def _remove(element: etree._Element, converted: etree._Element) -> set[str]:
    # The parts of a part are shots of their own here, and stay.
    for part in children_of(element, _PART):
        element.addprevious(part)
    remove(element)
    return _unconverted_elements(element, converted)


def _by_family(parent: etree._Element) -> defaultdict[str, list[etree._Element]]:
    families = defaultdict(list)
    for child in _compared_children(parent):
        name = name_of(child)
        families[_FAMILY_OF.get(name, name)].append(child)
    if parent.getparent() is None:
        families[_PART] = list(parent.iter(f"{{*}}{_PART}"))
    return families


def _compared_children(parent: etree._Element) -> list[etree._Element]:
    """Parts and instantiations are edited by themselves, and a part's identifier is never read."""
    passed_over = [_PART, "pbcoreInstantiation"]
    if name_of(parent) == _PART:
        passed_over.append("pbcoreIdentifier")
    return [child for child in children_of(parent) if name_of(child) not in passed_over]


def _content(element: etree._Element) -> Hashable:
    children = tuple(_content(child) for child in _compared_children(element))
    return element.tag, element.text, tuple(element.attrib.items()), children


def _likeness(element: etree._Element) -> Likeness:
    types = [element.get(attribute, "") for attribute in _TYPE_ATTRIBUTES]
    kind = "".join([name_of(element), *types]).lower()
    return Likeness(_key(element) + key_of(element.get("startTime", "")), kind)


def _key(element: etree._Element) -> str:
    return key_of(text_of(element)) + "".join(_key(child) for child in _compared_children(element))


def _texts_in(element: etree._Element) -> list[str]:
    return [text_of(each) for each in element.iter("{*}*") if text_of(each)]
