"""The draft that the page for a new program starts from, as its address names it."""

from django.core import signing
from django.core.exceptions import BadRequest
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from archive.programs.access import hidden_subfields
from archive.programs.admin.program_page import program_for
from archive.programs.changes import Base
from archive.programs.drafts.copying import copy_of, next_episode
from archive.programs.drafts.material_templates import Template
from archive.programs.editing import blank_draft
from archive.programs.models import Program, Revision
from archive.programs.sets.contents import episodes_of
from archive.web.pages import whole_number

_SALT = "draft"


def asked_draft(request: HttpRequest, template: Template | None) -> Base:
    """Return a copy, a next episode, the template's draft or a blank one.

    A draft that a short form has passed on to the full editor comes before all these.
    """
    if "draft" in request.POST:
        draft = _unsealed(request.POST.get("draft", ""))
    elif "copy" in request.GET:
        draft = copy_of(_source_revision(request, "copy"), hidden_subfields(request.user))
    elif "after" in request.GET:
        draft = next_episode(_source_revision(request, "after"), hidden_subfields(request.user))
    else:
        draft = template.draft() if template else blank_draft()
    draft.template = request.GET.get("template", "") if template else ""
    return draft


def sealed(draft: Base) -> str:
    """Return the draft as the value of a hidden input, which the browser cannot change."""
    return signing.dumps(
        [draft.packed, draft.profile, draft.is_internal], salt=_SALT, compress=True
    )


def _unsealed(text: str) -> Base:
    try:
        packed, profile, is_internal = signing.loads(text, salt=_SALT)
    except signing.BadSignature:
        raise BadRequest from None
    draft = Base(packed, profile)
    draft.is_internal = is_internal
    return draft


def _source_revision(request: HttpRequest, parameter: str) -> Revision:
    """Return the revision that a draft starts from, of the program that ``parameter`` names."""
    source = program_for(request, whole_number(request.GET.get(parameter, "")))
    # The address names the revision, so that the draft is the same when the form comes back.
    number = whole_number(request.GET.get("revision", "")) or source.revision
    return get_object_or_404(source.revisions, number=number)


def episodes_in_the_way(request: HttpRequest) -> dict[str, Program]:
    """Return the episode that ``?after=`` would catalogue again, and the last before a gap.

    The dictionary is empty if the next episode is indeed missing.
    """
    source = Program.objects.filter(pk=whole_number(request.GET.get("after", ""))).first()
    if source is None or source.set is None or not source.episode:
        return {}
    later = episodes_of(source.set).filter(episode__gt=source.episode).defer("marc", "original")
    by_episode = {program.episode: program for program in later}
    last = source.episode
    while last + 1 in by_episode:
        last += 1
    if last == source.episode:
        return {}
    return {"existing": by_episode[source.episode + 1], "last": by_episode[last]}
