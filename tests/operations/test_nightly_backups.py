"""What the nightly backups keep, and who hears when they fail."""

import shutil
from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

import pytest
from sqlalchemy import delete, event

from backend import clock
from backend.company.alerts import open_alerts
from backend.company.photo_files import photo_folder
from backend.config import Config
from backend.database import transaction
from backend.errors import Invalid
from backend.models.base import db
from backend.models.order_files import OrderFile
from backend.notifications.courier import Courier
from backend.notifications.keys import make_push_key
from backend.operations import backup, due, nightly
from backend.operations.doctor import examine
from backend.operations.health import read_health
from backend.operations.restore import restore
from tests.operations.test_backup import everything, opened
from tests.operations.test_recovery import on_a_file
from tests.support.damage import attach, let_go, night, nightlies, overwrite, spoil_page
from tests.support.firm import DAY, at
from tests.support.live import cloe, eventually


@pytest.fixture
def config(config, port):
    return replace(config, smtp_url=f"smtp://127.0.0.1:{port}")


@pytest.fixture
def set_up(app):
    return lambda **changes: app.config.update(CLOE=replace(app.config["CLOE"], **changes))


@pytest.fixture
def photo(firm):
    return attach(firm.order(), b"a lift plan")


@pytest.fixture
def heard(firm, inbox):
    """What the admin has been sent, which must be the same by push and by mail."""
    phone, planners = firm.phone("admin"), firm.phone("planner")
    with transaction():
        firm.user("admin").email = "admin@example.com"

    def bodies(drain=True):
        if drain:
            Courier().drain()
        pushed = [notification["body"] for notification in phone.notifications]
        assert [letter.get_content().strip() for letter in inbox.letters] == pushed
        assert not planners.texts
        return pushed

    return bodies


def pool(folder):
    files = (folder / "photo-pool").rglob("*.*")
    return {path.relative_to(folder / "photo-pool").as_posix(): path for path in files}


def status(firm):
    answer = firm.client().get("/healthz")
    assert answer.status_code == 200
    return answer.json["status"]


def doctor_on(subject):
    return next(f"{found.state}: {found.detail}" for found in examine() if found.subject == subject)


def test_a_photo_is_stored_once_and_leaves_with_the_last_backup_that_needs_it(
    photo, config, set_up
):
    set_up(backups_kept=2)
    folder, live = config.data_dir / "backups", photo_folder() / photo
    night(0)
    night(1)
    assert pool(folder).keys() == {photo} and not pool(folder)[photo].samefile(live)
    assert not any(b"a lift plan" in file.read_bytes() for file in nightlies())
    with transaction():
        db.session.execute(delete(OrderFile))
    live.unlink()
    night(2)
    assert pool(folder).keys() == {photo} and not open_alerts()
    night(3)
    assert pool(folder) == {}


@pytest.mark.sqlite_only
def test_days_weeks_and_months_are_kept_of_either_format_and_only_this_companys_go(
    photo, config, set_up
):
    set_up(backups_kept=2, backups_weekly=3, backups_monthly=3)
    backup.back_up(whole := config.data_dir / "whole.zip")
    # DAY is Monday 8 March.
    for days in (70, 40, 39, 20, 10, 9, 3, 2, 1):
        clock.set_to(at("03:00", DAY - timedelta(days=days)))
        shutil.copy(whole, backup.own_backup_path("nightly"))
    night()
    # A name is in UTC, so it has the day before.
    kept = ["0127", "0226", "0306", "0307"]
    assert [file.name[12:16] for file in nightlies()] == kept
    ours = nightlies()[-1]
    set_up(backups_kept=1, backups_weekly=0, backups_monthly=0)
    make_push_key()
    night(1)
    assert nightlies()[:-1] == [ours] and photo in pool(ours.parent)


def test_either_folder_restores_on_a_new_machine_and_mends_the_other(
    photo, config, set_up, tmp_path
):
    (second := tmp_path / "usb").mkdir()
    (second / "photos").mkdir()
    (second / "photos/holiday.jpg").touch()
    set_up(backups_copy_to=second)
    night(0)
    overwrite(pool(config.data_dir / "backups")[photo])
    overwrite(photo_folder() / photo)
    night(1)
    assert (second / "photos/holiday.jpg").exists()
    for number, file in enumerate((nightlies()[0], nightlies(second)[1])):
        new = Config(tmp_path / f"new-{number}")
        assert cloe(new, "restore", file).returncode == 0
        with opened(new):
            rows, photos = everything(new)
        assert rows["orders"] == everything(config)[0]["orders"]
        assert list(photos.values()) == [b"a lift plan"]
    alone = shutil.copy(nightlies()[0], tmp_path / "alone.zip")
    with opened(Config(tmp_path / "new-0")), pytest.raises(Invalid, match="photo-pool"):
        shutil.rmtree(photo_folder())
        restore(alone, replace=True)


@pytest.mark.sqlite_only
def test_an_unmounted_second_folder_is_told_and_not_made(firm, heard, set_up, tmp_path):
    set_up(backups_copy_to=(second := tmp_path / "usb"))
    night(0)
    assert len(nightlies()) == 1 and not second.exists() and status(firm) == "degraded"
    assert f"There is no folder {second}" in heard()[0]
    second.mkdir()
    night(0, "04:00")
    assert len(nightlies()) == len(nightlies(second)) == 1 and status(firm) == "ok"
    nightlies(second)[0].unlink()
    night(1)
    assert "is now empty" in heard()[1] and not nightlies(second)


def test_a_failure_is_told_once_a_day_and_clears_on_a_later_one(firm, heard, set_up, monkeypatch):
    set_up(backups_kept=1)
    night(0)
    before = nightlies()
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=20_000_000))
        for hour in ("03:00", "04:00", "05:00"):
            night(1, hour)
        (told,) = heard()
        assert "not enough room" in told and "20.0 MB is free" in told
        assert doctor_on("Backups").startswith(f"FAULT: {told[:70]}")
        assert doctor_on("Backups").endswith("The next try is at 06:00.")
        assert status(firm) == "degraded"
        assert "cloe_backup_failed 1.0" in firm.client().get("/metrics").text
        night(2)
        assert len(heard()) == 2 and len(open_alerts()) == 1 and nightlies() == before
    night(3)
    assert (open_alerts(), status(firm), len(heard())) == ([], "ok", 2)
    assert doctor_on("Backups").startswith("ok")


@on_a_file
@pytest.mark.parametrize("table", ["orders", "due_runs", "settings", "users"])
def test_damage_prunes_nothing_and_reaches_the_admin(photo, firm, heard, set_up, table):
    set_up(backups_kept=1)
    night(0)
    before = nightlies()
    spoil_page(table)
    night(1)
    night(1, "04:00")
    (told,) = heard(drain=False)
    assert told.startswith("The database is damaged")
    assert nightlies() == before and status(firm) == "degraded"
    assert "cloe_database_damaged 1.0" in firm.client().get("/metrics").text


@on_a_file
def test_the_admin_is_told_when_nothing_can_be_written(firm, heard):
    def refuse_writes(connection, _record):
        connection.execute("PRAGMA query_only = ON")

    let_go()
    event.listen(db.engine, "connect", refuse_writes)
    try:
        night()
        assert "readonly database" in heard(drain=False)[0] and status(firm) == "degraded"
    finally:
        event.remove(db.engine, "connect", refuse_writes)


def test_the_scheduler_is_not_taken_for_dead_during_a_long_backup(firm, monkeypatch):
    def take_ten_minutes():
        clock.set_to(at("03:10"))
        eventually(lambda: read_health().last_scheduled_run_at == at("03:10"))
        return []

    monkeypatch.setattr(due, "_BEAT_SECONDS", 0.05)
    monkeypatch.setattr(nightly, "take_snapshot", take_ten_minutes)
    night()
    assert read_health().last_backup_at == at("03:10")


@pytest.mark.sqlite_only
def test_a_file_that_does_not_read_back_is_no_backup(photo, set_up, monkeypatch):
    set_up(backups_kept=1)
    night(0)
    before = nightlies()
    monkeypatch.setattr(backup, "sync", lambda path: overwrite(path, 300))
    night(1)
    assert nightlies() == before and "did not read back" in doctor_on("Backups")


@pytest.mark.sqlite_only
def test_a_damaged_photo_is_told_once_and_one_purged_meanwhile_is_not(
    photo, firm, heard, monkeypatch
):
    purged = attach(firm.order(), b"a permit")
    overwrite(photo_folder() / photo)

    def purge_then_fill(*arguments, fill=nightly._fill_pool):
        with transaction():
            db.session.execute(delete(OrderFile).filter_by(file=purged))
        (photo_folder() / purged).unlink(missing_ok=True)
        return fill(*arguments)

    monkeypatch.setattr(nightly, "_fill_pool", purge_then_fill)
    night(0)
    (told,) = heard()
    night(1)
    assert heard() == [told]
    assert f"1 ({photo})" in told and photo in doctor_on("Photos")
    assert "photo-pool" not in doctor_on("Photos")
    assert len(nightlies()) == 2 and status(firm) == "ok"
    (photo_folder() / photo).write_bytes(b"a lift plan")
    night(2)
    assert not open_alerts()


@pytest.mark.sqlite_only
def test_restoring_the_wrong_night_loses_no_newer_backup(photo, config, set_up, tmp_path):
    (second := tmp_path / "usb").mkdir()
    set_up(backups_copy_to=second)
    night(0)
    night(1)
    older, newer = nightlies()
    assert str(newer) in cloe(config, "restore", older, "--replace").stderr
    assert read_health().last_backup_at == at("03:00", DAY + timedelta(days=1))
    night(1, "09:00")
    assert len(nightlies()) == len(nightlies(second)) == 3
    assert "newer" not in cloe(config, "restore", nightlies()[-1], "--replace").stderr
