"""Remembering that a registered file was removed, so that no watch folder brings it back."""

from django.utils import timezone

from archive.media.models import Arrival, MediaFile
from archive.notation.messages import Message


def note_removal(media: MediaFile) -> None:
    """Mark the file's address as dismissed, whether or not its folder is watched yet."""
    if not media.root:
        return
    note = Message("It was removed from %(number)s.", number=media.program.number)
    values = {
        "state": Arrival.State.DISMISSED,
        "notes": [note.to_json()],
        "size": media.size,
        "changed_at": timezone.now(),
        "media": None,
    }
    Arrival.objects.update_or_create(root=media.root, path=media.path, defaults=values)
