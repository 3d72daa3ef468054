"""A stop to all work, as a planner calls it and deals with its orders."""

from datetime import timedelta

from backend import clock
from backend.safety import due
from tests.support.firm import DAY, at

NEXT_DAY = DAY + timedelta(days=1)


def call_stop(desk, start="10:00", end="20:00", last_day=DAY, first_day=DAY):
    """Returns the stop's id."""
    span = {"start": at(start, first_day).isoformat(), "end": at(end, last_day).isoformat()}
    assert desk.post(f"/days/{DAY}/trouble", kind="stop work", **span).status_code == 204
    return max(stop["id"] for stop in desk.get("/stops")["stops"])


def listed(desk):
    return [order["ref"] for order in desk.get("/stops")["orders"]]


def ticked(*orders):
    return [{"id": order.id, "start": order.start.isoformat()} for order in orders]


def holders(desk):
    return [holder for need in desk.board()["needs"] for holder in need["holders"]]


def ring(desk, holder):
    jobs = [{name: job[name] for name in ("order_id", "told_at")} for job in holder["jobs"]]
    return desk.post("/holds/calls", jobs=jobs)


def let_time_pass(time, day=DAY):
    clock.set_to(at(time, day))
    due.run_due()
