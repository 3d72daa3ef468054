"""Sets the four algorithms and VROOM side by side, and prints Markdown tables.

python -m tests.benchmarks.engine [FILES] [--only SECTION]
"""

import argparse
import json
import multiprocessing
import os
import resource
import sys
from dataclasses import dataclass
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from time import perf_counter

from scheduler_engine import ALGORITHMS, Adviser, Check, ProblemError, parse_problem, solve
from tests.benchmarks.engine_days import generated_day, read_ptask, task_day

SIZES = [(30, 60), (100, 200), (300, 600), (1000, 2000)]
TASK_SIZES = [(115, 1100), (420, 2100)]
SECTIONS = ["files", "sizes", "tasks", "small", "suggest", "paper"]
SMALL_DAYS = 20
# VROOM looks at its time limit only between searches, and on a large day one search is long.
PATIENCE = 3


@dataclass(frozen=True)
class Run:
    assignments: dict
    proven: list
    seconds: float
    megabytes: float = 0


def time_limit_for(problem):
    lorries = len(problem.get("lorries", ()))
    return 60 if lorries > 300 else 30 if lorries > 100 else 10


def timed(problem, algorithm, time_limit):
    """Libraries are loaded before the clock starts."""
    if algorithm == "vroom":
        from tests.benchmarks.engine_vroom import vroom_assignments

        began = perf_counter()
        return Run(vroom_assignments(problem, time_limit), [], perf_counter() - began)
    if algorithm == "optimal":
        import_module("scheduler_engine.annealing")
        import_module("scheduler_engine.repair")
    began = perf_counter()
    plan = solve(problem, algorithm, time_limit)
    seconds = perf_counter() - began
    return Run({a["order"]: a["lorry"] for a in plan["assignments"]}, plan["proven"], seconds)


def _with_memory(problem, algorithm, time_limit):
    run = timed(problem, algorithm, time_limit)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return Run(run.assignments, run.proven, run.seconds, megabytes)


def in_own_process(problem, algorithm, time_limit):
    """So that the peak memory is this run's alone. None if it gave no plan."""
    with multiprocessing.get_context("forkserver").Pool(1) as pool:
        running = pool.apply_async(_with_memory, (problem, algorithm, time_limit))
        try:
            return running.get(PATIENCE * time_limit)
        except multiprocessing.TimeoutError:
            return None


def judged(problem, run) -> Check:
    return Adviser(problem, run.assignments).check()


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def table(title, *columns):
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def compare(title, days):
    """`days` holds a name, a problem and a time limit for each."""
    columns = ["Cost", "Orders out", "Satisfied t", "Proven", "Seconds", "Peak MB"]
    table(title, "Day", "Algorithm", *columns)
    rivals = ["vroom"] if find_spec("vroom") else []
    for name, problem, time_limit in days:
        for algorithm in [*ALGORITHMS, *rivals]:
            day = f"{name}, {time_limit} s" if algorithm == ALGORITHMS[0] else ""
            if not (run := in_own_process(problem, algorithm, time_limit)):
                row(day, algorithm, f"no plan in {PATIENCE * time_limit} s", *[""] * 5)
                continue
            check = judged(problem, run)
            row(
                day,
                algorithm if check.allowed else f"{algorithm} (breaks rules)",
                f"{check.after['subcontract_cost']:.2f}",
                len(problem.get("orders", ())) - len(run.assignments),
                f"{check.after['satisfied_tonnage']:.2f}",
                f"to {run.proven[-1]}" if run.proven else "",
                f"{run.seconds:.2f}",
                f"{run.megabytes:.0f}",
            )
    if not rivals:
        print("\nVROOM is left out: `pip install pyvroom` adds it.")


def read_day(path):
    text = path.read_text(encoding="utf-8")
    is_tasks = "Qualifications" in text and not text.lstrip().startswith("{")
    problem = read_ptask(path) if is_tasks else json.loads(text)
    if not parse_problem(problem).orders:
        raise ProblemError("it has no orders")
    return path.name, problem, 10 if is_tasks else time_limit_for(problem)


def sizes():
    days = [(f"{m} × {n}", generated_day(m, n, seed=1)) for m, n in SIZES]
    compare("Lorries × orders", [(name, day, time_limit_for(day)) for name, day in days])


def tasks():
    days = [(f"{m} × {n}", task_day(m, n, skill=0.33, seed=1), 10) for m, n in TASK_SIZES]
    compare("Workers × fixed-time tasks, all of which can be covered", days)


def small():
    runs = [timed(generated_day(30, 60, seed), "optimal", 10) for seed in range(SMALL_DAYS)]
    seconds = [run.seconds for run in runs]
    table("Days of 30 × 60", "Days", "Proven to fit", "Median seconds", "Slowest")
    proven = sum("fit" in run.proven for run in runs)
    row(len(runs), proven, f"{median(seconds):.2f}", f"{max(seconds):.2f}")


def suggest():
    problem = generated_day(30, 60, seed=1)
    planned = timed(problem, "optimal", 10).assignments
    times = []
    for late in problem["orders"]:
        others = {order: lorry for order, lorry in planned.items() if order != late["id"]}
        began = perf_counter()
        Adviser(problem, others).suggest(late["id"])
        times.append(1000 * (perf_counter() - began))
    table("Suggest at 30 × 60, reading the problem included", "Orders", "Median ms", "Slowest")
    row(len(times), f"{median(times):.1f}", f"{max(times):.1f}")


def paper():
    days = [generated_day(30, 45, seed) for seed in range(1, 8)]
    results = {}
    for algorithm in reversed(ALGORITHMS):
        runs = [timed(day, algorithm, 10) for day in days]
        scores = [judged(day, run).after for day, run in zip(days, runs, strict=True)]
        results[algorithm] = list(zip(scores, runs, strict=True))
    measures = {
        "Subcontracted tonnage (Table I)": lambda score, _: score["subcontract_tonnage"],
        "Per cent of jobs very-high or high (Table II)": lambda score, run: (
            100 * score["satisfied_jobs"] / len(run.assignments)
        ),
        "Tonnage of those jobs (Fig. 8)": lambda score, _: score["satisfied_tonnage"],
    }
    for title, measure in measures.items():
        table(title, "Algorithm", *(f"Day {n + 1}" for n in range(len(days))), "Mean")
        for algorithm, outcomes in results.items():
            figures = [measure(*outcome) for outcome in outcomes]
            row(algorithm, *(f"{f:.1f}" for f in [*figures, sum(figures) / len(figures)]))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="problems as JSON, or ptask files")
    parser.add_argument("--only", action="append", choices=SECTIONS, help="may be repeated")
    arguments = parser.parse_args()
    given = []
    for path in arguments.files:
        try:
            given.append(read_day(path))
        except (OSError, ValueError) as error:
            print(f"{path} is left out: {error}", file=sys.stderr)

    sections = arguments.only or SECTIONS
    print(f"{os.cpu_count()} cores, load {os.getloadavg()[0]:.1f} at the start.")
    if given and "files" in sections:
        compare("Files", given)
    for section in (sizes, tasks, small, suggest, paper):
        if section.__name__ in sections:
            section()


if __name__ == "__main__":
    main()
