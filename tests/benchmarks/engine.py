"""Sets the four algorithms and VROOM side by side, and prints Markdown tables.

python -m tests.benchmarks.engine [FILES] [--only SECTION]
"""

import argparse
import json
import multiprocessing
import os
import resource
import sys
from dataclasses import dataclass, field, replace
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from statistics import median
from time import perf_counter

from scheduler_engine import ALGORITHMS, Adviser, Check, ProblemError, parse_problem, solve
from tests.benchmarks.engine_days import (
    at_booked_times,
    call_day,
    generated_day,
    read_ptask,
    sample_days,
    task_day,
    window_day,
)

SIZES = [(30, 60), (100, 200), (300, 600), (1000, 2000)]
TASK_SIZES = [(115, 1100), (420, 2100)]
SECTIONS = ["files", "sizes", "tasks", "small", "suggest", "paper", "windows", "calls", "large"]
SMALL_DAYS = 20
LARGE_DAYS = 5
# VROOM looks at its time limit only between searches, and on a large day one search is long.
PATIENCE = 3


@dataclass(frozen=True)
class Run:
    assignments: dict
    proven: list
    seconds: float
    megabytes: float = 0
    starts: dict = field(default_factory=dict)
    cost_bound: float | None = None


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
        import_module("scheduler_engine.prover")
    began = perf_counter()
    plan = solve(problem, algorithm, time_limit)
    seconds = perf_counter() - began
    lorries, starts = ({a["order"]: a[n] for a in plan["assignments"]} for n in ("lorry", "start"))
    return Run(lorries, plan["proven"], seconds, starts=starts, cost_bound=plan.get("cost_bound"))


def _with_memory(problem, algorithm, time_limit):
    run = timed(problem, algorithm, time_limit)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return replace(run, megabytes=megabytes)


def in_own_process(problem, algorithm, time_limit):
    """So that the peak memory is this run's alone. None if it gave no plan."""
    with multiprocessing.get_context("forkserver").Pool(1) as pool:
        running = pool.apply_async(_with_memory, (problem, algorithm, time_limit))
        try:
            return running.get(PATIENCE * time_limit)
        except multiprocessing.TimeoutError:
            return None


def judged(problem, run) -> Check:
    return Adviser(problem, run.assignments, run.starts).check()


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
    table("Days of 30 × 60", "Days", "Proven to fit", "Median seconds", "Slowest")
    proven = sum("fit" in run.proven for run in runs)
    row(len(runs), proven, *spread(runs))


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


def optimal(problem):
    """The run and its score. A plan that breaks a rule ends the benchmark."""
    run = timed(problem, "optimal", time_limit_for(problem))
    check = judged(problem, run)
    assert check.allowed, check.faults
    return run, check.after


def spread(runs):
    seconds = [run.seconds for run in runs]
    return f"{median(seconds):.2f}", f"{max(seconds):.2f}"


def samples(kind):
    return [day for name, day in sample_days().items() if name.startswith(kind)]


def windows():
    """The best of a sample day is another solver's, and of a generated one the engine's proof."""
    columns = ["At the least cost", "With 95% of the best satisfied t", "Median seconds", "Slowest"]
    table("Windows and groups at 30 lorries, 10 s", "Days", *columns)
    days = samples("windows")
    runs, scores = zip(*(optimal(problem) for problem, _ in days), strict=True)
    both = [(score, best) for score, (_, best) in zip(scores, days, strict=True)]
    cheapest = sum(own["subcontract_cost"] == best["subcontract_cost"] for own, best in both)
    happy = sum(own["satisfied_tonnage"] >= 0.95 * best["satisfied_tonnage"] for own, best in both)
    row(f"{len(days)} samples", cheapest, happy, *spread(runs))
    runs = [optimal(window_day(30, 60, seed, groups=5))[0] for seed in range(SMALL_DAYS)]
    proven = (sum(name in run.proven for run in runs) for name in ("cost", "satisfaction"))
    row(f"{len(runs)} generated", *proven, *spread(runs))


def calls():
    """The best saving of a generated day is taken from `cost_bound`, so it is never too low."""
    columns = ["Cost as booked", "Saved", "Best saving", "Median seconds", "Slowest"]
    table("The best three calls at 30 × 60, 10 s", "Days", *columns)
    generated = [(call_day(30, 60, seed), {}) for seed in range(SMALL_DAYS)]
    for name, days in (("samples", samples("calls")), ("generated", generated)):
        booked = sum(optimal(at_booked_times(day))[1]["subcontract_cost"] for day, _ in days)
        runs, scores = zip(*(optimal(day) for day, _ in days), strict=True)
        cost = sum(score["subcontract_cost"] for score in scores)
        known = zip(days, runs, strict=True)
        least = sum(best.get("subcontract_cost", run.cost_bound) for (_, best), run in known)
        figures = (f"{figure:.2f}" for figure in (booked, booked - cost, booked - least))
        row(f"{len(days)} {name}", *figures, *spread(runs))


def large():
    columns = ["Cost", "`cost_bound`", "Cost proven", "Seconds"]
    table("Days of 300 × 600, 30 s", "Day", "Times", *columns)
    for seed in range(1, LARGE_DAYS + 1):
        problem = window_day(300, 600, seed)
        for times, day in (
            ("Fixed", generated_day(300, 600, seed)),
            ("Fixed, with a shift limit", at_booked_times(problem)),
            ("The same, with windows", problem),
        ):
            run, score = optimal(day)
            figures = (f"{figure:.2f}" for figure in (score["subcontract_cost"], run.cost_bound))
            row(
                seed, times, *figures, "yes" if "cost" in run.proven else "no", f"{run.seconds:.1f}"
            )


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
    for section in (sizes, tasks, small, suggest, paper, windows, calls, large):
        if section.__name__ in sections:
            section()


if __name__ == "__main__":
    main()
