"""Importing what a person gives as records: a file, a zip, a folder, or several of these at once.

A file that somebody has chosen must hold records, and it is an error if it does not. One that
merely lies in a zip or a folder is passed over with a warning. Neither costs any other file.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from django.db import transaction

from archive.exchange.imports.bundles import Member, members_of_folder, open_zip
from archive.exchange.imports.homeless import count_homeless, homeless_warnings
from archive.exchange.imports.matching import Arrival
from archive.exchange.imports.records import Importer
from archive.exchange.models import ImportBatch, ImportOutcome
from archive.jobs.command_files import open_input
from archive.jobs.kinds import Progress
from archive.jobs.pacing import in_turns
from archive.marc.problems import NotMarcError
from archive.marc.received import Received, clean_text
from archive.notation.messages import ArchiveError, Message

_NAMES_PER_WARNING = 20
_NOT_A_FILE = Message("These are folders, links or an operating system's own files.")


class RecordFileImporter(Importer):
    """Imports files of records, and bundles of them, into one batch.

    What concerns a bundle's files as a whole is reported by ``finish``. A run that continues an
    earlier one reads all files again, and so finds the same, but reports it only once.
    """

    def __init__(self, batch: ImportBatch) -> None:
        super().__init__(batch)
        # How many of the next records an earlier run has stored.
        self._to_skip = 0
        self._files_read = 0
        self._refusals: list[tuple[str, Message]] = []
        self._warnings: list[tuple[str, Message]] = []

    def import_path(self, path: Path, progress: Progress) -> None:
        """Import a file, a zip or a folder. Raises ``NotMarcError`` if it holds no records."""
        if path.is_dir():
            members = members_of_folder(path)
            self._import_members(clean_text(path.name), members, progress, opens_zips=True)
            return
        with open_input(path) as file:
            self.import_file(file, path.name, progress)

    def import_file(
        self, file: BinaryIO, name: str, progress: Progress | None = None, *, skip: int = 0
    ) -> None:
        """Import the records of a file or a zip, after the first ``skip``, which are stored.

        Raises ``NotMarcError`` if it holds no records in any form.
        """
        self._to_skip = skip
        name = clean_text(name)
        progress = progress or (lambda _fraction: None)
        archive = open_zip(file)
        if archive is None:
            self._import_plain_file(file, name, progress)
        elif archive.is_upload:
            self._import_chosen(archive.members, progress)
        else:
            self._import_members(name, archive.members, progress, opens_zips=False)

    def chunks(self, records: Iterator[Received]) -> Iterator[list[Received]]:
        """Leave out the records that an earlier run has stored, counted over all files."""
        while self._to_skip and next(records, None):
            self._to_skip -= 1
        return super().chunks(records)

    def after_storing(self, arrivals: Sequence[Arrival], outcomes: list[ImportOutcome]) -> None:
        """Count what had no home, in the transaction that counts the records."""
        count_homeless(self.batch, [arrival.received for arrival in arrivals])

    @property
    def has_refused_files(self) -> bool:
        """Whether a file in a bundle could not be imported, other than by being passed over."""
        return bool(self._refusals)

    def finish(self) -> None:
        """Report on the files and on what had no home, and mark the stage as ended."""
        with transaction.atomic():
            for name, refusal in self._refusals:
                self.refuse_file(name, refusal)
            for name, warning in self._warnings:
                self.warn_about_file(name, [warning])
            self.warn_about_file(self.batch.name, homeless_warnings(self.batch))
            super().finish()

    def _import_plain_file(self, file: BinaryIO, name: str, progress: Progress) -> None:
        super().import_file(file, name, progress)
        self._files_read += 1

    def _import_chosen(self, members: Sequence[Member], progress: Progress) -> None:
        for member, own_progress in _with_progress(members, progress):
            try:
                self._import_member(member, member.name, own_progress, opens_zips=True)
            except NotMarcError as error:
                self._refusals.append((member.name, error.message))

    def _import_members(
        self, name: str, members: Sequence[Member], progress: Progress, *, opens_zips: bool
    ) -> None:
        files_before, refusals_before = self._files_read, len(self._refusals)
        causes: dict[str, Message] = {}
        passed_over = defaultdict(list)
        for member, own_progress in _with_progress(members, progress):
            try:
                path = f"{name}/{member.name}"
                self._import_member(member, path, own_progress, opens_zips=opens_zips)
            except NotMarcError as error:
                causes[str(error.message)] = error.message
                passed_over[str(error.message)].append(member.name)

        for cause, names in passed_over.items():
            for start in range(0, len(names), _NAMES_PER_WARNING):
                some = ", ".join(names[start : start + _NAMES_PER_WARNING])
                warning = Message(
                    "Passed over: %(names)s. %(cause)s", names=some, cause=causes[cause]
                )
                self._warnings.append((name, warning))
        if self._files_read == files_before:
            faults = [refusal for _name, refusal in self._refusals[refusals_before:]]
            raise NotMarcError(_refusal_of_a_bundle(faults))

    def _import_member(
        self, member: Member, name: str, progress: Progress, *, opens_zips: bool
    ) -> None:
        """Raises ``NotMarcError`` if it holds no records. A damaged one is noted as refused."""
        if member.open is None:
            raise NotMarcError(_NOT_A_FILE)
        try:
            file = member.open()
        except ArchiveError as error:
            self._refusals.append((name, error.message))
            return
        with file:
            try:
                archive = open_zip(file) if opens_zips else None
            except NotMarcError as error:
                self._refusals.append((name, error.message))
                return
            if archive is None:
                self._import_plain_file(file, name, progress)
            else:
                self._import_members(name, archive.members, progress, opens_zips=False)


def _with_progress(
    members: Sequence[Member], progress: Progress
) -> Iterator[tuple[Member, Progress]]:
    """Yield each member, with a function that shows its own progress as a share of the whole."""
    for index, member in enumerate(in_turns(members)):

        def show(fraction: float, done: int = index) -> None:
            progress((done + fraction) / len(members))

        yield member, show


def _refusal_of_a_bundle(faults: Sequence[Message]) -> Message:
    if faults:
        return Message("None of its files could be read. %(cause)s", cause=faults[0])
    return Message("None of its files holds records.")
