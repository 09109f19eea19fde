"""Answering "where else is this shot?" through the index."""

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from django.db.models.expressions import RawSQL

from archive.media.models import Fingerprint, FrameKey, MediaFile
from archive.media.same_shot.aligning import Alignment, align
from archive.media.same_shot.fingerprint_files import FingerprintFile
from archive.media.same_shot.fingerprinting import (
    KEYFRAME_SECONDS,
    forget_fingerprint,
    without_fingerprint,
)
from archive.media.same_shot.framing import VIEWS
from archive.media.same_shot.signatures import keys_near
from archive.notation.messages import ArchiveError, Message

MOST_FINDS = 50
_MOST_CANDIDATES = 300
_MOST_ROWS_PER_QUERY = 5000
# Older versions of SQLite take under a thousand values in a query.
_KEYS_PER_QUERY = 900
# Hits that lie this close are one candidate, since aligning looks some seconds around each.
_FRAMES_OF_A_PLACE = 50
_DOUBTFUL_BITS = 6
# A picture that stands still has only one key to be found by, so more keys are tried for it.
_DOUBTFUL_BITS_OF_THE_FRAME = 10


class Outcome(StrEnum):
    """Whether a search could be made, or why not."""

    SEARCHED = "searched"
    FEATURELESS = "featureless"
    NOT_FINGERPRINTED = "not_fingerprinted"


@dataclass(frozen=True)
class Find:
    """Another file that shows the footage. ``view`` is the view of ours in which it does."""

    ours: MediaFile
    our_frame: int
    media: MediaFile
    view: int
    alignment: Alignment

    @property
    def start(self) -> int:
        """Return the first frame of the shared stretch, in the other file."""
        return self._in_theirs(self.alignment.start)

    @property
    def end(self) -> int:
        """Return the first frame after the shared stretch, in the other file."""
        return self._in_theirs(self.alignment.end)

    @property
    def seconds(self) -> float:
        """Return how long the shared stretch runs."""
        return self.ours.timebase.seconds(self.alignment.end - self.alignment.start)

    def _in_theirs(self, frame: int) -> int:
        later = self.media.timebase.count_of(self.ours.timebase.seconds(frame - self.our_frame))
        return max(0, min(self.alignment.frame + later, self.media.frame_count))


@dataclass
class Answer:
    """What a search found, the surest and longest first, and what it had to leave out."""

    outcome: Outcome
    finds: list[Find] = field(default_factory=list)
    # Whether the picture is so common that there may be more finds.
    is_cut_short: bool = False
    files_not_searched: int = 0


class _Hit(NamedTuple):
    """A keyframe that looks like the frame which lies ``seconds`` after ours."""

    media_id: int
    view: int
    frame: int
    seconds: float


def find_same_shot(media: MediaFile, frame: int) -> Answer:
    """Return where the footage at this frame is in other files, but not of withdrawn programs.

    Raise ``ArchiveError`` if the file has no picture, or no such frame.
    """
    if media.status == MediaFile.Status.READY and not media.video_codec:
        raise ArchiveError(Message("The file has only sound, so there is no shot to look for."))
    ours = _open(media) if Fingerprint.objects.filter(media=media).exists() else None
    if ours is None:
        answer = Answer(Outcome.NOT_FINGERPRINTED)
    elif not 0 <= frame < ours.frames:
        raise ArchiveError(Message("The file has no picture at that time."))
    elif not ours.signatures(frame, frame + 1).any():
        answer = Answer(Outcome.FEATURELESS)
    else:
        answer = _search(media, frame)
    answer.files_not_searched = without_fingerprint().exclude(pk=media.pk).count()
    return answer


def _open(media: MediaFile) -> FingerprintFile | None:
    """Return the file's signatures. If they are gone, see to it that they are made again."""
    try:
        return FingerprintFile(media)
    except FileNotFoundError:
        forget_fingerprint(media)
        return None


def _search(media: MediaFile, frame: int) -> Answer:
    answer = Answer(Outcome.SEARCHED)
    views = [FingerprintFile(media, view) for view in range(VIEWS)]
    hits = []
    for ours in views:
        hits += _look_up(media, ours, frame, answer)
    candidates = _candidates(hits)
    answer.is_cut_short |= len(candidates) > _MOST_CANDIDATES
    del candidates[_MOST_CANDIDATES:]

    files = MediaFile.objects.select_related("program").defer("program__marc", "program__original")
    others = files.in_bulk({hit.media_id for hit in candidates})
    finds = []
    for hit in candidates:
        other = others.get(hit.media_id)
        if other is None or (theirs := _open(other)) is None:
            continue
        near = hit.frame - round(hit.seconds * theirs.rate)
        if alignment := align(views[hit.view], frame, theirs, near):
            finds.append(Find(media, frame, other, hit.view, alignment))

    distinct = _distinct(finds)
    answer.is_cut_short |= len(distinct) > MOST_FINDS
    answer.finds = distinct[:MOST_FINDS]
    return answer


def _look_up(media: MediaFile, ours: FingerprintFile, frame: int, answer: Answer) -> list[_Hit]:
    """Return the keyframes of other files that have the key of a frame near ours."""
    seconds_by_key = _keys_around(ours, frame)
    keys = list(seconds_by_key)
    withdrawn = MediaFile.objects.filter(program__withdrawn_at__isnull=False)
    searched = FrameKey.objects.exclude(media=media).exclude(media__in=withdrawn)
    hits = []
    for start in range(0, len(keys), _KEYS_PER_QUERY):
        batch = keys[start : start + _KEYS_PER_QUERY]
        # Django takes far longer to prepare a list of values than the database takes to find them.
        matching = searched.filter(key__in=RawSQL(", ".join(["%s"] * len(batch)), batch))
        rows = list(matching.values_list("media", "frame", "key")[:_MOST_ROWS_PER_QUERY])
        answer.is_cut_short |= len(rows) == _MOST_ROWS_PER_QUERY
        for media_id, their_frame, key in rows:
            hits.append(_Hit(media_id, ours.view, their_frame, seconds_by_key[key]))
    return hits


def _keys_around(ours: FingerprintFile, frame: int) -> dict[int, float]:
    """Return the keys to look up, each with how many seconds after ours its frame lies.

    Every frame nearby is tried, so one of them is the very frame that a copy has in the index.
    """
    reach = round(2 * KEYFRAME_SECONDS * ours.rate)
    signatures = ours.signatures(frame - reach, frame + reach + 1)
    seconds_by_key: dict[int, float] = {}
    for step in sorted(range(-reach, reach + 1), key=abs):
        signature = signatures[reach + step]
        if signature.any():
            bits = _DOUBTFUL_BITS if step else _DOUBTFUL_BITS_OF_THE_FRAME
            for key in keys_near(signature, bits):
                seconds_by_key.setdefault(key, step / ours.rate)
    return seconds_by_key


def _candidates(hits: list[_Hit]) -> list[_Hit]:
    """Return one hit for each place, those with most hits first, and every file's best early."""
    votes: Counter[tuple[int, int, int]] = Counter()
    nearest: dict[tuple[int, int, int], _Hit] = {}
    for hit in sorted(hits, key=lambda hit: (abs(hit.seconds), hit)):
        place = (hit.media_id, hit.view, hit.frame // _FRAMES_OF_A_PLACE)
        votes[place] += 1
        nearest.setdefault(place, hit)

    taken: Counter[int] = Counter()
    turns = []
    for place, _count in votes.most_common():
        hit = nearest[place]
        turns.append((taken[hit.media_id], hit))
        taken[hit.media_id] += 1
    return [hit for _turn, hit in sorted(turns, key=lambda each: each[0])]


def _distinct(finds: list[Find]) -> list[Find]:
    """Return the finds in order, without those that lie in a better one's stretch.

    A still picture fits at every place where it is held, so a file gets only one such find.
    """
    kept: list[Find] = []
    for find in sorted(finds, key=_rank):
        in_same_file = [other for other in kept if other.media == find.media]
        if in_same_file and not find.alignment.moves_alike:
            continue
        if not any(other.start <= find.alignment.frame < other.end for other in in_same_file):
            kept.append(find)
    return sorted(kept, key=lambda find: (not find.alignment.moves_alike, -find.seconds))


def _rank(find: Find) -> tuple[bool, float, int]:
    return not find.alignment.moves_alike, -find.alignment.likeness, find.media.pk
