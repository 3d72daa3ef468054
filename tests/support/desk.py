"""A planner at the board, working through the same routes as the screen."""

from contextlib import contextmanager

from sqlalchemy import event

from backend.dispatching.assignments import InHouse, reassign
from backend.fleet.time_off import TimeOffForm, add_time_off
from backend.models.base import db
from backend.notifications.courier import Courier
from tests.support.firm import DAY, at, order_fields
from tests.support.live import eventually


def job_on(firm, lorry, *times, **fields):
    """An order that this lorry holds, with no pin."""
    order = firm.order(*times, **fields)
    reassign([(order, InHouse(lorry, lorry.driver))], None, announce=False)
    return order


def time_off(start, end, reason="workshop", **whose):
    return add_time_off(TimeOffForm(start=at(start), end=at(end), reason=reason, **whose), None)


def trouble(kind, start="10:00", end="23:00", **whose):
    return {"kind": kind, "start": at(start).isoformat(), "end": at(end).isoformat(), **whose}


def refusal(response):
    return response.status_code, response.json["error"]["code"], response.json["error"]["message"]


@contextmanager
def counting_queries():
    statements = []

    def note(_connection, _cursor, statement, *_):
        statements.append(statement)

    event.listen(db.engine, "before_cursor_execute", note)
    try:
        yield statements
    finally:
        event.remove(db.engine, "before_cursor_execute", note)


class Phones:
    def __init__(self, firm, *drivers):
        self._phones = {code: firm.phone("driver", code) for code in drivers}

    def news(self):
        """The titles pushed since the last call, for each driver who got any. Pushes go side by
        side, so the titles are sorted."""
        Courier().drain()
        told = {code: sorted(phone.titles) for code, phone in self._phones.items() if phone.texts}
        for phone in self._phones.values():
            phone.texts.clear()
        return told


class Desk:
    """Changes go with the day's present version, unless the test names another."""

    def __init__(self, firm, name="Mei", day=DAY):
        self.client, self.day = firm.client("planner", name=name), day

    def get(self, path):
        response = self.client.get(f"/api/v1{path}")
        assert response.status_code == 200, response.text
        return response.json

    def post(self, path, **body):
        return self.client.post(f"/api/v1{path}", json=body)

    def board(self):
        return self.get(f"/days/{self.day}/board")

    def job(self, order):
        return next(job for job in self.board()["jobs"] if job["id"] == order.id)

    def places(self, *orders):
        """Each order's plate or, if it is on no lorry, its status."""
        board = self.board()
        plates = {lorry["id"]: lorry["plate"] for lorry in board["lorries"]}
        found = {job["id"]: plates.get(job["lorry_id"], job["status"]) for job in board["jobs"]}
        return [found[order.id] for order in orders]

    def needs(self):
        return [(need["kind"], need["message"]) for need in self.board()["needs"]]

    def versions(self):
        return self.get(f"/days/{self.day}/versions")["items"]

    def advice(self, order):
        return self.get(f"/orders/{order.id}/advice")

    def move(self, order, lorry, **more):
        return self._change(f"/orders/{order.id}/move", lorry_id=lorry.id, **more)

    def pin(self, order, pinned=True, **more):
        return self._change(f"/orders/{order.id}/pin", pinned=pinned, **more)

    def send_out(self, order, **more):
        return self._change(f"/orders/{order.id}/send-out", **more)

    def swap(self, order, other, **more):
        return self._change(f"/orders/{order.id}/swap", order_id=other.id, **more)

    def take_off(self, order, **more):
        return self._change(f"/orders/{order.id}/take-off", **more)

    def put_right(self, order, verb, reason="Rang in", **body):
        return self.post(f"/orders/{order.id}/{verb}", reason=reason, **body)

    def record(self, order, step, time, arrived=None, **more):
        times = {"at": time} | ({"on_site_at": arrived} if arrived else {})
        times = {name: at(value, self.day).isoformat() for name, value in times.items()}
        return self.put_right(order, "progress", step=step, **times, **more)

    def trail(self, order):
        """Who did what, the newest first."""
        return [(e["by"], e["message"]) for e in self.get(f"/orders/{order.id}/history")["items"]]

    def loose_ends(self):
        return {row["ref"]: row["kind"] for row in self.get("/loose-ends")["items"]}

    def to_bill(self):
        return {j["ref"]: (j["basis"], j["net"]) for j in self.get("/unbilled-jobs")["items"]}

    def undo(self, **more):
        return self._change(f"/days/{self.day}/undo", **more)

    def edit(self, order, *times, **fields):
        body = order_fields(*times, **fields)
        response = self.client.put(f"/api/v1/orders/{order.id}", json=body)
        assert response.status_code == 200, response.text

    def start_preview(self, **form):
        started = self.post(f"/days/{self.day}/previews", **form)
        assert started.status_code == 202, started.text
        return started.json

    def look_again(self, preview):
        return self.get(f"/previews/{preview['id']}")

    def preview(self, **form):
        started = self.start_preview(**form)
        return eventually(lambda: (now := self.look_again(started))["state"] != "solving" and now)

    def apply(self, preview):
        return self.post(f"/previews/{preview['id']}/apply")

    def replan(self, **form):
        """Previews and applies, and returns what the preview said."""
        preview = self.preview(**form)
        applied = self.apply(preview)
        assert applied.status_code == 204, applied.text
        return preview["proposal"]

    def _change(self, path, **body):
        return self.post(path, **{"version": self.board()["version"]} | body)
