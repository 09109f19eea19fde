"""Sending a request for footage, deciding on its shots, and withdrawing it."""

from collections.abc import Collection
from datetime import date

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from archive.media.models import FootageRequest, RequestedShot, ShotList
from archive.media.requests.packages import deliverable, drop_package, locked, queue_package
from archive.media.shots.edl import MOST_EVENTS
from archive.notation.messages import ArchiveError, ConflictError, Message

Decision = RequestedShot.Decision


@transaction.atomic
def send_request(
    requester: User, shot_list: ShotList, purpose: str, needed_on: date, handle_seconds: int
) -> FootageRequest:
    """Ask for the shots that the list has now. Later edits of the list change nothing.

    Raise ``ArchiveError`` if the list is empty, or longer than an EDL can be.
    """
    picks = list(shot_list.picks.all())
    if not picks:
        raise ArchiveError(Message("The list has no shots."))
    if len(picks) > MOST_EVENTS:
        raise ArchiveError(Message("A request holds at most 999 shots. Split the list."))
    footage = FootageRequest.objects.create(
        name=shot_list.name,
        requester=requester,
        purpose=purpose,
        needed_on=needed_on,
        handle_seconds=handle_seconds,
    )
    for position, pick in enumerate(picks, 1):
        # Without its id, the pick is saved as a new one.
        pick.pk = None
        pick.shot_list = None
        pick.position = position
        pick.save()
        footage.shots.create(pick=pick)
    return footage


@transaction.atomic
def approve_rest(footage: FootageRequest, archivist: User) -> None:
    """Approve every shot that is undecided. What has been refused stays refused."""
    footage = _open(footage)
    undecided = footage.shots.filter(decision=Decision.UNDECIDED).values_list("pk", flat=True)
    _decide(footage, list(undecided), Decision.APPROVED, "", archivist)


@transaction.atomic
def approve(shot: RequestedShot, archivist: User) -> None:
    """Approve one shot, also one that was refused before."""
    _decide(_open(shot.request), [shot.pk], Decision.APPROVED, "", archivist)


@transaction.atomic
def refuse(shot: RequestedShot, reason: str, archivist: User) -> None:
    """Refuse one shot. A package that holds it is deleted. Raise ``ArchiveError`` if no reason."""
    if not reason:
        raise ArchiveError(Message("Say why the shot is refused."))
    _decide(_open(shot.request), [shot.pk], Decision.REFUSED, reason, archivist)


@transaction.atomic
def deliver(footage: FootageRequest) -> None:
    """Queue a package of the approved shots that are in a file by now.

    Raise ``ArchiveError`` if there are none.
    """
    footage = _open(footage)
    if not deliverable(footage):
        raise ArchiveError(Message("No approved shot is in a media file yet."))
    queue_package(footage)


@transaction.atomic
def withdraw_request(footage: FootageRequest) -> None:
    """Close the request, and delete its package. What was delivered stays on record."""
    footage = _open(footage)
    drop_package(footage)
    footage.withdrawn_at = timezone.now()
    footage.save(update_fields=["withdrawn_at"])


def undecided_requests() -> QuerySet[FootageRequest]:
    """Return the open requests that have a shot on which nobody has decided."""
    return _open_with(RequestedShot.objects.filter(decision=Decision.UNDECIDED))


def undelivered_requests() -> QuerySet[FootageRequest]:
    """Return the open requests with an approved shot that no package has held, as on a tape."""
    return _open_with(RequestedShot.objects.filter(decision=Decision.APPROVED, delivered_at=None))


def _open_with(shots: QuerySet[RequestedShot]) -> QuerySet[FootageRequest]:
    return FootageRequest.objects.filter(withdrawn_at=None, pk__in=shots.values("request"))


def _open(footage: FootageRequest) -> FootageRequest:
    footage = locked(footage.pk)
    if footage.withdrawn_at:
        raise ConflictError(Message("This request has been withdrawn."))
    return footage


def _decide(
    footage: FootageRequest, shot_ids: Collection[int], decision: str, reason: str, archivist: User
) -> None:
    """Store the decision. Once no shot is undecided, delivery begins by itself."""
    changing = footage.shots.filter(pk__in=shot_ids).exclude(decision=decision, reason=reason)
    held_before = [shot.pk for shot, _event in deliverable(footage)]
    if not changing.update(
        decision=decision, reason=reason, decided_by=archivist, decided_at=timezone.now()
    ):
        return
    held_now = [shot.pk for shot, _event in deliverable(footage)]
    if held_now != held_before:
        drop_package(footage)
    if footage.shots.filter(decision=Decision.UNDECIDED).exists():
        return
    if held_now and not footage.package:
        queue_package(footage)
    elif not footage.news:
        footage.news = FootageRequest.News.ANSWERED
        footage.save(update_fields=["news"])
