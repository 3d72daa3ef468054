"""A small synthetic company with a record of most kinds."""

import io
from datetime import timedelta
from uuid import uuid4

from sqlalchemy import select

from backend import clock
from backend.dispatching.job_facts import files_of
from backend.fleet.scans import attach_scan
from backend.models.base import db
from backend.models.company import Alert
from backend.models.sales import ChangeRequest
from backend.sales.order_files import add_file
from backend.subcontracting.lookup import live_offer
from tests.support.bills import invoice, rate_card
from tests.support.driving import SITE, picture, upload
from tests.support.firm import DAY, at, event_fields, order_fields
from tests.support.job_places import pdf
from tests.support.quoting import quote

INSIDERS = {"customer": "Acme", "driver": "D1", "subcontractor": "Sub A"}
OUTSIDERS = {"customer": "Other", "driver": "D9", "subcontractor": "Sub Z"}
"""The same roles, with nothing of their own."""


def fill(firm):
    """Returns a value for each path parameter. Every record is the insiders'."""

    def post(role, path, **body):
        answer = firm.client(role, INSIDERS.get(role)).post(f"/api/v1{path}", json=body)
        assert answer.status_code < 300, answer.text
        return answer.json

    lorry = firm.lorry("L1", load_chart=[[4, 12.3], [8, 5.9]], reach_m=17, features=["grab"])
    firm.lorry("L9", ton_metres=5)
    hired = firm.subcontractor("Sub A", [(110, 7800)])
    firm.subcontractor("Sub Z", [])
    firm.customer("Other")
    card = rate_card()
    done = firm.order(ref="SECRET-1", nature="鋼材", **SITE)
    hired_out, offered = (
        firm.order("15:00", "18:00", ref=f"SECRET-{number}", ton_metres=100) for number in (2, 3)
    )
    firm.plan()
    firm.phone("driver", "D1")
    accepted = live_offer(hired_out)
    post("subcontractor", f"/offers/{accepted.id}/answer", accept=True)

    clock.set_to(at("09:00"))
    firm.dispatch()
    firm.tap(done, "accepted", "en_route", "on_site")
    clock.set_to(at("12:00"))
    firm.tap(done, "done")
    toll = {"kind": "toll", "amount": "45"}
    post(
        "driver", f"/jobs/{done.id}/events", **event_fields("ticket", signer="何生", extras=[toll])
    )
    photo = str(uuid4())
    assert (
        upload(firm.client("driver", "D1"), done, picture((160, 120)), id=photo).status_code < 300
    )
    post("customer", f"/orders/{done.id}/rating", rating=5)
    post("customer", f"/orders/{offered.id}/requests", cancel=True)

    later = DAY + timedelta(days=7)
    days = {"first_day": str(later), "last_day": str(later)}
    hours = {"start": at("08:00", later).isoformat(), "end": at("12:00", later).isoformat()}
    paper = post("planner", "/papers", driver="D1", name="Licence", valid_until="2030-01-01")
    attach_scan(paper["id"], io.BytesIO(picture((160, 120))), None)
    time_off = post("planner", "/time-off", lorry="L9", reason="workshop", **hours)
    stand_in = post("planner", "/stand-ins", lorry="L1", driver="D9", **days)
    site = post("customer", "/sites", name="SECRET-tower", zone="Sha Tin")
    hire = post("customer", "/hires", order=order_fields(day=later), lorries=2)
    add_file(done, io.BytesIO(pdf()), "SECRET-plan", None)
    return {
        "site_id": site["id"],
        "hire_id": hire["id"],
        "digest": files_of(done)[0].digest,
        "quote_id": (quoted := quote({"day": later})).id,
        "quote_token": quoted.token,
        "day": str(DAY),
        "kind": "orders",
        "order_id": done.id,
        "job_id": done.id,
        "photo_id": photo,
        "open_order_id": offered.id,
        "hired_order_id": hired_out.id,
        "request_id": db.session.scalar(select(ChangeRequest.id)),
        "alert_id": db.session.scalar(select(Alert.id)),
        "offer_id": live_offer(offered).id,
        "track_token": done.tracking_token,
        "offer_token": accepted.token,
        "invoice_id": invoice().id,
        "payment_id": post(
            "sales",
            "/payments",
            customer_id=done.customer_id,
            amount=100,
            reference="SECRET-cheque",
        )["id"],
        "card_id": card.id,
        "customer_id": done.customer_id,
        "driver_id": lorry.driver_id,
        "lorry_id": lorry.id,
        "subcontractor_id": hired.id,
        "user_id": firm.user("driver", "D1").id,
        "paper_id": paper["id"],
        "entry_id": post("planner", "/required-papers", name="Licence", whose="driver")["items"][0][
            "id"
        ],
        "time_off_id": time_off["id"],
        "stand_in_id": stand_in["id"],
    }
