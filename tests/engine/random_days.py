"""Days small enough for brute force, with every field in play."""

import random
from datetime import datetime, timedelta

from tests.engine.builders import at, day, lorry, order, past, trip
from tests.engine.checker import OBJECTIVES, WITH_RETIMING

ZONES = ["Sha Tin", "Tai Po"]


def random_day(seed):
    rng = random.Random(seed)
    count = rng.randint(2, 3)

    def some(chance, **options):
        return {name: rng.choice(of) for name, of in options.items() if rng.random() < chance}

    def route():
        return {"pickup": rng.choice(ZONES), "dropoff": rng.choice(ZONES)}

    def work():
        return {"customer": rng.choice(["C1", "C2"]), "nature": rng.choice(["steel", "glass"])}

    def random_lorry(number):
        return lorry(
            number,
            ton_metres=rng.choice([16, 24, 50]),
            **some(0.9, gvw_t=[16, 24, 30], payload_t=[3, 12], reach_m=[8, 14]),
            **some(0.9, deck_length_m=[5.5, 7.5], deck_width_m=[2.4], mounting=["front", "rear"]),
            **some(0.5, crane_type=["knuckle"], features=[["grab"]]),
            **some(0.2, load_chart=[[[2, 8], [5, 3]]], unavailable=[[[at(12), at(14)]]]),
            **some(0.3, other_days=[[trip(-6, -1, **route())], [trip(28, 30, **route())]]),
        )

    def random_order(number):
        start = rng.choice([6, 8, 9, 10, 12, 13, 15, 18])
        # One name more than the fleet has, for a lorry that has left.
        names = [f"L{n}" for n in range(1, count + 2)]
        return order(
            number,
            start,
            start + rng.choice([1, 2, 3, 4, 9]),
            **route(),
            **work(),
            **some(0.7, ton_metres=[8, 12.5, 16, 24, 35]),
            **some(0.3, lift_t=[1.1, 3.2], radius_m=[1, 5, 9], priority=[1, 2]),
            **some(0.3, lift_only=[True, False]),
            **some(0.3, subcontract_cost=[0, 7.35, 10, 0.1 + 0.2], previous_lorry=names),
            **some(0.15, pinned_to=names, preferred_lorries=[[name] for name in names]),
            **some(0.3, started=[True], waived=[["shift-length"], ["rest"]]),
            **some(0.06, payload_t=[9], length_m=[6], width_m=[2], min_gvw_t=[24], max_gvw_t=[24]),
            **some(0.04, crane_type=["knuckle"], mounting=["rear"], features=[["grab"]]),
            **some(0.06, allowed_lorries=[names[:2]], barred_drivers=[["D1"]]),
        )

    history = [
        past(
            rng.randint(1, count),
            rng.choice([None, 1, 2, 4, 5, 5]),
            zone=rng.choice(ZONES),
            **work(),
            **some(0.2, driver=["D1", "D9"], lorry=["L9"]),
        )
        for _ in range(rng.randint(0, 16))
    ]
    # Travel of 5 hours makes a detour through a third job quicker than the direct drive.
    travel = {a: {b: rng.choice([0, 30, 60, 300]) for b in ZONES} for a in ZONES}
    objectives = rng.sample(OBJECTIVES, rng.choice([1, 3, 7, 7, 7]))
    return day(
        [random_lorry(n) for n in range(1, count + 1)],
        [random_order(n) for n in range(1, rng.randint(5, 8))],
        history=history,
        **some(0.6, travel_minutes=[travel], max_shift_minutes=[480, 600], min_rest_minutes=[540]),
        **some(0.75, objectives=[objectives]),
    )


def random_window_day(seed):
    """The same kind of day, with windows, groups and a limit on retiming."""
    rng, problem = random.Random(f"windows {seed}"), random_day(seed)
    problem["orders"] = problem["orders"][:6]
    if rng.random() < 0.7:
        # A crowded morning of plain jobs, so that moving one often makes room for another.
        problem["lorries"] = problem["lorries"][:2]
        for job in problem["orders"]:
            start = rng.choice([8, 9, 10, 11, 12])
            job |= trip(start, start + rng.choice([1, 2, 3])) | {"ton_metres": rng.choice([8, 13])}
            for field in ("lift_t", "radius_m"):
                job.pop(field, None)
    step = problem["start_step_minutes"] = rng.choice([45, 60, 120])
    for job in problem["orders"]:
        start = datetime.fromisoformat(job["start"])
        for field, way in (("earliest_start", -1), ("latest_start", 1)):
            if rng.random() < 0.7:
                minutes = rng.choice([0, step // 2, step, step, step + 10, 2 * step])
                job[field] = (start + way * timedelta(minutes=minutes)).isoformat()
        if rng.random() < 0.25:
            job["group"] = rng.choice(["tandem", "tandem", "hire"])
        if rng.random() < 0.15:
            job["pinned_to"] = "L1"
        if "started" in job and rng.random() < 0.6:
            del job["started"]
    if rng.random() < 0.4:
        problem["max_retimed"] = rng.randint(0, 2)
    if "objectives" in problem:
        problem["objectives"] = rng.sample(WITH_RETIMING, rng.choice([1, 3, 8, 8, 8]))
    return problem
