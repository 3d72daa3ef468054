"""Synthetic days: a made-up crane-lorry firm of any size, the same for the same seed."""

import json
import math
import random
from datetime import datetime, timedelta, timezone
from itertools import pairwise
from pathlib import Path

MIDNIGHT = datetime(2027, 3, 8, tzinfo=timezone(timedelta(hours=8)))
# Crane in t·m, gross weight, payload, reach, and how common the class is.
CLASSES = [
    (16, 16, 7, 10, 22),
    (24, 24, 12, 12, 26),
    (35, 24, 11, 14, 16),
    (50, 30, 15, 17, 16),
    (70, 30, 13, 20, 10),
    (110, 38, 15, 24, 6),
    (140, 38, 13, 28, 4),
]
START_HOURS = [7, 8, 8, 8.5, 9, 9, 10, 11, 13, 13, 14, 14, 15, 21]
JOB_HOURS = [2, 3, 4, 4, 4, 5, 8, 9, 10]
NATURES = ["steel", "container", "scaffold", "machinery", "site office"]
CRANE_TYPES = ["knuckle", "knuckle", "telescopic"]
FEATURES = ["fly-jib", "grab"]
SHIFT_MINUTES = 840
ZONES = [f"Z{number:02}" for number in range(1, 19)]


def at(hours):
    return (MIDNIGHT + timedelta(hours=hours)).isoformat(timespec="minutes")


def generated_day(lorries, orders, seed):
    rng = random.Random(f"{lorries}x{orders}/{seed}")
    fleet = [_lorry(rng, number) for number in range(1, lorries + 1)]
    # Each customer has a habit: a kind of work, a site, and the lorry it usually gets.
    customers = [
        (f"C{number}", rng.choice(NATURES), rng.choice(ZONES), rng.choice(fleet))
        for number in range(1, max(1, orders // 2) + 1)
    ]
    return {
        "format": 1,
        "lorries": fleet,
        "orders": [_order(rng, n, rng.choice(customers), fleet) for n in range(1, orders + 1)],
        "travel_minutes": _travel(rng),
        "history": [job for habit in customers for job in _past_jobs(rng, habit, fleet)],
    }


def window_day(lorries, orders, seed, groups=0):
    """Three orders in ten may start an hour either way. `groups` more are tandem lifts."""
    problem, rng = generated_day(lorries, orders, seed), random.Random(f"windows/{seed}")
    problem["max_shift_minutes"] = SHIFT_MINUTES
    booked = problem["orders"]
    for order in rng.sample(booked, round(0.3 * orders)):
        order |= _window(order, hours=1)
    for order in rng.sample(booked, groups):
        order["group"] = order["id"]
        booked.append(order | {"id": f"{order['id']}b"})
    return problem


def call_day(lorries, orders, seed):
    """Any three orders may move by up to two hours."""
    problem = generated_day(lorries, orders, seed)
    for order in problem["orders"]:
        order |= _window(order, hours=2)
    return problem | {
        "max_shift_minutes": SHIFT_MINUTES,
        "start_step_minutes": 30,
        "max_retimed": 3,
        "objectives": ["cost", "retiming"],
    }


def sample_days():
    """By name, a synthetic day with windows, and its optimum as HiGHS proved it."""
    folder = Path(__file__).parents[1] / "engine/days"
    optima = json.loads((folder / "optima.json").read_text())
    return {n: (json.loads((folder / f"{n}.json").read_text()), best) for n, best in optima.items()}


def at_booked_times(problem):
    orders = [
        {name: value for name, value in order.items() if not name.endswith("_start")}
        for order in problem["orders"]
    ]
    return problem | {"orders": orders}


def _window(order, hours):
    start, room = datetime.fromisoformat(order["start"]), timedelta(hours=hours)
    return {
        "earliest_start": (start - room).isoformat(timespec="minutes"),
        "latest_start": (start + room).isoformat(timespec="minutes"),
    }


def _crane_class(rng):
    return rng.choices(CLASSES, [row[-1] for row in CLASSES])[0][:-1]


def _lorry(rng, number):
    ton_metres, gvw_t, payload_t, reach_m = _crane_class(rng)
    lorry = {
        "id": f"L{number}",
        "driver": f"D{number}",
        "ton_metres": ton_metres,
        "gvw_t": gvw_t,
        "payload_t": payload_t,
        "reach_m": reach_m,
        "deck_length_m": rng.choice([5.5, 6.5] if ton_metres < 20 else [6.5, 7, 7.5, 8, 8.5]),
        "deck_width_m": 2.4,
        "crane_type": rng.choice(CRANE_TYPES),
        "mounting": rng.choice(["front", "centre", "rear"]),
        "features": [feature for feature in FEATURES if rng.random() < 0.25],
    }
    if rng.random() < 0.3:
        radii = [2, *range(4, reach_m, 4), reach_m]
        lorry["load_chart"] = [[r, round(ton_metres / r * (1 - r / 120), 1)] for r in radii]
    if rng.random() < 0.07:
        start = rng.choice([6, 13])
        lorry["unavailable"] = [[at(start), at(start + 6), "workshop"]]
    return lorry


def _order(rng, number, habit, fleet):
    customer, nature, site, _ = habit
    ton_metres, gvw_t, payload_t, reach_m = _crane_class(rng)
    start = rng.choice(START_HOURS)
    order = {
        "id": f"O{number}",
        "customer": customer,
        "nature": nature,
        "start": at(start),
        "end": at(start + rng.choice(JOB_HOURS)),
        "pickup": rng.choice(ZONES),
        "dropoff": site if rng.random() < 0.8 else rng.choice(ZONES),
        "payload_t": round(payload_t * rng.uniform(0.3, 1), 1),
        "length_m": round(rng.uniform(2.5, 5.5 if ton_metres < 20 else 7.5), 1),
    }
    if rng.random() < 0.5:
        order["ton_metres"] = ton_metres
    else:
        order["radius_m"] = radius_m = rng.randint(3, reach_m)
        order["lift_t"] = round(ton_metres * rng.uniform(0.5, 0.95) / radius_m, 1)
    for chance, field, value in (
        (0.13, "crane_type", rng.choice(CRANE_TYPES)),
        (0.10, "features", [rng.choice(FEATURES)]),
        (0.08, "max_gvw_t", max(24, gvw_t)),
        (0.07, "preferred_lorries", [rng.choice(fleet)["id"]]),
        (0.04, "barred_drivers", [rng.choice(fleet)["driver"]]),
    ):
        if rng.random() < chance:
            order[field] = value
    return order


def _past_jobs(rng, habit, fleet):
    customer, nature, site, usual = habit
    for _ in range(rng.randint(2, 11)):
        lorry = usual if rng.random() < 0.7 else rng.choice(fleet)
        ratings = [3, 4, 4, 5, 5, 5, None] if lorry is usual else [1, 2, 3, 4, 5, None]
        yield {
            "lorry": lorry["id"],
            "driver": lorry["driver"],
            "customer": customer,
            "nature": nature,
            "zone": site,
            "rating": rng.choice(ratings),
        }


def _travel(rng):
    places = {zone: (rng.uniform(0, 70), rng.uniform(0, 50)) for zone in ZONES}
    return {
        origin: {to: 10 + 5 * round(math.dist(here, there) / 5) for to, there in places.items()}
        for origin, here in places.items()
    }


def task_day(workers, tasks, skill, seed, spare=0.1):
    """Fixed-time tasks and qualified workers, built around a plan that covers every task."""
    rng = random.Random(f"{workers}x{tasks}/{seed}")
    spans, qualified = [], [set() for _ in range(workers)]
    needed = round(workers * (1 - spare))
    for worker in rng.sample(range(workers), needed):
        count = (tasks - len(spans)) // needed
        needed -= 1
        cuts = [0, *sorted(rng.sample(range(20, 1440, 20), count - 1)), 1440]
        for start, end in pairwise(cuts):
            qualified[worker].add(len(spans))
            slack = (end - start) // 10
            spans.append((start + rng.randint(0, slack), end - rng.randint(0, slack)))
    for known in qualified:
        known.update(task for task in range(tasks) if rng.random() < skill)
    return _task_problem(spans, qualified)


def read_ptask(path: Path):
    """A file in the format of Krishnamoorthy, Ernst and Baatar (2012)."""
    lines = [line for line in path.read_text().splitlines() if line.strip()]
    jobs, workers = (
        next(n for n, line in enumerate(lines) if line.strip().startswith(heading))
        for heading in ("Jobs", "Qualifications")
    )
    spans = [tuple(map(int, line.split())) for line in lines[jobs + 1 : workers]]
    qualified = [set(map(int, line.partition(":")[2].split())) for line in lines[workers + 1 :]]
    return _task_problem(spans, qualified)


def _task_problem(spans, qualified):
    return {
        "lorries": [
            {"id": f"L{n}", "driver": f"D{n}", "ton_metres": 2} for n in range(len(qualified))
        ],
        "orders": [
            {
                "id": f"O{task}",
                "start": at(start / 60),
                "end": at(end / 60),
                "ton_metres": 2,
                "allowed_lorries": [f"L{n}" for n, known in enumerate(qualified) if task in known],
            }
            for task, (start, end) in enumerate(spans)
        ],
    }
