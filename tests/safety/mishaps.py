"""A small firm to which anything may happen, by a seed. All of it goes through the API."""

import io
from datetime import timedelta
from random import Random

from backend import clock
from backend.dispatching import due as dispatching
from backend.safety import due as safety
from backend.subcontracting import due as subcontracting
from tests.safety.checker import when
from tests.support.firm import DAY, at, event_fields, order_fields
from tests.support.office import Office

DAYS = (DAY, DAY + timedelta(days=1))
PLATES, DRIVERS = ("L1", "L2", "L3"), ("D1", "D2", "D3")
ROLES = dict.fromkeys(DRIVERS, "driver") | {"Sub A": "subcontractor"}
HIRED_CLASS = 70
SOUND = {"ton_metres": 50, "gvw_t": 24, "payload_t": 12, "reach_m": 12, "deck_length_m": 8}
SOUND |= {"features": ["hook"], "crane_type": "folding", "load_chart": [[2, 20], [8, 6], [12, 4]]}
FLAWS = (
    {"ton_metres": 10, "load_chart": []},
    {"load_chart": [[8, 1]]},
    {"payload_t": 1},
    {"reach_m": 3},
    {"deck_length_m": 4},
    {"features": []},
    {"gvw_t": 32},
    {"active": False},
    {"driver": "D1", "move_driver": True},
)
USUAL = {"ton_metres": None, "lift_t": 3, "radius_m": 4, "length_m": 6, "max_gvw_t": 30}
USUAL |= {"features": ["hook"]}
LOADS = (
    {},
    {"lift_t": 10, "radius_m": 8},
    {"lift_t": 7, "radius_m": 7},
    {"lift_t": 14, "radius_m": 2},
    {"lift_t": 14, "radius_m": 2, "lift_only": True, "pickup": "Sha Tin"},
    {"barred_drivers": ["D1", "D2"]},
    {"allowed_lorries": ["L3"]},
)


class Mishaps:
    def __init__(self, firm, seed):
        self.random = Random(seed)
        self.office = office = Office(firm.client("admin"))
        office.do("PATCH", "/settings/planning", algorithm="experience")
        office.do("POST", "/required-papers", name="Permit", whose="lorry")
        for plate, driver in zip(PLATES, DRIVERS, strict=True):
            office.do("POST", "/lorries", plate=plate, driver=driver, **SOUND)
            office.paper("2030-01-01", "Permit", lorry=plate)
        firm.subcontractor(prices=((HIRED_CLASS, 3900),))
        self.apps = {name: Office(firm.client(role, name)) for name, role in ROLES.items()}
        for _ in range(14):
            self.add_order()
        clock.set_to(at("05:00"))
        for day in DAYS:
            office.do("POST", f"/days/{day}/plan")

    def step(self):
        """Does one thing, and returns its name."""
        weights = {
            1: (self.add_order, self.cancel_order, self.bar_driver, self.edit_driver, self.undo),
            2: (self.edit_paper, self.take_time_off, self.find_defect, self.import_sheet),
            3: (self.edit_order, self.edit_lorry, self.plan, self.move, self.dispatch),
            4: (self.accept_offer, self.pass_time),
            9: (self.tap, self.mend),
        }
        act = self.pick(*(act for weight, acts in weights.items() for act in acts * weight))
        act()
        return act.__name__

    def pick(self, *choices):
        return self.random.choice(choices) if choices else None

    def attempt(self, method, path, who=None, **body):
        """The product may refuse, as it may a planner."""
        answer = (who or self.office).ask(method, path, body or None)
        assert answer.status_code < 300 or answer.status_code in (409, 422), answer.text

    def orders(self):
        return [order for day in DAYS for order in self.office.items(f"/orders?date={day}")]

    def open_order(self):
        """More often than not, one that is under way."""
        orders = [order for order in self.orders() if order["status"] not in ("done", "cancelled")]
        started = [order for order in orders if order["status"] in ("en_route", "on_site")]
        return self.pick(*started * 8, *orders) or self.orders()[0]

    def owner(self):
        return self.pick({"lorry": self.pick(*PLATES)}, {"driver": self.pick(*DRIVERS)})

    def add_order(self):
        hour = self.pick(8, 11, 14, 17, 22)
        times = f"{hour:02}:00", f"{(hour + self.pick(1, 2, 4)) % 24:02}:00", self.pick(*DAYS)
        self.attempt("POST", "/orders", **order_fields(*times, **USUAL | self.pick({}, *LOADS)))

    def edit_order(self):
        order = self.open_order()
        end = when(order["end"]) + timedelta(hours=self.pick(0, 0, 3))
        times = {"start": order["start"], "end": end.isoformat(), "lift_only": False}
        body = order_fields(**USUAL) | times | self.pick(*LOADS)
        self.attempt("PUT", f"/orders/{order['id']}", **body)

    def cancel_order(self):
        self.attempt("POST", f"/orders/{self.open_order()['id']}/cancel")

    def bar_driver(self):
        self.attempt("PUT", "/customers/1", name="Acme", barred_drivers=[self.pick(*DRIVERS)])

    def edit_lorry(self, lorry=None, flaw=None):
        lorry = lorry or self.pick(*self.office.items("/lorries"))
        own = {"plate": lorry["plate"], "driver": "D" + lorry["plate"][1], "move_driver": True}
        flaw = self.pick(*FLAWS) if flaw is None else flaw
        self.attempt("PUT", f"/lorries/{lorry['id']}", **SOUND | own | flaw)

    def edit_driver(self):
        driver = self.pick(*self.office.items("/drivers"))
        self.attempt("PUT", f"/drivers/{driver['id']}", code=driver["code"], crane_types=["jib"])

    def edit_paper(self):
        if self.pick(True, True, False):
            last_day = str(DAY - timedelta(days=self.pick(0, 1)))
            self.attempt("POST", "/papers", name="Test", valid_until=last_day, **self.owner())
        elif paper := self.pick(*self.office.items("/papers")):
            self.attempt("DELETE", f"/papers/{paper['id']}")
            self.attempt("PATCH", "/settings/papers", missing_holds_jobs=True)

    def take_time_off(self):
        start = clock.now() + timedelta(hours=self.pick(0, 0, 2, 6))
        span = {"start": str(start), "end": str(start + timedelta(hours=self.pick(1, 5, 30)))}
        self.attempt("POST", "/time-off", reason="storm", **span, **self.pick({}, self.owner()))

    def find_defect(self):
        found = {"lorry": self.pick(*PLATES), "unsafe": self.pick(True, True, False)}
        self.attempt("POST", "/defects", note="Cracked hook", **found)

    def mend(self):
        """Without this, faults pile up, and one hold would hide that another is missing."""
        office = self.office
        for lorry in office.items("/lorries"):
            self.edit_lorry(lorry, {})
        for driver in office.items("/drivers"):
            office.do("PUT", f"/drivers/{driver['id']}", code=driver["code"])
        office.do("PUT", "/customers/1", name="Acme")
        office.do("PATCH", "/settings/papers", missing_holds_jobs=False)
        for paper in office.items("/papers"):
            if paper["name"] == "Test":
                office.do("DELETE", f"/papers/{paper['id']}")
        for defect in self.open_defects():
            office.do("POST", f"/defects/{defect['id']}/sign-off", note="Mended")
        # Some is left to end by itself.
        for off in office.items("/time-off")[self.pick(0, 0, 1) :]:
            office.do("DELETE", f"/time-off/{off['id']}")

    def open_defects(self):
        return [
            one for one in self.office.do("GET", "/check-day")["defects"] if not one["mended_at"]
        ]

    def import_sheet(self):
        plate, order = self.pick(*PLATES), self.open_order()
        start, end = when(order["start"]), when(order["end"])
        sheets = {
            "lorries": f"plate,driver,payload_t\n{plate},D{plate[1]},1",
            "orders": "ref,customer,date,start,end,pickup,dropoff,lift_t,radius_m\n"
            f"{self.pick(order['ref'], '')},Acme,{start:%Y-%m-%d,%H:%M},{end:%H:%M},"
            f"{order['pickup']},{order['dropoff']},{self.pick(2, 9)},8",
        }
        kind = self.pick(*sheets)
        sheet = {"file": (io.BytesIO(sheets[kind].encode()), "sheet.csv")}
        answer = self.office.client.post(f"/api/v1/sheets/{kind}", data=sheet)
        assert answer.status_code in (200, 422), answer.text

    def plan(self):
        self.attempt("POST", f"/days/{self.pick(*DAYS)}/plan")

    def move(self):
        order = self.open_order()
        board = self.office.do("GET", f"/days/{order['day']}/board")
        if lorry := self.pick(*board["lorries"]):
            sure = {"relief": True, "recall": True, "waiver_reason": "Short of lorries"}
            path = f"/orders/{order['id']}/move"
            self.attempt("POST", path, lorry_id=lorry["id"], version=board["version"], **sure)

    def undo(self):
        day = self.pick(*DAYS)
        version = self.office.do("GET", f"/days/{day}/board")["version"]
        self.attempt("POST", f"/days/{day}/undo", version=version)

    def dispatch(self):
        self.attempt("POST", f"/days/{self.pick(*DAYS)}/dispatch")

    def accept_offer(self):
        if offer := self.pick(*self.apps["Sub A"].items("/my/offers")):
            self.attempt("POST", f"/offers/{offer['id']}/answer", self.apps["Sub A"], accept=True)

    def tap(self):
        app = self.pick(*self.apps.values())
        if job := self.pick(*app.do("GET", "/my/schedule")["jobs"]):
            event = event_fields(self.pick("en_route", "on_site", "on_site", "done", "declined"))
            if undone := self.pick(None, self.pick(*job["events"])):
                event = event_fields("undo", undoes=undone["id"])
            self.attempt("POST", f"/jobs/{job['id']}/events", app, **event)

    def pass_time(self):
        clock.set_to(clock.now() + timedelta(minutes=self.pick(10, 60, 180, 600)))
        # The worker runs these side by side, so they come in any order.
        for due in self.random.sample([dispatching, safety, subcontracting], 3):
            due.run_due()
