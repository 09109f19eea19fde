"""Noting in a program's history what has changed outside its record."""

from collections.abc import Mapping

from django.contrib.auth.models import User

from archive.marc.received import clean_text
from archive.programs.models import HistoryNote, Program


def add_notes(texts: Mapping[Program, str], action: str, author: User | None) -> None:
    """Add a note to each program's history. ``action`` is a ``Revision.Action``."""
    HistoryNote.objects.bulk_create(
        HistoryNote(
            program=program,
            revision=program.revision,
            action=action,
            author=author,
            text=clean_text(text),
        )
        for program, text in texts.items()
    )
