"""`cloe solve`, which loads no database code."""

import json
import math
import os
from contextlib import suppress
from typing import Any, BinaryIO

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
    unknown_fields,
)

# A day of 1,000 lorries and 2,000 orders is about 1 MB. Parsing takes ten times a file's size.
MAX_FILE_MB = 100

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
    problem = _read(file)
    for line in unknown_fields(problem):
        click.echo(f"Warning: {line}", err=True)
    try:
        show_plan(solve(problem, algorithm, time_limit, seed), as_json)
    except ProblemError as error:
        raise Invalid(Message("{field}: {fault}", field=file.name, fault=error)) from None


def _read(file: BinaryIO) -> Any:
    most, size = MAX_FILE_MB * 10**6, 0
    with suppress(OSError):
        size = os.fstat(file.fileno()).st_size
    try:
        # A pipe does not tell its size, so it is read only as far as the limit.
        if size <= most and len(text := file.read(most + 1)) <= most:
            return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise Invalid(Message("{file} is not JSON: {cause}", file=file.name, cause=error)) from None
    except MemoryError:
        raise Invalid(
            Message("There is too little memory to read {file}.", file=file.name)
        ) from None
    raise Invalid(
        Message(
            "{file} is over the limit of {most} MB for a problem.", file=file.name, most=MAX_FILE_MB
        )
    )


def show_plan(plan: Plan, as_json: bool) -> None:
    if as_json:
        click.echo(json.dumps(plan, indent=2))
        return
    placed, out, score = plan["assignments"], plan["subcontracted"], plan["score"]
    columns = 5 if "retimed_jobs" in score else 4
    rows = [(j["order"], j["lorry"], j["driver"], j["satisfaction"], j["start"]) for j in placed]
    echo_table(
        ("Order", "Lorry", "Driver", "Satisfaction", "Start")[:columns],
        [row[:columns] for row in rows],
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
    if score.get("retimed_jobs"):
        click.echo(
            f"{score['retimed_jobs']} retimed, by {score['retimed_minutes']} minutes in all."
        )
    if (bound := plan.get("cost_bound")) is not None and bound < score["subcontract_cost"]:
        click.echo(f"No plan as good on the objectives ahead of cost costs less than {bound:g}.")
