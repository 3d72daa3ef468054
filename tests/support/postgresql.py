"""Databases of the tests' own, on the server that CLOE_TEST_DATABASE_URL names."""

import os
import uuid
from contextlib import contextmanager

from sqlalchemy import create_engine, make_url

SERVER_URL = os.environ.get("CLOE_TEST_DATABASE_URL")


def engine_for(url, **options):
    return create_engine(make_url(url).set(drivername="postgresql+psycopg"), **options)


@contextmanager
def new_database():
    name = f"cloe_test_{uuid.uuid4().hex}"
    server = engine_for(SERVER_URL, isolation_level="AUTOCOMMIT")
    with server.connect() as connection:
        connection.exec_driver_sql(f"CREATE DATABASE {name}")
        try:
            yield make_url(SERVER_URL).set(database=name).render_as_string(hide_password=False)
        finally:
            connection.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")
    server.dispose()
