"""Making our edits in the MARC 21 that a record came as."""

from collections import defaultdict

from pymarc import Field, Record

from archive.marc.crosswalks.marc21_in.incoming import is_chinese, twin_of, twins_in
from archive.marc.crosswalks.marc21_out import to_marc21
from archive.marc.crosswalks.originals.losses import Losses, unwritten_titles
from archive.marc.crosswalks.originals.marc21_fields import (
    patch_field,
    remove_subfield,
    unconverted_subfields,
)
from archive.marc.crosswalks.originals.matching import (
    Likeness,
    changes_between,
    key_of,
    pair_up,
)
from archive.marc.crosswalks.outgoing import Outgoing
from archive.marc.records import insert_field, insert_fields, pack_field, set_leader

# A field may come back from a conversion under another tag of its family, which the first names.
_FAMILIES = (
    ("700", "100", "110", "111", "710", "711"),
    ("730", "130"),
    ("246", "740"),
    ("264", "260"),
    ("610", "611"),
)
_FAMILY_OF = {tag: family[0] for family in _FAMILIES for tag in family}
# The conversion makes one field of several with these tags.
_JOINED_TAGS = ("033", "041", "540", "542")
# The contents are taken apart into shots, and put together in another way.
_CONTENTS_TAG = "505"
# Subfields that may come back in another field or in none, and our fields that they are read into.
_READ_INTO_OTHER_FIELDS = (
    ("041", "adhj", ("101",)),
    ("245", "bh", ("200",)),
    ("518", "a", ("300",)),
)
# The status, the type of record and the level.
_CONVERTED_IN_LEADER = (5, 6, 7)


def edit_marc21(original: Record, imported: Outgoing, present: Outgoing) -> Losses:
    """Make in the original, in place, the changes that lead from one of our records to the other.

    ``imported`` and ``present`` are conversions that have not run yet.
    """
    before = to_marc21(imported)
    after = to_marc21(present)
    patch = _Patch(original)
    old_families = _by_family(before.fields)
    new_families = _by_family(after.fields)
    for family in sorted(old_families.keys() | new_families.keys()):
        patch.edit_family(family, old_families[family], new_families[family])
    for tag, codes, our_tags in _READ_INTO_OTHER_FIELDS:
        gone = _keys_in(imported.source, our_tags) - _keys_in(present.source, our_tags)
        patch.remove_values(tag, codes, gone - _keys_in(after, (tag,)))

    for position in _CONVERTED_IN_LEADER:
        if str(before.leader)[position] != str(after.leader)[position]:
            set_leader(original, position, str(after.leader)[position])
    if "001" not in original and "001" in after:
        # Without a number, nobody could tell that this is a new version of the same record.
        insert_field(original, after["001"])
    said = " ".join(field.value() for field in after.get_fields("245", "246", "490"))
    unwritten = unwritten_titles(imported.source, present.source, said)
    return Losses(present.homeless_since(imported.source) | unwritten, patch.lost)


class _Patch:
    """An original that is being changed. ``lost`` names what had to go with the changes."""

    def __init__(self, record: Record) -> None:
        self.lost: set[str] = set()
        self._record = record
        # The ``id`` of each field that is to leave the record.
        self._removed: set[int] = set()
        self._families = _by_family(record.fields)
        twins = twins_in(record)
        # By the ``id`` of the field that the 880 belongs to.
        self._twins = {
            id(field): twin for field in record.fields if (twin := twin_of(field, twins))
        }

    def edit_family(self, family: str, before: list[Field], after: list[Field]) -> None:
        """Make the changes between two conversions in the original's fields of one family."""
        changes = changes_between(before, after, pack_field, _likeness)
        if not changes:
            return
        own = self._families[family]
        if family == _CONTENTS_TAG or (family in _JOINED_TAGS and len(own) != len(before)):
            self._replace_all(own, before, after)
            return

        pairs = pair_up(
            [_likeness(field) for field in before],
            [_likeness(self._as_imported(field)) for field in own],
        )
        sources = {id(before[index]): own[own_index] for index, own_index in pairs.items()}
        added = []
        for old, new in changes:
            source = sources.get(id(old))
            if old is None or source is None:
                if new is not None:
                    added.append(new)
            elif new is None:
                self._remove(source, [old])
            else:
                self._take_chinese_twin(source)
                self.lost |= patch_field(source, old, new)
        self._drop_removed()
        insert_fields(self._record, added)

    def remove_values(self, tag: str, codes: str, keys: set[str]) -> None:
        """Remove those of these subfields whose values our record had, and has no longer."""
        for field in self._record.get_fields(tag):
            if any(
                key_of(value) in keys for value in self._as_imported(field).get_subfields(*codes)
            ):
                self._take_chinese_twin(field)
            places = [
                index
                for index, (code, value) in enumerate(field.subfields)
                if code in codes and key_of(value) in keys
            ]
            for place in reversed(places):
                remove_subfield(field, place)
            if places and not any(code.isalpha() for code, _value in field.subfields):
                self._remove(field, [])
        self._drop_removed()

    def _as_imported(self, field: Field) -> Field:
        """Return the field that the import read, which is the twin if that is in Chinese."""
        twin = self._twins.get(id(field))
        if twin is None or not is_chinese(twin.value()):
            return field
        return Field(field.tag, field.indicators, twin.subfields)

    def _take_chinese_twin(self, field: Field) -> None:
        """The edit was made to the Chinese, so that takes the place of its stale romanisation."""
        imported = self._as_imported(field)
        if imported is not field:
            field.subfields = [subfield for subfield in imported.subfields if subfield.code != "6"]
            self._remove_twin(field)

    def _replace_all(self, own: list[Field], before: list[Field], after: list[Field]) -> None:
        insert_fields(self._record, after)
        for field in own:
            self._remove(field, before)
        self._drop_removed()

    def _remove(self, field: Field, converted: list[Field]) -> None:
        self.lost |= unconverted_subfields(self._as_imported(field), converted)
        self._removed.add(id(field))
        self._remove_twin(field)

    def _remove_twin(self, field: Field) -> None:
        twin = self._twins.pop(id(field), None)
        if twin is not None:
            self._removed.add(id(twin))
            self.lost.add(twin.tag)

    def _drop_removed(self) -> None:
        """Take the removed fields out in one pass, since they may be thousands of airings."""
        fields = self._record.fields
        self._record.fields = [field for field in fields if id(field) not in self._removed]
        self._removed.clear()


def _by_family(fields: list[Field]) -> defaultdict[str, list[Field]]:
    families = defaultdict(list)
    for field in fields:
        families[_FAMILY_OF.get(field.tag, field.tag)].append(field)
    return families


def _likeness(field: Field) -> Likeness:
    if field.control_field:
        # The first position of a 007 says what kind of carrier it describes.
        category = (field.data or "")[:1] if field.tag == "007" else ""
        return Likeness(key_of(field.data or ""), field.tag + category)
    text = "".join(value for code, value in field.subfields if code.isalpha())
    return Likeness(key_of(text), field.tag)


def _keys_in(record: Record, tags: tuple[str, ...]) -> set[str]:
    """Return the keys of the values in these fields, but for pinyin and links."""
    keys = set()
    for field in record.get_fields(*tags):
        keys |= {key_of(value) for code, value in field.subfields if code.islower()}
    return keys
