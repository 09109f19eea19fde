"""The fixtures that tests of every folder share."""

import gc
import io
import json
import shutil
from importlib import import_module

import hypothesis
import pytest
from django.apps import apps
from django.core.management import call_command
from django.db import connection
from django.test import Client
from django.utils import translation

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


def pytest_collection_finish():
    """Keep the garbage collector from scanning thousands of collected tests over and over."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture(autouse=True)
def _vocabularies(request):
    """Put the database back as the migrations left it, if an earlier test has emptied it.

    A test that commits ends by emptying every model's table, but not the search index.
    """
    uses_database = "db" in request.fixturenames or "transactional_db" in request.fixturenames
    if not uses_database:
        return
    # This fixture may come first, before pytest-django has opened the database.
    request.getfixturevalue("_django_db_helper")
    if not Term.objects.exists():
        migration = import_module("archive.programs.migrations.0002_vocabularies")
        migration.add_terms(apps, None)
        later = import_module("archive.programs.migrations.0012_search_without_punctuation")
        later.add_terms(apps, connection.schema_editor())
        empty_search_index()


@pytest.fixture(autouse=True)
def _derived_files(settings):
    """Ids start again with each test, so proxies and keyframes must not outlive it."""
    yield
    shutil.rmtree(settings.ARCHIVE_DATA_DIR / "derived", ignore_errors=True)


@pytest.fixture(autouse=True)
def _language():
    """A request leaves its language active, which must not reach the next test."""
    yield
    translation.deactivate()


@pytest.fixture
def gala(db):
    """A catalogued program, made from the record ``factories.GALA``."""
    return catalogue(GALA)


@pytest.fixture
def run(db):
    """A function that runs a command with --json, and returns its exit status and its object."""

    def run(*arguments):
        output = io.StringIO()
        status = 0
        try:
            call_command(*map(str, arguments), "--json", stdout=output, stderr=io.StringIO())
        except SystemExit as stop:
            status = stop.code
        return status, json.loads(output.getvalue())

    return run


@pytest.fixture
def as_role(db):
    """A function that returns a role's client, which is logged in and sends its API token."""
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
    """An archivist's client."""
    return as_role("archivist")


@pytest.fixture
def station(tmp_path):
    """A catalog of its own, used through real processes."""
    with Station(tmp_path / "station") as station:
        yield station


@pytest.fixture
def new_station(tmp_path):
    """Like ``station``, but it has no tables until its first command makes them."""
    with Station(tmp_path / "station", is_new=True) as station:
        yield station
