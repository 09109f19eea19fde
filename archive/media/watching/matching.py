"""Deciding which program a watched file belongs to. Nothing is guessed: a doubt means the inbox."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePosixPath

from archive.media.files.folder_matching import programs_named_in
from archive.media.watching.titles import MOST_SUGGESTED, Candidates, candidates_by_title
from archive.notation.messages import Message
from archive.programs.models import Program

# What UTF-8 makes of a short name in GBK whose bytes happen to be valid: 小说 becomes С˵.
_TWO_BYTE_CHARACTERS = re.compile("[\x80-\u07ff]{2,}")


@dataclass(frozen=True)
class Match:
    """A file's program with how it was found, or else why there is none and what it may be."""

    reason: Message
    program: Program | None = None
    suggestions: Sequence[Program] = ()


def match_file(relative: str) -> Match:
    """Return the match for a file, given by its path under its media root.

    A record number or barcode in its own name decides. Next comes its title with an episode or a
    date, and last a number or barcode in the name of a folder.
    """
    match = _match_path(PurePosixPath(relative))
    if not match.program and not match.suggestions and _TWO_BYTE_CHARACTERS.search(relative):
        with suppress(UnicodeError):
            reread = _TWO_BYTE_CHARACTERS.sub(lambda run: run[0].encode().decode("gbk"), relative)
            return _match_path(PurePosixPath(reread))
    return match


def _match_path(path: PurePosixPath) -> Match:
    numbered = _numbered(path.stem)
    if len(numbered) == 1:
        return Match(_how_numbered(numbered[0], path.stem), numbered[0])
    titled = candidates_by_title(path)
    if numbered:
        return _among(numbered, titled)
    for folder in reversed(path.parent.parts):
        numbered = _numbered(folder)
        is_contradicted = titled.stated or titled.resembled or titled.cause
        if len(numbered) == 1 and not is_contradicted:
            how = Message("Matched by the number or barcode in its folder’s name.")
            return Match(how, numbered[0])
        if numbered:
            return _among(numbered, titled)
    return _by_title(titled)


def _numbered(name: str) -> list[Program]:
    ids = programs_named_in(unicodedata.normalize("NFKC", name))
    return list(Program.objects.filter(pk__in=ids).defer("marc", "original").order_by("pk"))


def _how_numbered(program: Program, name: str) -> Message:
    plain = unicodedata.normalize("NFKC", name).upper().replace("-", "")
    if program.number.upper().replace("-", "") in plain:
        return Message("Matched by record number.")
    return Message("Matched by barcode.")


def _among(numbered: list[Program], titled: Candidates) -> Match:
    """A title may say which of the programs on a tape is meant."""
    agreed = [program for program in numbered if program in titled.stated]
    if len(agreed) == 1:
        return Match(titled.stated[agreed[0]], agreed[0])
    suggestions = _first_few([*agreed, *numbered, *titled.stated, *titled.resembled])
    return Match(
        Message("Its number or barcode does not settle which program it is."), None, suggestions
    )


def _by_title(titled: Candidates) -> Match:
    suggestions = _first_few([*titled.stated, *titled.resembled])
    if len(titled.stated) == 1 and not titled.doubt:
        ((program, how),) = titled.stated.items()
        return Match(how, program)
    if len(titled.stated) > 1:
        reason = Message("Its name fits several records.")
    elif suggestions:
        reason = titled.doubt or titled.cause or Message("Its name only resembles a record.")
    else:
        reason = titled.cause or Message("No record fits its name.")
    return Match(reason, None, suggestions)


def _first_few(programs: Iterable[Program]) -> list[Program]:
    return list(dict.fromkeys(programs))[:MOST_SUGGESTED]
