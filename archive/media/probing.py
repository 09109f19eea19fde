"""The job that measures a media file."""

from django.db import transaction
from django.utils.translation import gettext, gettext_noop

from archive.jobs.kinds import JobKind, Progress, register_kind
from archive.media.header import Header, read_header
from archive.media.lengths import disagreements, fill_lengths
from archive.media.models import MediaFile
from archive.media.scan import Scan, scan_packets
from archive.notation.lengths import Length
from archive.notation.messages import ArchiveError, Message

PROBE = "probe"
_HEADER_TOLERANCE = 0.5


def probe_media(media_id: int, progress: Progress) -> None:
    """ffprobe runs outside any transaction, so a long scan never holds the database."""
    files = MediaFile.objects.filter(pk=media_id)
    media = files.first()
    if media is None:
        return
    files.update(status=MediaFile.Status.QUEUED, findings=[])
    try:
        header = read_header(media.location)
        files.update(**header.facts)
        scan = scan_packets(media.location, header, progress)
    except ArchiveError as error:
        files.update(
            status=MediaFile.Status.FAILED,
            duration_seconds=None,
            findings=[error.message.to_json()],
        )
        raise
    with transaction.atomic():
        files.update(
            status=MediaFile.Status.READY,
            duration_seconds=scan.seconds,
            damaged=scan.truncated or scan.is_hollow,
            findings=[finding.to_json() for finding in _findings(header, scan)],
        )
        for measured in files.all():
            fill_lengths(measured)


def _findings(header: Header, scan: Scan) -> list[Message]:
    findings = []
    measured = str(Length.of(scan.seconds, with_frames=False))
    if scan.truncated:
        findings.append(
            Message("The file is damaged or truncated: it breaks off at %(end)s.", end=measured)
        )
    if scan.is_hollow:
        findings.append(Message("The file is damaged: it ends in zeros, like an unfinished copy."))
    if header.seconds and abs(header.seconds - scan.seconds) > _HEADER_TOLERANCE:
        findings.append(
            Message(
                "The file's header says %(stated)s, but its content runs %(measured)s.",
                stated=str(Length.of(header.seconds, with_frames=False)),
                measured=measured,
            )
        )
    return findings


def warnings_of(media: MediaFile) -> list[str]:
    return media.finding_texts + [message.render(gettext) for message in disagreements(media)]


register_kind(JobKind(PROBE, gettext_noop("Measure media"), "media.add_mediafile", probe_media))
