import logging
from dataclasses import replace
from datetime import timedelta

import pytest
from sqlalchemy import select

from backend import clock
from backend.accounts import users
from backend.api.accounts import resets
from backend.database import transaction
from backend.models.base import Base, db
from backend.notifications.courier import Courier
from tests.support.firm import PASSWORD

SITE = "https://dispatch.example.com"
NEW = "a new password"


@pytest.fixture
def settings():
    return {}


@pytest.fixture
def config(config, port, settings):
    return replace(
        config, **{"smtp_url": f"smtp://127.0.0.1:{port}", "public_url": SITE} | settings
    )


@pytest.fixture(autouse=True)
def account(firm, monkeypatch):
    monkeypatch.setattr(resets, "ANSWER_SECONDS", 0)
    with transaction():
        firm.customer().email = "office@acme.example"
    return firm.user("customer", "Acme", "mei")


def ask(firm, name="mei"):
    return firm.client().post("/api/v1/password-resets", json={"username": name})


def mailed_token(firm, inbox):
    ask(firm)
    Courier().drain()
    page, _, token = inbox.letters[-1].get_content().splitlines()[-1].partition("#")
    assert page == f"{SITE}/reset-password"
    return token


def use(client, token, password=NEW):
    return client.post("/api/v1/password-resets/use", json={"token": token, "password": password})


def signs_in(firm, password):
    answer = firm.client().post("/api/v1/tokens", json={"username": "mei", "password": password})
    return answer.status_code == 200


def all_that_is_stored():
    return str([db.session.execute(select(table)).all() for table in Base.metadata.tables.values()])


def test_a_link_sets_the_password_once_and_ends_other_sign_ins_and_links(firm, inbox, caplog):
    caplog.set_level(logging.INFO, "backend")
    elsewhere, browser = firm.client("customer", "Acme", "mei"), firm.client()
    token, spare = mailed_token(firm, inbox), mailed_token(firm, inbox)
    assert inbox.envelopes[0].rcpt_tos == ["office@acme.example"]
    assert token not in all_that_is_stored()
    assert list(use(browser, token, "short").json["error"]["fields"]) == ["password"]
    assert signs_in(firm, PASSWORD)

    assert use(browser, token).json["user"]["username"] == "mei"
    assert [one.get("/api/v1/orders").status_code for one in (browser, elsewhere)] == [200, 401]
    for dead in (token, spare, "wrong"):
        assert use(firm.client(), dead, "another password").status_code == 404
    assert (signs_in(firm, NEW), signs_in(firm, PASSWORD)) == (True, False)
    assert token not in caplog.text


def test_an_accounts_own_address_comes_first_and_does_not_follow_it_away(firm, inbox, account):
    admin, address = firm.client("admin"), f"/api/v1/users/{account.id}"
    mei = {"username": "mei", "role": "customer", "acts_for": "Acme"}
    admin.put(address, json=mei | {"email": "mei@acme.example"})
    admin.put(address, json=mei)
    mailed_token(firm, inbox)
    assert [letter.rcpt_tos for letter in inbox.envelopes] == [["mei@acme.example"]]
    assert admin.put(address, json={"username": "mei", "role": "planner"}).json["email"] is None


@pytest.mark.parametrize("change", ["time", "password", "address", "customer", "revoked", "role"])
def test_a_link_dies_with_a_change(firm, inbox, account, change):
    token = mailed_token(firm, inbox)
    with transaction():
        match change:
            case "time":
                clock.set_to(clock.now() + timedelta(minutes=30))
            case "password":
                users.reset_password(account, users.PasswordResetForm(password=PASSWORD), None)
            case "address":
                users.set_email(users.set_email(account, "mei@acme.example", None), None, None)
            case "customer":
                firm.customer().email = "new@acme.example"
            case "revoked":
                users.restore_user(users.revoke_user(account, None), None)
            case "role":
                form = {"username": "mei", "role": "sales", "email": "office@acme.example"}
                users.change_user(account, users.UserDetailsForm(**form), None)
    assert use(firm.client(), token).status_code == 404
    assert signs_in(firm, PASSWORD)


def test_everyone_else_gets_the_same_answer_and_no_letter(firm, inbox):
    with transaction():
        firm.lorry()
        firm.subcontractor(email="hire@example.org")
        firm.customer("Brick")
        firm.user("admin").email = "boss@example.com"
        for role, party in (("driver", "D1"), ("subcontractor", "Sub A"), ("customer", "Brick")):
            firm.user(role, party)
        users.revoke_user(firm.user("customer", "Acme", "left"), None)
    names = ("mei", "nobody", "admin", "D1", "Sub A", "Brick", "left")
    assert {(a.status_code, a.text) for a in (ask(firm, name) for name in names)} == {(204, "")}
    Courier().drain()
    assert ["“mei”" in letter.get_content() for letter in inbox.letters] == [True]


def test_asking_is_limited_by_name_however_spelt_and_by_address(firm):
    for name in ("mei", "nobody"):
        answers = [ask(firm, spelt) for spelt in (name, name.upper(), name.title(), name)]
        assert [answer.status_code for answer in answers] == [204, 204, 204, 429]
    assert [ask(firm, f"name {n}").status_code for n in range(13)] == [204] * 12 + [429]


def test_a_letter_that_is_given_up_keeps_no_link(firm):
    ask(firm)
    Courier().drain()
    assert "/reset-password#" in all_that_is_stored()
    clock.set_to(clock.now() + timedelta(minutes=30))
    Courier().drain()
    assert "/reset-password#" not in all_that_is_stored()


@pytest.mark.parametrize("settings", [{"smtp_url": None}, {"public_url": None}])
def test_it_is_off_without_mail_or_the_public_url(firm):
    assert not firm.client().get("/api/v1/session").json["company"]["password_reset"]
    assert {ask(firm, name).json["error"]["code"] for name in ("mei", "nobody")} == {"no-mail"}
