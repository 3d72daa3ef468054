"""The synthetic company that a release stores. It has a row in every table."""

import io
from datetime import timedelta
from hashlib import sha256

from sqlalchemy import select

from backend import clock
from backend.company.runs import first_time
from backend.database import transaction
from backend.dispatching.holdings import holding
from backend.fleet.checklist import CheckSettings
from backend.fleet.scans import attach_scan
from backend.models.base import Base, db
from backend.models.checks import Defect
from backend.models.fleet import Lorry
from backend.notifications.keys import PushKey
from backend.privacy.site_contacts import remove_contacts
from backend.sales.settings import SalesSettings
from backend.subcontracting.lookup import live_offer
from tests.support.calls import Caller
from tests.support.checking import check_fields, defect_fields, photo_form
from tests.support.driving import SITE, give, picture
from tests.support.firm import DAY, at, event_fields
from tests.support.office import Office
from tests.support.one_of_each import fill
from tests.support.quoting import ASKED
from tests.support.replays import Replayer, more

LEFT_EMPTY = {}
"""Each table that may have no row, with the reason."""
NEXT_DAY, WEEK_BEFORE = DAY + timedelta(days=1), DAY - timedelta(days=7)


def build(firm):
    """Returns what the tests must know of it. The server must have mail and a public address."""
    known = fill(firm)
    office, lorry = Office(firm.client("admin")), db.session.get(Lorry, known["lorry_id"])
    _keep_customers(firm, office, known)
    _settle_up(firm, office, known)
    held = _plan_ahead(firm, office, lorry)
    defect_id = _check(firm, office, lorry)
    _import(office)
    # The scan that this replaces is left waiting to be deleted.
    attach_scan(known["paper_id"], io.BytesIO(picture((100, 75))), None)
    program_token = _let_in(firm, office, known)
    with transaction():
        first_time(f"plan:{DAY}")

    answers = {
        f"/orders/{held.id}": ("status", "hold", "site_contact"),
        f"/invoices/{known['invoice_id']}": ("number", "total", "balance"),
        f"/hires/{known['hire_id']}": ("ref", "weekdays", "differing"),
        f"/quotes/{known['quote_id']}": ("price", "valid_until"),
    }
    files = (
        f"/papers/{known['paper_id']}/scan",
        f"/orders/{known['order_id']}/files/{known['digest']}",
        f"/defects/{defect_id}/photo",
    )
    assert office.do("GET", f"/orders/{held.id}")["hold"]
    return known | {
        "driver_token": firm.token("driver", "D1"),
        "program_token": program_token,
        "push_key": PushKey.load().public(),
        "now": clock.now().isoformat(),
        "answers": {
            path: {name: office.do("GET", path)[name] for name in names}
            for path, names in answers.items()
        },
        "files": {path: sha256(_file(office, path)).hexdigest() for path in files},
    }


def empty_tables():
    tables = Base.metadata.sorted_tables
    return {table.name for table in tables if not db.session.execute(select(table)).first()}


def _file(office, path):
    answer = office.client.get(f"/api/v1{path}")
    assert answer.status_code == 200, path
    return answer.data


def _keep_customers(firm, office, known):
    acme = known["customer_id"]
    office.do("PUT", f"/customers/{acme}", name="Acme", email="accounts@acme.example")
    office.do("POST", f"/customers/{firm.customer('Acme Ltd').id}/merge", into=acme)
    office.do("POST", f"/customers/{firm.customer('Acme Co').id}/distinct", other=acme)
    office.do("POST", f"/orders/{known['open_order_id']}/confirmation")
    SalesSettings.change(price_requests=True)
    Office(firm.client()).do("POST", "/ask", **ASKED)
    office.do("PUT", "/holidays", day="2027-04-05", name="清明節")


def _settle_up(firm, office, known):
    office.do("POST", f"/invoices/{known['invoice_id']}/mail")
    # The job is invoiced, so this waits for the office.
    late = event_fields("ticket", signer="陳生", revision=9)
    Office(firm.client("driver", "D1")).do("POST", f"/jobs/{known['job_id']}/events", **late)

    now = clock.now()
    clock.set_to(at("06:00", WEEK_BEFORE))
    hired_out = firm.order(day=WEEK_BEFORE, customer="Other", ton_metres=100)
    firm.plan(WEEK_BEFORE)
    hired = Office(firm.client("subcontractor", "Sub A"))
    hired.do("POST", f"/offers/{live_offer(hired_out).id}/answer", accept=True)
    toll = {"signer": "Mr Ho", "extras": [{"kind": "toll", "amount": "80"}]}
    for time, step, details in (
        ("09:00", "on_site", {}),
        ("12:00", "done", {}),
        ("12:00", "ticket", toll),
    ):
        clock.set_to(at(time, WEEK_BEFORE))
        hired.do("POST", f"/jobs/{hired_out.id}/events", **event_fields(step, **details))
    clock.set_to(now)
    office.do("PUT", f"/hire-extras/{holding(hired_out).id}", amount="80")
    period = {"first_day": str(WEEK_BEFORE), "last_day": str(WEEK_BEFORE)}
    office.do("PUT", f"/statements/{known['subcontractor_id']}/payment", paid=True, **period)
    office.do(
        "PUT", f"/unbilled-jobs/{hired_out.id}", extras=[{"amount": "120"}], reason="Gate shut"
    )
    with transaction():
        remove_contacts([hired_out.id], WEEK_BEFORE)


def _plan_ahead(firm, office, lorry):
    """Returns an order that is on hold."""
    held, moved = (
        firm.order(*hours, NEXT_DAY, **SITE) for hours in (("08:00", "10:00"), ("14:00", "16:00"))
    )
    give(held, lorry)
    # It overlaps the first, so there is something to make calls about.
    firm.order("09:30", "11:30", NEXT_DAY)
    firm.plan(NEXT_DAY)
    firm.dispatch(NEXT_DAY)
    caller = Caller(firm, day=NEXT_DAY)
    caller.found()
    times = {"booked": moved.start.isoformat(), "start": at("14:30", NEXT_DAY).isoformat()}
    office.do("PUT", f"/orders/{moved.id}/call", agreed=False, **times)
    caller.preview()
    Replayer(firm).findings(
        more(lorry), first_day=WEEK_BEFORE, last_day=WEEK_BEFORE, now=clock.now()
    )
    hours = {"start": at("07:00", NEXT_DAY).isoformat(), "end": at("11:00", NEXT_DAY).isoformat()}
    office.do("POST", "/time-off", driver="D1", reason="leave", **hours)
    return held


def _check(firm, office, lorry):
    """Returns the id of a defect that has a photo."""
    CheckSettings.change(enabled=True)
    driver, defect = Office(firm.client("driver", "D1")), defect_fields(lorry, unsafe=False)
    driver.do("POST", "/my/checks", **check_fields(lorry))
    driver.do("POST", "/my/defects", **defect)
    driver.client.post("/api/v1/my/defect-photos", data=photo_form(defect, picture((120, 90))))
    number = db.session.scalar(select(Defect.id))
    office.do("POST", f"/defects/{number}/sign-off", note="New catch")
    return number


def _import(office):
    sheet = b"ref,date,lorry,driver,Who for,nature,zone\nH1,2027-02-01,L1,D1,Acme,steel,Sha Tin\n"
    form = {"file": (io.BytesIO(sheet), "history.csv"), "columns": '{"Who for": "customer"}'}
    answer = office.client.post("/api/v1/sheets/history", data=form)
    assert answer.status_code == 200, answer.text


def _let_in(firm, office, known):
    """Returns a program's token, which can only read."""
    office.do("POST", f"/drivers/{known['driver_id']}/pairing-code")
    Office(firm.client("planner")).do("PUT", "/my/email", email="planner@firm.example")
    Office(firm.client()).do("POST", "/password-resets", username="Acme")
    terms = {"name": "Accounts", "read_only": True, "expires_at": "2030-01-01T00:00:00Z"}
    return office.do("POST", f"/users/{firm.user('planner').id}/tokens", **terms)["token"]
