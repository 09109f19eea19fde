"""Who may change which block, and who may see purchase amounts and review opinions."""

from collections.abc import Collection
from functools import cache

from django.contrib.auth.models import AnonymousUser, User
from pymarc import Record

from archive.marc.records import remove_field
from archive.programs.blocks.base import BLOCKS, Block

Person = User | AnonymousUser


def may_change(user: Person, block: Block) -> bool:
    return user.has_perm("programs.change_program") or user.has_perm(block.permission)


def hidden_columns(user: Person, block: Block) -> set[str]:
    return {column for column, needed in block.restricted.items() if not user.has_perm(needed)}


@cache
def restricted_subfields() -> dict[tuple[str, str], str]:
    """The permission needed, by tag and subfield code."""
    return {
        (tag, block.places[column][1]): permission
        for block in BLOCKS.values()
        for column, permission in block.restricted.items()
        for tag in block.tags
    }


def hidden_subfields(user: Person) -> set[tuple[str, str]]:
    return {place for place, needed in restricted_subfields().items() if not user.has_perm(needed)}


def redact(record: Record, hidden: Collection[tuple[str, str]]) -> Record:
    """Take these subfields out of the record, and return it."""
    for field in record.get_fields(*{tag for tag, _ in hidden}) if hidden else []:
        field.subfields = [s for s in field.subfields if (field.tag, s.code) not in hidden]
        if not field.subfields:
            remove_field(record, field)
    return record
