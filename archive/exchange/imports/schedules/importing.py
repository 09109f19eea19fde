"""Importing a schedule, about a hundred listings to a transaction."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import BinaryIO

from django.db import transaction

from archive.broadcast.models import Airing, Channel
from archive.broadcast.reconciling.pairing import pair_rows
from archive.broadcast.reconciling.rows import ScheduleRow
from archive.broadcast.schedules.channels import ChannelKey
from archive.broadcast.schedules.listings import Listing, Schedule
from archive.broadcast.schedules.opening import read_schedule
from archive.broadcast.schedules.rows import rows_of
from archive.broadcast.store.changes import store_changes
from archive.broadcast.store.states import stored_airings
from archive.exchange.imports.batches import BatchRun
from archive.exchange.imports.schedules.channels import pick_listings, settle_channels
from archive.exchange.imports.schedules.chunks import chunks_of
from archive.exchange.imports.schedules.deciding import Decider, Step
from archive.exchange.imports.schedules.left_over import offer_unlogged, remove_replaced
from archive.exchange.imports.tables.account import report_layout, store_account
from archive.exchange.imports.tables.choices import choices_for
from archive.exchange.models import COUNTS, ScheduleItem
from archive.jobs.kinds import Progress
from archive.jobs.pacing import in_turns
from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError, Message
from archive.programs.locks import lock_catalog, lock_programs

CHUNK_SIZE = 100

# The key of the batch's layout that counts the listings which have been dealt with.
_DONE = "listings_done"
_NOTHING_REMOVED = Message(
    "Some rows were rejected, so nothing was removed from the old plan. Correct them, and import "
    "the file again."
)


class ScheduleImporter(BatchRun):
    """Imports one schedule into one batch. Call ``import_file``, and then ``finish``."""

    def import_file(
        self, file: BinaryIO, name: str, progress: Progress | None = None, *, skip: int = 0
    ) -> None:
        """Import the file's listings. If ``skip`` is not 0, continue where an earlier run stopped.

        Raises ``ArchiveError`` for a file that is no schedule.
        """
        name = clean_text(name)
        schedule = self._read(file)
        listings = pick_listings(self.batch, schedule)
        self.batch.encodings = {schedule.encoding: len(listings)} if schedule.encoding else {}
        channels = self._open_channels(schedule, listings)
        if not skip:
            self.warn_about_file(name, schedule.remarks)
            if schedule.layout:
                report_layout(self, name, schedule.layout)

        if not skip or _DONE not in self.batch.layout:
            # A run of format 1 went in another order, and so starts over. Its rows are known.
            self.batch.layout[_DONE] = 0
            self.batch.layout.pop("left_over", None)
            for count in COUNTS:
                setattr(self.batch, count, 0)
        self._import_listings(name, listings, channels, progress)
        self._account_for(schedule)

    def _import_listings(
        self,
        name: str,
        listings: Sequence[Listing],
        channels: Mapping[ChannelKey, Channel],
        progress: Progress | None,
    ) -> None:
        # Linking may change a listing's title, so the chunks are cut first.
        chunks = list(chunks_of(listings, CHUNK_SIZE, self.batch.layout[_DONE]))
        rows = rows_of(listings, channels)
        all_rows = [row for of_listing in rows.values() for row in of_listing]
        left_over = pair_rows(all_rows, replace=bool(self.batch.options.get("replace")))
        if left_over.replaced and not all(listing.start for listing in listings):
            self.warn_about_file(name, [_NOTHING_REMOVED])
            left_over.replaced = []
        remove_replaced(self, name, left_over.replaced)

        moving = [row.counterpart_id or 0 for row in all_rows if row.is_moved]
        decider = Decider(self.batch, [*moving, *(plan.pk for plan in left_over.replaced)])
        for chunk in in_turns(chunks):
            with transaction.atomic():
                # One import at a time, so that two of one file add each row once.
                lock_catalog()
                self._import_chunk(name, {listing: rows[listing] for listing in chunk}, decider)
            if progress:
                progress(self.batch.layout[_DONE] / len(listings))

        with transaction.atomic():
            if "left_over" not in self.batch.layout:
                offer_unlogged(self, name, left_over.unlogged)
                counts = {"removed": len(left_over.replaced), "unlogged": len(left_over.unlogged)}
                self.batch.layout["left_over"] = counts
                self._save("layout")

    def _save(self, *attributes: str) -> None:
        if self.batch.pk:
            self.batch.save(update_fields=attributes)

    def _read(self, file: BinaryIO) -> Schedule:
        options = self.batch.options
        schedule = read_schedule(
            file,
            channel=options.get("channel", ""),
            day=date.fromisoformat(options["date"]) if options.get("date") else None,
            encoding=self.batch.encoding,
            choices=choices_for(self.batch),
        )
        if schedule.layout and not schedule.layout.tables:
            store_account(self, schedule.layout, None)
            raise ArchiveError(
                Message(
                    "No schedule was found. A table needs a header with 播出时间 (start time) "
                    "and 节目名称 (title)."
                )
            )
        return schedule

    @transaction.atomic
    def _open_channels(
        self, schedule: Schedule, listings: Sequence[Listing]
    ) -> Mapping[ChannelKey, Channel]:
        """Return the listings' channels. Unless the run is dry, the new ones are created."""
        lock_catalog()
        channels = settle_channels(self.batch, schedule, listings)
        # No channel is made for rows that are all rejected.
        used = [channels.get(ChannelKey.of(listing)) for listing in listings if listing.start]
        new = {channel.name: channel for channel in filter(None, used) if not channel.pk}
        for channel in new.values():
            schedule.remarks.append(Message("%(name)s is a new channel.", name=channel.name))
            if not self.is_dry:
                channel.save()
                self.batch.options.setdefault("new_channels", []).append(channel.pk)
        if self.batch.pk:
            self.batch.save(update_fields=["options", "encodings", "layout"])
        return channels

    def _import_chunk(
        self, name: str, rows: Mapping[Listing, Sequence[ScheduleRow]], decider: Decider
    ) -> None:
        held = self._refresh([row for of_listing in rows.values() for row in of_listing])
        steps = decider.steps_for(rows, held)
        if not self.is_dry:
            changes = [step.change for step in steps if step.change]
            store_changes(changes, author=self.batch.author, reason=name)
            decider.forget_unsaved(steps)

        self.batch.read += len(steps)
        self.batch.layout[_DONE] += len(rows)
        for step in steps:
            self.batch.add_to_count(step.outcome)
        self.report_on(name, list(rows), [listing.number for listing in rows])
        self._save(*COUNTS, "layout")
        if self.batch.pk:
            self._store_items(steps)

    def _refresh(self, rows: Sequence[ScheduleRow]) -> dict[int, Airing]:
        """Give the rows their programs as they now are, and return their counterparts by id.

        Unless the run is dry, all of them are locked.
        """
        ids = [row.counterpart_id for row in rows if row.counterpart_id]
        held = stored_airings(ids)
        if self.is_dry:
            return held
        linked = [row.program for row in rows] + [airing.program for airing in held.values()]
        programs = lock_programs(program.pk for program in linked if program)
        for row in rows:
            program = programs[row.program.pk] if row.program else None
            row.program = None if program and program.withdrawn_at else program
        return stored_airings(ids, locked=True)

    def _store_items(self, steps: Sequence[Step]) -> None:
        """Note what became of each row, which is what lets the import be undone."""
        # Entering a record may have respelled an airing's texts, so they are read as stored.
        changed = [step.airing.pk for step in steps if step.airing and step.change]
        stored = {} if self.is_dry else stored_airings(changed)
        ScheduleItem.objects.bulk_create(
            ScheduleItem.of(
                self.batch,
                step.listing.position,
                step.outcome,
                stored.get(step.airing.pk, step.airing),
                before=step.before,
            )
            for step in steps
            if step.airing
        )

    def _account_for(self, schedule: Schedule) -> None:
        batch = self.batch

        def standalone_row(position: int) -> list[tuple[str, str]]:
            return schedule.listings[position - 1].standalone_row()

        if schedule.layout:
            store_account(self, schedule.layout, standalone_row)
            return
        # In XMLTV, each programme counts as a row.
        done = batch.layout[_DONE]
        batch.layout["rows"] = {
            "total": len(schedule.listings),
            "taken": done - batch.rejected,
            "passed_over": len(schedule.listings) - done,
            "rejected": batch.rejected,
        }
        self._save("layout")
