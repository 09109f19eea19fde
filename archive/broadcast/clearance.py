"""Whether a program may air on a channel at a time.

A program is cleared if it is not withdrawn, its latest review approves it, and its length is known.
A bought program also needs a licence with a run left, as ``licences.counting_runs`` explains.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from django.contrib.auth.models import User
from django.utils import timezone
from django.utils.translation import gettext

from archive.broadcast.licences.counting_runs import Usage
from archive.broadcast.licences.coverage import Run, covers_channel, covers_dates
from archive.broadcast.licences.ledger import Ledger
from archive.broadcast.models import Airing, Channel, Licence
from archive.notation.messages import ConflictError, Message
from archive.programs.models import Program

# By ``Program.verdict``.
_REVIEW_REASONS = {
    "": Message("It has not been reviewed."),
    "rejected": Message("Its latest review does not approve it."),
    "revise": Message("Its latest review asks for changes first."),
    "undetermined": Message("Its latest review gives no clear verdict."),
}


@dataclass(frozen=True)
class Reason:
    """Something that stands against an airing, as a code for the API and a message for people."""

    code: str
    message: Message

    def __str__(self) -> str:
        return self.message.render(gettext)


class UnclearedError(ConflictError):
    """Raised when somebody plans a program that is not cleared, and gives no reason to override."""

    def __init__(self, reasons: Sequence[Reason]) -> None:
        super().__init__(Message("The program is not cleared. To plan it anyway, give a reason."))
        self.reasons = reasons

    def details(self) -> dict[str, object]:
        return describe_reasons(self.reasons)


def describe_reasons(reasons: Sequence[Reason]) -> dict[str, object]:
    """Return the reasons as the API gives them: sentences in ``reasons``, and their ``codes``."""
    return {
        "reasons": [str(reason) for reason in reasons],
        "codes": [reason.code for reason in reasons],
    }


def reasons_against(
    program: Program,
    channel: Channel | None,
    start: datetime,
    seconds: float | None = None,
    *,
    ignoring: int | None = None,
    ledger: Ledger | None = None,
) -> list[Reason]:
    """Return all that stands against airing the program then. The list is empty if it is cleared.

    ``seconds`` is the airing's length, if it differs from the program's. ``ignoring`` is the id of
    an airing that is being moved, and must not count twice. To ask about many programs, pass one
    ``ledger`` of them all.
    """
    licence_reasons = []
    if program.is_bought:
        usage = (ledger or Ledger([program.pk])).usage_of(program.pk, ignoring=[ignoring])
        run = _run_of(start, seconds or program.duration_seconds, channel.pk if channel else None)
        licence_reasons = _licence_reasons(usage, run, str(channel or "?"), usage.claim_run)
    return _with_own_reasons(program, licence_reasons)


class Clearer:
    """Clears many unsaved airings in turn, so that each finds the runs which the earlier have left.

    The stored airings whose ids are in ``leaving`` do not count: they are being moved or removed.
    """

    def __init__(self, leaving: Collection[int] = ()) -> None:
        self._leaving = leaving
        self._usages: dict[int, Usage] = {}

    def expect(self, programs: Iterable[Program]) -> None:
        """Read the licences of these programs, all at once. Call it before ``clear``."""
        ids = {program.pk for program in programs if program.is_bought} - self._usages.keys()
        ledger = Ledger(ids)
        self._usages.update({pk: ledger.usage_of(pk, ignoring=self._leaving) for pk in ids})

    def runs_used(self) -> int:
        """Return how many runs of licences the expected programs use, as counted so far."""
        return sum(usage.runs_used() for usage in self._usages.values())

    def clear(self, airing: Airing) -> list[Reason]:
        """Count the airing, and return what stands against it.

        Against one that has aired, only the licences count, and only if its program has any.
        """
        program = airing.program
        if not program or not airing.period_start or airing.status == Airing.Status.CANCELLED:
            return []
        usage = self._usages[program.pk] if program.is_bought else None
        if airing.status == Airing.Status.AIRED:
            if not usage or not usage.licences:
                return []
            aired = _run_of(airing.period_start, 0, airing.channel_id)
            fits = usage.count_run(aired)
            return _licence_reasons(usage, aired, airing.channel_name, lambda run, licences: fits)
        run = _run_of(airing.period_start, airing.length_seconds, airing.channel_id)
        reasons = (
            _licence_reasons(usage, run, airing.channel_name, usage.claim_run) if usage else []
        )
        return _with_own_reasons(program, reasons)


def reasons_against_stored(airing: Airing, ledger: Ledger) -> list[Reason]:
    """Return what now stands against a stored airing. For one that aired, only licences count.

    If a licence has too few runs, it is the latest airings that lack one.
    """
    program = airing.program
    if not program or not airing.period_start or airing.status == Airing.Status.CANCELLED:
        return []
    has_aired = airing.status == Airing.Status.AIRED
    is_vague = airing.time_precision in ("month", "year")
    reasons = []
    if program.is_bought and not (has_aired and is_vague):
        usage = ledger.as_stored(program.pk)
        seconds = 0 if has_aired else airing.length_seconds
        run = _run_of(airing.period_start, seconds, airing.channel_id)
        has_its_run = airing.pk not in usage.overrunning_ids
        # An airing on an unknown channel may have been on any.
        channel_name = airing.channel_name or (None if has_aired else "?")
        reasons = _licence_reasons(usage, run, channel_name, lambda run, licences: has_its_run)
    return reasons if has_aired else _with_own_reasons(program, reasons)


def set_override(airing: Airing, reasons: Sequence[Reason], why: str, author: User | None) -> None:
    """Note on an airing what stands against it, and who plans it anyway and why, without saving.

    If there are no ``reasons``, an earlier override is wiped.
    """
    if reasons:
        airing.override_reason = why
        airing.override_by = author
        airing.overridden = [reason.message.to_json() for reason in reasons]
    else:
        airing.override_reason = ""
        airing.override_by = None
        airing.overridden = None


def _run_of(start: datetime, seconds: float | None, channel_id: int | None) -> Run:
    return Run(start, start + timedelta(seconds=seconds or 0), channel_id)


def _with_own_reasons(program: Program, licence_reasons: Sequence[Reason]) -> list[Reason]:
    """Add what stands against the program at any time."""
    reasons = []
    if program.withdrawn_at:
        reasons.append(Reason("withdrawn", Message("It is withdrawn.")))
    if program.verdict != "approved":
        reasons.append(Reason("review", _REVIEW_REASONS[program.verdict]))
    reasons += licence_reasons
    if not program.duration_seconds:
        reasons.append(Reason("length", Message("Its length is not known.")))
    return reasons


def _licence_reasons(
    usage: Usage,
    run: Run,
    channel_name: str | None,
    has_room: Callable[[Run, Sequence[Licence]], bool],
) -> list[Reason]:
    """Narrow the licences by channel, then by date, and then ask for a run of one that is left."""
    if not usage.licences:
        return [Reason("no-licence", Message("It was bought, and has no licence."))]

    for_channel = usage.licences
    if channel_name is not None:
        for_channel = [
            licence for licence in for_channel if covers_channel(licence, run.channel_id)
        ]
    if not for_channel:
        message = Message("No licence covers the channel %(name)s.", name=channel_name)
        return [Reason("licence-channel", message)]

    in_force = [licence for licence in for_channel if covers_dates(licence, run)]
    if not in_force:
        return _date_reasons(for_channel, timezone.localdate(run.start))

    if not has_room(run, in_force):
        allowed = sum(licence.runs or 0 for licence in in_force)
        message = Message("All %(count)s licensed runs are aired or planned.", count=allowed)
        return [Reason("licence-runs", message)]
    return []


def _date_reasons(licences: Sequence[Licence], day: date) -> list[Reason]:
    """Of licences that all miss a run on this day, name the last to end and the next to begin."""
    last_days, first_days = [], []
    for licence in licences:
        if licence.starts_on > day:
            first_days.append(licence.starts_on)
        elif licence.ends_on:
            last_days.append(licence.ends_on)

    reasons = []
    if last_days:
        message = Message("Its licence runs out at the end of %(date)s.", date=str(max(last_days)))
        reasons.append(Reason("licence-expired", message))
    if first_days:
        message = Message("Its licence does not begin until %(date)s.", date=str(min(first_days)))
        reasons.append(Reason("licence-not-started", message))
    return reasons
