"""What an archivist needs to know of a program's rights, before approving a shot of it."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext, gettext_noop

from archive.media.models import Pick
from archive.notation.lengths import Span, parse_span
from archive.notation.messages import attempt
from archive.programs.access import hidden_subfields, redact
from archive.programs.models import Program
from archive.programs.segments.hosts import parts_of
from archive.web.permissions import Person


class Right(NamedTuple):
    """One line about a program's rights. A warning is something that may forbid the use."""

    text: str
    is_warning: bool = False


class Rights(NamedTuple):
    """All that is known of one program's rights."""

    program: Program
    lines: list[Right]


# Takes programs and the day of the use, and returns lines by the id of their program.
RightsSource = Callable[[Collection[Program], date], Mapping[int, Sequence[Right]]]

_sources: list[RightsSource] = []
# The tag, the codes, the label, and whether it is a warning. 371 is UNIMARC's note on access and
# use. The format does not define 966, so whatever a station keeps there is shown as it is.
_IN_THE_RECORD = (
    ("205", "a", gettext_noop("Origin of the program"), False),
    ("965", "a", gettext_noop("copyright holder"), False),
    ("965", "z", gettext_noop("supplier"), False),
    ("965", "b", gettext_noop("copyright statement"), True),
    ("371", "abcd", gettext_noop("Restrictions on use"), True),
    ("966", "abcdefghijklmnopqrstuvwxyz", "966", False),
)


def register_rights_source(source: RightsSource) -> None:
    """Add what another app knows, such as licences. Call it from that app's ``ready``."""
    _sources.append(source)


def rights_of(picks: Sequence[Pick], day: date, reader: Person) -> dict[int, list[Rights]]:
    """Return, by the id of each pick, the rights of its program and then of any part of that.

    A part is a segment that has become a program, with rights of its own, and overlaps the pick.
    """
    hosts = {pick.program for pick in picks}
    parts = {host.pk: parts_of(host) for host in hosts}
    concerned = {
        pick.pk: [pick.program_id, *_overlapping(parse_span(pick.span), parts[pick.program_id])]
        for pick in picks
    }
    programs = Program.objects.defer("original").in_bulk(set().union(*concerned.values()))
    from_apps = [source(programs.values(), day) for source in _sources]
    rights = {}
    for pk, program in programs.items():
        lines = list(_in_the_record(program, reader))
        for known in from_apps:
            lines += known.get(pk, [])
        rights[pk] = Rights(program, lines)
    return {pick_id: [rights[pk] for pk in ids] for pick_id, ids in concerned.items()}


def _overlapping(span: Span, parts: Mapping[tuple[str, str], Program]) -> Iterator[int]:
    """Yield the ids of the parts that share a second with the span."""
    for (span_text, _title), part in parts.items():
        other = attempt(parse_span, span_text)
        if other is None:
            continue
        begins_in_time = not span.end or other.start.seconds <= span.end.seconds
        lasts_until_then = not other.end or other.end.seconds >= span.start.seconds
        if begins_in_time and lasts_until_then:
            yield part.pk


def _in_the_record(program: Program, reader: Person) -> Iterator[Right]:
    record = redact(program.record, hidden_subfields(reader))
    for tag, codes, label, is_warning in _IN_THE_RECORD:
        # Other formats use 96x for other things.
        if tag.startswith("96") and program.profile != Program.Profile.NANJING:
            continue
        values = [
            value for field in record.get_fields(tag) for value in field.get_subfields(*codes)
        ]
        if values:
            text = gettext("%(label)s: %(value)s")
            yield Right(text % {"label": gettext(label), "value": "；".join(values)}, is_warning)
