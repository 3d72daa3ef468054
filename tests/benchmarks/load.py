"""The server under load, on loopback. Run it alone: python -m tests.benchmarks.load [PART…]"""

import statistics
import sys
import time
import timeit
from functools import partial

import psutil

from backend.dispatching.holdings import assignments
from backend.dispatching.holds import ON_HOLD, hold_changes
from backend.models.base import db
from backend.scheduling.solver_process import LINGER_SECONDS
from tests.benchmarks import load_sockets, load_storm
from tests.benchmarks.load_company import add_day, add_finished_orders, company, p95_ms, serve
from tests.benchmarks.load_imports import changed_rows, new_rows, taps_during_import
from tests.benchmarks.load_tap_cost import tap_cost
from tests.support.firm import SOON, at

READS = {
    "board": ("planner", f"/days/{SOON}/board"),
    "search by ref": ("planner", f"/orders?q={SOON:%y%m%d}-01"),
    "search by customer": ("planner", "/orders?q=Customer 17"),
    "search by plate": ("planner", "/orders?q=L17"),
    "search by phone": ("planner", "/orders?q=0555 12"),
    "driver's day": ("driver", f"/my/jobs?date={SOON}"),
}


def stored_orders(count):
    with company(30) as firm:
        add_finished_orders(firm, count)
        add_day(firm, SOON)
        firm.plan(SOON)
        firm.dispatch(SOON)
        tokens = {"planner": firm.token("planner"), "driver": firm.token("driver", "D1")}
        with serve(firm) as server:
            return {
                f"{name} p95, ms": _time(server, tokens[who], path)
                for name, (who, path) in READS.items()
            }


def _time(server, token, path):
    waits = []
    for _ in range(105):
        began = time.perf_counter()
        answer = server.call(token, "GET", path)
        waits.append(time.perf_counter() - began)
    assert '"ref"' in answer.text, f"{path} found nothing"
    return p95_ms(waits[5:])


def holds(lorries):
    with company(lorries) as firm:
        add_day(firm, SOON)
        firm.plan(SOON)
        jobs = firm.dispatch(SOON)
        review = statistics.median(timeit.repeat(hold_changes, db.session.remove, number=1))
        token = firm.token("planner")
        start, end = (at(moment, SOON).isoformat() for moment in ("00:00", "23:00"))
        stop = {"start": start, "end": end, "reason": "stop work"}
        with serve(firm) as server:
            began = time.perf_counter()
            server.call(token, "POST", "/time-off", json=stop).raise_for_status()
            seconds = time.perf_counter() - began
        assert len(assignments(ON_HOLD)) == len(jobs) == 2 * lorries
        return {"the minute's review, ms": 1000 * review, "a stop holds them all, s": seconds}


def idle_memory():
    """After a plan, a dispatch and a look at the board. The sum counts shared pages repeatedly."""
    with company(30) as firm:
        add_day(firm, SOON)
        token = firm.token("planner")
        with serve(firm) as server:
            for method, step in (("POST", "plan"), ("POST", "dispatch"), ("GET", "board")):
                server.call(token, method, f"/days/{SOON}/{step}").raise_for_status()
            time.sleep(5)
            with_board = _megabytes(server)
            time.sleep(LINGER_SECONDS)
            return {"board open, sum of RSS, MB": with_board, "idle, the same": _megabytes(server)}


def _megabytes(server):
    first = psutil.Process(server.process.pid)
    return sum(each.memory_info().rss for each in (first, *first.children(recursive=True))) / 1e6


PARTS = {
    "dispatch": load_sockets.morning_dispatch,
    "taps": partial(load_sockets.taps_to_screen, solving=False),
    "taps-while-solving": partial(load_sockets.taps_to_screen, solving=True),
    "tap-cost": tap_cost,
    "20000-orders": partial(stored_orders, 20_000),
    "200000-orders": partial(stored_orders, 200_000),
    "holds-30": partial(holds, 30),
    "holds-1000": partial(holds, 1000),
    "storm-reset": partial(load_storm.storm, clean=False),
    "storm-closed": partial(load_storm.storm, clean=True),
    "import-new": partial(taps_during_import, new_rows, through_api=False),
    "import-new-api": partial(taps_during_import, new_rows, through_api=True),
    "import-changed": partial(taps_during_import, changed_rows, through_api=False),
    "import-changed-api": partial(taps_during_import, changed_rows, through_api=True),
    "cap": load_sockets.past_the_cap,
    "memory": idle_memory,
}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        for measure, figure in PARTS[part]().items():
            print(f"{part:20}{measure:34}{figure:9.2f}", flush=True)
