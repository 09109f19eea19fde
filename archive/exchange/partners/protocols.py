"""What the views of OAI-PMH and SRU share: who may ask, and how an XML reply is built."""

from base64 import b64decode
from collections.abc import Callable
from functools import wraps

from django.http import HttpRequest, HttpResponse, QueryDict
from django.utils.translation import gettext
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods
from lxml import etree
from rest_framework.authtoken.models import Token

from archive.exchange.models import Partner
from archive.exchange.partners.presenting import Presenter
from archive.exchange.partners.sharing import Audience
from archive.marc.received import clean_text
from archive.programs.station_settings import agency, station_name
from archive.web.permissions import Person

Element = etree._Element
# Takes the request, its parameters and a presenter for the asker, and returns the reply's root.
Endpoint = Callable[[HttpRequest, QueryDict, Presenter], Element]


def for_partners(endpoint: Endpoint) -> Callable[[HttpRequest], HttpResponse]:
    """Turn an endpoint into a view that answers partners and staff, and refuses all others.

    Staff get what a new partner would. Both protocols let a question be posted, but that changes
    nothing, so it needs no CSRF token.
    """

    @csrf_exempt
    @require_http_methods(["GET", "HEAD", "POST"])
    @wraps(endpoint)
    def view(request: HttpRequest) -> HttpResponse:
        user = _asker(request)
        if not _may_ask(user):
            return _request_for_a_token()
        parameters = request.POST if request.method == "POST" else request.GET
        root = endpoint(request, parameters, Presenter(_audience_of(user)))
        data = etree.tostring(root, xml_declaration=True, encoding="UTF-8")
        return HttpResponse(data, "text/xml; charset=utf-8", headers={"Cache-Control": "private"})

    return view


def _asker(request: HttpRequest) -> Person:
    """Return the owner of the token that was sent, or else whoever is logged in, if anybody."""
    key = _token_in(request.headers.get("Authorization", ""))
    if key:
        token = Token.objects.filter(key=clean_text(key).strip()).first()
        if token:
            return token.user
    return request.user


def _token_in(authorization: str) -> str:
    scheme, _space, credentials = authorization.partition(" ")
    if scheme.lower() != "basic":
        return credentials
    # Many harvesters can send only a name and password. The password is then the token.
    try:
        name_and_password = b64decode(credentials).decode()
    except ValueError:
        return credentials
    _name, _colon, password = name_and_password.partition(":")
    return password


def _may_ask(user: Person) -> bool:
    is_partner = user.is_active and user.groups.filter(name="partner").exists()
    return is_partner or user.has_perm("programs.view_program")


def _request_for_a_token() -> HttpResponse:
    return HttpResponse(
        gettext("Send a partner’s token, as “Authorization: Token …” or as the password."),
        "text/plain; charset=utf-8",
        status=401,
        headers={"WWW-Authenticate": 'Basic realm="tvarchive"'},
    )


def _audience_of(user: Person) -> Audience:
    partner = Partner.objects.filter(user=user.pk).first()
    if partner is None:
        # A stand-in with the default settings, for one who is no listed partner.
        partner = Partner()
    return Audience(partner.profile, partner)


def add_child(parent: Element, name: str, text: object = None, /, **attributes: str) -> Element:
    """Add and return a child in its parent's namespace, without characters that XML forbids."""
    cleaned = {key: clean_text(value) for key, value in attributes.items()}
    child = etree.SubElement(parent, f"{{{etree.QName(parent).namespace}}}{name}", cleaned)
    if text is not None:
        child.text = clean_text(str(text))
    return child


def catalog_name() -> str:
    """Return the name under which both protocols introduce this catalog."""
    return station_name() or f"{gettext('Television archive')} {agency()}"
