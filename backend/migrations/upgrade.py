"""Brings a database to this release's schema, all or nothing."""

from functools import cache
from pathlib import Path

from alembic import command
from alembic.config import Config as AlembicConfig
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Engine

from backend.database import take_writer_lock
from backend.errors import Conflict
from scheduler_engine import Message


def alembic_config() -> AlembicConfig:
    settings = AlembicConfig()
    settings.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    return settings


@cache
def _scripts() -> ScriptDirectory:
    return ScriptDirectory.from_config(alembic_config())


def stored_revisions(engine: Engine) -> set[str]:
    """Empty for a new database. One written by a later release is refused."""
    with engine.connect() as connection:
        stored = set(MigrationContext.configure(connection).get_current_heads())
    if unknown := stored - {script.revision for script in _scripts().walk_revisions()}:
        raise Conflict(
            Message(
                "This data is from a newer release (schema {revision}). Upgrade CLOE Dispatch.",
                revision=min(unknown),
            )
        )
    return stored


def is_current(engine: Engine) -> bool:
    return stored_revisions(engine) == set(_scripts().get_heads())


def upgrade(engine: Engine) -> None:
    if is_current(engine):
        return
    settings = alembic_config()
    try:
        with engine.connect() as connection:
            # Rebuilding a table with foreign keys on would delete its cascading children.
            if engine.dialect.name == "sqlite":
                connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
            connection.exec_driver_sql(take_writer_lock(engine))
            settings.attributes["connection"] = connection
            command.upgrade(settings, "heads")
            connection.commit()
    finally:
        engine.dispose()
