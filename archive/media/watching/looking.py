"""One look at a watched folder: noting what is new or gone, and taking in what has settled."""

import time
from collections import defaultdict
from datetime import timedelta

from django.conf import settings
from django.db.models import F, Q
from django.utils import timezone

from archive.jobs.kinds import Progress
from archive.jobs.models import Job
from archive.jobs.pacing import in_turns
from archive.media.files.probing import PROBE
from archive.media.files.proxies import PROXY
from archive.media.files.roots import locate
from archive.media.files.settling import needs_no_wait, signature_of
from archive.media.models import Arrival, MediaFile, WatchedFolder
from archive.media.watching.captions import attach_beside, stem_of, stems_meant_by
from archive.media.watching.folders import forget
from archive.media.watching.inbox import take_in
from archive.media.watching.listing import (
    is_caption_file,
    list_folder,
    reason_to_pass_over,
    unreadable,
)
from archive.media.watching.matching import match_file
from archive.notation.messages import ArchiveError, Message

State = Arrival.State
# A full folder is taken in by and by, so that a person's upload never waits behind all of it.
MOST_FILES_IN_WORK = 50
# A record may be catalogued after its file has come, so waiting files are compared again.
_COMPARE_AGAIN_AFTER = timedelta(minutes=5)
_MOST_COMPARED_AGAIN = 100
_ROWS_PER_INSERT = 500


def look_at(folder: WatchedFolder, progress: Progress) -> None:
    """Bring the folder's arrivals up to date. If it cannot be read, store why and do no more."""
    row = WatchedFolder.objects.filter(pk=folder.pk)
    began = time.monotonic()
    try:
        look = _Look(folder, progress)
    except (ArchiveError, OSError) as error:
        row.update(fault=_cause(str(folder), error).to_json(), looked_at=timezone.now())
        return
    if not row.update(fault=None, listing_seconds=time.monotonic() - began):
        # It stopped being watched while it was listed.
        return
    look.forget_what_is_gone()
    look.note_what_is_new()
    look.take_in_media()
    look.take_in_captions()
    row.update(looked_at=timezone.now())


def _cause(path: str, error: ArchiveError | OSError) -> Message:
    return error.message if isinstance(error, ArchiveError) else unreadable(path, error)


class _Look:
    """A folder's listing, beside what the catalog knows of its files."""

    def __init__(self, folder: WatchedFolder, progress: Progress) -> None:
        self._folder = folder
        self._progress = progress
        inner = WatchedFolder.objects.filter(root=folder.root).values_list("path", flat=True)
        self._listing = list_folder(folder, set(inner), progress)

        # SQLite takes no account of case here, so ``_is_ours`` has the last word.
        within = Q(root=folder.root, path__startswith=folder.prefix)
        self._arrivals = Arrival.objects.filter(within)
        self._unseen = tuple(self._listing.unseen)
        registered = MediaFile.objects.filter(within).values_list("path", flat=True)
        self._registered = set(filter(self._is_ours, registered))
        rows = self._arrivals.values_list("path", "pk", "state")
        self._known = {path: (pk, state) for path, pk, state in rows if self._is_ours(path)}
        self._refuse_unmounted()

    def _is_ours(self, path: str) -> bool:
        return path.startswith(self._folder.prefix) and not path.startswith(self._unseen)

    def _refuse_unmounted(self) -> None:
        if not self._listing.is_empty:
            return
        waiting = {path for path, (_pk, state) in self._known.items() if state == State.WAITING}
        if count := len(self._registered | waiting):
            raise ArchiveError(
                Message(
                    "The folder is empty, though files are known in it: %(count)s. "
                    "Is the share mounted?",
                    count=count,
                )
            )

    def forget_what_is_gone(self) -> None:
        """Drop the undecided files that have gone, or that somebody has registered by hand."""
        gone = []
        for path, (_pk, state) in self._known.items():
            if state in (State.TAKEN, State.DISMISSED):
                continue
            if path in self._registered or not self._is_still_as_noted(path, state):
                gone.append(path)
        forget([self._known.pop(path)[0] for path in gone])

    def _is_still_as_noted(self, path: str, state: str) -> bool:
        """A link may have given way to a file of the same name, or the other way round."""
        if path in self._listing.left_out:
            return state == State.PASSED_OVER
        if path not in self._listing.files:
            return False
        return (
            state != State.PASSED_OVER or is_caption_file(path) or bool(reason_to_pass_over(path))
        )

    def note_what_is_new(self) -> None:
        """Give each new name a row: as on its way, or as passed over with the reason."""
        listed = self._listing.files | self._listing.left_out.keys()
        new = []
        for path in sorted(listed - self._known.keys() - self._registered):
            reason = self._listing.left_out.get(path) or reason_to_pass_over(path)
            state = State.PASSED_OVER if reason else State.SETTLING
            notes = [reason.to_json()] if reason else []
            new.append(Arrival(root=self._folder.root, path=path, state=state, notes=notes))
        for start in in_turns(range(0, len(new), _ROWS_PER_INSERT)):
            batch = new[start : start + _ROWS_PER_INSERT]
            Arrival.objects.bulk_create(batch, ignore_conflicts=True)

    def take_in_media(self) -> None:
        """Match the files that have settled, and then some of those that wait in the inbox."""
        in_work = Job.objects.filter(
            kind__in=[PROBE, PROXY], status__in=[Job.Status.QUEUED, Job.Status.RUNNING]
        )
        room = MOST_FILES_IN_WORK - in_work.count()
        due = self._media_to_match() if room > 0 else []
        for done, arrival in enumerate(in_turns(due)):
            self._progress(done / len(due))
            try:
                if self._has_settled(arrival):
                    room -= self._match(arrival)
            except (ArchiveError, OSError) as error:
                arrival.move_to(arrival.state, _cause(arrival.name, error))
            if room <= 0:
                break

    def _media_to_match(self) -> list[Arrival]:
        settling = self._arrivals.filter(state=State.SETTLING).order_by("pk")
        waiting = self._arrivals.filter(state=State.WAITING)
        stale = waiting.filter(compared_at__lt=timezone.now() - _COMPARE_AGAIN_AFTER)
        due = [
            *settling,
            *waiting.filter(compared_at=None).order_by("pk"),
            *stale.order_by("compared_at")[:_MOST_COMPARED_AGAIN],
        ]
        files = self._listing.files
        return [each for each in due if each.path in files and not is_caption_file(each.path)]

    def _match(self, arrival: Arrival) -> bool:
        """Take the file in, or put it in the inbox. Return whether it was taken in."""
        Arrival.objects.filter(pk=arrival.pk).update(compared_at=timezone.now())
        match = match_file(arrival.path)
        if match.program is None:
            arrival.move_to(State.WAITING, match.reason)
            return False
        take_in(arrival, match.program, match.reason)
        return True

    def _has_settled(self, arrival: Arrival) -> bool:
        """Return whether the file has stayed as it is for long enough, and note how it looks."""
        status = locate(arrival.root, arrival.path).stat()
        now = timezone.now()
        is_unchanged = signature_of(status) == arrival.signature
        if not is_unchanged:
            arrival.signature, arrival.changed_at = signature_of(status), now
            Arrival.objects.filter(pk=arrival.pk).update(
                signature=arrival.signature, size=status.st_size, changed_at=now
            )
        if not status.st_size:
            arrival.move_to(State.SETTLING, Message("The file is empty."))
            return False
        still_seconds = (now - arrival.changed_at).total_seconds()
        if needs_no_wait(status) or still_seconds >= settings.ARCHIVE_SETTLE_SECONDS:
            return True
        if arrival.state == State.WAITING:
            # It had settled before it came into the inbox.
            return is_unchanged
        arrival.move_to(State.SETTLING, Message("It may still be being copied."))
        return False

    def take_in_captions(self) -> None:
        """Attach each caption file whose media file has been taken in, now or earlier."""
        undecided = self._arrivals.filter(state__in=[State.SETTLING, State.PASSED_OVER])
        captions = [
            (pk, path)
            for pk, path in undecided.values_list("pk", "path")
            if is_caption_file(path)
            and path in self._listing.files
            and not reason_to_pass_over(path)
        ]
        if not captions:
            return
        paths_by_stem = defaultdict(list)
        just_taken = self._arrivals.filter(state=State.TAKEN, path=F("media__path"))
        for path in self._registered.union(just_taken.values_list("path", flat=True)):
            paths_by_stem[stem_of(path)].append(path)
        arrivals = undecided.in_bulk([pk for pk, _path in captions])
        for arrival in in_turns(arrivals.values()):
            self._progress(1)
            beside = next(filter(None, map(paths_by_stem.get, stems_meant_by(arrival.path))), [])
            try:
                self._take_in_caption_file(arrival, beside)
            except (ArchiveError, OSError) as error:
                arrival.move_to(State.SETTLING, _cause(arrival.name, error))

    def _take_in_caption_file(self, arrival: Arrival, media_paths: list[str]) -> None:
        if not media_paths:
            lone = Message("No media file of the same name has been taken in beside it yet.")
            arrival.move_to(State.PASSED_OVER, lone)
            return
        # One that was refused names its media file, and is read again only once it has changed.
        was_refused = arrival.state == State.PASSED_OVER and arrival.media_id is not None
        status = locate(arrival.root, arrival.path).stat()
        if was_refused and signature_of(status) == arrival.signature:
            return
        if self._has_settled(arrival):
            attach_beside(arrival, media_paths)
