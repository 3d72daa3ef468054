"""Compiling an application's routes and queries takes longer than most tests, so it is reused."""

from dataclasses import replace
from pathlib import Path

from sqlalchemy import event

from backend.app import create_app
from backend.models.base import db


class KeptApps:
    def __init__(self):
        self._apps = {}

    def app_for(self, config):
        """One made with the same options, turned to this test's folder and mock services."""
        options = replace(config, data_dir=Path(), push_services=(), smtp_url=None)
        if options not in self._apps:
            self._apps[options] = _following_its_folder(create_app(config))
        app = self._apps[options]
        app.config["CLOE"] = config
        for limiter in app.extensions["limiters"]:
            limiter.storage.reset()
        return app


def _following_its_folder(app):
    def open_the_present_file(_dialect, _record, arguments, _options):
        arguments[0] = str(app.config["CLOE"].data_dir / "cloe.db")

    if not app.config["CLOE"].database_url:
        with app.app_context():
            event.listen(db.engine, "do_connect", open_the_present_file)
    return app
