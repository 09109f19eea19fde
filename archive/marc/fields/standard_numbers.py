"""Standard numbers without their punctuation."""

import re
import unicodedata

from pymarc import Field, Record, Subfield

from archive.marc.records import make_record

NUMBER_TAGS = frozenset(("010", "011", "015", "016"))
_ISRC = re.compile(r"[A-Z]{2}[A-Z0-9]{3}[0-9]{7}")


def plain_number(text: str) -> str:
    """Return an ISBN, ISSN or ISRC in capitals, without its hyphens, spaces or leading name.

    The class number that Chinese ones carry after a ``/`` is dropped too.

    >>> plain_number("ISBN 7-88000-000-3/J·12")
    '7880000003'
    """
    plain = unicodedata.normalize("NFKC", text)
    plain = re.sub(r"[\s\-–—]", "", plain).upper()
    plain = re.sub("^IS(?:BN|SN|RC):?", "", plain)
    return plain.partition("/")[0]


def isrc_code(text: str) -> str:
    """Return the twelve characters of an ISRC, or ``""`` if the text is not shaped like one.

    An ISRC has no check digit.
    """
    plain = plain_number(text)
    return plain if _ISRC.fullmatch(plain) else ""


def capital_codes(field: Field) -> list[str]:
    """Return the codes of a number's field that are capitals by mistake, as in ``015 $A``.

    Elsewhere ``$A`` spells ``$a`` in pinyin, but a number has none. A capital that stands beside
    its small letter means something else, and is not among them.
    """
    if field.tag not in NUMBER_TAGS:
        return []
    return [
        code for code, _value in field.subfields if code in "ABDZ" and code.lower() not in field
    ]


def with_small_codes(field: Field) -> Field:
    """Return the field as it is meant: itself, or a copy without its ``capital_codes``."""
    capitals = capital_codes(field)
    if not capitals:
        return field
    subfields = [
        Subfield(code.lower() if code in capitals else code, value)
        for code, value in field.subfields
    ]
    return Field(field.tag, field.indicators, subfields)


def with_numbers_as_meant(record: Record) -> Record:
    """Return a record to read from, in which each number's field is ``with_small_codes``."""
    if not any(map(capital_codes, record.fields)):
        return record
    return make_record(str(record.leader), map(with_small_codes, record.fields))
