"""A day on which one phone call keeps a job in house, and a planner who makes the calls."""

from types import SimpleNamespace

from backend.company.settings import PlanningSettings
from tests.support.desk import Desk
from tests.support.live import eventually

# With the 10 minutes' drive within a district, the next job starts half an hour after the last.
HERE = {"pickup": "Sha Tin", "dropoff": "Sha Tin"}


def crowded_morning(firm):
    """Jade Peak's job has L1. At 09:30 it could follow `early` on L2, and `long` could have L1."""
    # A solve ends with its proof, however busy the machine is.
    PlanningSettings.change(time_limit_seconds=120)
    firm.subcontractor()
    day = SimpleNamespace(
        lorries=[firm.lorry("L1"), firm.lorry("L2")],
        jade=firm.order("08:00", "11:00", customer="Jade Peak Steel", ton_metres=30, **HERE),
        early=firm.order("06:00", "09:00", ton_metres=30, allowed_lorries=["L2"], **HERE),
        long=firm.order("06:00", "14:00", ton_metres=20, allowed_lorries=["L1"], **HERE),
    )
    firm.plan(algorithm="optimal")
    return day


class Caller(Desk):
    def look(self):
        return self.get(f"/days/{self.day}/calls")

    def search(self):
        started = self.post(f"/days/{self.day}/calls")
        assert started.status_code == 202, started.text
        return started.json

    def found(self):
        self.search()
        return eventually(lambda: (now := self.look())["state"] != "solving" and now)

    def asks(self):
        """Each call's ref, and the time to ask for."""
        return [(call["ref"], call["start"][11:16]) for call in self.found()["calls"]]

    def answer(self, call, agreed, **changes):
        body = {"agreed": agreed, "booked": call["booked"], "start": call["start"]} | changes
        return self.client.put(f"/api/v1/orders/{call['order_id']}/call", json=body)

    def take_back(self, order):
        return self.client.delete(f"/api/v1/orders/{order.id}/call")
