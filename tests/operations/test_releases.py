"""What each release stored still opens whole, as a data folder and as a backup."""

import json
import sqlite3
from contextlib import closing
from datetime import datetime
from pathlib import Path
from zipfile import ZipFile

import pytest

from backend import clock
from backend.app import create_app
from backend.config import Config
from backend.models.base import Base, Money
from backend.notifications.keys import PushKey
from backend.operations.restore import restore
from tests.support.firm import PASSWORD, Firm

RELEASES = sorted((Path(__file__).parent / "releases").iterdir())
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def cells(file):
    """Each column's values, in the order of their rows."""
    with closing(sqlite3.connect(file)) as database:
        columns = database.execute(
            "SELECT t.name, c.name FROM sqlite_master t, pragma_table_info(t.name) c"
            " WHERE t.type = 'table' AND t.name != 'alembic_version'"
        ).fetchall()
        query = 'SELECT "{1}" FROM "{0}" ORDER BY rowid'
        return {column: database.execute(query.format(*column)).fetchall() for column in columns}


@each_release
def test_a_stored_database_keeps_every_value(release, tmp_path):
    """A migration that moves or rewrites a column must say here where its values go."""
    ZipFile(release / "backup.zip").extractall(tmp_path)
    stored = cells(tmp_path / "cloe.db")
    create_app(Config(tmp_path))
    now = cells(tmp_path / "cloe.db")
    assert len(stored["orders", "ref"]) == 3
    # Cents became thousandths.
    for table, name in stored:
        if isinstance(Base.metadata.tables[table].c[name].type, Money):
            stored[table, name] = [(cents and cents * 10,) for (cents,) in stored[table, name]]
    assert {column: now.get(column) for column in stored} == stored


@each_release
def test_a_stored_backup_restores_to_a_company_that_works(release, app):
    known = json.loads((release / "known.json").read_text())
    clock.set_to(datetime.fromisoformat(known["now"]))
    restore(release / "backup.zip")
    client = Firm(app, None).client()

    def read(path, token=""):
        answer = client.get(f"/api/v1{path}", headers={"Authorization": f"Bearer {token}"})
        assert answer.status_code == 200, path
        return answer

    credentials = {"username": "planner", "password": PASSWORD}
    planner = client.post("/api/v1/tokens", json=credentials).json["token"]
    jobs = read(f"/days/{known['day']}/board", planner).json["jobs"]
    assert [job["status"] for job in jobs] == ["done", "accepted", "offered"]
    # Four hours at 500, and a toll.
    assert read(f"/invoices/{known['invoice_id']}", planner).json["total"] == "2045.00"
    (job,) = read("/my/jobs", known["driver_token"]).json["items"]
    assert (job["nature"], job["ticket"]["signer"]) == ("鋼材", "何生")
    with ZipFile(release / "backup.zip") as archive:
        (photo,) = (archive.read(name) for name in archive.namelist() if "photos/" in name)
    assert read(f"/track/{known['track_token']}/photos/{known['photo_id']}").data == photo
    assert read(f"/offer/{known['offer_token']}/job").json["ref"] == "SECRET-2"
    assert PushKey.load().public() == known["push_key"]
