"""The rules and objectives written a second time, plainly, on raw JSON and exact fractions.

It imports nothing from the engine, so the two cannot share a mistake by sharing code.
"""

from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache, cached_property
from itertools import takewhile
from math import floor

OBJECTIVES = ["priority", "cost", "stability", "satisfaction", "kept", "experience", "fit"]
WITH_RETIMING = [*OBJECTIVES[:4], "retiming", *OBJECTIVES[4:]]


def exact(figure):
    return Fraction(str(figure or 0))


@cache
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


def window(order):
    """The minutes by which it may start earlier, as a negative number, and later."""
    edges = (order.get(name, order["start"]) for name in ("earliest_start", "latest_start"))
    return [minute(edge) - minute(order["start"]) for edge in edges]


def retimed(order, minutes):
    if not minutes:
        return order
    times = {
        name: (datetime.fromisoformat(order[name]) + timedelta(minutes=minutes)).isoformat()
        for name in ("start", "end")
    }
    return order | times | {"moved_by": minutes}


class Checker:
    """A plan is `assigned`, order id to lorry id, and `moved`, order id to minutes."""

    def __init__(self, problem):
        self.problem = problem
        self.lorries = {lorry["id"]: lorry for lorry in problem["lorries"]}
        self.orders = {order["id"]: order for order in problem["orders"]}
        self.history = problem.get("history", [])
        self.has_windows = any(any(window(order)) for order in self.orders.values())
        default = WITH_RETIMING if self.has_windows else OBJECTIVES
        self.objectives = problem.get("objectives", default)
        self.shift = problem.get("max_shift_minutes", float("inf"))
        pinned = [order for order in self.orders.values() if order.get("pinned_to") in self.lorries]
        self.started = {o["id"]: o["pinned_to"] for o in pinned if o.get("started")}
        self._clash, self._losses = cache(self._clash), cache(self._losses)
        self.pins, self.required = self._pins_that_hold(pinned)

    def moves(self, order):
        if order.get("started") or (order.get("pinned_to") and order.get("waived")):
            return [0]
        step, (least, most) = self.problem.get("start_step_minutes", 15), window(order)
        return [m for m in range(floor(least), floor(most) + 1) if m >= least and m % step == 0]

    def group(self, name):
        text = self.orders[name].get("group")
        return [o["id"] for o in self.orders.values() if o.get("group") == text] if text else [name]

    def whole_plan_holds(self, assigned, moved):
        """Groups, and the limit on retiming."""
        for name in assigned:
            members = self.group(name)
            if name not in self.started and not all(member in assigned for member in members):
                return False
            if len({moved.get(member, 0) for member in members if member in assigned}) > 1:
                return False
        count = sum(bool(moved.get(name)) for name in assigned)
        return count <= self.problem.get("max_retimed", count)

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
            and not (pin.get("moved_by") or beside.get("moved_by"))
            for pin, beside in ((one, other), (other, one))
        )
        too_long = minute(later["end"]) - minute(earlier["start"]) > self.shift
        return {"shift-length"} if too_long and not waived else set()

    def fits(self, order, lorry, assigned, moved=None):
        def job(name):
            return name, (moved or {}).get(name, 0)

        beside = [o for o, name in assigned.items() if name == lorry["id"] and o != order["id"]]
        return not self.broken_alone(retimed(order, job(order["id"])[1]), lorry) and not any(
            self._clash(job(order["id"]), job(other), lorry["id"]) for other in beside
        )

    def _clash(self, one, other, lorry):
        jobs = (retimed(self.orders[name], minutes) for name, minutes in (one, other))
        return bool(self.broken_together(*jobs, self.lorries[lorry]))

    def _close(self, one, other, least=0):
        earlier, later = sorted((one, other), key=lambda job: minute(job["start"]))
        table = self.problem.get("travel_minutes")
        travel = table[earlier["dropoff"]][later["pickup"]] if table else 0
        return minute(earlier["end"]) + max(travel, least) > minute(later["start"])

    def _pins_that_hold(self, pinned):
        """Each pin in turn holds if some plan keeps it, its group, and all that came before."""
        held, required = {}, {}
        waiting = [o for o in pinned if o["id"] not in self.started]
        in_turn = [o["id"] for o in sorted(waiting, key=lambda o: minute(o["start"]))]
        under_way = sorted(self.started, key=lambda name: minute(self.orders[name]["start"]))
        for name in in_turn + under_way:
            pins = held | {name: self.orders[name]["pinned_to"]}
            more = required | {o: None for o in self.group(name) if o not in self.started}
            if next(self.plans(more, pins, more), None):
                held, required = pins, more
        return held | self.started, set(required)

    def plans(self, names, pins, required):
        """Every lawful way to place these orders beside those that have started."""
        choices = [
            [(name, None, 0)] * (name not in required)
            + [
                (name, key, minutes)
                for minutes in self.moves(self.orders[name])
                for key, lorry in self.lorries.items()
                if pins.get(name, key) == key
                and self.fits(self.orders[name], lorry, self.started, {name: minutes})
            ]
            for name in names
        ]

        def extended(chosen):
            if len(chosen) == len(choices):
                yield chosen
                return
            for name, key, minutes in choices[len(chosen)]:
                beside = [(o, m) for o, lorry, m in chosen if key and lorry == key]
                if not any(self._clash((name, minutes), job, key) for job in beside):
                    yield from extended([*chosen, (name, key, minutes)])

        for chosen in extended([]):
            assigned = self.started | {name: key for name, key, _ in chosen if key}
            moved = {name: minutes for name, _, minutes in chosen}
            if self.whole_plan_holds(assigned, moved):
                yield assigned, moved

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

    def _losses(self, name, lorry):
        return self.losses(self.orders[name], self.lorries.get(lorry))

    def totals(self, assigned, moved=None):
        each = [self._losses(name, assigned.get(name)) for name in self.orders]
        minutes = sum(abs((moved or {}).get(name, 0)) for name in assigned)
        return {name: sum(loss[name] for loss in each) for name in OBJECTIVES} | {
            "retiming": minutes
        }

    def goal_totals(self, assigned, moved=None):
        totals = self.totals(assigned, moved)
        return [totals[name] for name in self.objectives]

    @cached_property
    def every_total(self):
        """By trying every plan."""
        free = [name for name in self.orders if name not in self.started]
        return [self.totals(*plan) for plan in self.plans(free, self.pins, self.required)]

    def best_totals(self):
        return min([totals[name] for name in self.objectives] for totals in self.every_total)

    def least_cost(self, plan):
        """Of the plans that are as good as this one on each objective ahead of cost."""
        ahead = list(takewhile("cost".__ne__, self.objectives))
        own = self.totals(*self.read(plan))
        rivals = (t for t in self.every_total if all(t[name] <= own[name] for name in ahead))
        return min(totals["cost"] for totals in rivals)

    def read(self, plan):
        jobs = {job["order"]: job for job in plan["assignments"]}
        moved = {o: minute(j["start"]) - minute(self.orders[o]["start"]) for o, j in jobs.items()}
        assert all(minutes in self.moves(self.orders[o]) for o, minutes in moved.items())
        return {o: job["lorry"] for o, job in jobs.items()}, {o: int(m) for o, m in moved.items()}

    def verify(self, plan):
        """Asserts that the plan is valid and truthful, and returns its totals."""
        assigned, moved = self.read(plan)
        listed = [entry["order"] for entry in plan["assignments"] + plan["subcontracted"]]
        assert sorted(listed) == sorted(self.orders)
        assert set(plan["available"]) == set(self.lorries) - set(assigned.values())
        assert self.pins.items() <= assigned.items()
        assert self.required <= assigned.keys()
        assert self.whole_plan_holds(assigned, moved)
        pinned = {name for name, order in self.orders.items() if "pinned_to" in order}
        assert {pin["order"] for pin in plan["released_pins"]} == pinned - set(self.pins)
        for job in plan["assignments"]:
            order, lorry = self.orders[job["order"]], self.lorries[job["lorry"]]
            assert order["id"] in self.started or self.fits(order, lorry, assigned, moved), job
            assert minute(job["end"]) == minute(order["end"]) + moved[order["id"]]
            assert job["driver"] == lorry["driver"]
            assert job["satisfaction"] == self.satisfaction(order, lorry)

        totals = self.totals(assigned, moved)
        retiming = {
            "retimed_jobs": sum(map(bool, moved.values())),
            "retimed_minutes": totals["retiming"],
        }
        out = [order for name, order in self.orders.items() if name not in assigned]
        classes = [job["satisfaction"] for job in plan["assignments"]]
        assert plan["score"] == {
            "subcontract_cost": float(totals["cost"]),
            "subcontract_tonnage": float(sum(map(tonnage, out))),
            "satisfied_tonnage": float(-totals["satisfaction"]),
            "satisfied_jobs": classes.count("very-high") + classes.count("high"),
            "moved": totals["stability"],
            **(retiming if self.has_windows else {}),
        }
        assert ("cost_bound" in plan) == (plan["algorithm"] == "optimal")
        assert plan.get("cost_bound", 0) <= float(totals["cost"])
        assert "cost" not in plan["proven"] or plan["cost_bound"] == float(totals["cost"])
        assert plan["proven"] == self.objectives[: len(plan["proven"])]
        return [totals[name] for name in self.objectives]
