"""Getting a company back from a damaged database, and never mistaking an empty one for it."""

import re
import shlex
import shutil
import sqlite3
from contextlib import closing
from zipfile import ZipFile

import pytest
from flask import Flask

from backend.company.photo_files import photo_folder
from backend.config import Config
from backend.errors import Conflict, Invalid
from backend.operations.backup import back_up
from backend.operations.restore import restore
from backend.operations.swapping import marked_as_served
from backend.runtime.store import open_store
from tests.operations.test_backup import everything
from tests.support import postgresql
from tests.support.damage import attach, let_go, night, nightlies, overwrite, spoil_page
from tests.support.live import cloe

on_a_file = pytest.mark.skipif(postgresql.SERVER_URL is not None, reason="It spoils cloe.db")


@pytest.fixture
def photo(firm):
    return attach(firm.order(), b"a lift plan")


@pytest.fixture
def backup(photo, tmp_path):
    assert back_up(tmp_path / "backup.zip") == []
    return tmp_path / "backup.zip"


def stale_log():
    """One from before the tables were rebuilt."""
    file = let_go()
    with closing(sqlite3.connect(file, isolation_level=None)) as database:
        database.execute("CREATE TABLE old AS SELECT * FROM travel_times")
        log = file.with_name("cloe.db-wal").read_bytes()
        database.executescript("DROP TABLE old; DROP TABLE hints; VACUUM")
    file.with_name("cloe.db-wal").write_bytes(log)


def orphan():
    with closing(sqlite3.connect(let_go())) as database, database:
        database.execute("DELETE FROM orders")


SPOILERS = {
    "page": spoil_page,
    "header": lambda: overwrite(let_go()),
    "stale log": stale_log,
    "lost row": orphan,
    "emptied": lambda: let_go().write_bytes(b""),
    "deleted": lambda: let_go().unlink(),
}


@on_a_file
@pytest.mark.parametrize("spoil", SPOILERS.values(), ids=SPOILERS)
def test_damage_is_not_backed_up_and_is_set_aside_by_a_restore(backup, config, spoil):
    original, good = everything(config), backup.read_bytes()
    spoil()
    files = [config.data_dir / name for name in ("cloe.db", "cloe.db-wal")]
    left = {file.name: file.read_bytes() for file in files if file.exists() and file.stat().st_size}
    with pytest.raises(Conflict, match="The database is damaged"):
        back_up(backup)
    assert backup.read_bytes() == good
    if left:
        with pytest.raises(Conflict, match="--replace"):
            restore(backup)
    aside = restore(backup, replace=bool(left))
    assert everything(config) == original
    assert {name: (aside / name).read_bytes() for name in left} == left


@on_a_file
def test_the_doctors_advice_works_once_the_server_has_stopped(photo, firm, config):
    night(0)
    night(1)
    good, bad = nightlies()
    overwrite(bad, 300)
    spoil_page()
    doctor = cloe(config, "doctor")
    assert doctor.returncode == 2 and str(good) in doctor.stdout
    advice = shlex.split(re.search("`cloe (restore .*?)`", doctor.stdout)[1])
    # It is now this process that has the database open.
    assert firm.client().get("/healthz").json["database_damaged"]
    assert "has it open" in cloe(config, *advice).stderr
    let_go()
    restored = cloe(config, *advice)
    assert restored.returncode == 0 and "backups/set-aside-" in restored.stdout
    assert firm.client().get("/healthz").json["status"] == "ok"


@on_a_file
def test_a_deleted_database_is_not_replaced_under_a_server_or_by_a_new_company(backup, config):
    night()
    let_go().unlink()
    with marked_as_served(config.data_dir), pytest.raises(Conflict, match="has it open"):
        restore(backup)
    with pytest.raises(Conflict, match=f"cloe restore {nightlies()[0]}"):
        open_store(Flask(__name__), config)
    assert not (config.data_dir / "cloe.db").exists()


@on_a_file
def test_a_server_whose_database_is_deleted_saves_what_it_has_and_takes_no_more(
    photo, firm, config
):
    night()
    office, live = firm.client("sales"), config.data_dir / "cloe.db"
    assert office.post("/api/v1/customers", json={"name": "Ho"}).status_code == 201
    customers = everything(config)[0]["customers"]
    live.unlink()
    refused = office.post("/api/v1/customers", json={"name": "Lam"})
    assert (refused.status_code, refused.json["error"]["code"]) == (503, "no-database")
    night(0, "09:00")
    night(0, "09:01")
    (saved,) = config.data_dir.glob("backups/before-loss-*.zip")
    let_go()
    assert office.get("/api/v1/customers").status_code == 503 and not live.exists()
    assert f"cloe restore {saved}" in cloe(config, "doctor").stdout
    restore(saved, replace=True)
    assert everything(config)[0]["customers"] == customers


@pytest.mark.sqlite_only
def test_a_folder_with_no_company_is_neither_backed_up_nor_made(config, tmp_path):
    nowhere, file = Config(tmp_path / "mistyped"), tmp_path / "backup.zip"
    for folder in (nowhere, config):
        refused = cloe(folder, "backup", file)
        assert refused.returncode == 2
        assert f"no company in {folder.data_dir}. Set CLOE_DATA" in refused.stderr
    doctor = cloe(nowhere, "doctor")
    assert doctor.returncode == 0 and f"no company in {nowhere.data_dir}" in doctor.stdout
    assert not file.exists() and not nowhere.data_dir.exists()


def test_lost_photos_are_named_and_the_rest_is_backed_up(photo, firm, config, tmp_path):
    spoilt, whole = (attach(firm.order(), content) for content in (b"a permit", b"a map"))
    (photo_folder() / photo).unlink()
    overwrite(photo_folder() / spoilt)
    made = cloe(config, "backup", tmp_path / "backup.zip")
    assert made.returncode == 0
    assert made.stderr.split()[-2:] == [f"photos/{name}" for name in sorted((photo, spoilt))]
    restored = cloe(elsewhere := Config(tmp_path / "new"), "restore", tmp_path / "backup.zip")
    assert restored.returncode == 0 and photo in restored.stderr
    assert (elsewhere.data_dir / "photos" / whole).read_bytes() == b"a map"


def test_a_bad_photo_needs_a_flag_and_never_replaces_a_good_one(backup, photo, firm, config):
    live, original = photo_folder() / photo, everything(config)
    overwrite(live)
    restore(backup, replace=True)
    assert everything(config) == original
    overwrite(backup, backup.read_bytes().index(b"a lift plan"), 2)
    restore(backup, replace=True)
    assert everything(config) == original
    live.unlink()
    firm.order()
    with pytest.raises(Invalid, match=f"{photo}.*--skip-bad-photos"):
        restore(backup, replace=True)
    assert len(everything(config)[0]["orders"]) == 2
    restore(backup, replace=True, skip_bad_photos=True)
    assert everything(config) == (original[0], {})
    # All in one second, and none took another's name.
    assert len(list(config.data_dir.glob("backups/before-restore-*.zip"))) == 3


@on_a_file
def test_a_backup_of_a_damaged_database_is_refused(photo, config, tmp_path):
    whole = shutil.copy(let_go(), tmp_path)
    spoil_page()
    with ZipFile(tmp_path / "old.zip", "w") as archive:
        archive.writestr("manifest.json", '{"format": 1}')
        archive.write(config.data_dir / "cloe.db", "cloe.db")
    shutil.copy(whole, config.data_dir)
    with pytest.raises(Invalid, match="is damaged"):
        restore(tmp_path / "old.zip", replace=True)
