"""The order as a holder last saw it.

A former holder reads it as they last had it, and learns of no later change. For a present one,
`last_seen` has only `was`: each part that has changed since their last "Got it", as it then was.
"""

from datetime import UTC, datetime
from types import SimpleNamespace

from pydantic_core import to_jsonable_python

from backend.database import remembered
from backend.dispatching.job_facts import files_of, places_of, terms_at_sites
from backend.fleet.requirements import ORDER_REQUIREMENTS
from backend.models.base import Json
from backend.models.dispatch import Assignment
from backend.models.sales import Order

_SITE = ("pickup_address", "dropoff_address", "site_contact", "site_phone", "notes")
_NO_SITE: Json = dict.fromkeys((*_SITE, "pickup_site", "dropoff_site")) | {"waypoints": []}
_WORK = ("id", "ref", "nature", "day", "start", "end", "pickup", "dropoff", *ORDER_REQUIREMENTS)


def before_edit(order: Order) -> None:
    """The edit may take the job from its holder, who must not get its new gate code."""
    if order.id not in (before := remembered("before_edit")):
        before[order.id] = facts_of(order)


def as_before_edit(order: Order) -> Order:
    """Its start and its ends before this transaction's edit, in an order that is never saved."""
    if (facts := remembered("before_edit").get(order.id)) is None:
        return order
    trip = {name: facts[name] for name in ("pickup", "dropoff", "lift_only")}
    return Order(start=datetime.fromisoformat(facts["start"]), **trip)


def last_known(job: Assignment) -> Json:
    """What its holder could read before this transaction's edit, or when the spell ended."""
    if job.released_at and job.last_seen:
        return job.last_seen | {"plate": job.plate}
    facts = remembered("before_edit").get(job.order_id) or facts_of(job.order)
    return facts | {"plate": job.plate} | (job.last_seen or {})


def keep_last_seen(job: Assignment) -> None:
    """Call it while the job is still held."""
    # Another firm keeps no way to our customer's site once the job is not its own.
    hidden: Json = _NO_SITE | {"files": [], "was": None} if job.subcontractor_id else {}
    job.last_seen = last_known(job) | hidden


def order_as_seen(job: Assignment) -> tuple[object, str]:
    """With its customer's name."""
    if job.released_at is None:
        facts = _but_for_files(job.order)
    else:
        # Revision 0001 kept no copy, so there is no telling what of the site they saw.
        facts = job.last_seen or _but_for_files(job.order) | _NO_SITE
    return SimpleNamespace(**facts), facts["customer"]


def facts_of(order: Order) -> Json:
    files = [[file.digest, file.name] for file in files_of(order)]
    return _but_for_files(order) | {"files": files}


def _but_for_files(order: Order) -> Json:
    """For an order with no site or hire, this takes no query."""
    names = (*_WORK, *_SITE, "moment", "reach_unconfirmed", "customer_ref", "tandem")
    facts = {name: getattr(order, name) for name in names} | {"customer": order.customer.name}
    facts |= terms_at_sites(order) | places_of(order)
    # One moment has one spelling, so that two copies can be compared.
    facts |= {"start": order.start.astimezone(UTC), "end": order.end.astimezone(UTC)}
    return dict(to_jsonable_python(facts))
