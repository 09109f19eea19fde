"""Telling the Nanjing format from plain CNMARC, and both from MARC 21."""

from collections.abc import Collection, Iterable

from pymarc import Field, Record

from archive.marc.fields.standard_numbers import NUMBER_TAGS, with_small_codes
from archive.notation.folding import fold

# Codes of position 6 of the leader; see ``codes.RECORD_TYPES``.
AUDIOVISUAL_TYPES = "gijlm"
# The fields that mean something else, or nothing, outside the Nanjing format.
NANJING_SUBFIELDS = {
    "015": "abdz",
    "960": "abcdefghi",
    "961": "abcdefg",
    "962": "abc",
    "963": "abc",
    "965": "abcz",
    "967": "abcde",
    # The published format ends at $g. The other codes are ours, for segments, scenes and shots.
    "968": "abcdefgklmnopstv",
}


def add_nanjing_field(tag: str, codes: str) -> None:
    """Count one more field, with these subfield codes, as part of the Nanjing format.

    The catalog calls this for each of its 96x blocks. A field of the published format keeps the
    codes that the format gives it.
    """
    NANJING_SUBFIELDS.setdefault(tag, codes)


def has_marc21_tags(tags: Collection[str]) -> bool:
    """Return whether a record with these tags is MARC 21.

    MARC 21 has its title in 245 and its codes in 008. UNIMARC uses neither, and needs 200.
    """
    if "200" in tags:
        return "245" in tags and "008" in tags
    return "245" in tags or "008" in tags


def is_marc21(record: Record) -> bool:
    """Return whether the record is MARC 21, to judge by its tags."""
    return has_marc21_tags({field.tag for field in record.fields})


def extension_fields(record: Record) -> list[Field]:
    """Return the record's fields whose tags the Nanjing format gives a meaning of its own."""
    return [field for field in record.fields if field.tag in NANJING_SUBFIELDS]


def fields_by_tag(record: Record, *, extended: bool) -> dict[str, list[Field]]:
    """Return the fields to interpret, by tag.

    Those of the Nanjing format are left out unless ``extended`` is true.
    """
    fields: dict[str, list[Field]] = {}
    for field in record.fields:
        if extended or field.tag not in NANJING_SUBFIELDS:
            as_meant = with_small_codes(field) if field.tag in NUMBER_TAGS else field
            fields.setdefault(field.tag, []).append(as_meant)
    return fields


def is_bought(program_versions: Iterable[str]) -> bool:
    """Return whether any of these values of 205 $a says that the program was bought or imported."""
    for text in program_versions:
        folded = fold(text)
        if "购买" in folded or "引进" in folded:
            return True
    return False


def is_published_disc(record: Record) -> bool:
    """Return whether the record is of an electronic resource, or of a disc (195) with a 010."""
    return str(record.leader)[6] == "l" or ("195" in record and "010" in record)


def is_nanjing(record: Record) -> bool:
    """Return whether this is an audiovisual record whose 015 and 96x fields fit the format.

    More than half of those fields must fit. An audiovisual record that has none also counts.
    """
    if str(record.leader)[6] not in AUDIOVISUAL_TYPES:
        return False
    fields = [field for field in extension_fields(record) if field.subfields]
    if not fields:
        return True
    fitting = [field for field in fields if _fits(with_small_codes(field))]
    return len(fitting) > len(fields) / 2


def _fits(field: Field) -> bool:
    """Return whether the format defines at least half of the field's subfields, in this sense."""
    defined = [value for code, value in field.subfields if code in NANJING_SUBFIELDS[field.tag]]
    count = len(field.subfields)
    if is_partners(field):
        # Its $5 is our own addition to the format.
        count -= 1
    if len(defined) < count / 2:
        return False
    # Order and holdings fields reuse the same codes for one-letter values: 960 $a0$bA$c3.
    has_one_letter_a = len(field.get("a", "").strip()) == 1
    holds_only_codes = has_one_letter_a and all(len(v) <= 2 and v.isascii() for v in defined)
    return not holds_only_codes


def is_partners(field: Field) -> bool:
    """Return whether this is another station's airing or review: a 961 or 962 with a $5.

    The $5 names that station's agency.
    """
    return field.tag in ("961", "962") and "5" in field


def mark_as_partners(record: Record, agency: str) -> None:
    """Name the agency in $5 of each airing (961) and review (962) that names none yet."""
    for field in record.get_fields("961", "962"):
        if not is_partners(field):
            field.add_subfield("5", agency)
