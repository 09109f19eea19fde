"""Delivering a request's approved shots as one zip, and clearing old packages."""

import shutil
import time
import uuid
import zipfile
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext, gettext_noop

from archive.jobs.kinds import JobKind, Postponed, Progress
from archive.jobs.queueing import cancel_job, ensure_job, latest_job
from archive.media.files.storage import read_chunks
from archive.media.models import FootageRequest, RequestedShot
from archive.media.models.requests import packages_folder
from archive.media.requests.access import DECIDE
from archive.media.requests.cutting import Cut, cut_shot
from archive.media.requests.fcp_xml import as_fcp_xml
from archive.media.requests.names import safe_stem
from archive.media.shots.edl import as_edl
from archive.media.shots.events import Event, as_table, events_of_picks
from archive.notation.messages import ArchiveError, Message
from archive.tables.writing import Table, as_csv

PACKAGE = "package"
KEPT_FOR = timedelta(days=14)
# The part of a clip's time that goes to cutting it. The rest goes to putting it in the zip.
_CUTTING = 0.9

ShotAndEvent = tuple[RequestedShot, Event]


def locked(request_id: int) -> FootageRequest:
    """Return the request as it now is, and keep others from changing it in this transaction."""
    return FootageRequest.objects.select_for_update().get(pk=request_id)


def shots_with_events(footage: FootageRequest) -> list[ShotAndEvent]:
    """Return each of the request's shots in order, with the frames and the file that it has now."""
    related = footage.shots.select_related("pick__program", "decided_by")
    shots = list(related.defer("pick__program__marc", "pick__program__original"))
    return list(zip(shots, events_of_picks([shot.pick for shot in shots]), strict=True))


def deliverable(footage: FootageRequest) -> list[ShotAndEvent]:
    """Return the shots that a package would hold now: those that are approved and in a file."""
    return _approved_in_files(shots_with_events(footage))


def _approved_in_files(shots: Sequence[ShotAndEvent]) -> list[ShotAndEvent]:
    approved = RequestedShot.Decision.APPROVED
    return [(shot, event) for shot, event in shots if shot.decision == approved and event.at]


def queue_package(footage: FootageRequest) -> None:
    """Queue the job that makes the package, unless it is under way."""
    ensure_job(PACKAGE, footage.pk, footage.name)


def drop_package(footage: FootageRequest) -> None:
    """Stop the making of the locked request's package, and delete the one that it has."""
    if job := latest_job(PACKAGE, footage.pk):
        cancel_job(job)
    _replace_package(footage, "")


def make_package(request_id: int, progress: Progress) -> None:
    """Cut each deliverable shot, and put the clips in a zip with their timelines and a table.

    Raise ``ArchiveError``, naming the shot, if one cannot be cut. No package lacks one unsaid.
    """
    footage = FootageRequest.objects.filter(pk=request_id, withdrawn_at=None).first()
    if footage is None:
        return
    shots = shots_with_events(footage)
    held = _approved_in_files(shots)
    if not held:
        raise ArchiveError(Message("No approved shot is in a media file yet."))
    folder = packages_folder()
    folder.mkdir(parents=True, exist_ok=True)
    prefix = f".{footage.pk}-"
    for left_by_killed_worker in folder.glob(f"{prefix}*"):
        shutil.rmtree(left_by_killed_worker, ignore_errors=True)

    with TemporaryDirectory(prefix=prefix, dir=folder, ignore_cleanup_errors=True) as work:
        unfinished = Path(work, "package.zip")
        with zipfile.ZipFile(unfinished, "w", zipfile.ZIP_STORED) as package:
            cuts = _add_clips(package, held, footage.handle_seconds, Path(work), progress)
            _add_timelines(package, footage.name, list(cuts.values()))
            package.writestr(f"{safe_stem(footage.name)}.csv", as_csv(_contents(shots, cuts)))
        progress(1)
        _hand_over(request_id, unfinished, cuts)


def _add_clips(
    package: zipfile.ZipFile,
    shots: Sequence[ShotAndEvent],
    handle_seconds: int,
    work: Path,
    progress: Progress,
) -> dict[int, Cut]:
    """Return the cuts by the ids of their shots. Only one clip at a time lies outside the zip."""
    lengths = [
        event.timebase.seconds(event.end - event.start) + 2 * handle_seconds
        for _shot, event in shots
    ]
    cuts = {}
    for index, (shot, event) in enumerate(shots):
        share = lengths[index] / sum(lengths)
        of_shot = _part_of(progress, sum(lengths[:index]) / sum(lengths), share)
        pick = shot.pick
        stem = safe_stem(f"{pick.position:03} {pick.entry or pick.program.title}")
        try:
            cut = cut_shot(event, handle_seconds, work / stem, _part_of(of_shot, 0, _CUTTING))
        except ArchiveError as error:
            raise ArchiveError(
                Message("Shot %(number)s: %(cause)s", number=pick.position, cause=error.message)
            ) from None
        _move_into(package, work / cut.name, _part_of(of_shot, _CUTTING, 1 - _CUTTING))
        cuts[shot.pk] = cut
    return cuts


def _part_of(progress: Progress, start: float, share: float) -> Progress:
    return lambda fraction: progress(start + share * fraction)


def _move_into(package: zipfile.ZipFile, clip: Path, progress: Progress) -> None:
    # The entry knows the file's size, and so takes the zip64 form where it needs that.
    entry = zipfile.ZipInfo.from_file(clip, clip.name)
    with clip.open("rb") as source, package.open(entry, "w") as target:
        for chunk in read_chunks(source, entry.file_size, progress):
            target.write(chunk)
    clip.unlink()


def _add_timelines(package: zipfile.ZipFile, title: str, cuts: Sequence[Cut]) -> None:
    """Add the XML, and an EDL for each frame rate, because an EDL can have only one."""
    stem = safe_stem(title)
    package.writestr(f"{stem}.xml", as_fcp_xml(title, cuts))
    by_rate: dict[str, list[Event]] = {}
    for cut in cuts:
        by_rate.setdefault(cut.event.rate_text, []).append(replace(cut.event, clip_name=cut.name))
    for rate, events in by_rate.items():
        name = f"{stem}_{rate}fps.edl" if len(by_rate) > 1 else f"{stem}.edl"
        package.writestr(name, as_edl(title, events))


def _contents(shots: Sequence[ShotAndEvent], cuts: dict[int, Cut]) -> Table:
    """Return a row for every shot that was asked for, with its clip or why it has none."""
    table = as_table([event for _shot, event in shots])
    rows = []
    for (shot, _event), row in zip(shots, table.rows, strict=True):
        if cut := cuts.get(shot.pk):
            name, notes = cut.name, [note.render(gettext) for note in cut.notes]
        elif shot.decision == RequestedShot.Decision.APPROVED:
            name, notes = "", [gettext("Waiting to be digitised")]
        else:
            name, notes = "", [shot.reason]
        rows.append([*row, str(shot.get_decision_display()), name, " · ".join(notes)])
    return Table([*table.headings, gettext("status"), gettext("clip"), gettext("note")], rows)


@transaction.atomic
def _hand_over(request_id: int, unfinished: Path, cuts: dict[int, Cut]) -> None:
    footage = locked(request_id)
    if footage.withdrawn_at:
        return
    shots = [shot for shot, _event in deliverable(footage)]
    if [shot.pk for shot in shots] != list(cuts):
        # A decision has changed, or a tape has come in, while the clips were being cut.
        raise Postponed(0)
    name = f"{uuid.uuid4().hex}.zip"
    unfinished.replace(packages_folder() / name)
    _replace_package(footage, name)
    for shot in shots:
        shot.clip_name = cuts[shot.pk].name
        shot.notes = [note.to_json() for note in cuts[shot.pk].notes]
        shot.delivered_at = shot.delivered_at or timezone.now()
    RequestedShot.objects.bulk_update(shots, ["clip_name", "notes", "delivered_at"])


def _replace_package(footage: FootageRequest, name: str) -> None:
    if old := footage.package:
        transaction.on_commit(partial(_delete, old))
    footage.shots.update(clip_name="", notes=[])
    footage.package_name = name
    footage.news = FootageRequest.News.DELIVERED if name else ""
    footage.save(update_fields=["package_name", "news"])


def _delete(path: Path) -> None:
    # Windows cannot delete a file that is being downloaded. It is cleared when it has grown old.
    with suppress(OSError):
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()


def clear_old_packages() -> None:
    """Delete the packages that are older than ``KEPT_FOR``. Each can be made again."""
    made_before = time.time() - KEPT_FOR.total_seconds()
    for path in packages_folder().glob("*"):
        with suppress(FileNotFoundError):
            if path.stat().st_mtime < made_before:
                _delete(path)


PACKAGE_JOB = JobKind(
    name=PACKAGE,
    label=gettext_noop("Make a footage package"),
    permission=DECIDE,
    run=make_package,
    at_once=1,
    is_cancellable=True,
)
