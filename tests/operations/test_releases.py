"""What each release stored still opens whole, on either database.

Each folder in `releases/` is tested for whatever `store_release.py` put there at the time.
"""

import io
import json
import shutil
from contextlib import ExitStack
from datetime import datetime, timedelta
from hashlib import sha256
from pathlib import Path
from zipfile import ZipFile

import pytest
from flask import current_app

from backend import clock
from backend.app import create_app
from backend.config import Config, config
from backend.dispatching.holdings import holding
from backend.models.base import db
from backend.models.dispatch import JobEvent
from backend.models.sales import Order
from backend.notifications.keys import PushKey
from backend.operations.copying import sqlite_file
from backend.operations.restore import restore
from tests.operations.stored_rows import copy_as_released, rows_in, rows_to_expect, tables_of
from tests.support import postgresql
from tests.support.firm import DAY, PASSWORD, Firm, order_fields
from tests.support.stored_phone import assert_all_arrived, has_check, outbox_of, send_the_jobs

RELEASES = sorted((Path(__file__).parent / "releases").iterdir())
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@pytest.fixture
def known(release):
    known = json.loads((release / "known.json").read_bytes())
    yield known
    clock.set_to(None)


@pytest.fixture
def folder(release, tmp_path):
    """The release's data folder, as it left it."""
    with ZipFile(release / "backup.zip") as archive:
        archive.extractall(tmp_path / "released")
    return tmp_path / "released"


def files_in(data_dir):
    found = (path for path in (data_dir / "photos").rglob("*") if path.is_file())
    return {path.relative_to(data_dir): path.read_bytes() for path in found}


def assert_whole(folder, known):
    """The open company has every value and file that `folder` has, and works."""
    with sqlite_file(folder / "cloe.db") as engine, engine.connect() as released:
        tables = tables_of(released)
        expected = rows_to_expect(released, tables)
    assert expected["orders"].total() >= 3
    assert rows_in(db.session.connection(), tables) == expected
    assert files_in(config().data_dir) == files_in(folder) != {}
    assert PushKey.load().public() == known["push_key"]
    clock.set_to(datetime.fromisoformat(known["now"]))
    assert_works(Firm(current_app._get_current_object(), None).client(), folder, known)


def assert_works(client, folder, known):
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
    photo = read(f"/track/{known['track_token']}/photos/{known['photo_id']}").data
    assert photo in files_in(folder).values()
    assert read(f"/offer/{known['offer_token']}/job").json["ref"] == "SECRET-2"
    # Release 0.1.0 recorded neither.
    for path, fields in known.get("answers", {}).items():
        answer = read(path, known["program_token"]).json
        assert {name: answer[name] for name in fields} == fields
    for path, digest in known.get("files", {}).items():
        assert sha256(read(path, planner).data).hexdigest() == digest

    # On PostgreSQL, each counter of ids must have moved past the stored rows.
    order, signed = order_fields(day=DAY + timedelta(days=60)), f"Bearer {planner}"
    taken = client.post("/api/v1/orders", json=order, headers={"Authorization": signed})
    assert taken.status_code == 201, taken.text


@each_release
def test_a_stored_company_is_upgraded_in_place(folder, known, database_url, tmp_path):
    data_dir, url = shutil.copytree(folder, tmp_path / "data"), None
    with ExitStack() as stack:
        if database_url:
            url = stack.enter_context(postgresql.new_database())
            old = stack.enter_context(sqlite_file(folder / "cloe.db"))
            new = postgresql.engine_for(url)
            with old.connect() as released, new.begin() as empty:
                copy_as_released(released, empty)
            new.dispose()
            (data_dir / "cloe.db").unlink()
        stack.enter_context(create_app(Config(data_dir, url)).app_context())
        stack.callback(db.engine.dispose)
        stack.callback(db.session.remove)
        assert_whole(folder, known)


@pytest.mark.parametrize(
    ("release", "backup"),
    [
        pytest.param(release, backup, id=f"{release.name}-{backup.stem}")
        for release in RELEASES
        # The whole file, and a nightly one with its folder of photos beside it.
        for backup in (release / "backup.zip", *release.glob("backups/*.zip"))
    ],
)
def test_a_stored_backup_restores_whole(backup, folder, known, app):
    restore(backup)
    assert_whole(folder, known)


@each_release
def test_a_stored_phones_outbox_is_taken_whole_and_only_once(release, firm):
    """As the app sends it. The browser's own test of this runs only on SQLite."""
    outbox = outbox_of(release / "phone.json")
    order, phone = send_the_jobs(firm, has_check(outbox)), firm.client("driver", "D1")
    for entry in outbox * 2:
        body = {"json": entry["body"]}
        if "bytes" in entry:
            named = {"id": entry["id"]} if entry["kind"] == "photos" else {}
            body = {"data": entry["body"] | named | {"file": (io.BytesIO(entry["bytes"]), "photo")}}
        owner = {"X-On-Behalf-Of": str(entry["owner"])}
        answer = phone.post(f"{entry['path']}/{entry['kind']}", headers=owner, **body)
        assert answer.status_code < 300, answer.text
    assert_all_arrived(order, outbox)
    for tap in (entry["body"] for entry in outbox if entry["kind"] == "events"):
        event = db.session.get(JobEvent, tap["id"])
        assert (event.type, event.at) == (tap["type"], datetime.fromisoformat(tap["at"]))
    (seen,) = (entry for entry in outbox if entry["kind"] == "seen")
    news = holding(db.session.get(Order, seen["jobId"]))
    assert news.seen_change_at == datetime.fromisoformat(seen["body"]["changed_at"])
