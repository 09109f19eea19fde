"""Finding, adding and setting the elements of a PBCore description, in the schema's order."""

from collections.abc import Iterable
from itertools import groupby, pairwise

from lxml import etree

from archive.marc.crosswalks.pbcore_out.outgoing import NAMESPACE

_IN_A_DESCRIPTION = """AssetType AssetDate Identifier Title Subject Description Genre Relation
Coverage AudienceLevel AudienceRating Creator Contributor Publisher RightsSummary Instantiation
Annotation Part Extension"""
_IN_AN_INSTANTIATION = """Identifier Date Dimensions Physical Digital Standard Location MediaType
Generations FileSize TimeStart Duration DataRate Colors Tracks ChannelConfiguration Language
AlternativeModes EssenceTrack Relation Rights Annotation Part Extension"""
_ORDER = [
    *(f"pbcore{name}" for name in _IN_A_DESCRIPTION.split()),
    *(f"instantiation{name}" for name in _IN_AN_INSTANTIATION.split()),
]
_RANKS = {name: rank for rank, name in enumerate(_ORDER)}


def name_of(element: etree._Element) -> str:
    """Return the element's name without its namespace."""
    return etree.QName(element).localname


def children_of(parent: etree._Element, name: str = "*") -> list[etree._Element]:
    """Return the child elements, or those of one name. Comments are not among them."""
    return parent.findall(f"{{*}}{name}")


def text_of(element: etree._Element) -> str:
    """Return the element's own text, with its white space tidied as an import does."""
    return " ".join((element.text or "").split())


def insert_in_order(parent: etree._Element, element: etree._Element) -> None:
    """Add an element behind its namesakes. One with no known place, such as a role, goes last."""
    last = len(_ORDER)
    rank = _RANKS.get(name_of(element), last)
    for child in children_of(parent):
        if _RANKS.get(name_of(child), last) > rank:
            child.addprevious(element)
            return
    parent.append(element)


def insert_all_in_order(parent: etree._Element, elements: Iterable[etree._Element]) -> None:
    """Add each element as ``insert_in_order`` would, but quickly even if thousands are alike."""
    for _name, group in groupby(elements, key=name_of):
        namesakes = list(group)
        insert_in_order(parent, namesakes[0])
        for previous, element in pairwise(namesakes):
            previous.addnext(element)


def remove(element: etree._Element) -> None:
    """Take an element out of its parent, if it still has one."""
    parent = element.getparent()
    if parent is not None:
        parent.remove(element)


def set_texts(parent: etree._Element, name: str, texts: list[str], **attributes: str) -> None:
    """Make the children of this name hold these texts. Only a new child gets the ``attributes``."""
    children = children_of(parent, name)
    present = [text_of(child) for child in children]
    spare = [child for child in children if text_of(child) not in texts]
    for text in texts:
        if text in present:
            continue
        if spare:
            child = spare.pop(0)
        else:
            child = etree.Element(f"{{{NAMESPACE}}}{name}", attributes)
            insert_in_order(parent, child)
        child.text = text
    for child in spare:
        remove(child)
