"""Keeping each shot on its own footage when two programs' files come together."""

from collections.abc import Mapping, Sequence
from copy import copy

from archive.media.files.attaching import free_label
from archive.media.models import MediaFile
from archive.media.shots.placing import LABEL, place, with_label
from archive.notation.lengths import parse_span
from archive.notation.messages import attempt


class JoinedFiles:
    """The files of two programs, and what each becomes in the survivor."""

    def __init__(self, ours: Sequence[MediaFile], theirs: Sequence[MediaFile]) -> None:
        # Unsaved copies of the duplicate's files, each with a label that is free.
        self.moving: list[MediaFile] = []
        # By the id of a file of the duplicate: the survivor's file with the same content.
        self.twins: dict[int, MediaFile] = {}
        taken = {media.label for media in ours}
        for media in theirs:
            twin = next((own for own in ours if _is_same_file(own, media)), None)
            if twin:
                self.twins[media.pk] = twin
                continue
            moved = copy(media)
            moved.label = free_label(media.label, taken)
            taken.add(moved.label)
            self.moving.append(moved)

        after = sorted([*ours, *self.moving], key=lambda media: media.pk)
        self._measured = measured(after)
        self._successors: Mapping[int, MediaFile] = {each.pk: each for each in after} | self.twins

    def file_after(self, span_text: str) -> MediaFile | None:
        """Return the file in which a span will be found after the merge."""
        return file_of(span_text, self._measured)

    def respelled(self, span_text: str, own_files: Sequence[MediaFile]) -> str:
        """Return a span that lay in one of ``own_files``, with a label if it now needs one."""
        span = attempt(parse_span, span_text)
        if span is None:
            return span_text
        named = LABEL.search(span.place)
        by_label = [media for media in own_files if named and media.label == named[1]]
        before = by_label[0] if by_label else file_of(span_text, measured(own_files))
        if before is None:
            return span_text
        wanted = self._successors[before.pk]
        is_right = wanted.label == named[1] if named else self.file_after(span_text) == wanted
        return span_text if is_right else str(with_label(span, wanted.label))


def measured(files: Sequence[MediaFile]) -> list[MediaFile]:
    """Return those of the files in which a shot can be found."""
    return [media for media in files if media.duration_seconds]


def file_of(span_text: str, files: Sequence[MediaFile]) -> MediaFile | None:
    """Return the one of these measured files in which a span lies."""
    placed = place(attempt(parse_span, span_text), files)
    return placed.media if placed else None


def _is_same_file(one: MediaFile, other: MediaFile) -> bool:
    """A copy in the data folder and a registered file are both worth keeping, even if equal."""
    if one.root or other.root:
        return (one.root, one.path) == (other.root, other.path)
    return one.sha256 == other.sha256
