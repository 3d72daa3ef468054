"""A former holder reads the order as they last had it, and learns of no later change."""

from types import SimpleNamespace

from pydantic_core import to_jsonable_python

from backend.database import remembered
from backend.fleet.requirements import ORDER_REQUIREMENTS
from backend.models.base import Json
from backend.models.dispatch import Assignment
from backend.models.sales import Order

_SITE = ("pickup_address", "dropoff_address", "site_contact", "site_phone", "notes")
_WORK = ("id", "ref", "nature", "day", "start", "end", "pickup", "dropoff", *ORDER_REQUIREMENTS)


def before_edit(order: Order) -> None:
    """The edit may take the job from its holder, who must not get its new gate code."""
    remembered("before_edit").setdefault(order.id, _facts(order))


def keep_last_seen(job: Assignment) -> None:
    facts = remembered("before_edit").get(job.order_id) or _facts(job.order)
    # Another firm keeps no way to our customer's site once the job is not its own.
    job.last_seen = to_jsonable_python(facts | dict.fromkeys(_SITE if job.subcontractor_id else ()))


def order_as_seen(job: Assignment) -> tuple[object, str]:
    """With its customer's name."""
    if job.released_at is None:
        return job.order, job.order.customer.name
    # Revision 0001 kept no copy, so there is no telling what of the site they saw.
    facts = job.last_seen or _facts(job.order) | dict.fromkeys(_SITE)
    return SimpleNamespace(**facts), facts["customer"]


def _facts(order: Order) -> Json:
    names = (*_WORK, *_SITE, "moment", "reach_unconfirmed")
    return {name: getattr(order, name) for name in names} | {"customer": order.customer.name}
