"""However a driver is retired, their phone reads and hears no more."""

import pytest

from backend.database import transaction
from backend.models.accounts import Login, User
from backend.models.base import db
from backend.models.notifications import PushSubscription
from backend.notifications.outbox import Notice, push_to_users
from backend.spreadsheets.importing import import_sheet
from backend.spreadsheets.kinds import KINDS
from scheduler_engine import Message


@pytest.fixture
def driver(firm):
    return firm.lorry("L1").driver


@pytest.fixture
def phone(firm, driver):
    return firm.client("driver", "D1")


def is_signed_in(phone):
    return {200: True, 401: False}[phone.get("/api/v1/my/jobs").status_code]


def import_driver(active, **options):
    import_sheet(KINDS["drivers"], f"driver,active\nD1,{active}\n".encode(), **options)


def test_a_sheet_signs_out_only_the_driver_that_it_retires(firm, phone):
    firm.lorry("L2")
    other = firm.client("driver", "D2")
    import_driver("yes")
    import_driver("no", dry_run=True)
    assert is_signed_in(phone)
    import_driver("no")
    assert (is_signed_in(phone), is_signed_in(other)) == (False, True)
    assert db.session.query(Login).filter(Login.ended_at.is_not(None)).count() == 1


def test_removing_a_driver_ends_their_sign_in(office, driver, phone):
    office.do("DELETE", f"/drivers/{driver.id}")
    assert db.session.query(Login).filter(Login.ended_at.is_not(None)).count() == 1
    assert not is_signed_in(phone)


def test_a_sign_in_that_an_earlier_release_left_open_stays_shut(driver, phone):
    theirs = User.driver_id == driver.id
    notice = Notice(Message("Done"), Message("Done"), "/", "job")
    with transaction():
        login = db.session.query(Login).join(User).filter(theirs).one()
        address = {"endpoint": "https://push.invalid/1", "p256dh": "", "auth": "", "language": "en"}
        db.session.add(PushSubscription(login_id=login.id, **address))
        db.session.flush()
        assert push_to_users(theirs, notice) == 1
        driver.active = False
    assert not is_signed_in(phone)
    with transaction():
        assert push_to_users(theirs, notice) == 0
    import_driver("yes")
    assert driver.active
    assert not is_signed_in(phone)
