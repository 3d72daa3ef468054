"""Retention periods: what goes, when, and what an open job keeps."""

import io
from datetime import timedelta
from pathlib import Path
from uuid import uuid4

import pytest
from sqlalchemy import select

from backend import clock
from backend.company import photo_files
from backend.database import transaction
from backend.dispatching.holdings import holding
from backend.dispatching.photos import add_photo
from backend.fleet.scans import attach_scan, remove_scan
from backend.models.base import db
from backend.models.dispatch import JobPhoto, PhotoKind
from backend.models.fleet import Paper
from backend.notifications.courier import Courier
from backend.operations.doctor import examine
from backend.privacy import files
from backend.privacy.due import run_due
from backend.privacy.retention import KINDS
from backend.sales.order_files import add_file
from tests.support.bills import finished, held, invoice, rate_card, report, sign
from tests.support.driving import picture, upload
from tests.support.firm import DAY, at, order_fields
from tests.support.pdf_reader import Pdf
from tests.support.quoting import quote
from tests.support.stored import age_files, columns_holding, delete_files, files_on_disk

ALL = {f"{kind}_months": 3 for kind in KINDS}
PATH = "/api/v1/settings/retention"


def with_proof(order, size=(64, 48)):
    add_photo(holding(order), uuid4(), PhotoKind.PHOTO, io.BytesIO(picture(size)), None)
    report(order, "ticket", clock.now(), signer="何志強")
    sign(order)
    return order


def pay(firm, bill):
    body = {"customer_id": bill.customer_id, "amount": str(bill.total)}
    assert firm.client("sales").post("/api/v1/payments", json=body).status_code == 201


def keep(firm, **months):
    answer = firm.client("admin").patch(PATH, json=months)
    assert answer.status_code == 200, answer.text


def night_of(days):
    clock.set_to(at("01:00", DAY + timedelta(days=days)))
    run_due()


def ticket(firm, order):
    return firm.client("planner").get(f"/api/v1/orders/{order.id}/tickets").json["items"][0]


def test_pictures_show_as_removed_everywhere_once_a_period_and_its_week_have_passed(firm):
    rate_card()
    order = with_proof(finished(firm))
    pay(firm, bill := invoice())
    url, phone = ticket(firm, order)["photos"][0]["url"], firm.phone("admin")
    night_of(200)
    outlook = firm.client("admin").get(f"{PATH}/preview?photos_months=3").json["periods"]
    assert [(one["jobs"], one["open_jobs"], one["stricter"]) for one in outlook] == [(1, 0, True)]
    keep(firm, photos_months=3, signatures_months=3)
    Courier().drain()
    assert "Ticket photos: kept for 3 months." in phone.notifications[-1]["body"]
    night_of(206)
    assert ticket(firm, order)["signature"] and len(files_on_disk()) == 2

    night_of(207)
    office, shown = firm.client("planner"), ticket(firm, order)
    assert (shown["photos"], shown["photos_removed"]) == ([], 1)
    assert (shown["signature"], shown["signature_removed"]) == (None, True)
    assert (shown["signer"], shown["changed_after_signing"]) == ("何志強", False)
    assert office.get(url).json["error"]["code"] == "removed"
    delete_files()
    assert files_on_disk() == set()
    printed = Pdf(office.get(f"/api/v1/invoices/{bill.id}/pdf?tickets=true").data).words
    assert "Signed by 何志強" in printed and "the signature is no longer kept" in printed
    assert not [one for one in examine() if one.state == "FAULT" and "disk" in one.detail]


def test_a_period_that_is_put_right_in_time_removes_nothing_and_a_shorter_one_waits_again(firm):
    order = with_proof(finished(firm))
    night_of(200)
    assert firm.client("admin").patch(PATH, json={"photos_months": 2}).status_code == 422
    keep(firm, photos_months=3)
    night_of(205)
    keep(firm, photos_months=36)
    night_of(210)
    keep(firm, photos_months=4)
    night_of(216)
    assert ticket(firm, order)["photos"]
    # With no rate card or invoice, the firm keeps its books elsewhere.
    night_of(217)
    assert not ticket(firm, order)["photos"] and ticket(firm, order)["signature"]


def test_a_job_that_is_open_in_any_way_keeps_everything(firm):
    rate_card()
    firm.subcontractor()
    site = {"site_contact": "Mr Ho"}
    jobs = {}
    for n, name in enumerate(("settled", "unbilled", "unpaid", "late report", "hire unpaid")):
        holder = {"by": "Sub A", "price": 3000} if name == "hire unpaid" else {}
        day = DAY + timedelta(days=n)
        jobs[name] = with_proof(finished(firm, day=day, customer=name, **site, **holder))
    jobs["unfinished"] = with_proof(held(firm, day=DAY + timedelta(days=6), **site))
    clock.set_to(at("20:00", DAY + timedelta(days=6)))
    invoice("unpaid")
    for name in ("settled", "late report", "hire unpaid"):
        pay(firm, invoice(name))
    assert upload(firm.client("driver", "D1"), jobs["late report"], picture()).status_code < 300
    keep(firm, **ALL)
    night_of(200)
    delete_files()
    for name, order in jobs.items():
        shown = ticket(firm, order)
        proof = [order.site_contact, shown["signer"], shown["signature"], *shown["photos"]]
        assert list(map(bool, proof)) == ([False] * 3 if name == "settled" else [True] * 4), name
    # They all share the settled job's two files.
    assert set(db.session.scalars(select(JobPhoto.file))) - {""} <= files_on_disk()
    outlook = firm.client("admin").get(f"{PATH}/preview", query_string=ALL).json["periods"]
    assert {(one["jobs"], one["open_jobs"]) for one in outlook} == {(0, 5)}


def test_a_site_contact_goes_with_every_copy_but_the_invoices(firm):
    rate_card()
    office = firm.client("planner")
    first = {"site_contact": "Gus Tam", "site_phone": "5550 0142"}
    book = {"customer": firm.customer().name, "name": "Tower", "zone": "Sha Tin"}
    site = office.post("/api/v1/sites", json=book | {"contact": "Old Kwok"}).json
    office.patch(f"/api/v1/sites/{site['id']}", json={"contact": "Ivy Lo", "phone": "5550 0199"})
    quote(first)
    order = held(firm, **first)
    firm.plan()
    firm.dispatch()
    second = {"site_contact": "Ivy Lo", "site_phone": "5550 0199", "dropoff_site": "Tower"}
    fields = order_fields("09:00", "13:00", dropoff="Sha Tin", **second)
    assert (answer := office.put(f"/api/v1/orders/{order.id}", json=fields)).status_code == 200, (
        answer.text
    )
    asking = {"order": fields | {"site_contact": "Ben Yu"}}
    answer = firm.client("customer", "Acme").post(
        f"/api/v1/orders/{order.id}/requests", json=asking
    )
    assert answer.status_code < 300, answer.text
    report(order, "on_site", at("09:00"))
    report(order, "done", at("13:00"))
    with_proof(order)
    pay(firm, invoice())
    words = ("Gus Tam", "Ivy Lo", "Ben Yu", "Old Kwok", "5550 01", "555001", "何志強")
    assert {"assignments.last_seen", "change_requests.changes"} < columns_holding(*words)

    keep(firm, site_contacts_months=3)
    night_of(200)
    assert columns_holding(*words) == {"invoiced_jobs.signer", "invoiced_jobs.ticket"}
    for path in (f"/orders/{order.id}/history", f"/orders/{order.id}/detail", "/quotes/1"):
        assert firm.client("planner").get(f"/api/v1{path}").status_code == 200
    assert ticket(firm, order)["signature"]


@pytest.fixture
def discarded(firm, lorry):
    """The file of a scan that has been removed."""
    with transaction():
        db.session.add(paper := Paper(lorry=lorry, name="Test", valid_until=DAY))
    file = attach_scan(paper.id, io.BytesIO(picture((64, 48))), None).scan
    remove_scan(paper, None)
    return file


def test_a_file_goes_only_when_a_row_has_let_go_of_it_and_no_other_names_it(firm, discarded):
    add_file(firm.order(), io.BytesIO(picture((64, 48))), "Plan", None)
    of_a_newer_database = photo_files.store_bytes(b"unnamed", "pdf")
    delete_files()
    assert files_on_disk() == {discarded, of_a_newer_database}


@pytest.mark.sqlite_only
@pytest.mark.parametrize("upload_comes", ["before", "just before", "just after"])
def test_a_file_that_is_uploaded_again_as_it_is_deleted_stays(discarded, upload_comes, monkeypatch):
    def upload_at(moment):
        if moment == upload_comes:
            monkeypatch.undo()
            photo_files.store(io.BytesIO(picture((64, 48))), PhotoKind.PHOTO)

    def replace(path, target, real=Path.replace):
        if target.name.startswith("."):
            upload_at("just before")
            real(path, target)
            upload_at("just after")
            return target
        return real(path, target)

    age_files()
    upload_at("before")
    monkeypatch.setattr(Path, "replace", replace)
    files.delete_discarded_files()
    assert files_on_disk() == {discarded}


@pytest.mark.sqlite_only
def test_a_deletion_that_is_cut_short_is_finished_next_time(discarded, monkeypatch):
    def die(_path):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Path, "unlink", die)
        delete_files()
    assert len(files_on_disk()) == 1
    files.delete_discarded_files()
    assert files_on_disk() == set()
