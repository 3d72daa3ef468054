"""Compiling an application's routes and queries takes longer than most tests, so it is reused."""

from dataclasses import replace
from pathlib import Path

from sqlalchemy import event
from werkzeug.routing import Rule

from backend import write_lock
from backend.app import create_app
from backend.models.base import db


class LazyRule(Rule):
    """Compiles what `url_for` needs only when asked. That is half the cost of a new application."""

    def _compile_builder(self, append_unknown=True):
        return lambda rule, **values: Rule._compile_builder(rule, append_unknown)(rule, **values)


class KeptApps:
    def __init__(self):
        self._apps, self._dialects, self._queries = {}, {}, {}

    def app_for(self, config):
        """One made with the same options, turned to this test's folder and mock services."""
        options = replace(config, data_dir=Path(), push_services=(), smtp_url=None)
        if options not in self._apps:
            self._apps[options] = self.new_app(config)
        app = self._apps[options]
        app.config["CLOE"] = config
        write_lock._refused_since.clear()
        for limiter in app.extensions["limiters"]:
            limiter.storage.reset()
        return app

    def new_app(self, config):
        """It shares only the compiled queries."""
        app = create_app(config)
        with app.app_context():
            engine = db.engine
        if not config.database_url:
            _follow_its_folder(app, engine)
        # A compiled query is kept under the dialect object that compiled it.
        engine.dialect = self._dialects.setdefault(engine.name, engine.dialect)
        engine.update_execution_options(compiled_cache=self._queries)
        return app


def _follow_its_folder(app, engine):
    @event.listens_for(engine, "do_connect")
    def open_the_present_file(_dialect, _record, arguments, _options):
        arguments[0] = str(app.config["CLOE"].data_dir / "cloe.db")

    # The application's own listener must see that file, and this event ignores `insert=True`.
    engine.dialect.dispatch.do_connect.listeners.rotate()

    @event.listens_for(engine, "connect")
    def never_wait_for_the_disk(connection, _record):
        connection.execute("PRAGMA synchronous = OFF")

    engine.dispose()
