"""Choosing which folders are watched, and what is done with their new files."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import QuerySet

from archive.media.files.processing import available_processing
from archive.media.files.roots import address_of, shown_path, typed_path
from archive.media.models import Arrival, WatchedFolder
from archive.notation.messages import ArchiveError, Message

_ROWS_PER_QUERY = 500


def watch_folder(typed: str, processing: Sequence[str] = ()) -> WatchedFolder:
    """Watch the folder that a person typed, such as ``nas/收录``, and return it.

    Raise ``ArchiveError`` if it is no folder under a media root or is watched already, or if a
    choice is not available.
    """
    path = typed_path(typed)
    root, relative = address_of(path)
    if not path.is_dir():
        raise ArchiveError(Message("There is no folder %(path)s.", path=shown_path(path)))
    names = [available_processing(name).name for name in processing]
    folder, is_new = WatchedFolder.objects.get_or_create(
        root=root, path="" if relative == "." else relative, defaults={"processing": names}
    )
    if not is_new:
        raise ArchiveError(Message("%(path)s is watched already.", path=str(folder)))
    return folder


def choose_processing(folder: WatchedFolder, processing: Sequence[str]) -> None:
    """Set what is done with the folder's files from now on. A new choice must be available."""
    for name in set(processing) - set(folder.processing):
        available_processing(name)
    WatchedFolder.objects.filter(pk=folder.pk).update(processing=list(processing))


@transaction.atomic
def stop_watching(folder: WatchedFolder) -> None:
    """Forget the folder and its undecided files. What was taken in or dismissed is remembered."""
    folder.delete()
    others = list(WatchedFolder.objects.all())
    undecided = Arrival.objects.filter(root=folder.root).exclude(
        state__in=[Arrival.State.TAKEN, Arrival.State.DISMISSED]
    )
    forget([each.pk for each in undecided.only("root", "path") if not folder_of(each, others)])


def forget(arrival_ids: Sequence[int]) -> None:
    """Delete these rows, however many they are."""
    for start in range(0, len(arrival_ids), _ROWS_PER_QUERY):
        Arrival.objects.filter(pk__in=arrival_ids[start : start + _ROWS_PER_QUERY]).delete()


def folder_of(arrival: Arrival, folders: Sequence[WatchedFolder]) -> WatchedFolder | None:
    """Return the innermost of the folders that holds the file. Its choices are those that count."""
    holding = [
        folder
        for folder in folders
        if folder.root == arrival.root and arrival.path.startswith(folder.prefix)
    ]
    return max(holding, key=lambda folder: len(folder.path), default=None)


def unreachable_folders() -> QuerySet[WatchedFolder]:
    """Return the folders that could not be read at the last look."""
    return WatchedFolder.objects.filter(fault__isnull=False)
