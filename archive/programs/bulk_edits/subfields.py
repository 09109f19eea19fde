"""Changing one MARC subfield in many programs, whether or not a block knows it."""

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple, TypedDict

from pymarc import Field, Record, Subfield

from archive.marc.dialects import extension_fields, is_partners
from archive.marc.fields.places import may_hold_other_fields
from archive.marc.fields.subfields import pinyin_code
from archive.marc.records import insert_field, is_control_tag, make_field, make_record
from archive.notation.messages import ArchiveError, Message
from archive.programs.access import SubfieldPlace, redact
from archive.programs.blocks.pinyin import respell
from archive.programs.blocks.positions import PositionBlock
from archive.programs.blocks.registry import block_for
from archive.programs.blocks.subfields import SubfieldBlock
from archive.programs.bulk_edits.running import Operation
from archive.programs.bulk_edits.values import CHANGING_ACTIONS, Action, changed_text
from archive.programs.changes import PatchedRecord, may_hold_extension
from archive.programs.models import Program

_PLACE = re.compile(r"(?P<tag>[0-9A-Za-z]{3})(?: *\$ *(?P<code>[0-9A-Za-z]))?")


class Place(NamedTuple):
    """A tag with a subfield's code, or without one for the whole field."""

    tag: str
    code: str

    def __str__(self) -> str:
        return f"{self.tag} ${self.code}" if self.code else self.tag

    def may_hold(self, secrets: Collection[SubfieldPlace]) -> bool:
        """Return whether one of these secrets can lie here."""
        if may_hold_other_fields(self.tag):
            # A link embeds whole fields, so its code does not tell whose subfield it is.
            return any(self.code in ("", secret.code) for secret in secrets)
        if not self.code:
            return any(secret.tag == self.tag for secret in secrets)
        sample = make_record(" " * 24, [make_field(self.tag, "  ", [(self.code, "?")])])
        return not redact(sample, secrets).fields


class SubfieldParameters(TypedDict):
    """What the bulk edit stores, as JSON. Without a ``code``, whole fields are removed."""

    tag: str
    code: str
    action: Action
    old: str
    value: str


def read_place(text: str) -> Place:
    """Read ``990$a``, ``300 $a`` or ``990``. Raises ``ArchiveError`` if it cannot be edited so."""
    found = _PLACE.fullmatch(unicodedata.normalize("NFKC", text).strip())
    if not found:
        raise ArchiveError(
            Message("“%(text)s” is not a tag and subfield. Write it like 990$a.", text=text)
        )
    place = Place(found["tag"].upper(), found["code"] or "")
    if place.tag == "LDR" or is_control_tag(place.tag):
        raise ArchiveError(
            Message("The leader and the fields 001 to 009 cannot be changed in bulk.")
        )
    if place.code == "a" and isinstance(block_for(place.tag), PositionBlock):
        raise ArchiveError(
            Message(
                "%(place)s holds codes at fixed positions. Choose the value from the list.",
                place=str(place),
            )
        )
    return place


def rewrite_subfield(program: Program, parameters: SubfieldParameters) -> PatchedRecord:
    """Return the program's record with the change made. A partner's airings and reviews stay.

    Raises ``ArchiveError`` for setting a subfield that the record has several times.
    """
    record = program.record
    place = Place(parameters["tag"], parameters["code"])
    action, old, value = parameters["action"], parameters["old"], parameters["value"]
    fields = [field for field in record.get_fields(place.tag) if not is_partners(field)]
    before = {id(field): list(field.subfields) for field in fields}
    held = [text.strip() for field in fields for text in field.get_subfields(place.code)]

    if not place.code:
        _empty_fields(fields, old)
    elif action in CHANGING_ACTIONS:
        _change_subfields(fields, place.code, action, old, value)
    elif action == "set" and len(held) > 1:
        raise ArchiveError(
            Message("It has %(place)s several times. Replace one of them.", place=str(place))
        )
    elif action == "set" and held:
        _change_subfields(fields, place.code, "replace", held[0], value)
    elif value and value not in held:
        _add_subfield(record, fields, place, value)

    changed = [field for field in fields if field.subfields != before[id(field)]]
    for field in changed:
        _follow_with_pinyin(field, place.code)
    emptied = {id(field) for field in changed if not field.subfields}
    record.fields = [field for field in record.fields if id(field) not in emptied]
    # As in the MARC tab, a first 96x makes a plain CNMARC record a Nanjing one.
    is_nanjing = may_hold_extension(program) and extension_fields(record)
    return PatchedRecord(record, Program.Profile.NANJING.value if is_nanjing else program.profile)


def _empty_fields(fields: list[Field], old: str) -> None:
    for field in fields:
        if not old or any(text.strip() == old for _code, text in field.subfields):
            field.subfields = []


def _change_subfields(fields: list[Field], code: str, action: str, old: str, new: str) -> None:
    for field in fields:
        subfields = []
        for subfield in field.subfields:
            text = subfield.value.strip()
            changed = changed_text(text, action, old, new) if subfield.code == code else text
            if changed == text:
                subfields.append(subfield)
            elif changed:
                subfields.append(Subfield(code, changed))
        field.subfields = subfields


def _add_subfield(record: Record, fields: list[Field], place: Place, value: str) -> None:
    """A further ``$a`` begins a further field. Any other subfield joins the first field."""
    block = block_for(place.tag)
    is_single = block is not None and (not block.repeatable or block.is_usually_single)
    if fields and (is_single or place.code != "a"):
        fields[0].add_subfield(place.code, value)
        return
    usual = block.indicators if isinstance(block, SubfieldBlock) else {}
    insert_field(record, make_field(place.tag, usual.get(place.tag, "  "), [(place.code, value)]))


def _follow_with_pinyin(field: Field, code: str) -> None:
    """Spell the changed subfield again where the field spelled it before."""
    if not (code.islower() and "200" <= field.tag < "800"):
        return
    twin = code.upper() if code.upper() in field else None
    held_in = pinyin_code(field) if code == "a" else twin
    if held_in:
        respell(field, code, held_in)


CHANGE_SUBFIELD: Operation[SubfieldParameters] = Operation(rewrite=rewrite_subfield)
