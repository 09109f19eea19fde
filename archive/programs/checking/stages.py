"""Moving a record from draft to checked. No step changes the record or makes an open edit stale."""

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from archive.marc.received import clean_text
from archive.notation.messages import ArchiveError, Message
from archive.programs.editing import StaleEditError, refuse_withdrawn
from archive.programs.history.notes import add_notes
from archive.programs.locks import lock_program
from archive.programs.models import Cataloguing, Program
from archive.programs.search.index import replace_facet

Stage = Cataloguing.Stage
CHECK = "programs.check_record"
LEAD = "programs.lead_cataloguing"


@transaction.atomic
def submit_record(program: Program, *, author: User) -> None:
    """Hand a record in to be checked. Any record can be, also an imported or a checked one."""
    program = lock_program(program.pk)
    refuse_withdrawn(program)
    state = cataloguing_of(program) or Cataloguing(program=program)
    if state.stage != Stage.SUBMITTED:
        state.cataloguer = author
        _move(state, program, Stage.SUBMITTED, author, "")


@transaction.atomic
def return_record(program: Program, comment: str, *, author: User) -> None:
    """Send a submitted or checked record back to its cataloguer, saying what is to be changed.

    Raises ``ArchiveError`` without a comment, and if this person may not check the record.
    """
    program = lock_program(program.pk)
    state = _for_checking(program, author, (Stage.SUBMITTED, Stage.CHECKED))
    if not comment.strip():
        raise ArchiveError(Message("Say what is to be changed."))
    state.comment = clean_text(comment.strip())
    _move(state, program, Stage.RETURNED, author, state.comment)


@transaction.atomic
def pass_record(program: Program, *, revision: int, author: User) -> None:
    """Mark a submitted record as checked. ``revision`` is the one that the checker has read.

    Raises ``StaleEditError`` if it has changed since, and ``ArchiveError`` if this person may not
    check it.
    """
    program = lock_program(program.pk)
    state = _for_checking(program, author, (Stage.SUBMITTED,))
    if program.revision != revision:
        raise StaleEditError(revision, program.revision)
    state.comment = ""
    _move(state, program, Stage.CHECKED, author, "")


def cataloguing_of(program: Program) -> Cataloguing | None:
    """Return how far the record has come, or ``None`` if it needs no checking."""
    return Cataloguing.objects.select_related("cataloguer", "checker").filter(pk=program.pk).first()


def may_check(user: User, state: Cataloguing) -> bool:
    """A record is checked by a second person. Only the head may check their own."""
    return user.has_perm(LEAD) or (user.has_perm(CHECK) and state.cataloguer_id != user.pk)


def own_queue(user: User, stage: str) -> QuerySet[Cataloguing]:
    """Return the person's own records at a stage, the one that has waited longest first."""
    return _at(stage).filter(cataloguer=user)


def checking_queue(user: User) -> QuerySet[Cataloguing]:
    """Return the submitted records that the person may check, in the same order."""
    if user.has_perm(LEAD):
        return _at(Stage.SUBMITTED)
    if user.has_perm(CHECK):
        return _at(Stage.SUBMITTED).exclude(cataloguer=user)
    return Cataloguing.objects.none()


def _at(stage: str) -> QuerySet[Cataloguing]:
    return Cataloguing.objects.filter(stage=stage, program__withdrawn_at=None).order_by(
        "changed_at"
    )


def _for_checking(program: Program, checker: User, stages: tuple[str, ...]) -> Cataloguing:
    refuse_withdrawn(program)
    state = cataloguing_of(program)
    if state is None or state.stage not in stages:
        raise ArchiveError(Message("“%(name)s” is not waiting to be checked.", name=str(program)))
    if not may_check(checker, state):
        raise ArchiveError(Message("“%(name)s” must be checked by a colleague.", name=str(program)))
    state.checker = checker
    return state


def _move(state: Cataloguing, program: Program, stage: str, author: User, text: str) -> None:
    state.stage = stage
    state.changed_at = timezone.now()
    state.revision = program.revision
    state.save()
    replace_facet(program.pk, "stage", [stage])
    # Each of these stages is also an action of the history.
    add_notes({program: text}, stage, author)
