"""From PBCore: what was paid for the program, which not every reader may see.

PBCore has no element for it, so people use an annotation or an extension whose name says so.
"""

import re
from typing import NamedTuple

from lxml import etree

from archive.marc.crosswalks.pbcore_in.incoming import IncomingPbcore
from archive.notation.folding import fold

_ANNOTATIONS = ("{*}pbcoreAnnotation", "{*}instantiationAnnotation", "{*}essenceTrackAnnotation")
_WORD_BREAK_IN_CAMEL_CASE = re.compile("(?<=[a-z])(?=[A-Z])")
# "Costume", "Coffee", 评价 and 条款 name no money.
_MONEY = re.compile(
    r"(?:price|pricing|cost|amount|budget|payment|paid|royalty|royalties|expense)s?(?![a-z])|"
    r"(?<![a-z])(?:(?:licen[cs]e|licensing|rights)?fees?|charges|rmb|cny|usd|eur|gbp)(?![a-z])|"
    r"(?<![名员])[额額]|(?<![评評])[价價]|[费費酬¥$€£]|(?<![条條落])款(?!式)|[定订押租资]金|"
    r"成本|预算|預算|结算|版税|权利金|支出|已付|[应实]付|万元|人民币"
)


class Amount(NamedTuple):
    """An element whose text is a sum of money, and what the description calls that sum."""

    label: str
    element: etree._Element


def amounts_in(description: etree._Element) -> list[Amount]:
    """Return the annotations and extensions, at any depth, that are named as money."""
    amounts = []
    for element in description.iter(*_ANNOTATIONS, "{*}extensionValue"):
        labels = [label for label in _labels_of(element) if names_money(label)]
        if labels:
            amounts.append(Amount(labels[0], element))
    return amounts


def take_amount(conversion: IncomingPbcore) -> str:
    """Return the description's sum, or ``""``. Several are joined, each behind its label."""
    stated = [
        (label, text)
        for label, element in amounts_in(conversion.root)
        if (text := conversion.take_element(element))
    ]
    if len(stated) == 1:
        return stated[0][1]
    return "; ".join(f"{label}: {text}" for label, text in stated)


def is_amount(element: etree._Element) -> bool:
    """Return whether an annotation is named as money, and so must not become a note."""
    return any(names_money(label) for label in _labels_of(element))


def _labels_of(element: etree._Element) -> list[str]:
    if etree.QName(element).localname == "extensionValue":
        names = element.itersiblings("{*}extensionElement", preceding=True)
        return [(name.text or "").strip() for name in names]
    return [element.get("annotationType", ""), element.get("annotation", "")]


def names_money(label: str) -> bool:
    """Return whether a value with this label is a sum of money."""
    return bool(_MONEY.search(fold(_WORD_BREAK_IN_CAMEL_CASE.sub(" ", label))))
