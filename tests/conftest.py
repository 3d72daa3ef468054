"""A real database and application for each test, with the clock stopped."""

import gc
import shutil
from contextlib import ExitStack

import pytest
from argon2 import PasswordHasher
from argon2.profiles import CHEAPEST
from flask import Flask

from backend import clock
from backend.accounts import users
from backend.app import create_app
from backend.config import Config
from backend.models.base import db
from backend.runtime.garbage import collect_less_often
from tests.support import postgresql
from tests.support.driving import SITE, send_jobs
from tests.support.firm import EVE, Firm
from tests.support.kept_apps import KeptApps, LazyRule
from tests.support.live import free_port
from tests.support.mail_server import mail_server
from tests.support.office import Office
from tests.support.push_service import PushService


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "database_url" in item.fixturenames and not item.get_closest_marker("sqlite_only"):
            item.add_marker("database")


def pytest_configure():
    collect_less_often()
    Flask.url_rule_class = LazyRule


def pytest_collection_finish():
    # Or each full collection walks every library and every collected test.
    gc.freeze()


@pytest.fixture(autouse=True)
def cheap_passwords(monkeypatch):
    """A hash names its own cost, so a real server checks these too. Override it to pay in full."""
    monkeypatch.setattr(users, "_hasher", PasswordHasher.from_parameters(CHEAPEST))


@pytest.fixture(scope="session")
def new_company_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("new-company")
    with create_app(Config(folder)).app_context():
        db.engine.dispose()
    return folder


@pytest.fixture(scope="session")
def postgresql_company(new_company_folder):
    with postgresql.new_database() as url:
        yield postgresql.Rewinder(url, new_company_folder / "cloe.db")


@pytest.fixture
def database_url(request):
    """None, for SQLite, unless CLOE_TEST_DATABASE_URL is set."""
    if not postgresql.SERVER_URL:
        return None
    return request.getfixturevalue("postgresql_company").rewind()


@pytest.fixture
def push_service():
    with PushService() as service:
        yield service


@pytest.fixture
def port():
    """For a module whose `config` sends mail to the `inbox`."""
    return free_port()


@pytest.fixture
def inbox(port):
    with mail_server(port) as inbox:
        yield inbox


@pytest.fixture
def config(tmp_path, new_company_folder, database_url, push_service):
    """Override this in a test module to change the server's configuration."""
    folder = shutil.copytree(new_company_folder, tmp_path / "data")
    return Config(folder, database_url, push_services=(push_service.origin,))


@pytest.fixture(scope="session")
def kept_apps():
    return KeptApps()


@pytest.fixture
def app(config, kept_apps, request):
    """The test runs inside the application's context, at noon on the eve of `DAY`."""
    clock.set_to(EVE)
    # Sockets would outlive the test.
    fresh = "site" in request.fixturenames
    app = kept_apps.new_app(config) if fresh else kept_apps.app_for(config)
    with app.app_context():
        yield app
        db.session.remove()
        # A new connection to PostgreSQL is slow at first, and one to SQLite is to this test's file.
        if fresh or not config.database_url:
            db.engine.dispose()
    clock.set_to(None)


@pytest.fixture
def firm(app, push_service):
    return Firm(app, push_service)


@pytest.fixture
def lorry(firm):
    return firm.lorry("L1")


@pytest.fixture
def order(firm, lorry):
    """09:00 to 12:00, sent to driver D1. It is now 06:00."""
    return send_jobs(firm, lorry, **SITE)[0]


@pytest.fixture
def running():
    with ExitStack() as stack:
        yield stack.enter_context


@pytest.fixture
def real_time(app):
    """For a test beside a real process, whose clock cannot be set."""
    clock.set_to(None)


@pytest.fixture
def office(firm):
    """An admin at the fleet and settings screens."""
    return Office(firm.client("admin"))
