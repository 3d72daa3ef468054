"""Replaying past days through the API."""

from datetime import timedelta

from backend import clock
from backend.company.settings import PlanningSettings
from tests.support.firm import DAY, at
from tests.support.live import eventually

PATH = "/api/v1/fleet-replay"
APRIL = at("12:00", DAY.replace(month=4))


def after(days):
    return DAY + timedelta(days=days)


def more(lorry, **fields):
    return {"kind": "one-more", "lorry_id": lorry.id} | fields


def fewer(lorry, **fields):
    return {"kind": "one-fewer", "lorry_id": lorry.id} | fields


class Replayer:
    """A planner who looks back from April."""

    def __init__(self, firm, name="Mei"):
        self.firm, self.name = firm, name
        # A solve ends with its proof, however busy the machine is.
        PlanningSettings.change(time_limit_seconds=120)

    @property
    def client(self):
        return self.firm.client("planner", name=self.name)

    def start(self, *changes, first_day=DAY, last_day=DAY, now=APRIL):
        clock.set_to(now)
        period = {"first_day": str(first_day), "last_day": str(last_day)}
        return self.client.post(PATH, json=period | {"changes": changes})

    def look(self):
        return self.client.get(PATH).json["replay"]

    def wait(self):
        return eventually(lambda: (replay := self.look())["state"] != "solving" and replay)

    def findings(self, *changes, **period):
        started = self.start(*changes, **period)
        assert started.status_code == 202, started.text
        return self.wait()["findings"]

    def hire(self, *changes, **period):
        """What each change saves or adds."""
        return [found["hire_cost"] for found in self.findings(*changes, **period)["changes"]]
