from contextlib import ExitStack
from dataclasses import replace

import pytest
from socketio.exceptions import ConnectionError as Refused

from backend.company.hints import hint, room
from backend.database import transaction
from tests.support.live import serving
from tests.support.processes import Screen


@pytest.fixture
def site(app):
    with serving(app) as address:
        yield address


def test_a_client_can_send_no_event_of_its_own(app):
    handlers = app.extensions["socketio"].server.handlers
    assert {name: set(events) for name, events in handlers.items()} == {
        "/": {"connect", "disconnect"}
    }


@pytest.mark.parametrize("auth", [{}, {"token": "wrong"}, {"token": 7}, {"track": "wrong"}])
def test_a_stranger_gets_no_socket(site, auth):
    with pytest.raises(Refused):
        Screen(site, **auth)


def test_a_page_on_another_site_gets_no_socket(site, firm):
    opening = "/socket.io/?EIO=4&transport=polling"
    assert firm.client().get(opening, headers={"Origin": "https://other.test"}).status_code == 400


def test_each_socket_hears_its_own_room_and_no_other(site, firm):
    listeners = {
        role: ("staff", {"token": firm.token(role)}) for role in ("admin", "planner", "sales")
    }
    for n in "12":
        parties = {
            "driver": (f"D{n}", firm.lorry(f"L{n}").driver_id),
            "customer": (f"C{n}", firm.customer(f"C{n}").id),
            "subcontractor": (f"S{n}", firm.subcontractor(f"S{n}").id),
        }
        for role, (name, number) in parties.items():
            listeners[name] = room(role, number), {"token": firm.token(role, name)}
        order = firm.order(customer=f"C{n}")
        listeners[f"link{n}"] = room("order", order.id), {"track": order.tracking_token}
    rooms = {own for own, _ in listeners.values()}
    with ExitStack() as stack:
        screens = [
            (own, stack.enter_context(Screen(site, **auth))) for own, auth in listeners.values()
        ]
        for topic in ("for {}", "end"):
            with transaction():
                for each in rooms:
                    hint(each, topic.format(each))
        for own, screen in screens:
            heard = []
            while "end" not in heard or f"for {own}" not in heard:
                heard.append(screen.hints.get(timeout=30)["topic"])
            assert [topic for topic in heard if topic.startswith("for ")] == [f"for {own}"]


class TestPastTheCap:
    @pytest.fixture
    def config(self, config):
        return replace(config, max_sockets=1)

    def test_a_socket_is_refused_and_http_still_answers(self, site, firm):
        token = firm.token("planner")
        with Screen(site, token=token):
            with pytest.raises(Refused):
                Screen(site, token=token)
            assert firm.client("planner").get("/api/v1/orders").status_code == 200
