"""Matching the files of a folder to programs, by a 001, barcode or episode in their names."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations_with_replacement
from pathlib import Path

from archive.jobs.pacing import in_turns
from archive.marc.received import clean_text
from archive.media.files.attaching import register_media
from archive.media.files.episode_matching import EpisodeMatcher
from archive.media.files.roots import address_of, locate, shown_path
from archive.media.models import MediaFile, Recording
from archive.notation.messages import ArchiveError, Message
from archive.programs.models import Program, ProgramSet

MEDIA_SUFFIX = re.compile(
    r"[.](?:3gp|aac|ac3|aiff?|amr|ape|asf|avi|bwf|dat|dif|dv|f4v|flac|flv|gxf|lxf|m2[ptv]|m2ts"
    r"|m4[av]|mkv|mov|mp[234ag]|mpeg|mts|mxf|og[agv]|opus|rm|rmvb|s48|ts|vob|w64|wav|webm|wm[av])"
)
# Hidden folders, and a file server's bin and thumbnails.
SKIPPED_FOLDER_PREFIXES = (".", "@", "#", "$")
_TOKEN = re.compile(r"[0-9]+|[A-Za-z]+")
_MOST_TOKENS = 24
# Inside a longer name, a short number is more likely a year or an episode.
_FEWEST_DIGITS = 6
_FEWEST_CHARACTERS = 4
_MOST_PROGRAMS_NAMED = 5


@dataclass
class Finding:
    """A file with its one program, or else the reason why it has none."""

    path: Path
    # As people see it: "nas/1997/a.mxf".
    address: str
    program: Program | None = None
    reason: Message | None = None


@dataclass
class FolderScan:
    """What a folder holds. ``known`` counts the files that were registered earlier."""

    matched: list[Finding] = field(default_factory=list)
    unmatched: list[Finding] = field(default_factory=list)
    known: int = 0


def scan_folder(
    folder: Path, *, register: bool, program_set: ProgramSet | None = None
) -> FolderScan:
    """Return which program each file belongs to, in a folder and those below it.

    With ``program_set``, a file that names no record number or barcode goes by the episode number
    in its name. With ``register``, each matched file is also registered in place. Links to folders
    are not followed. Raise ``ArchiveError`` if the path is no folder under a media root.
    """
    root, relative = address_of(folder)
    if not folder.is_dir():
        raise ArchiveError(Message("There is no folder %(path)s.", path=shown_path(folder)))
    registered = set(MediaFile.objects.exclude(root="").values_list("root", "path"))
    root_folder = locate(root, "")
    episodes = EpisodeMatcher(program_set) if program_set else None
    scan = FolderScan()
    for path, fault in in_turns(_walk(locate(root, relative))):
        within_root = Path(shown_path(path.relative_to(root_folder)))
        finding = Finding(path, f"{root}/{within_root.as_posix()}", reason=fault)
        if fault:
            scan.unmatched.append(finding)
            continue
        try:
            address = address_of(path)
            if address in registered:
                scan.known += 1
                continue
            finding.program = _program_of(within_root, episodes)
            if register:
                register_media(finding.program, path)
        except ArchiveError as error:
            finding.reason = error.message
            scan.unmatched.append(finding)
        else:
            # A link may lead to the same file again.
            registered.add(address)
            scan.matched.append(finding)
    return scan


def _walk(top: Path) -> Iterator[tuple[Path, Message | None]]:
    """Yield each path worth listing, with the reason why it is no media file, if there is one."""
    errors: list[OSError] = []
    for folder, subfolders, file_names in os.walk(top, onerror=errors.append):
        # Changing the list in place tells ``os.walk`` which folders to enter, and in what order.
        subfolders[:] = sorted(
            name for name in subfolders if not name.startswith(SKIPPED_FOLDER_PREFIXES)
        )
        for name in subfolders:
            path = Path(folder, name)
            if path.is_symlink():
                yield path, Message("A link to a folder is not followed.")
        for name in sorted(file_names):
            if name.startswith("."):
                continue
            path = Path(folder, name)
            if MEDIA_SUFFIX.fullmatch(path.suffix.lower()):
                yield path, None
            else:
                yield path, Message("By its name it is no video or sound file.")
    for error in errors:
        path = Path(error.filename)
        name = shown_path(path.name)
        fault = Message("%(path)s cannot be read: %(cause)s", path=name, cause=error.strerror)
        yield path, fault


def _program_of(relative: Path, episodes: EpisodeMatcher | None) -> Program:
    """Return the one program that the path names, or raise ``ArchiveError``.

    The file's own name decides, else the nearest folder's: a VCD's files are all AVSEQ01.
    """
    # The number of a box, in the name of a set's folder, does not say which episode a file is.
    for name in [relative.stem] if episodes else (relative.stem, *reversed(relative.parent.parts)):
        ids = programs_named_in(unicodedata.normalize("NFKC", clean_text(name)))
        programs = list(Program.objects.filter(pk__in=ids).defer("marc", "original").order_by("pk"))
        if len(programs) == 1:
            return programs[0]
        if programs:
            shown = programs[:_MOST_PROGRAMS_NAMED]
            names = "; ".join(f"{program.number} {program}" for program in shown)
            raise ArchiveError(Message("It could belong to several: %(names)s", names=names))
    if episodes:
        return episodes.program_of(relative)
    raise ArchiveError(Message("Its name holds no record number or barcode."))


def programs_named_in(name: str) -> set[int]:
    """Return the ids of the programs that the numbers and barcodes in the name could mean."""
    ids_by_identifier = _look_up(_possible_identifiers(name))
    meanings = []
    for identifier, ids in ids_by_identifier.items():
        # In "QC-0042-2", QC-0042 does not count if the whole is a barcode too.
        is_part_of_longer = any(
            identifier in other and identifier != other for other in ids_by_identifier
        )
        if not is_part_of_longer:
            meanings.append(ids)
    if not meanings:
        return set()
    # A tape with several programs, beside the number of one of them, means that one.
    return set.intersection(*meanings) or set.union(*meanings)


def _possible_identifiers(name: str) -> set[str]:
    """Return the name itself, and each stretch of it that could be a 001 or a barcode.

    A stretch never begins or ends inside a run of digits or of letters. Each is also given in
    capitals, and without hyphens.
    """
    tokens = list(_TOKEN.finditer(name))[:_MOST_TOKENS]
    stretches = {name}
    for first, last in combinations_with_replacement(tokens, 2):
        stretch = name[first.start() : last.end()]
        shortest = _FEWEST_DIGITS if stretch.isdigit() else _FEWEST_CHARACTERS
        if len(stretch) >= shortest:
            stretches.add(stretch)
    in_capitals = {stretch.upper() for stretch in stretches}
    without_hyphens = {stretch.replace("-", "") for stretch in stretches}
    return stretches | in_capitals | without_hyphens


def _look_up(identifiers: set[str]) -> dict[str, set[int]]:
    """Return the ids of the programs for each identifier that is a 001 or a barcode."""
    programs = Program.objects.filter(number__in=identifiers, withdrawn_at=None)
    recordings = Recording.objects.filter(copy__barcode__in=identifiers, program__withdrawn_at=None)
    found = defaultdict(set)
    for number, program_id in programs.values_list("number", "pk"):
        found[number].add(program_id)
    for barcode, program_id in recordings.values_list("copy__barcode", "program"):
        found[barcode].add(program_id)
    return found
