import json
import shutil
import sqlite3
import threading
from contextlib import closing, contextmanager
from dataclasses import replace
from datetime import timedelta
from zipfile import ZipFile

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from flask import Flask
from sqlalchemy import func, select

from backend import clock
from backend.config import Config
from backend.errors import Conflict, Invalid
from backend.migrations import upgrade
from backend.models.base import Base, db
from backend.models.sales import Order
from backend.notifications.keys import PushKey
from backend.operations.backup import back_up
from backend.operations.due import run_due
from backend.operations.restore import restore
from backend.runtime.store import open_store
from tests.support import postgresql
from tests.support.firm import DAY, at
from tests.support.live import cloe
from tests.support.replays import Replayer, more


@contextmanager
def opened(config):
    app = Flask(__name__)
    open_store(app, config)
    with app.app_context():
        yield
        db.session.remove()
        db.engine.dispose()


def everything(config):
    rows = {
        table.name: sorted(map(repr, db.session.execute(select(table))))
        for table in Base.metadata.sorted_tables
    }
    photos = (config.data_dir / "photos").rglob("*.*")
    return rows, {p.relative_to(config.data_dir): p.read_bytes() for p in photos}


@pytest.fixture
def backup(firm, config, tmp_path):
    firm.lorry("L1", load_chart=[[4, 12.3]], features=["grab"])
    firm.subcontractor()
    firm.phone("driver", "D1")
    done = firm.order(notes="吊雞車 =1+1")
    firm.order()
    firm.plan()
    firm.dispatch()
    firm.tap(done, "accepted", "done")
    (config.data_dir / "photos/a").mkdir(parents=True)
    (config.data_dir / "photos/a/docket.jpg").write_bytes(b"\xff\xd8 docket")
    back_up(tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def test_a_restored_backup_equals_the_original_in_every_row_and_photo(backup, config, tmp_path):
    original, key = everything(config), PushKey.load().public()
    assert original[0]["job_events"] and original[1]
    with opened(elsewhere := Config(tmp_path / "elsewhere")):
        restore(backup)
        assert everything(elsewhere) == original
        assert PushKey.load().public() == key


def test_a_finished_replay_comes_back_from_a_backup(firm, lorry, config, tmp_path):
    firm.order()
    assert Replayer(firm).hire(more(lorry, monthly_cost=5000)) == [0]
    original = everything(config)[0]["fleet_replays"]
    back_up(tmp_path / "backup.zip")
    with opened(elsewhere := Config(tmp_path / "elsewhere")):
        restore(tmp_path / "backup.zip")
        assert everything(elsewhere)[0]["fleet_replays"] == original != []


@pytest.mark.cluster
def test_a_firm_moves_to_postgresql_and_goes_on_taking_orders(backup, firm, config, tmp_path):
    original = everything(config)
    with postgresql.new_database() as url, opened(moved := Config(tmp_path / "moved", url)):
        restore(backup)
        assert everything(moved) == original
        assert firm.order().id == 3


def test_restoring_over_data_needs_a_flag_and_keeps_what_it_replaces(backup, firm, config):
    original = everything(config)
    firm.order(ref="later")
    with pytest.raises(Conflict, match="--replace"):
        restore(backup)
    replaced = restore(backup, replace=True)
    assert everything(config) == original
    restore(replaced, replace=True)
    assert db.session.scalar(select(Order).filter_by(ref="later"))


@pytest.mark.parametrize(
    "spoil", [lambda b: b[: len(b) // 2], lambda b: b[:300] + bytes(50) + b[350:]]
)
def test_a_damaged_backup_changes_nothing(backup, config, spoil):
    original = everything(config)
    backup.write_bytes(spoil(backup.read_bytes()))
    with pytest.raises(Invalid, match="damaged"):
        restore(backup, replace=True)
    assert everything(config) == original


def test_a_backup_of_a_later_format_is_refused(app, tmp_path):
    with ZipFile(tmp_path / "later.zip", "w") as archive:
        archive.writestr("manifest.json", json.dumps({"format": 3}))
    with pytest.raises(Conflict, match="newer release"):
        restore(tmp_path / "later.zip")


def test_a_backup_made_while_orders_arrive_is_of_one_moment(firm, app, tmp_path):
    firm.order()
    stop = threading.Event()

    def take_orders():
        with app.app_context():
            while not stop.is_set():
                firm.order()

    (writer := threading.Thread(target=take_orders)).start()
    try:
        back_up(tmp_path / "live.zip")
    finally:
        stop.set()
        writer.join()
    with opened(Config(tmp_path / "elsewhere")):
        restore(tmp_path / "live.zip")
        audited = Base.metadata.tables["audit_entries"].c.order_id
        orders = db.session.scalar(select(func.count(Order.id)))
        assert orders == db.session.scalar(select(func.count(audited.distinct()))) > 0


def test_one_backup_is_made_each_night_and_only_the_newest_are_kept(app, config):
    app.config["CLOE"] = replace(config, backups_kept=2)
    for night in range(3):
        for hour in ("02:59", "03:00", "03:01"):
            clock.set_to(at(hour, DAY + timedelta(days=night)))
            run_due()
    kept = sorted(path.name for path in (config.data_dir / "backups").iterdir())
    assert kept == ["nightly-20270308-190000.zip", "nightly-20270309-190000.zip"]


def test_sqlite_is_backed_up_before_a_migration(new_company_folder, tmp_path, monkeypatch):
    folder = shutil.copytree(new_company_folder, tmp_path / "data")
    scripts = shutil.copytree(upgrade._scripts().dir, tmp_path / "next-release")
    (scripts / "versions/next.py").write_text(
        "from alembic import op\n"
        f"revision, down_revision = 'next', {tuple(upgrade._scripts().get_heads())!r}\n"
        "def upgrade(): op.execute('DELETE FROM travel_times')\n"
    )
    settings = upgrade.alembic_config()
    settings.set_main_option("script_location", str(scripts))
    monkeypatch.setattr(upgrade, "alembic_config", lambda: settings)
    monkeypatch.setattr(upgrade, "_scripts", lambda: ScriptDirectory.from_config(settings))
    with opened(Config(folder)):
        assert everything(Config(folder))[0]["travel_times"] == []
    (saved,) = (folder / "backups").glob("before-upgrade-*.zip")
    with closing(sqlite3.connect(ZipFile(saved).extract("cloe.db", tmp_path))) as before:
        assert before.execute("SELECT count(*) FROM travel_times").fetchone() == (18 * 18,)


def test_a_database_from_a_later_release_is_refused(new_company_folder, tmp_path):
    folder = shutil.copytree(new_company_folder, tmp_path / "data")
    with closing(sqlite3.connect(folder / "cloe.db")) as database, database:
        database.execute("INSERT INTO alembic_version VALUES ('9999')")
    refused = cloe(Config(folder), "doctor")
    assert (refused.returncode, refused.stdout) == (2, "")
    assert refused.stderr.startswith("Error: This data is from a newer release (schema 9999)")


def test_the_migrations_build_what_the_models_declare(app):
    with db.engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), Base.metadata) == []
