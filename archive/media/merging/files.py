"""Giving the survivor the duplicate's media files, with their captions, shots and picks."""

from collections.abc import Sequence
from typing import TypedDict

from django.contrib.auth.models import User
from django.db.models import QuerySet
from pymarc import Field, Record

from archive.marc.fields.subfields import set_subfield
from archive.marc.records import pack_field
from archive.media.captions.tracks import index_captions
from archive.media.files.attaching import update_media_facet
from archive.media.files.stated_lengths import flag_disagreements
from archive.media.merging.spans import JoinedFiles, file_of, measured
from archive.media.models import CaptionTrack, MediaFile, Pick
from archive.media.shots.marking import is_copy_of
from archive.media.shots.placing import measured_files
from archive.notation.messages import ArchiveError, Message
from archive.programs.merging.moves import Move, MoveBack, Pair, Parting
from archive.programs.models import Program

_UNMEASURED = (MediaFile.Status.WAITING, MediaFile.Status.QUEUED)


class _Moved(TypedDict):
    """What was moved, each by its id."""

    # With its former label, and its name.
    files: list[tuple[int, str, str]]
    # With the duplicate's file that it had, which the survivor has too.
    tracks: list[tuple[int, int]]
    # Those of both programs, with the program that each had, and its span before and after.
    picks: list[tuple[int, int, str, str]]


def with_content() -> QuerySet[MediaFile]:
    """Return the files whose checksum says something. All empty ones have the same."""
    return MediaFile.objects.filter(size__gt=0)


class MoveFiles(Move):
    """Moves the files, and gives a label to each shot that would else lie in the other's file."""

    def __init__(self, pair: Pair) -> None:
        super().__init__(pair)
        self._ours = list(pair.survivor.media_files.order_by("pk"))
        self._theirs = list(pair.duplicate.media_files.order_by("pk"))
        self._joined = JoinedFiles(self._ours, self._theirs)
        self._refuse_unmeasured()
        self._label_shots()
        labels = {media.pk: media.label for media in self._theirs}
        self._moved = _Moved(
            files=[(media.pk, labels[media.pk], media.name) for media in self._joined.moving],
            tracks=self._tracks_of_twins(),
            picks=self._picks(pair.survivor, self._ours)
            + self._picks(pair.duplicate, self._theirs),
        )
        self.facts += [
            self._moved,
            [(media.pk, media.status) for media in self._ours + self._theirs],
        ]
        self._describe()

    def carry_out(self, survivor: Program, author: User | None, reason: str) -> _Moved:
        for media in self._joined.moving:
            MediaFile.objects.filter(pk=media.pk).update(program=survivor, label=media.label)
        for track_id, media_id in self._moved["tracks"]:
            CaptionTrack.objects.filter(pk=track_id).update(media=self._joined.twins[media_id])
        for pick_id, _program_id, _before, span in self._moved["picks"]:
            Pick.objects.filter(pk=pick_id).update(program=survivor, span=span)
        if self._theirs:
            _follow_files(survivor, self.pair.duplicate)
        return self._moved

    def _refuse_unmeasured(self) -> None:
        """Until a file is measured, nobody can tell which shots lie in it."""
        has_shots = "968" in self.pair.survivor_record or "968" in self.pair.duplicate_record
        if not (has_shots and self._ours and self._joined.moving):
            return
        for media in self._ours + self._theirs:
            if media.status in _UNMEASURED and not media.duration_seconds:
                raise ArchiveError(
                    Message("Wait until “%(name)s” has been measured.", name=media.name)
                )

    def _label_shots(self) -> None:
        """Respell the spans in both records. A shot that both have on like files stays one."""
        pair = self.pair
        ours = {pack_field(field): field for field in _shots(pair.survivor, pair.survivor_record)}
        spans_before = {packed: field["d"] for packed, field in ours.items()}
        newly_found = 0
        for field in _shots(pair.survivor, pair.survivor_record):
            newly_found += self._label_shot(field, self._ours)
        for field in _shots(pair.duplicate, pair.duplicate_record):
            packed = pack_field(field)
            if packed in ours and self._is_same_footage(spans_before[packed]):
                set_subfield(field, "d", ours[packed]["d"], "d")
            else:
                newly_found += self._label_shot(field, self._theirs)
        if newly_found:
            self.warnings.append(
                Message(
                    "Shots that lie in no file now, and will play from the other program's: "
                    "%(count)s",
                    count=newly_found,
                )
            )

    def _label_shot(self, field: Field, own_files: Sequence[MediaFile]) -> bool:
        """Return whether the shot lay in no file, and will lie in one."""
        span = field["d"]
        respelled = self._joined.respelled(span, own_files)
        if respelled != span:
            set_subfield(field, "d", respelled, "d")
        return not file_of(span, measured(own_files)) and bool(self._joined.file_after(respelled))

    def _is_same_footage(self, span: str) -> bool:
        ours, theirs = (file_of(span, measured(files)) for files in (self._ours, self._theirs))
        return ours is None or theirs is None or is_copy_of(ours, theirs)

    def _tracks_of_twins(self) -> list[tuple[int, int]]:
        tracks = []
        for media_id, twin in self._joined.twins.items():
            held = {_content_of(track) for track in twin.tracks.all()}
            for track in CaptionTrack.objects.filter(media=media_id):
                if _content_of(track) not in held:
                    tracks.append((track.pk, media_id))
        return tracks

    def _picks(
        self, program: Program, files: Sequence[MediaFile]
    ) -> list[tuple[int, int, str, str]]:
        spans = Pick.objects.filter(program=program).order_by("pk").values_list("pk", "span")
        return [(pk, program.pk, span, self._joined.respelled(span, files)) for pk, span in spans]

    def _describe(self) -> None:
        if names := ", ".join(media.name for media in self._joined.moving):
            self.moves.append(Message("Media files, with their captions: %(names)s", names=names))
        if names := ", ".join(media.name for media in self._joined.twins.values()):
            self.moves.append(Message("Files that both have, counted once: %(names)s", names=names))
        if count := len(self._moved["tracks"]):
            self.moves.append(Message("Caption files: %(count)s", count=count))
        if count := sum(pick[1] == self.pair.duplicate.pk for pick in self._moved["picks"]):
            self.moves.append(Message("Shots in shot lists: %(count)s", count=count))


class MoveFilesBack(MoveBack):
    """A file stays if a shot has been logged or picked in it since."""

    def __init__(self, parting: Parting, moved: _Moved) -> None:
        super().__init__(parting, moved)
        survivor = parting.survivor
        files = measured_files(survivor)
        spans_now = dict(Pick.objects.filter(program=survivor).values_list("pk", "span"))
        known_picks = {pick[0] for pick in moved["picks"]}
        old_shots = set(map(pack_field, parting.record_before.get_fields("968")))
        new_spans = [span for pk, span in spans_now.items() if pk not in known_picks]
        for field in _shots(survivor, parting.record_to_come):
            if pack_field(field) not in old_shots:
                new_spans.append(field["d"])
        used = {media.pk for span in new_spans if (media := file_of(span, files))}

        held = set(survivor.media_files.values_list("pk", flat=True))
        self._files = [(pk, label) for pk, label, _name in moved["files"] if pk in held - used]
        staying = {pk for pk, _label, _name in moved["files"]} & used
        for pk, _label, name in moved["files"]:
            if pk in used or pk not in held:
                self.kept.append(Message("Media file %(name)s", name=name))

        self._picks = []
        for pk, program_id, before, after in moved["picks"]:
            media = file_of(after, files)
            # A pick stays with its file, and keeps the label that it needs beside that file.
            is_tied = bool(media and media.pk in staying) or (staying and program_id == survivor.pk)
            if spans_now.get(pk) == after and not is_tied:
                self._picks.append((pk, program_id, before))
        self._tracks = moved["tracks"]
        returning_picks = sum(program_id != survivor.pk for _pk, program_id, _span in self._picks)
        self.count = len(self._files) + len(self._tracks) + returning_picks
        self._keep_own_shots_apart(files, staying)

    def carry_out(self, author: User | None, reason: str) -> None:
        survivor, duplicate = self.parting.survivor, self.parting.duplicate
        for media_id, label in self._files:
            MediaFile.objects.filter(pk=media_id).update(program=duplicate, label=label)
        for track_id, media_id in self._tracks:
            if duplicate.media_files.filter(pk=media_id).exists():
                CaptionTrack.objects.filter(pk=track_id).update(media=media_id)
        for pick_id, program_id, span in self._picks:
            Pick.objects.filter(pk=pick_id).update(program=program_id, span=span)
        if self._files or self._tracks:
            _follow_files(survivor, duplicate)

    def _keep_own_shots_apart(self, files: Sequence[MediaFile], staying: set[int]) -> None:
        """Beside a file that stays, the survivor's own shots go on needing their labels."""
        if not staying:
            return
        returning = {pk for pk, _label in self._files}
        own = [media for media in files if media.pk not in returning | staying]
        joined = JoinedFiles(own, [media for media in files if media.pk in staying])
        old_shots = set(map(pack_field, self.parting.record_before.get_fields("968")))
        for field in _shots(self.parting.survivor, self.parting.record_to_come):
            if pack_field(field) in old_shots:
                set_subfield(field, "d", joined.respelled(field["d"], own), "d")


def _shots(program: Program, record: Record) -> list[Field]:
    """Return the 968s that say where they lie. In another format, 968 is no shot."""
    if program.profile != Program.Profile.NANJING:
        return []
    return [field for field in record.get_fields("968") if field.get("d")]


def _follow_files(*programs: Program) -> None:
    for program in programs:
        update_media_facet(program.pk)
        index_captions(program.pk)
        flag_disagreements(program)


def _content_of(track: CaptionTrack) -> object:
    """Return what two tracks share if one can stand for the other."""
    if track.is_machine_text:
        return track.source, tuple(track.cues.values_list("start", "text"))
    return bytes(track.original)
