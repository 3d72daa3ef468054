"""Brings a database to this release's schema, all or nothing."""

from pathlib import Path

from alembic import command
from alembic.config import Config as AlembicConfig
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

from backend.database import on_sqlite, take_writer_lock
from backend.models.base import db


def alembic_config() -> AlembicConfig:
    settings = AlembicConfig()
    settings.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    return settings


def upgrade() -> None:
    settings = alembic_config()
    wanted = set(ScriptDirectory.from_config(settings).get_heads())
    with db.engine.connect() as connection:
        if set(MigrationContext.configure(connection).get_current_heads()) == wanted:
            return
        # Rebuilding a table with foreign keys on would delete its cascading children.
        if on_sqlite():
            connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
        connection.exec_driver_sql(take_writer_lock())
        settings.attributes["connection"] = connection
        command.upgrade(settings, "heads")
        connection.commit()
    db.engine.dispose()
