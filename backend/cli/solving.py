"""`cloe solve`, which loads no database code."""

import json
import math
from typing import BinaryIO

import click

from backend.cli.base import cloe, echo_table
from backend.errors import Invalid
from scheduler_engine import (
    ALGORITHMS,
    DEFAULT_ALGORITHM,
    DEFAULT_TIME_LIMIT,
    Message,
    Plan,
    ProblemError,
    solve,
)

ALGORITHM = click.Choice(list(ALGORITHMS))
json_option = click.option("--json", "as_json", is_flag=True, help="Print the plan alone, as JSON.")


@cloe.command("solve")
@click.argument("file", type=click.File("rb"))
@click.option("--algorithm", type=ALGORITHM, default=DEFAULT_ALGORITHM, show_default=True)
@click.option(
    "--time-limit",
    metavar="SECONDS",
    type=click.FloatRange(0, min_open=True),
    default=DEFAULT_TIME_LIMIT,
    show_default=True,
)
@click.option("--seed", type=click.IntRange(0, 2**31 - 1), default=0)
@json_option
def solve_file(file: BinaryIO, algorithm: str, time_limit: float, seed: int, as_json: bool) -> None:
    """Solve one day's problem from a JSON file. Needs no database."""
    if not math.isfinite(time_limit):
        raise click.BadParameter("must be a number of seconds", param_hint="--time-limit")
    try:
        problem = json.load(file)
    except (ValueError, RecursionError) as error:
        raise Invalid(Message("{file} is not JSON: {cause}", file=file.name, cause=error)) from None
    try:
        show_plan(solve(problem, algorithm, time_limit, seed), as_json)
    except ProblemError as error:
        raise Invalid(Message("{field}: {fault}", field=file.name, fault=error)) from None


def show_plan(plan: Plan, as_json: bool) -> None:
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
