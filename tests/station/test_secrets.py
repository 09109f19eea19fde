"""Marked secrets are planted, and looked for in every route and format, as every role.

``test_roles`` fails until a new route is in ``ROUTES``, and the formats come from the product's own
lists. So a new route or format is searched for secrets without a change here.
"""

import io
import zipfile
from itertools import product

import pytest
from django.test import Client

from archive.exchange.exports.writing import FORMS
from archive.exchange.models import Partner
from archive.exchange.partners.formats import FORMATS
from archive.exchange.partners.sharing import PROFILES
from archive.exchange.sru.explaining import SCHEMAS
from archive.programs.editing import mark_internal
from archive.programs.models import Program
from tests.factories import GALA, catalogue, change
from tests.station.routes import (
    KEEPERS,
    PROGRAMS,
    REVIEWERS,
    STAFF,
    WALKERS,
    add_one_of_everything,
    walk,
)

# Each secret, and the roles that may see it. Nobody outside the station may see any.
SECRETS = {
    "secretprice": KEEPERS,
    "secretupperprice": KEEPERS,
    "secretoddprice": KEEPERS,
    "secretformerprice": KEEPERS,
    "secretlinkedprice": KEEPERS,
    "secretforeignprice": KEEPERS,
    "secretlinkedshelf": STAFF,
    "secretaddressnote": STAFF,
    "secretopinion": REVIEWERS,
    "secretupperopinion": REVIEWERS,
    "secretshelf": STAFF,
    "secretlocal": STAFF,
    "secretprogram": STAFF,
}
PLANTED = (
    GALA.replace("$cCNY7654.00", "$csecretformerprice$Csecretupperprice$qsecretoddprice")
    .replace("$c同意播出", "$csecretopinion$Csecretupperopinion")
    .replace(
        "$12001#$a节庆$v7", "$12001#$a节庆$v7$1965##$csecretlinkedprice$1905##$fsecretlinkedshelf"
    )
    .replace("SHELF-42", "secretshelf")
    .replace("$aLOCAL", "$asecretlocal\n856 4#$uhttps://example.org/gala$xsecretaddressnote")
)
FROM_MARC21 = """LDR 00000ngm#a2200000#a#4500
245 00$aFerry
541 ##$aDealer$hsecretforeignprice
856 40$uhttps://example.org/ferry$xsecretaddressnote"""


@pytest.fixture
def ids(db, tmp_path):
    ids = add_one_of_everything(tmp_path, PLANTED)
    change(Program.objects.get(pk=ids["program"]), "copyright", 0, {"amount": "secretprice"})
    catalogue(FROM_MARC21)
    internal = catalogue("200 1#$asecretprogram")
    mark_internal(internal, True, revision=1)
    return ids


def secrets_in(response):
    body = b"".join(response)
    if zipfile.is_zipfile(io.BytesIO(body)):
        package = zipfile.ZipFile(io.BytesIO(body))
        body = b"".join(package.read(name) for name in package.namelist())
    return {secret for secret in SECRETS if secret.encode() in body.lower()}


def exports(client, profile, partner=""):
    """Yield the response to a download of each program in each format."""
    for program, form in product(Program.objects.all(), FORMS):
        asked = {"format": form, "profile": profile, "partner": partner}
        yield client.get(f"/admin/exchange/importbatch/record/{program.pk}/", asked)


def protocol_replies(client):
    for prefix in FORMATS:
        yield client.get("/oai", {"verb": "ListRecords", "metadataPrefix": prefix})
    for schema in SCHEMAS:
        asked = {"operation": "searchRetrieve", "version": "1.2", "recordSchema": schema.name}
        yield client.get("/sru", {**asked, "query": "cql.allRecords=1"})


def all_secrets_in(responses):
    return set().union(*map(secrets_in, responses))


@pytest.mark.parametrize("role", WALKERS)
def test_a_role_sees_its_own_secrets_and_no_others(ids, as_role, role):
    client = Client() if role == "nobody" else as_role(role)
    history = f"{PROGRAMS}{ids['program']}/history/"
    seen = all_secrets_in(response for _request, _roles, response in walk(client, ids))
    seen |= all_secrets_in(client.get(history, {name: 2}) for name in ("back_to", "undo"))
    seen |= all_secrets_in(exports(client, "full"))
    seen |= all_secrets_in(exports(client, "marc21"))

    assert seen == {secret for secret, roles in SECRETS.items() if role in roles.split()}


@pytest.mark.parametrize("role", ["viewer", "scheduler"])
def test_no_search_gives_a_guarded_secret_away(ids, as_role, role):
    def has_hits(word):
        return bool(as_role(role).get("/api/v1/programs/", {"q": word}).json()["results"])

    assert {secret for secret in SECRETS if has_hits(secret)} <= {
        secret for secret, roles in SECRETS.items() if role in roles.split()
    }
    assert has_hits("secretprogram")


@pytest.mark.parametrize("profile", [name for name in PROFILES if name != "full"])
def test_no_export_for_outside_holds_a_secret(ids, as_role, profile):
    # Without a partner, an unedited MARC 21 record goes out as it came.
    Program.objects.update(foreign_form="")
    responses = [b"".join(response) for response in exports(as_role("admin"), profile)]

    assert all_secrets_in([body] for body in responses) == set()
    assert any("迎春晚会".encode() in body for body in responses)


@pytest.mark.parametrize(
    ("box", "released"),
    [
        (None, set()),
        ("amounts", {"secretprice", "secretupperprice", "secretoddprice", "secretlinkedprice"}),
        ("reviews", {"secretopinion", "secretupperopinion"}),
        ("shelf_marks", {"secretshelf", "secretlinkedshelf"}),
        ("local_fields", {"secretlocal", "secretaddressnote"}),
    ],
)
def test_a_partner_gets_only_what_its_boxes_release(ids, as_role, box, released):
    if box:
        Partner.objects.update(**{f"sees_{box}": True})

    assert all_secrets_in(exports(as_role("admin"), "full", ids["partner"])) == released


@pytest.mark.parametrize("role", ["partner", "viewer"])
def test_the_protocols_serve_no_secret(ids, as_role, role):
    replies = [response.content for response in protocol_replies(as_role(role))]

    assert all_secrets_in([body] for body in replies) == set()
    assert all("迎春晚会".encode() in body for body in replies)
