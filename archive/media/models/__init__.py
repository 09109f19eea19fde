"""The tables of media files, of what lies along their timelines, and of the tape library."""

from archive.media.models.copies import Copy, Loan, Recording
from archive.media.models.files import FAULTY, Document, Fixity, MediaFile, StoredFile
from archive.media.models.fingerprints import Fingerprint, FrameKey
from archive.media.models.requests import FootageRequest, RequestedShot
from archive.media.models.timeline import CaptionTrack, Clip, Cue, Pick, Proposal, ShotList
from archive.media.models.watching import Arrival, WatchedFolder

__all__ = [
    "FAULTY",
    "Arrival",
    "CaptionTrack",
    "Clip",
    "Copy",
    "Cue",
    "Document",
    "Fingerprint",
    "Fixity",
    "FootageRequest",
    "FrameKey",
    "Loan",
    "MediaFile",
    "Pick",
    "Proposal",
    "Recording",
    "RequestedShot",
    "ShotList",
    "StoredFile",
    "WatchedFolder",
]
