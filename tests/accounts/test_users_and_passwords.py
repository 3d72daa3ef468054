from datetime import timedelta

import pytest

from backend import clock
from backend.accounts.first_admin import new_set_up_token
from backend.accounts.logins import IDLE_LIMIT
from tests.support.firm import EVE, PASSWORD
from tests.support.live import cloe
from tests.support.office import Office


@pytest.fixture
def cheap_passwords():
    """These tests pay for the real hashes."""


NEW = "battery staple"


def signs_in(firm, username, password=PASSWORD):
    credentials = {"username": username, "password": password}
    return firm.client().post("/api/v1/tokens", json=credentials).status_code == 200


def is_signed_in(client):
    return client.get("/api/v1/my/account").status_code == 200


def test_a_user_name_has_any_everyday_spelling_but_a_password_has_one(office, firm):
    office.do("POST", "/users", username="Mei Ling", role="planner", password=PASSWORD)
    assert signs_in(firm, " ＭＥＩ ling ")
    assert not signs_in(firm, "Mei Ling", PASSWORD.upper())
    assert not signs_in(firm, "Nobody")
    assert list(office.faults("POST", "/users", username="meiling", role="sales")) == ["username"]


def test_outsiders_act_for_someone_who_exists_and_staff_for_nobody(office, firm):
    firm.customer("Acme")
    for role, party in (("customer", None), ("driver", "Acme"), ("sales", "Acme")):
        faults = office.faults("POST", "/users", username="a", role=role, acts_for=party)
        assert list(faults) == ["acts_for"]
    added = office.do("POST", "/users", username="a", role="customer", acts_for="ACME")
    assert (added["acts_for"], added["has_password"]) == ("Acme", False)
    assert not signs_in(firm, "a")
    assert "a,Customer,Acme,yes," in office.ask("GET", "/user-list").text.splitlines()


def test_changing_a_password_needs_the_old_one_and_ends_the_other_sign_ins(firm):
    here, elsewhere = Office(firm.client("sales")), firm.client("sales")
    wrong = here.faults("PUT", "/my/password", current_password="a guess", password=NEW)
    short = here.faults("PUT", "/my/password", current_password=PASSWORD, password="short")
    assert (list(wrong), list(short)) == (["current_password"], ["password"])
    assert is_signed_in(elsewhere)

    here.do("PUT", "/my/password", current_password=PASSWORD, password=NEW)
    assert (is_signed_in(here.client), is_signed_in(elsewhere)) == (True, False)
    assert (signs_in(firm, "sales"), signs_in(firm, "sales", NEW)) == (False, True)


def test_only_an_admin_resets_a_password(office, firm):
    sales, path = firm.client("sales"), f"/users/{firm.user('sales').id}/password"
    assert Office(firm.client("planner")).ask("PUT", path, {"password": NEW}).status_code == 403
    office.do("PUT", path, password=NEW)
    assert not is_signed_in(sales)
    assert (signs_in(firm, "sales"), signs_in(firm, "sales", NEW)) == (False, True)
    assert office.trail()[0] == "Set a new password for sales."


def test_the_command_resets_a_password(firm, config):
    admin = firm.client("admin")
    done = cloe(config, "user", "password", "ADMIN", "--password-stdin", stdin=f"{NEW}\n")
    assert done.returncode == 0, done.stderr
    assert (is_signed_in(admin), signs_in(firm, "admin", NEW)) == (False, True)

    unknown = cloe(config, "user", "password", "nobody", "--password-stdin", stdin=f"{NEW}\n")
    assert unknown.returncode == 2
    assert "There is no user called “nobody”." in unknown.stderr


def test_a_restored_user_signs_in_afresh(office, firm):
    sales, path = firm.client("sales"), f"/users/{firm.user('sales').id}"
    office.do("POST", f"{path}/revoke")
    assert (is_signed_in(sales), signs_in(firm, "sales")) == (False, False)
    office.do("POST", f"{path}/restore")
    assert (is_signed_in(sales), signs_in(firm, "sales")) == (False, True)


def test_a_new_role_signs_the_user_out_and_a_new_name_does_not(office, firm):
    firm.customer("Acme")
    client, user = firm.client("customer", "Acme"), firm.user("customer", "Acme")
    office.do("PUT", f"/users/{user.id}", username="Ho", role="customer", acts_for="Acme")
    assert is_signed_in(client)
    office.do("PUT", f"/users/{user.id}", username="Ho", role="sales")
    assert (is_signed_in(client), user.customer_id) == (False, None)


@pytest.mark.parametrize(
    ("method", "end", "body"),
    [("POST", "/revoke", None), ("PUT", "", {"username": "admin", "role": "planner"})],
)
def test_the_last_admin_who_can_sign_in_stays(office, firm, method, end, body):
    path = f"/users/{firm.user('admin').id}{end}"
    office.do("POST", "/users", username="no password", role="admin")
    office.do("POST", f"/users/{firm.user('admin', name='gone').id}/revoke")
    assert office.ask(method, path, body).json["error"]["code"] == "last-admin"
    firm.user("admin", name="second")
    assert office.ask(method, path, body).status_code == 200


def test_a_user_ends_their_own_sign_ins_and_nobody_elses(firm):
    here, elsewhere = Office(firm.client("sales")), firm.client("sales")
    [other] = [login for login in here.items("/my/logins") if not login["is_this_one"]]
    assert firm.client("planner").delete(f"/api/v1/logins/{other['id']}").status_code == 404
    here.do("DELETE", f"/logins/{other['id']}")
    assert (is_signed_in(here.client), is_signed_in(elsewhere)) == (True, False)


def test_an_idle_sign_in_lapses_unless_it_is_a_drivers(firm):
    firm.lorry()
    idle, busy, driver = firm.client("sales"), firm.client("sales"), firm.client("driver", "D1")
    clock.set_to(EVE + IDLE_LIMIT)
    assert is_signed_in(busy)
    clock.set_to(EVE + IDLE_LIMIT + timedelta(days=1))
    assert [is_signed_in(client) for client in (idle, busy, driver)] == [False, True, True]


def test_only_the_newest_set_up_link_works_and_only_once(firm):
    def set_up(token, username):
        body = {"token": token, "company": "Kai Fung", "username": username, "password": PASSWORD}
        return firm.client().post("/api/v1/set-up", json=body).status_code

    old, new = new_set_up_token(), new_set_up_token()
    assert [set_up(old, "a"), set_up(new, "b"), set_up(new, "c")] == [403, 200, 403]
    assert new_set_up_token() is None
