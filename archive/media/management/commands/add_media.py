"""The command that gives a program one media file."""

from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from archive.jobs.command_files import open_input
from archive.jobs.commands import ArchiveCommand, CommandResult
from archive.jobs.kinds import KINDS
from archive.jobs.models import Job
from archive.jobs.queueing import latest_job
from archive.jobs.running import finish_job
from archive.marc.fields.levels import SEGMENT, SHOT
from archive.marc.received import clean_text
from archive.media.api.serializers import MediaFileSerializer
from archive.media.captions.tracks import lines_of
from archive.media.files.attaching import attach_media, register_media
from archive.media.files.proxies import PROXY
from archive.media.files.storage import read_chunks
from archive.media.models import MediaFile
from archive.media.recognition.asking import RECOGNISERS, choose_sound
from archive.media.shots.detection import request_detection
from archive.notation.lengths import Length
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Program


class Command(ArchiveCommand):
    help = gettext_noop("Attach a video or sound file to a program, and measure it.")

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("number", help=_("The program's 001."))
        parser.add_argument("file", type=Path, help=_("The file. It is copied, never changed."))
        parser.add_argument(
            "--wait", action="store_true", help=_("Do the work now, with or without a server.")
        )
        parser.add_argument(
            "--detect-shots", action="store_true", help=_("Propose shots, for somebody to accept.")
        )
        parser.add_argument(
            "--read-screen", action="store_true", help=_("Read the text in the picture.")
        )
        parser.add_argument("--transcribe", action="store_true", help=_("Write down what is said."))
        parser.add_argument(
            "--track", help=_("The sound to transcribe, such as 2, or 1L for one side.")
        )
        parser.add_argument(
            "--in-place",
            action="store_true",
            help=_("Register it where it lies, under a media root, instead of copying it."),
        )

    def run(self, **options: Any) -> CommandResult:
        number = clean_text(options["number"])
        program = Program.objects.filter(number=number).first()
        if program is None:
            raise ArchiveError(Message("No program has the number %(number)s.", number=number))

        recognisers = [recogniser for name, recogniser in RECOGNISERS.items() if options[name]]
        for recogniser in recognisers:
            recogniser.extra.require()
        if options["track"] and not options["transcribe"]:
            raise ArchiveError(Message("--track needs --transcribe."))

        path = options["file"]
        if options["in_place"]:
            media, probe = register_media(program, path.absolute())
        else:
            with open_input(path) as file, self.progress(_("Copying")) as progress:
                chunks = read_chunks(file, path.stat().st_size, progress)
                media, probe = attach_media(program, path.name, chunks)

        requests = [request_detection] if options["detect_shots"] else []
        requests += [recogniser.request for recogniser in recognisers]
        if options["transcribe"]:
            choose_sound(media, options["track"] or "")
        later_jobs = []
        if options["wait"]:
            later_jobs = self._finish_jobs(media, probe, requests)
        else:
            for request in requests:
                request(media)
        # The jobs have changed the row, so it is read again.
        return _report(MediaFile.objects.get(pk=media.pk), probe, later_jobs)

    def _finish_jobs(
        self, media: MediaFile, probe: Job, requests: Sequence[Callable[[MediaFile], Job]]
    ) -> list[Job]:
        """Run the probe and the proxy, and unless they fail the rest. Return all but the probe."""
        self._finish(probe)
        if probe.status != Job.Status.DONE:
            return []
        proxy = latest_job(PROXY, media.pk)
        jobs = [proxy] if proxy else []
        if proxy:
            self._finish(proxy)
            if proxy.status != Job.Status.DONE:
                return jobs
        for request in requests:
            jobs.append(request(media))
            self._finish(jobs[-1])
        return jobs

    def _finish(self, job: Job) -> None:
        with self.progress(_label_of(job)) as progress:
            finish_job(job, progress)


def _report(media: MediaFile, probe: Job, later_jobs: list[Job]) -> CommandResult:
    shots = _proposed(media, SHOT)
    stories = _proposed(media, SEGMENT)
    captions = _captions(media)
    job_faults = [f"{_label_of(job)}: {job.error_text}" for job in later_jobs if job.error]

    data = {**MediaFileSerializer(media).data, "shots": shots}
    data |= {"stories": stories, "captions": captions}
    data["warnings"] += job_faults
    # The row may still show what an earlier probe found, so this probe's state counts.
    if probe.status == Job.Status.FAILED:
        data["status"] = MediaFile.Status.FAILED
        data["warnings"] = [probe.error_text]
    if probe.is_pending:
        data["status"] = MediaFile.Status.QUEUED

    lines = [f"{media.name}: {_summary(media, probe)}", *data["warnings"]]
    lines += [f"{_('Proposed')} {shot['start']}-{shot['end']}" for shot in shots]
    lines += [f"{_('Proposed')} {each['start']}-{each['end']} {each['entry']}" for each in stories]
    if captions:
        lines.append(_("Captions: %(count)s.") % {"count": len(captions)})
    has_faults = probe.error or job_faults or media.damaged
    return CommandResult(data, lines, 1 if has_faults else 0)


def _captions(media: MediaFile) -> list[dict[str, float | str]]:
    return [
        {
            "source": track.source,
            "start_seconds": line.start,
            "end_seconds": line.end,
            "text": line.text,
        }
        for track in media.tracks.defer("original")
        for line in lines_of(track)
    ]


def _proposed(media: MediaFile, level: str) -> list[dict[str, float | str]]:
    timebase = media.timebase
    return [
        {
            "start_seconds": timebase.seconds(proposal.start),
            "end_seconds": timebase.seconds(proposal.end),
            "start": str(timebase.timecode(proposal.start)),
            "end": str(timebase.timecode(proposal.end)),
            "entry": proposal.entry,
        }
        for proposal in media.proposals.filter(level=level)
    ]


def _summary(media: MediaFile, probe: Job) -> str:
    if probe.is_pending:
        return _("Queued. The server measures it as soon as it runs.")
    if media.duration_seconds:
        return f"{media.get_status_display()} {Length.of(media.duration_seconds)}"
    return media.get_status_display()


def _label_of(job: Job) -> str:
    return _(KINDS[job.kind].label)
