"""What the pages of one program share: its tabs, its permission check and its frame."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

from django.contrib import admin, messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.template.response import TemplateResponse
from django.urls import reverse
from django.utils.http import content_disposition_header
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from archive.notation.messages import ArchiveError
from archive.programs.models import Program

if TYPE_CHECKING:
    from django.utils.functional import _StrOrPromise as Label


@dataclass(frozen=True)
class Tab:
    """A page of a program, at ``admin:<route>`` with the program's id and ``arguments``."""

    rank: int
    name: str
    label: "Label"
    route: str
    arguments: tuple[str, ...] = ()


# Other apps add their own.
TABS = [
    Tab(0, "overview", _("Overview"), "programs_program_overview"),
    Tab(10, "edit", _("Edit"), "programs_program_change"),
    Tab(30, "shots", _("Shots"), "programs_program_rows", ("shots",)),
    Tab(80, "marc", "MARC", "programs_program_marc"),
    Tab(90, "history", _("History"), "programs_program_history"),
]
RULE_NAMES = {"nanjing": _("Nanjing format"), "foshan": _("Foshan disc rules"), "calis": "CALIS"}


def user_of(request: HttpRequest) -> User:
    return cast("User", request.user)


def require(request: HttpRequest, permission: str) -> None:
    if not request.user.has_perm(permission):
        raise PermissionDenied


def program_for(request: HttpRequest, pk: int) -> Program:
    require(request, "programs.view_program")
    return get_object_or_404(Program, pk=pk)


def whole_number(text: str) -> int:
    """A number from a form or address; 0, which names nothing, for anything else."""
    return int(text) if text.isascii() and text.isdigit() and len(text) < 10 else 0


def posted_revision(request: HttpRequest) -> int:
    """The revision that the page was showing."""
    return whole_number(request.POST.get("revision", ""))


def report(request: HttpRequest, error: ArchiveError) -> None:
    messages.error(request, error.message.render(gettext))


def download(data: bytes, name: str, content_type: str) -> HttpResponse:
    disposition = content_disposition_header(True, name) or ""
    return HttpResponse(data, content_type, headers={"Content-Disposition": disposition})


def page(request: HttpRequest, template: str, title: object, **context: Any) -> TemplateResponse:
    return TemplateResponse(
        request, template, {**admin.site.each_context(request), "title": title, **context}
    )


def program_page(
    request: HttpRequest, program: Program, tab: str, template: str, **context: Any
) -> HttpResponse:
    tabs = [
        (t.label, reverse(f"admin:{t.route}", args=[program.pk, *t.arguments]), t.name == tab)
        for t in sorted(TABS, key=lambda t: t.rank)
    ]
    return page(request, template, str(program), program=program, tabs=tabs, **context)
