"""A day's problem put to VROOM, an open-source vehicle router, for comparison.

VROOM is told which lorry may take which order, the travel times, and cost as a priority from 1
to 100. It is told nothing of satisfaction, pins or the shift limit.
"""

from datetime import timedelta

import numpy as np
import vroom

from scheduler_engine import parse_problem
from scheduler_engine.day import Day

EXPLORATION_LEVEL = 5
THREADS = 2


def vroom_assignments(problem, time_limit):
    day = Day(parse_problem(problem))
    possible = np.flatnonzero(day.capable.any(axis=1)).tolist()
    if not possible:
        return {}
    router = vroom.Input()
    # A job has one place, so a place stands for a pickup and a dropoff. Place 0 is a free depot.
    routes = list(dict.fromkeys((order.pickup, order.dropoff) for order in day.orders))
    seconds = np.zeros((len(routes) + 1, len(routes) + 1), dtype=np.uint32)
    minutes = day.fleet.travel.minutes
    seconds[1:, 1:] = np.nan_to_num(
        [[60 * minutes(dropoff, pickup) for pickup, _ in routes] for _, dropoff in routes]
    )
    router.set_durations_matrix(profile="car", matrix_input=seconds)

    # Orders that the same lorries can take need the same skill.
    able, skill = np.unique(day.capable, axis=0, return_inverse=True)
    for lorry in range(len(day.lorries)):
        skills = set(np.flatnonzero(able[:, lorry]).tolist())
        router.add_vehicle(vroom.Vehicle(lorry, start=0, skills=skills))
    dearest = max(order.cost for order in day.orders) or 1
    for number in possible:
        order = day.orders[number]
        start = int(day.trips.start[number] - day.trips.start.min())
        job = vroom.Job(
            number,
            location=1 + routes.index((order.pickup, order.dropoff)),
            default_service=int(day.trips.end[number] - day.trips.start[number]),
            skills={int(skill[number])},
            priority=max(1, round(100 * order.cost / dearest)),
            time_windows=[vroom.TimeWindow(start, start)],
        )
        router.add_job(job)

    solution = router.solve(EXPLORATION_LEVEL, THREADS, timeout=timedelta(seconds=time_limit))
    stops = solution.routes[solution.routes["type"] == "job"]
    return {
        day.orders[order].id: day.lorries[lorry].id
        for order, lorry in zip(stops["id"], stops["vehicle_id"], strict=True)
    }
