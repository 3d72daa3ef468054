"""`cloe solve`, `cloe plan` and `cloe dispatch`."""

import json
import math
from datetime import date
from typing import BinaryIO

import click

from backend.cli.base import cloe, company, echo_table, read_date
from backend.dispatching.morning import dispatch_day
from backend.errors import Invalid
from backend.notifications.courier import Courier
from backend.scheduling.planning import plan_day
from scheduler_engine import (
    ALGORITHMS,
    DEFAULT_ALGORITHM,
    DEFAULT_TIME_LIMIT,
    Message,
    Plan,
    ProblemError,
    solve,
)

_ALGORITHM = click.Choice(list(ALGORITHMS))
_as_json = click.option("--json", "as_json", is_flag=True, help="Print the plan alone, as JSON.")
_day = click.argument("day", metavar="DATE", type=read_date)


@cloe.command("solve")
@click.argument("file", type=click.File("rb"))
@click.option("--algorithm", type=_ALGORITHM, default=DEFAULT_ALGORITHM, show_default=True)
@click.option(
    "--time-limit",
    metavar="SECONDS",
    type=click.FloatRange(0, min_open=True),
    default=DEFAULT_TIME_LIMIT,
    show_default=True,
)
@click.option("--seed", type=click.IntRange(0, 2**31 - 1), default=0)
@_as_json
def solve_file(file: BinaryIO, algorithm: str, time_limit: float, seed: int, as_json: bool) -> None:
    """Solve one day's problem from a JSON file. Needs no database."""
    if not math.isfinite(time_limit):
        raise click.BadParameter("must be a number of seconds", param_hint="--time-limit")
    try:
        problem = json.load(file)
    except (ValueError, RecursionError) as error:
        raise Invalid(Message("{file} is not JSON: {cause}", file=file.name, cause=error)) from None
    try:
        _show(solve(problem, algorithm, time_limit, seed), as_json)
    except ProblemError as error:
        raise Invalid(Message("{field}: {fault}", field=file.name, fault=error)) from None


@cloe.command()
@_day
@click.option("--algorithm", type=_ALGORITHM, help="By default, the company's setting.")
@_as_json
@company()
def plan(day: date, algorithm: str | None, as_json: bool) -> None:
    """Plan and publish a day."""
    _show(plan_day(day, algorithm=algorithm), as_json)


@cloe.command()
@_day
@company()
def dispatch(day: date) -> None:
    """Send a day's jobs to the drivers now."""
    jobs = dispatch_day(day)
    drivers = {job.driver_id for job in jobs}
    # No server may be running to empty the outbox.
    Courier().drain()
    click.echo(f"Dispatched {len(jobs)} jobs to {len(drivers)} drivers.")


def _show(plan: Plan, as_json: bool) -> None:
    if as_json:
        click.echo(json.dumps(plan, indent=2))
        return
    placed, out, score = plan["assignments"], plan["subcontracted"], plan["score"]
    echo_table(
        ("Order", "Lorry", "Driver", "Satisfaction"),
        [(job["order"], job["lorry"], job["driver"], job["satisfaction"]) for job in placed],
    )
    if out:
        click.echo()
        echo_table(("To subcontract", "Why"), [(job["order"], job["detail"]) for job in out])
    for pin in plan["released_pins"]:
        click.echo(f"Pin of {pin['order']} on {pin['lorry']} released: {pin['detail']}")
    click.echo(f"\nFree lorries: {', '.join(plan['available']) or 'none'}")
    click.echo(
        f"{len(placed)} assigned ({score['satisfied_jobs']} satisfied), {len(out)} to subcontract "
        f"({score['subcontract_tonnage']:g} t, cost {score['subcontract_cost']:g}). "
        f"Proven best on: {', '.join(plan['proven']) or 'nothing'}."
    )
