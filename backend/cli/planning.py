"""`cloe plan` and `cloe dispatch`."""

from datetime import date

import click

from backend.cli.base import cloe, company, read_date
from backend.cli.solving import ALGORITHM, json_option, show_plan
from backend.dispatching.delivery import sent_to_no_phone
from backend.dispatching.morning import dispatch_day, held_back
from backend.notifications.courier import Courier
from backend.scheduling.planning import plan_day

_day = click.argument("day", metavar="DATE", type=read_date)


@cloe.command()
@_day
@click.option("--algorithm", type=ALGORITHM, help="By default, the company's setting.")
@json_option
@company()
def plan(day: date, algorithm: str | None, as_json: bool) -> None:
    """Plan and publish a day."""
    show_plan(plan_day(day, algorithm=algorithm), as_json)


@cloe.command()
@_day
@company()
def dispatch(day: date) -> None:
    """Send a day's jobs to the drivers now, except those on hold."""
    jobs = dispatch_day(day)
    drivers = {job.driver_id for job in jobs}
    # No server may be running to empty the outbox.
    Courier().drain()
    click.echo(f"Dispatched {len(jobs)} jobs to {len(drivers)} drivers.")
    for job in held_back(day):
        click.echo(f"Held back {job.order.ref}. {job.order.why_on_hold}")
    for delivery in sent_to_no_phone(day, "en"):
        driver, refs = delivery.driver, ", ".join(job.order.ref for job in delivery.jobs)
        way = f"Ring or WhatsApp {driver.phone}" if delivery.call_url else "No number is recorded"
        click.echo(f"{driver.label} has no phone signed in to receive {refs}. {way}.")
