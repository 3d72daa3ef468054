"""The least that a write can cost: a Flask-SQLAlchemy route that commits one row."""

import sys

from flask import Flask, request
from flask_sqlalchemy import SQLAlchemy
from sqlalchemy import event

from backend.runtime.master import Master

db = SQLAlchemy()


class Row(db.Model):
    id = db.Column(db.Integer, primary_key=True)
    text = db.Column(db.String)


def bare_app():
    app = Flask(__name__)
    app.config["SQLALCHEMY_DATABASE_URI"] = f"sqlite:///{sys.argv[2]}"
    db.init_app(app)
    with app.app_context():
        event.listen(db.engine, "connect", lambda to, _: to.execute("PRAGMA journal_mode = WAL"))
        db.create_all()

    @app.post("/rows")
    def add():
        db.session.add(Row(text=request.json["type"]))
        db.session.commit()
        return {}

    return app


class BareMaster(Master):
    def load(self):
        return bare_app()


if __name__ == "__main__":
    BareMaster(None, "127.0.0.1", int(sys.argv[1]), 0).run()
