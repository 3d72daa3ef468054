"""Named tokens for programs."""

import re
from datetime import timedelta
from uuid import uuid4

import pytest
from sqlalchemy import select

from backend import clock
from backend.accounts.logins import is_over
from backend.accounts.pairing import drivers_with_phones
from backend.accounts.tokens import TokenForm, add_token
from backend.api.http.routing import RULES
from backend.models.accounts import Login, User
from backend.models.base import db
from backend.subcontracting.lookup import live_offer
from tests.support.bills import MARCH
from tests.support.firm import DAY, PASSWORD
from tests.support.live import cloe
from tests.support.one_of_each import INSIDERS, fill


def holding(firm, token):
    client = firm.client()
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {token}"
    return client


def program(firm, role="sales", **terms):
    user = firm.user(role, INSIDERS.get(role))
    return holding(firm, add_token(user, TokenForm(name="Reports", **terms), None))


def ask(firm, **more):
    firm.user("sales")
    body = {"username": "sales", "password": PASSWORD, **more}
    return firm.client().post("/api/v1/tokens", json=body)


def wait(**time):
    clock.set_to(clock.now() + timedelta(**time))


def code_of(answer):
    return answer.status_code, (answer.json or {}).get("error", {}).get("code")


def routes(app, values):
    for rule in app.url_map.iter_rules():
        link = values.get(rule.rule.split("/<token>")[0].rpartition("/")[2] + "_token", "x")
        known = {"photo_id": uuid4(), "token": link} | values
        path = re.sub(r"<(?:\w+:)?(\w+)>", lambda m, k=known: str(k.get(m[1], 1)), rule.rule)
        for method in rule.methods - {"HEAD", "OPTIONS"}:
            yield method, path, RULES[rule.endpoint].who


def test_a_plain_token_lapses_when_idle_and_a_named_one_does_not(firm):
    plain, named = ask(firm), ask(firm, name="Month end")
    assert list(plain.json) == ["token"]
    wait(days=400)
    after = [holding(firm, one.json["token"]).get("/api/v1/orders") for one in (plain, named)]
    assert [answer.status_code for answer in after] == [401, 200]


def test_an_expired_token_is_told_so(firm):
    ends = clock.now() + timedelta(days=60)
    client = holding(firm, ask(firm, expires_at=ends.isoformat()).json["token"])
    over = select(Login.id).join(User).where
    wait(days=60, seconds=-1)
    assert client.get("/api/v1/orders").status_code == 200
    assert db.session.scalars(over(is_over())).all() == []
    wait(seconds=1)
    refused = client.get("/api/v1/orders")
    assert code_of(refused) == (401, "token-expired")
    assert "6 May 2027" in refused.json["error"]["message"]
    assert len(db.session.scalars(over(is_over())).all()) == 1
    assert list(ask(firm, expires_at=ends.isoformat()).json["error"]["fields"]) == ["expires_at"]


def test_a_read_only_token_is_refused_every_change_on_every_route(firm, app):
    firm.lorry(), firm.customer(), firm.subcontractor()
    clients = {role: program(firm, role, read_only=True) for role in ("admin", *INSIDERS)}
    answers = {
        (method, path): code_of(client.open(path, method=method, json={}))
        for method, path, who in routes(app, {})
        for role, client in clients.items()
        if method != "GET" and (not who or role in who)
    }
    assert len(answers) > 150
    assert {route for route, told in answers.items() if told != (403, "read-only")} == set()


def test_a_read_only_token_leaves_no_mark_and_learns_no_link_that_books_work(firm, app):
    values = fill(firm)
    offered = firm.order(day=DAY + timedelta(days=1), ton_metres=100)
    firm.plan(offered.day)
    values["offer_token"] = live_offer(offered).token
    clients = {role: program(firm, role, read_only=True) for role in ("admin", *INSIDERS)}

    def stored():
        return {name: db.session.execute(select(t)).all() for name, t in db.metadata.tables.items()}

    before, served, told = stored(), 0, set()
    for method, path, who in routes(app, values):
        for role, client in clients.items():
            is_theirs = role in (who or {"subcontractor"})
            if method == "GET" and is_theirs and not re.search("pdf|download|openapi", path):
                answer = client.get(path, query_string={"date": DAY})
                for query in ({}, MARCH):
                    if answer.status_code == 422:
                        answer = client.get(path, query_string=query)
                served += answer.status_code == 200
                if who and re.search(rb"/(offer|quote)/[\w-]{20}", answer.data):
                    told.add(path)
    assert served > 100
    assert (stored(), told) == (before, set())
    firm.client("subcontractor", "Sub A").get("/api/v1/my/offers")
    assert stored()["offers"] != before["offers"]


def test_a_read_only_token_writes_no_better_as_a_cookie(firm):
    browser = firm.client()
    browser.set_cookie("cloe_session", ask(firm, read_only=True).json["token"])
    assert browser.get("/api/v1/session").json["user"]["username"] == "sales"
    sent = {"json": {"name": "Acme"}, "headers": {"X-Requested-With": "app"}}
    assert code_of(browser.post("/api/v1/customers", **sent)) == (403, "read-only")


def test_an_admin_makes_lists_and_ends_a_token(firm):
    admin, path = firm.client("admin"), f"/api/v1/users/{firm.user('sales').id}"
    made = admin.post(f"{path}/tokens", json={"name": "Web shop", "read_only": True})
    assert made.status_code == 201
    shop, listed = holding(firm, made.json["token"]), admin.get(f"{path}/logins")
    (row,) = listed.json["items"]
    assert (row["name"], row["read_only"], row["expires_at"]) == ("Web shop", True, None)
    assert made.json["token"] not in listed.text
    assert shop.get("/api/v1/my/account").json["username"] == "sales"
    admin.delete(f"/api/v1/logins/{row['id']}")
    assert code_of(shop.get("/api/v1/orders")) == (401, "signed-out")

    admin.post(f"{path}/revoke")
    assert admin.post(f"{path}/tokens", json={"name": "Late"}).status_code == 409


def test_a_token_is_not_a_phone(firm, lorry, push_service):
    tracker, phone = program(firm, "driver"), push_service.new_phone()
    assert tracker.put("/api/v1/my/push-subscription", json=phone.subscription).status_code == 403
    assert drivers_with_phones() == set()
    assert firm.client("planner").get("/api/v1/phones").json["items"][0]["phones"] == []


@pytest.mark.usefixtures("real_time")
def test_the_commands_add_list_and_revoke(firm, config):
    browser = firm.client("sales")
    added = cloe(config, "token", "add", "Shop", "--user", "SALES", "--read-only", "--days", "9")
    shop = holding(firm, added.stdout.strip())
    assert code_of(shop.post("/api/v1/orders", json={})) == (403, "read-only")
    _, row = cloe(config, "token", "list").stdout.splitlines()
    number, *cells = row.split()
    assert cells[:3] == ["Shop", "sales", "read-only"]

    assert cloe(config, "token", "revoke", str(int(number) - 1)).returncode == 2
    assert cloe(config, "token", "revoke", number).returncode == 0
    assert [one.get("/api/v1/orders").status_code for one in (shop, browser)] == [401, 200]

    program(firm)
    reset = cloe(config, "user", "password", "sales", "--password-stdin", stdin=f"{PASSWORD}\n")
    assert "Reports" in reset.stdout and "Shop" not in reset.stdout
