"""Cutting a schedule's listings into chunks, each of which is one transaction."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from archive.broadcast.schedules.listings import Listing

# What a file lists so often is stored in one go, since each chunk rewrites its programs' records.
_FREQUENT = 5
# But a transaction must still end soon enough for other people to save.
_LARGEST_CHUNK = 20_000


def chunks_of(listings: Sequence[Listing], size: int, done: int = 0) -> Iterator[list[Listing]]:
    """Yield chunks of at least ``size`` listings, after the first ``done`` in this same order.

    The order is the file's, but all listings of a frequent title come with its first. It follows
    from the file alone, so an import that broke off can continue.
    """
    chunk: list[Listing] = []
    for group in _groups_of(listings):
        chunk += group[done:]
        done = max(0, done - len(group))
        if len(chunk) >= size:
            yield sorted(chunk, key=lambda listing: listing.position)
            chunk = []
    if chunk:
        yield sorted(chunk, key=lambda listing: listing.position)


def _groups_of(listings: Sequence[Listing]) -> Iterator[list[Listing]]:
    alike: dict[object, list[Listing]] = defaultdict(list)
    for listing in listings:
        alike[_key_of(listing)].append(listing)
    for listing in listings:
        group = alike[_key_of(listing)]
        if len(group) < _FREQUENT:
            yield [listing]
        elif listing is group[0]:
            for first in range(0, len(group), _LARGEST_CHUNK):
                yield group[first : first + _LARGEST_CHUNK]


def _key_of(listing: Listing) -> object:
    return listing.number or (listing.title or listing.house_number, listing.episode)
