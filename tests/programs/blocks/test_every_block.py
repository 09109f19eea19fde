"""What holds for every block: it reads its rows, and an edit of it touches nothing else."""

import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from archive.programs.authorities.vocabularies import Vocabularies
from archive.programs.blocks.registry import BLOCKS
from tests.factories import GALA, catalogue, change, lines, rows

# The fields outside a block's own tags that follow an edit of it.
FOLLOWING_TAGS = {
    "video_carriers": ["307"],
    "series": ["461", "462"],
    "publications": ["100"],
    "details": ["100"],
}
# This 307 of the gala has a note's tag, but belongs to its 115.
FORMAT_NOTE = "307 ##$aDVCOM"
EDITS_IN_A_ROW = 3


def test_every_block_reads_a_row_from_the_gala(gala):
    assert [name for name in BLOCKS if not rows(gala, name)] == []


@pytest.mark.once
@pytest.mark.parametrize("name", list(BLOCKS))
@settings(max_examples=8)
@given(data=st.data())
def test_editing_one_block_leaves_every_other_field(db, name, data):
    block = BLOCKS[name]
    # All examples share one database, so each takes its changes back.
    with transaction.atomic():
        program = catalogue(GALA)
        other_fields = fields_outside(block, program)
        for _ in range(EDITS_IN_A_ROW):
            before = ids_and_values(block, program)
            index, values = draw_edit(data.draw, block, len(before))

            program = change(program, name, index, values)

            assert fields_outside(block, program) == other_fields
            assert_only_that_row_changed(before, ids_and_values(block, program), index, values)
        transaction.set_rollback(True)


def assert_only_that_row_changed(before, after, index, values):
    if index is None:
        assert len(after) == len(before) + 1
    elif values is None:
        assert len(after) == len(before) - 1
    else:
        assert len(after) == len(before)

    for position, row in enumerate(before):
        if position != index:
            assert row in after
    if values:
        assert any(values.items() <= stored.items() for _row_id, stored in after)


def fields_outside(block, program):
    """Return, as text, the fields that no edit of this block may change."""
    own_tags = {"005", *block.tags, *FOLLOWING_TAGS.get(block.name, [])}
    all_fields = lines(program.record)
    outside = [field for field in all_fields if field[:3] not in own_tags]
    if block.name == "notes" and FORMAT_NOTE in all_fields:
        outside.append(FORMAT_NOTE)
    return outside


def ids_and_values(block, program):
    """Return each stored row's id, with the values that can be edited."""
    attributes = [attribute for attribute in block.places if attribute != "kind"]
    found = []
    for row in rows(program, block.name):
        values = {attribute: getattr(row, attribute) for attribute in attributes}
        found.append((row.pk, values))
    return found


def draw_edit(draw, block, row_count):
    """Return an index and values for ``change``, which add, change or remove one row."""
    indexes = list(range(row_count))
    if block.repeatable or row_count == 0:
        indexes.append(None)
    index = draw(st.sampled_from(indexes))
    values = draw_values(draw, block)

    may_remove = index is not None and block.name != "titles"
    if may_remove and draw(st.booleans()):
        return index, None
    return index, values


def draw_values(draw, block):
    """Return new values for up to four of the block's attributes."""
    # Those that only some tags have would be refused for the others.
    left_out = ("tag", "kind", *getattr(block, "only_in", ()))
    attributes = [attribute for attribute in block.places if attribute not in left_out]
    # The first is always chosen, and must not be an indicator: a field needs a subfield to exist.
    attributes.sort(key=lambda attribute: block.places[attribute].startswith("ind"))
    others = draw(st.sets(st.sampled_from(attributes), max_size=3))
    chosen = sorted({attributes[0], *others})
    return {attribute: draw_value(draw, block, attribute) for attribute in chosen}


def draw_value(draw, block, attribute):
    """Return a value that the attribute accepts."""
    if attribute in block.choices:
        options = [option for option in block.options(attribute, Vocabularies()) if option]
        return draw(st.sampled_from(options))
    if attribute == "minutes":
        return draw(st.integers(1, 999))
    is_coded = block.places[attribute].startswith("/")
    if is_coded:
        return "1"
    words = st.text("甲乙xyz$#<", min_size=1, max_size=4)
    if attribute in block.lists:
        return draw(st.lists(words, min_size=1, max_size=3))
    return draw(words)
