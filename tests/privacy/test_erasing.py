"""Erasing one person from a company that has a record of most kinds."""

from dataclasses import replace
from datetime import timedelta

import pytest
from sqlalchemy import select

from backend import clock
from backend.company.names import find
from backend.database import transaction
from backend.models.accounts import User
from backend.models.base import Base, db
from backend.models.fleet import Lorry, Paper
from backend.models.sales import CLOSED, Order
from backend.privacy.mentions import Mentions
from backend.privacy.traces import AUTHORS
from tests.support.bills import finished, invoice, rate_card, report, sign
from tests.support.driving import give
from tests.support.firm import DAY, at, order_fields
from tests.support.live import cloe
from tests.support.one_of_each import fill
from tests.support.pdf_reader import Pdf
from tests.support.quoting import quote
from tests.support.stored import columns_holding, delete_files, dump, files_on_disk


@pytest.fixture
def config(config, port):
    """Nothing is sent: no courier runs."""
    return replace(config, smtp_url=f"smtp://127.0.0.1:{port}", public_url="https://x.example")


def send(client, method, path, **body):
    answer = client.open(f"/api/v1{path}", method=method, json=body)
    assert answer.status_code < 300, answer.text
    return answer.json if answer.data else None


def erase(firm, kind, who, path=""):
    return firm.client("admin").post(f"/api/v1/erasures{path}", json={"kind": kind, "who": who})


def busy(firm):
    """Gives the invoices' ids. Everyone's details have been changed once, and all work is over."""
    admin, ids = firm.client("admin"), fill(firm)
    maggie = firm.client("planner", name="maggie.old")
    user = f"/users/{find(User, 'maggie.old').id}"
    send(maggie, "PATCH", "/settings/planning", history_days=80)
    send(admin, "PUT", user, username="Maggie Yip", role="planner", email="myip@firm.example")
    for code, name, phone in (("D1", "Chan Tai", "5550 7001"), ("TM7", "陳大文", "+852 5550-7002")):
        send(maggie, "PUT", f"/drivers/{ids['driver_id']}", code=code, name=name, phone=phone)
    for phone in ("5550 7003", "5550 7004"):
        acme = {
            "name": "Acme",
            "phone": phone,
            "email": "pat@acme.example",
            "address": "9 Fir Lane",
        }
        send(maggie, "PUT", f"/customers/{ids['customer_id']}", **acme, barred_drivers=[])
    hired = {"name": "Sub A", "phone": "5550 7005", "email": "boss@sub.example"}
    prices = [{"ton_metres": 110, "price": "7800"}]
    send(maggie, "PUT", f"/subcontractors/{ids['subcontractor_id']}", **hired, prices=prices)
    send(maggie, "POST", f"/invoices/{ids['invoice_id']}/mail", to="ledger@acme.example")
    quoted = quote(
        {"day": DAY + timedelta(days=9), "site_contact": "Mr Ho", "barred_drivers": ["TM7"]}
    )
    send(maggie, "POST", f"/quotes/{quoted.id}/mail", to="pat@acme.example")

    firm.phone("planner")
    fields = order_fields("16:00", "18:00", site_contact="MR HO", site_phone="5550 7006")
    order = db.session.get(Order, send(maggie, "POST", "/orders", **fields)["id"])
    give(order, db.session.get_one(Lorry, ids["lorry_id"]))
    firm.dispatch()
    send(maggie, "PUT", f"/orders/{order.id}", **fields | {"site_phone": "55500142"})
    report(order, "delay", at("15:50"), minutes=20)
    report(order, "on_site", at("16:00"))
    report(order, "done", at("18:00"))
    report(order, "ticket", at("18:00"), signer="Mr Ho")
    sign(order)
    for number in (ids["quote_id"], quoted.id):
        send(maggie, "POST", f"/quotes/{number}/withdraw")
    for left in db.session.scalars(select(Order.id).where(Order.status.not_in(CLOSED))).all():
        send(maggie, "POST", f"/orders/{left}/cancel", called_off=True)
    bills = [ids["invoice_id"], invoice().id]
    send(maggie, "POST", "/payments", customer_id=ids["customer_id"], amount=90000)
    return bills


def test_nothing_of_anyone_is_left_in_any_table_but_the_invoices_which_stay_whole(firm):
    def invoices():
        reader = firm.client("sales")
        pdfs = [Pdf(reader.get(f"/api/v1/invoices/{n}/pdf?tickets=true").data) for n in bills]
        tables = {name: text for name, text in dump().items() if name.startswith("invoice")}
        return tables, [(pdf.text, len(pdf.pictures)) for pdf in pdfs]

    bills = busy(firm)
    before, phone = invoices(), firm.client("driver", name="D1")
    scan = db.session.scalar(select(Paper.scan))
    people = [
        ("contact", "mr ho", ["Mr Ho", "5550 0142", "55500142", "5550 7006"]),
        ("driver", "陳大文", ["陳大文", "Chan Tai", "TM7", '"D1', "5550 7001", "5550-7002"]),
        ("user", "maggie yip", ["maggie", "myip@"]),
        ("customer", "Acme", ["5550 7003", "5550 7004", "@acme.example", "Fir Lane"]),
        ("subcontractor", "Sub A", ["5550 7005", "boss@"]),
    ]
    on_invoices = {"invoiced_jobs.signer", "invoiced_jobs.ticket", "invoices.buyer"}
    for kind, who, words in people:
        assert all(columns_holding(word) - on_invoices for word in words), kind
        firm.client("admin")
        shown = erase(firm, kind, who, "/preview").json
        assert erase(firm, kind, who).json == shown
        assert shown["goes"] and columns_holding(*words) <= on_invoices, kind

    assert phone.get("/api/v1/my/jobs").status_code == 401
    trail = firm.client("admin").get("/api/v1/audit?q=Erased").json["items"]
    assert trail[3]["message"] == "Erased personal details: Former driver 1."
    again = [("contact", "Mr Ho"), ("driver", "Former driver 1"), ("customer", "Acme")]
    assert [erase(firm, *one).json["goes"] for one in again] == [[]] * 3
    assert firm.client("admin").get("/api/v1/audit?q=Erased").json["items"] == trail
    delete_files()
    assert invoices() == before
    assert scan in files_on_disk(), "A ticket has the same picture"


def test_every_column_for_a_users_name_is_known():
    columns = (column for table in Base.metadata.tables.values() for column in table.columns)
    found = {str(column) for column in columns if column.name.split("_")[-1] == "by"}
    assert found - {str(column.expression) for column in AUTHORS} == {"quotations.answered_by"}


def test_nobody_goes_while_there_is_work_for_them(firm, order):
    def refusal(kind, who):
        answer = erase(firm, kind, who)
        assert answer.status_code == 409, answer.text
        return answer.json["error"]["message"]

    rate_card()
    for one in (("driver", "D1"), ("contact", "+852 5550-0142"), ("customer", "Acme")):
        assert f"These jobs are not done: {order.ref}." in refusal(*one)
    firm.tap(order, "on_site", "done")
    report(order, "ticket", at("12:00"), signer="Mr Ho")
    assert "not billed" in refusal("contact", "Mr Ho")
    invoice()
    assert "not paid" in refusal("customer", "Acme")
    quote({"day": DAY + timedelta(days=3), "site_contact": "Mr Ho"})
    assert "These quotes are open: Q1." in refusal("contact", "Mr Ho")
    assert "your own account" in refusal("user", "admin")
    assert order.site_contact == "Mr Ho"
    assert erase(firm, "contact", "142").json["error"]["fields"].keys() == {"who"}


def test_a_phone_number_leaves_a_namesake_and_a_name_leaves_a_longer_one(firm):
    people = [("Chan", "5550 0001"), ("Chan", "5550 0002"), ("Chan Kee", "5550 0002")]
    orders = []
    for days, (name, phone) in enumerate(people):
        contact = {"site_contact": name, "site_phone": phone}
        orders.append(finished(firm, day=DAY + timedelta(days=days), **contact))
        report(orders[-1], "ticket", clock.now(), signer=name)

    def left():
        paths = (f"/api/v1/orders/{order.id}/tickets" for order in orders)
        signers = [firm.client("sales").get(path).json["items"][0]["signer"] for path in paths]
        return [(o.site_contact, o.site_phone, s) for o, s in zip(orders, signers, strict=True)]

    erase(firm, "contact", "55500001")
    gone, kept = (None, None, "[…]"), [(name, phone, name) for name, phone in people]
    assert left() == [gone, *kept[1:]]
    erase(firm, "contact", "chan")
    assert left() == [gone, gone, kept[2]]


@pytest.mark.parametrize(
    ("text", "left"),
    [
        ("Will (L1) will be late at Williams", "X (L1) will be late at Williams"),
        ("Will Hill Ltd", "Will Hill Ltd"),
        ("司機陳大文遲到", "司機X遲到"),
        ("Ring +44 7700 900123, not 07700 900124", "Ring […], not 07700 900124"),
        ("Al@x.com, sal@x.com, al@x.com.hk", "[…], sal@x.com, al@x.com.hk"),
        ("12", "12"),
    ],
)
def test_only_their_own_words_are_replaced(text, left):
    mentions = Mentions(
        ["Will", "陳大文", "12"], ["07700900123", "al@x.com"], "X", ["Will Hill Ltd"]
    )
    assert mentions.within(text) == left


def test_the_command_shows_what_goes_and_asks_first(firm, lorry, config):
    with transaction():
        lorry.driver.phone = "5550 7001"
    before = dump()
    tried = cloe(config, "erase", "driver", "D1", "--dry-run")
    assert (tried.returncode, "D1, 5550 7001" in tried.stdout) == (0, True)
    assert cloe(config, "erase", "driver", "D1").returncode == 2
    assert dump() == before
    assert cloe(config, "erase", "driver", "D1", "--yes").stdout.endswith("Erased.\n")
    assert columns_holding("5550 7001", '"D1"') == set()
