"""Giving the survivor the duplicate's documents, each under the 967 that stands for its own."""

from django.contrib.auth.models import User

from archive.media.models import Document
from archive.notation.messages import Message
from archive.programs.blocks.registry import BLOCKS
from archive.programs.merging.moves import Move, MoveBack, Pair, Parting
from archive.programs.merging.rows import meaning_of, says_all_of
from archive.programs.models import Program

# The id of each document, and that of the 967 that it had.
_Moved = list[tuple[int, int | None]]


class MoveDocuments(Move):
    """A document whose content the survivor has already stays with the duplicate."""

    def __init__(self, pair: Pair) -> None:
        super().__init__(pair)
        held = pair.survivor.documents.values("sha256")
        lacking = pair.duplicate.documents.exclude(sha256__in=held).order_by("pk")
        self._documents: _Moved = list(lacking.values_list("pk", "attachment"))
        self.facts += self._documents
        if self._documents:
            self.moves.append(Message("Documents: %(count)s", count=len(self._documents)))

    def carry_out(self, survivor: Program, author: User | None, reason: str) -> _Moved:
        block = BLOCKS["attachments"]
        theirs = {row.id: meaning_of(block, row) for row in block.stored_rows(self.pair.duplicate)}
        ours = {row.id: meaning_of(block, row) for row in block.stored_rows(survivor)}
        for document_id, attachment_id in self._documents:
            wanted = theirs.get(attachment_id or 0)
            fitting = [
                pk for pk, meaning in ours.items() if wanted and says_all_of(meaning, wanted)
            ]
            closest = min(fitting, key=lambda pk: len(ours[pk]), default=None)
            Document.objects.filter(pk=document_id).update(program=survivor, attachment=closest)
        return self._documents


class MoveDocumentsBack(MoveBack):
    """A document cannot be changed, so each that has not been removed goes back."""

    def __init__(self, parting: Parting, moved: _Moved) -> None:
        super().__init__(parting, moved)
        held = set(parting.survivor.documents.values_list("pk", flat=True))
        self._documents = [(pk, attachment_id) for pk, attachment_id in moved if pk in held]
        self.count = len(self._documents)
        if removed := len(moved) - self.count:
            self.kept.append(Message("Documents that were removed since: %(count)s", count=removed))

    def carry_out(self, author: User | None, reason: str) -> None:
        duplicate = self.parting.duplicate
        for document_id, attachment_id in self._documents:
            attachment = BLOCKS["attachments"].rows(duplicate).filter(pk=attachment_id or 0).first()
            Document.objects.filter(pk=document_id).update(program=duplicate, attachment=attachment)
