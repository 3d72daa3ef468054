"""The rules and objectives written a second time, plainly, on raw JSON and exact fractions.

It imports nothing from the engine, so the two cannot share a mistake by sharing code.
"""

from datetime import datetime
from fractions import Fraction
from itertools import combinations
from math import floor

OBJECTIVES = ["priority", "cost", "stability", "satisfaction", "kept", "experience", "fit"]


def exact(figure):
    return Fraction(str(figure or 0))


def minute(time):
    return Fraction(datetime.fromisoformat(time).timestamp()) / 60


def tonnage(order):
    lifted = exact(order.get("lift_t")) * max(2, exact(order.get("radius_m")))
    return max(exact(order.get("ton_metres")), lifted) / 2


def cost(order):
    return exact(order["subcontract_cost"]) if "subcontract_cost" in order else tonnage(order)


def thousandths(value):
    return floor(abs(value) * 1000 + Fraction(1, 2)) * (1 if value > 0 else -1)


def mean(jobs):
    ratings = [exact(job["rating"]) for job in jobs if job.get("rating")]
    return sum(ratings) / len(ratings) if ratings else None


class Checker:
    def __init__(self, problem):
        self.problem = problem
        self.lorries = {lorry["id"]: lorry for lorry in problem["lorries"]}
        self.orders = {order["id"]: order for order in problem["orders"]}
        self.history = problem.get("history", [])
        self.objectives = problem.get("objectives", OBJECTIVES)
        self.shift = problem.get("max_shift_minutes", float("inf"))
        self.pins = self._pins_that_hold()

    def broken_alone(self, order, lorry):
        def short(asked, stated):
            return asked in order and (stated not in lorry or lorry[stated] < order[asked])

        chart = [t for m, t in sorted(lorry.get("load_chart", [])) if m >= order.get("radius_m", 2)]
        charted = lorry.get("load_chart") and "lift_t" in order
        start, end = minute(order["start"]), minute(order["end"])
        rest = self.problem.get("min_rest_minutes", 0)
        carried = 0 if "payload_t" in order or order.get("lift_only") else order.get("lift_t", 0)
        breaks = {
            "crane-rating": 2 * tonnage(order) > exact(lorry["ton_metres"]),
            "load-chart": charted and (not chart or chart[0] < order["lift_t"]),
            "reach": short("radius_m", "reach_m"),
            "payload": short("payload_t", "payload_t") or carried > lorry.get("payload_t", carried),
            "deck": short("length_m", "deck_length_m") or short("width_m", "deck_width_m"),
            "gross-weight": short("min_gvw_t", "gvw_t")
            or lorry.get("gvw_t", float("inf")) > order.get("max_gvw_t", float("inf")),
            "equipment": any(
                k in order and order[k] != lorry.get(k) for k in ("crane_type", "mounting")
            )
            or not set(order.get("features", [])) <= set(lorry.get("features", [])),
            "site-access": lorry["id"] not in order.get("allowed_lorries", self.lorries)
            or lorry["driver"] in order.get("barred_drivers", []),
            "availability": any(
                minute(span[0]) < end and start < minute(span[1])
                for span in lorry.get("unavailable", [])
            ),
            "shift-length": end - start > self.shift,
            "rest": any(self._close(order, job, rest) for job in lorry.get("other_days", [])),
        }
        waived = order.get("waived", []) if order.get("pinned_to") == lorry["id"] else []
        return {rule for rule, broken in breaks.items() if broken and rule not in waived}

    def broken_together(self, one, other, lorry):
        if self._close(one, other):
            return {"no-overlap"}
        earlier, later = sorted((one, other), key=lambda job: minute(job["start"]))
        waived = any(
            pin.get("pinned_to") == lorry["id"]
            and "shift-length" in pin.get("waived", [])
            and lorry["id"] in (beside.get("pinned_to"), beside.get("previous_lorry"))
            for pin, beside in ((one, other), (other, one))
        )
        too_long = minute(later["end"]) - minute(earlier["start"]) > self.shift
        return {"shift-length"} if too_long and not waived else set()

    def fits(self, order, lorry, assigned):
        beside = [self.orders[o] for o, name in assigned.items() if name == lorry["id"]]
        return not self.broken_alone(order, lorry) and not any(
            self.broken_together(order, other, lorry) for other in beside if other is not order
        )

    def _close(self, one, other, least=0):
        earlier, later = sorted((one, other), key=lambda job: minute(job["start"]))
        table = self.problem.get("travel_minutes")
        travel = table[earlier["dropoff"]][later["pickup"]] if table else 0
        return minute(earlier["end"]) + max(travel, least) > minute(later["start"])

    def _pins_that_hold(self):
        held = {}
        pinned = [order for order in self.orders.values() if order.get("pinned_to") in self.lorries]
        for order in sorted(pinned, key=lambda o: (not o.get("started"), minute(o["start"]))):
            if order.get("started") or self.fits(order, self.lorries[order["pinned_to"]], held):
                held[order["id"]] = order["pinned_to"]
        return held

    def _of_type(self, order):
        job_type = (order.get("nature"), order.get("dropoff"))
        return [job for job in self.history if (job["nature"], job["zone"]) == job_type]

    def satisfaction(self, order, lorry):
        def by_pair(jobs):
            return [j for j in jobs if (j["lorry"], j["driver"]) == (lorry["id"], lorry["driver"])]

        served = by_pair(j for j in self.history if j["customer"] == order.get("customer"))
        typical = [job for job in self._of_type(order) if job["customer"] == order.get("customer")]
        own = by_pair(typical)
        usual_mean = (mean(own) or 0) if 2 * len(own) >= len(typical) else 0
        classes = {
            "very-high": usual_mean >= 4.5,
            "high": usual_mean >= 3.5 or lorry["id"] in order.get("preferred_lorries", []),
            "very-low": not served,
            "low": (mean(served) or 5) < 2.5,
            "moderate": own,
            "average": True,
        }
        return next(name for name, holds in classes.items() if holds)

    def experience(self, order, lorry):
        jobs, total = self._of_type(order), 0
        for weight, match in (("1", (True, True)), ("0.3", (True, False)), ("0.5", (False, True))):
            if done := [
                job
                for job in jobs
                if (job["lorry"] == lorry["id"], job["driver"] == lorry["driver"]) == match
            ]:
                feedback = ((mean(done) or Fraction(3)) - 2) / 3
                total += Fraction(weight) * Fraction(len(done), len(jobs)) * feedback
        return thousandths(total)

    def spare_size(self, order, lorry):
        def terms(vehicle):
            area = exact(vehicle.get("deck_length_m")) * exact(vehicle.get("deck_width_m"))
            return exact(vehicle["ton_metres"]), exact(vehicle.get("gvw_t")), area

        def largeness(figures):
            greatest = map(max, zip(*map(terms, self.lorries.values()), strict=True))
            parts = zip(("1", "0.2", "0.1"), figures, greatest, strict=True)
            return thousandths(sum(Fraction(w) * figure / top for w, figure, top in parts if top))

        area = exact(order.get("length_m")) * exact(order.get("width_m"))
        needed = 2 * tonnage(order), exact(order.get("min_gvw_t")), area
        return largeness(terms(lorry)) - largeness(needed)

    def losses(self, order, lorry):
        """What one order adds to each objective; less is better. `lorry` is None if it is out."""
        previous = order.get("previous_lorry")
        loss = dict.fromkeys(OBJECTIVES, 0)
        loss["stability"] = int(previous is not None and previous != (lorry or {}).get("id"))
        if lorry is None:
            return loss | {"priority": order.get("priority", 0), "cost": cost(order), "kept": 1}
        if self.satisfaction(order, lorry) in ("very-high", "high"):
            loss["satisfaction"] = -tonnage(order)
        if "experience" in self.objectives:
            loss["experience"] = -self.experience(order, lorry)
        if "fit" in self.objectives:
            loss["fit"] = self.spare_size(order, lorry)
        return loss

    def totals(self, assigned):
        each = [
            self.losses(o, self.lorries.get(assigned.get(o["id"]))) for o in self.orders.values()
        ]
        return {name: sum(loss[name] for loss in each) for name in OBJECTIVES}

    def goal_totals(self, assigned):
        totals = self.totals(assigned)
        return [totals[name] for name in self.objectives]

    def best_totals(self):
        """By trying every plan."""
        free = [order for name, order in self.orders.items() if name not in self.pins]
        choices = {
            order["id"]: [
                (lorry and lorry["id"], [self.losses(order, lorry)[n] for n in self.objectives])
                for lorry in [None, *self.lorries.values()]
                if lorry is None or self.fits(order, lorry, self.pins)
            ]
            for order in free
        }
        clashes = {
            (one["id"], other["id"], name)
            for one, other in combinations(free, 2)
            for name, lorry in self.lorries.items()
            if self.broken_together(one, other, lorry)
        }
        pinned = [self.losses(self.orders[o], self.lorries[name]) for o, name in self.pins.items()]
        plans = [({}, [sum(loss[name] for loss in pinned) for name in self.objectives])]
        for order, options in choices.items():
            plans = [
                (plan | {order: lorry}, [a + b for a, b in zip(total, loss, strict=True)])
                for plan, total in plans
                for lorry, loss in options
                if not any((o, order, lorry) in clashes for o in plan if plan[o] == lorry)
            ]
        return min(total for _, total in plans)

    def verify(self, plan):
        """Asserts that the plan is valid and truthful, and returns its totals."""
        assigned = {job["order"]: job["lorry"] for job in plan["assignments"]}
        listed = [entry["order"] for entry in plan["assignments"] + plan["subcontracted"]]
        assert sorted(listed) == sorted(self.orders)
        assert set(plan["available"]) == set(self.lorries) - set(assigned.values())
        assert self.pins.items() <= assigned.items()
        pinned = {name for name, order in self.orders.items() if "pinned_to" in order}
        assert {pin["order"] for pin in plan["released_pins"]} == pinned - set(self.pins)
        for job in plan["assignments"]:
            order, lorry = self.orders[job["order"]], self.lorries[job["lorry"]]
            started = order["id"] in self.pins and order.get("started")
            assert started or self.fits(order, lorry, assigned), job
            assert job["driver"] == lorry["driver"]
            assert job["satisfaction"] == self.satisfaction(order, lorry)

        totals = self.totals(assigned)
        out = [order for name, order in self.orders.items() if name not in assigned]
        classes = [job["satisfaction"] for job in plan["assignments"]]
        assert plan["score"] == {
            "subcontract_cost": float(totals["cost"]),
            "subcontract_tonnage": float(sum(map(tonnage, out))),
            "satisfied_tonnage": float(-totals["satisfaction"]),
            "satisfied_jobs": classes.count("very-high") + classes.count("high"),
            "moved": totals["stability"],
        }
        assert plan["proven"] == self.objectives[: len(plan["proven"])]
        return [totals[name] for name in self.objectives]
