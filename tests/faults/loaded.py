"""Importing this does once what every server of the soak would do before it opens a company."""

from sqlalchemy.orm import configure_mappers

import tests.faults.rigged_server
import tests.faults.soak_work  # noqa: F401
from backend.app import bare_app

bare_app()
configure_mappers()
