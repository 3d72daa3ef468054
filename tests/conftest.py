"""A real database and application for each test, with the clock stopped."""

import shutil

import pytest

from backend import clock
from backend.app import create_app
from backend.config import Config
from backend.models.base import db
from tests.support.firm import EVE, Firm
from tests.support.push_service import PushService


@pytest.fixture(scope="session")
def new_company_folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("new-company")
    with create_app(Config(folder)).app_context():
        db.engine.dispose()
    return folder


@pytest.fixture
def push_service():
    with PushService() as service:
        yield service


@pytest.fixture
def config(tmp_path, new_company_folder, push_service):
    """Override this in a test module to change the server's configuration."""
    folder = shutil.copytree(new_company_folder, tmp_path / "data")
    return Config(folder, push_services=(push_service.origin,))


@pytest.fixture
def app(config):
    """The test runs inside the application's context, at noon on the eve of `DAY`."""
    clock.set_to(EVE)
    app = create_app(config)
    with app.app_context():
        yield app
        db.session.remove()
        db.engine.dispose()
    clock.set_to(None)


@pytest.fixture
def firm(app, push_service):
    return Firm(app, push_service)
