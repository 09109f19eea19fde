"""Searches that a person has saved under a name."""

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect
from django.utils.translation import gettext

from archive.marc.received import clean_text
from archive.programs.models import SavedSearch
from archive.web.pages import whole_number
from archive.web.permissions import require, user_of

_LONGEST_NAME = 60


def saved_searches(request: HttpRequest) -> QuerySet[SavedSearch]:
    """Return the searches of the person who asks, by name."""
    return SavedSearch.objects.filter(owner=user_of(request))


def save_view(request: HttpRequest) -> HttpResponse:
    """Save the posted search, in place of any with the same name, or ``forget`` a saved one."""
    require(request, "programs.view_program")
    parameters = QueryDict(request.POST.get("parameters", ""), mutable=True)
    parameters.pop("page", None)
    values = {"parameters": parameters.urlencode(), "finds_segments": "segments" in request.POST}
    name = clean_text(request.POST.get("name", "")).strip()[:_LONGEST_NAME]
    if "forget" in request.POST:
        saved_searches(request).filter(pk=whole_number(request.POST.get("forget", ""))).delete()
    elif name:
        SavedSearch.objects.update_or_create(owner=user_of(request), name=name, defaults=values)
        messages.success(request, gettext("Saved."))
    else:
        messages.error(request, gettext("Give the search a name."))
    return redirect(SavedSearch(**values).url)
