"""The tables of media files, of what lies along their timelines, and of the tape library."""

from archive.media.models.copies import Copy, Loan, Recording
from archive.media.models.files import FAULTY, Document, Fixity, MediaFile, StoredFile
from archive.media.models.fingerprints import Fingerprint, FrameKey
from archive.media.models.timeline import CaptionTrack, Clip, Cue, Pick, Proposal, ShotList

__all__ = [
    "FAULTY",
    "CaptionTrack",
    "Clip",
    "Copy",
    "Cue",
    "Document",
    "Fingerprint",
    "Fixity",
    "FrameKey",
    "Loan",
    "MediaFile",
    "Pick",
    "Proposal",
    "Recording",
    "ShotList",
    "StoredFile",
]  # fmt: skip
