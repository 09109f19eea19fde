"""A program's licences, as an archivist sees them when somebody requests its footage."""

from collections.abc import Collection
from datetime import date

from django.db.models import Q
from django.utils.translation import gettext

from archive.broadcast.models import Licence
from archive.media.requests.rights import Right
from archive.programs.models import Program


def licence_rights(programs: Collection[Program], day: date) -> dict[int, list[Right]]:
    """Return a line for each licence, and a warning for a bought program that has none that day."""
    set_ids = {program.set_id for program in programs} - {None}
    found = Licence.objects.filter(Q(program__in=programs) | Q(set__in=set_ids))
    licences = list(found.prefetch_related("channels"))
    rights = {}
    for program in programs:
        own = [licence for licence in licences if _is_for(licence, program)]
        lines = [Right(_described(licence)) for licence in own]
        if program.is_bought and not any(_is_in_force(licence, day) for licence in own):
            warning = gettext("It was bought, and no licence covers %(date)s.")
            lines.append(Right(warning % {"date": day}, is_warning=True))
        rights[program.pk] = lines
    return rights


def _is_for(licence: Licence, program: Program) -> bool:
    return licence.set_id == program.set_id if licence.set_id else licence.program_id == program.pk


def _is_in_force(licence: Licence, day: date) -> bool:
    return licence.starts_on <= day <= (licence.ends_on or date.max)


def _described(licence: Licence) -> str:
    terms = [str(licence), *map(str, licence.channels.all()), licence.reference]
    return gettext("Licence to air: %(terms)s") % {"terms": " · ".join(filter(None, terms))}
