import io
import json
import shutil
from importlib import import_module

import hypothesis
import pytest
from django.apps import apps
from django.core.management import call_command
from django.test import Client

from archive.programs.models import Term
from archive.station.roles import add_user
from tests.factories import GALA, catalogue, empty_search_index
from tests.stations import Station

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=150,
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _vocabularies(request):
    """A test that commits ends by emptying every model's table, but not the search index."""
    if {"db", "transactional_db"} & set(request.fixturenames):
        request.getfixturevalue("_django_db_helper")
        if not Term.objects.exists():
            import_module("archive.programs.migrations.0002_vocabularies").add_terms(apps, None)
            empty_search_index()


@pytest.fixture(autouse=True)
def _derived_files(settings):
    """Ids start again with each test, so proxies and keyframes must not outlive it."""
    yield
    shutil.rmtree(settings.ARCHIVE_DATA_DIR / "derived", ignore_errors=True)


@pytest.fixture
def gala(db):
    return catalogue(GALA)


@pytest.fixture
def run(db):
    """Run a command with --json. Returns its exit status and object."""

    def run(*arguments):
        output, status = io.StringIO(), 0
        try:
            call_command(*map(str, arguments), "--json", stdout=output, stderr=io.StringIO())
        except SystemExit as stop:
            status = stop.code
        return status, json.loads(output.getvalue())

    return run


@pytest.fixture
def as_role(db):
    """A client that is logged in to the pages, and sends its token to the API."""
    clients = {}

    def as_role(role):
        if role not in clients:
            account = add_user(role, role)
            clients[role] = Client(headers={"Authorization": f"Token {account.token}"})
            clients[role].force_login(account.user, "django.contrib.auth.backends.ModelBackend")
        return clients[role]

    return as_role


@pytest.fixture
def archivist(as_role):
    return as_role("archivist")


@pytest.fixture
def station(tmp_path):
    """A catalog of its own, used through real processes."""
    with Station(tmp_path / "station") as station:
        yield station


@pytest.fixture
def new_station(tmp_path):
    with Station(tmp_path / "station", is_new=True) as station:
        yield station
