"""Saved sites, files and hires, and a job as its holder's phone gets it."""

import io

from backend.database import transaction
from backend.dispatching.assignments import amend
from backend.dispatching.last_seen import before_edit
from backend.models.base import db
from backend.models.sites import Site
from backend.notifications.courier import Courier
from backend.sales.hire_form import HireForm
from backend.sales.hires import orders_of, take_hire
from backend.spelling import match_key
from tests.support.firm import order_fields

TOWER = {
    "address": "3 Kiln Road",
    "entry_notes": "Code 7788",
    "latitude": 22.38,
    "longitude": 114.2,
}


@transaction()
def saved_site(firm, name="Tower A", zone="Sha Tin", **columns):
    site = Site(
        customer_id=firm.customer().id, name=name, key=match_key(name), zone=zone, **columns
    )
    db.session.add(site)
    return site


@transaction()
def edit_under(order, row, **columns):
    """Changes the order or one of its sites, and tells the order's holder."""
    before_edit(order)
    for name, value in columns.items():
        setattr(row, name, value)
    amend(order)


def carried(holder, **headers):
    (job,) = holder.get("/api/v1/my/schedule", headers=headers).json["jobs"]
    return job


def said(holder):
    return [change["text"] for change in carried(holder)["changes"]]


def pushed(phone):
    """The last push's lines, but for the summary of the job that ends it."""
    Courier().drain()
    return phone.notifications[-1]["body"].splitlines()[:-1]


def pdf(text="plan"):
    return f"%PDF-1.4\n% {text}\n%%EOF\n".encode()


def send_file(client, order, content, name="Lift plan.pdf", **fields):
    form = {"file": (io.BytesIO(content), name)} | fields
    return client.post(f"/api/v1/orders/{order.id}/files", data=form)


def hire_of_two(firm, together=False, **fields):
    """Two lorries' orders on one day."""
    order = order_fields(**fields)
    return orders_of(take_hire(HireForm(order=order, lorries=2, together=together), None))
