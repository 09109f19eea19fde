"""The page that gives a user an API token, and shows it that once."""

from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext
from rest_framework.authtoken.models import Token

from archive.station.administering import ADMINISTER
from archive.web.pages import render_page
from archive.web.permissions import require


def token_view(request: HttpRequest, pk: int) -> HttpResponse:
    """Say whether the user has a token. A POST makes a new one, which replaces any other."""
    require(request, ADMINISTER)
    account = get_object_or_404(User, pk=pk)
    new_key = ""
    if request.method == "POST":
        new_key = _replace_token(account, seen=request.POST.get("seen", ""))
    token = Token.objects.filter(user=account).first()
    return render_page(
        request,
        "station/token.html",
        gettext("API token of %(name)s") % {"name": account.username},
        account=account,
        new_key=new_key,
        issued_at=token.created if token else None,
        seen=_mark_of(token),
    )


@transaction.atomic
def _replace_token(account: User, seen: str) -> str:
    """Return a new token, or ``""`` if the one that the page told of has been replaced already.

    So reloading the page does not take away the token that it has just shown.
    """
    User.objects.select_for_update().get(pk=account.pk)
    tokens = Token.objects.filter(user=account)
    if seen != _mark_of(tokens.first()):
        return ""
    tokens.delete()
    return Token.objects.create(user=account).key


def _mark_of(token: Token | None) -> str:
    return token.created.isoformat() if token else ""
