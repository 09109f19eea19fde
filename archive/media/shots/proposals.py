"""Working through detected shots. Only ``accept`` touches the record.

``describe``, ``merge_with_next`` and ``split`` mark a proposal as edited, so that detecting again
leaves it. They raise ``ConflictError`` if it has gone meanwhile.
"""

from collections.abc import Collection

from django.contrib.auth.models import User
from django.db import transaction

from archive.marc.received import clean_text
from archive.media.models import MediaFile, Proposal
from archive.media.shots.marking import CHANGED_MEANWHILE, Marked, log_shots
from archive.notation.messages import ArchiveError, ConflictError, Message
from archive.programs.locks import lock_program


@transaction.atomic
def accept(media: MediaFile, ids: Collection[int], *, author: User | None = None) -> None:
    """Log these proposals as shots, in one revision, and delete them.

    One that a colleague has just accepted is not added again.
    """
    lock_program(media.program_id)
    # A story comes before the shots that begin with it.
    chosen = media.proposals.filter(pk__in=ids).order_by("start", "-end", "pk")
    shots = list(chosen.values_list("start", "end", "entry", "description"))
    log_shots(media, shots, levels=list(chosen.values_list("level", flat=True)), author=author)
    chosen.delete()


@transaction.atomic
def describe(media: MediaFile, proposal_id: int, new: Marked) -> None:
    """Give the proposal new frames, a new entry and a new description."""
    start, end, entry, description = new
    proposal = _lock_proposal(media, proposal_id)
    proposal.start = start
    proposal.end = end
    proposal.entry = clean_text(entry).strip()
    proposal.description = clean_text(description).strip()
    _save_as_edited(proposal)


@transaction.atomic
def merge_with_next(media: MediaFile, proposal_id: int) -> None:
    """Extend the proposal over the next one, and keep the words of both.

    Raise ``ArchiveError`` if none follows without a gap.
    """
    proposal = _lock_proposal(media, proposal_id)
    alike = media.proposals.filter(level=proposal.level)
    following = alike.filter(start__gt=proposal.start, start__lte=proposal.end).first()
    if following is None:
        raise ArchiveError(Message("No proposed shot follows this one directly."))
    proposal.end = max(proposal.end, following.end)
    proposal.entry = _joined(proposal.entry, following.entry)
    proposal.description = _joined(proposal.description, following.description)
    _save_as_edited(proposal)
    following.delete()


@transaction.atomic
def split(media: MediaFile, proposal_id: int, frame: int) -> None:
    """Split the proposal in two. The frame begins the second part, and the first keeps the words.

    Raise ``ArchiveError`` if either part would be empty.
    """
    proposal = _lock_proposal(media, proposal_id)
    if not proposal.start < frame < proposal.end:
        raise ArchiveError(Message("Move the player inside the proposed shot to split it there."))
    media.proposals.create(start=frame, end=proposal.end, level=proposal.level, is_edited=True)
    proposal.end = frame
    _save_as_edited(proposal)


def discard(media: MediaFile, ids: Collection[int]) -> None:
    """Delete those of the proposals that are still there."""
    media.proposals.filter(pk__in=ids).delete()


def _lock_proposal(media: MediaFile, proposal_id: int) -> Proposal:
    lock_program(media.program_id)
    proposal = media.proposals.filter(pk=proposal_id).first()
    if proposal is None:
        raise ConflictError(CHANGED_MEANWHILE)
    return proposal


def _save_as_edited(proposal: Proposal) -> None:
    proposal.is_edited = True
    proposal.save()


def _joined(first: str, second: str) -> str:
    if first and second and first != second:
        return f"{first}；{second}"
    return first or second
