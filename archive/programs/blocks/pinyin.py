"""The pinyin subfields of a field, which follow the text that they spell.

CNMARC spells ``$a`` in ``$9``. CALIS spells any subfield in its upper-case twin, such as ``$A``.
"""

import re

from django.conf import settings
from pymarc import Field

from archive.marc.fields.subfields import set_subfield, set_subfields
from archive.notation.pinyin import Readings, has_hanzi, name_pinyin, title_pinyin

# The subfield codes of a field that opens with several $a, and has its pinyin behind them all.
_PINYIN_AFTER_SEVERAL_TITLES = re.compile("a{2,}(?P<pinyin>[9A])")


def is_personal_name(tag: str) -> bool:
    """Return whether ``$a`` of this field names a person, whose surname is spelled apart."""
    return tag.startswith(("70", "72")) or tag in ("600", "602")


def proposed_pinyin(tag: str, text: str, code: str, readings: Readings | None = None) -> str:
    """Spell ``text`` as the subfield ``code`` of this field would hold it.

    ``readings`` are the syllables that a person has chosen for characters that have several.
    """
    if is_personal_name(tag):
        return name_pinyin(text, readings=readings)
    # CALIS gives each syllable a capital, and $9 is all in lower case.
    is_calis = code != "9"
    return title_pinyin(text, capitals=is_calis, readings=readings)


def free_pinyin_code(field: Field) -> str:
    """Return where a field without pinyin gets it. Its ``$9`` may hold something else."""
    return "A" if "9" in field else settings.ARCHIVE_PINYIN_SUBFIELD


def respell(field: Field, code: str, pinyin_code: str) -> None:
    """Make the subfield ``pinyin_code`` spell what the subfield ``code`` now says.

    A field that spelled several occurrences of ``code`` goes on spelling as many.
    """
    how_many = max(1, len(field.get_subfields(pinyin_code)))
    spellings = []
    for text in field.get_subfields(code)[:how_many]:
        if has_hanzi(text):
            spellings.append(proposed_pinyin(field.tag, text, pinyin_code))

    order = code + pinyin_code
    has_calis_pinyin = pinyin_code != "9" and pinyin_code in field
    if has_calis_pinyin:
        set_subfields(field, pinyin_code, spellings, order)
    else:
        first = spellings[0] if spellings else ""
        set_subfield(field, pinyin_code, first, order, after=code)


def keep_pinyin_beside_first_title(field: Field) -> None:
    """Turn ``$a$a$9`` into ``$a$9$a``, because the pinyin spells the first title."""
    order = "".join(subfield.code for subfield in field.subfields)
    misplaced = _PINYIN_AFTER_SEVERAL_TITLES.match(order)
    if misplaced:
        pinyin = field.subfields.pop(misplaced.start("pinyin"))
        field.subfields.insert(1, pinyin)
