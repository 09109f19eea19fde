"""Finding how many reruns a record has room for.

A rerun's size depends on the format, the encoding and its neighbours. So nothing is estimated: the
record is written with more or fewer reruns, until one more would be too many.
"""

from collections.abc import Callable
from typing import NamedTuple

from archive.marc.formats.iso2709 import LONGEST_RECORD, TooLongError

# Reruns of about one size need three or four guesses. If they are very uneven, halving is quicker.
_MOST_GUESSES_BY_SIZE = 6


class Fitted(NamedTuple):
    """A record as ISO 2709, and the number of reruns that it had no room for."""

    data: bytes
    left_out: int


def fit_reruns(total: int, write: Callable[[int], bytes], refusal: TooLongError) -> Fitted:
    """Return the record with as many of its ``total`` reruns as fit.

    ``write`` gives the record with a number of its reruns, or raises ``TooLongError``. ``refusal``
    is why the whole record could not be written. It is raised if no number of reruns will do.
    """
    try:
        data = write(0)
    except TooLongError:
        raise refusal from None

    fitting = 0
    size_of_too_many = refusal.record_size
    # If only a field was too long, ``write`` may continue it in another and so keep every rerun.
    too_many = total if size_of_too_many else total + 1
    guesses = 0
    while too_many - fitting > 1:
        if size_of_too_many and guesses < _MOST_GUESSES_BY_SIZE:
            share = (LONGEST_RECORD - len(data)) / (size_of_too_many - len(data))
        else:
            share = 0.5
        guesses += 1
        count = fitting + max(1, int((too_many - fitting) * share))
        try:
            data = write(count)
        except TooLongError as error:
            too_many, size_of_too_many = count, error.record_size
        else:
            fitting = count
    return Fitted(data, total - fitting)
