"""Finding how many reruns fit."""

import pytest

from archive.marc.formats.iso2709 import LONGEST_RECORD, TooLongError
from archive.marc.overflow.fitting import fit_reruns
from archive.notation.messages import Message


def too_long(record_size):
    return TooLongError(Message("Too long."), record_size=record_size)


def fit(sizes, base=500):
    """Fit reruns of these sizes. Return how many are left out, and how many were tried in turn."""
    tried = []

    def write(count):
        tried.append(count)
        size = base + sum(sizes[:count])
        if size > LONGEST_RECORD:
            raise too_long(size)
        return bytes(size)

    return fit_reruns(len(sizes), write, too_long(base + sum(sizes))).left_out, tried


def test_reruns_of_one_size_need_three_tries():
    assert fit([50] * 5000) == (3011, [0, 1989, 1990])


@pytest.mark.parametrize(
    ("sizes", "left_out"),
    [([10] * 4000 + [9000] * 1000, 994), ([9000] * 1000 + [10] * 4000, 4989), ([99_499, 1], 1)],
)
def test_uneven_reruns_fill_the_record_too(sizes, left_out):
    assert fit(sizes)[0] == left_out


def test_a_record_that_is_too_long_without_reruns_keeps_its_first_refusal():
    with pytest.raises(TooLongError) as refusal:
        fit([50], base=100_000)
    assert refusal.value.record_size == 100_050


def test_every_rerun_may_fit_if_only_a_field_was_too_long():
    assert fit_reruns(7, bytes, too_long(None)) == (bytes(7), 0)
