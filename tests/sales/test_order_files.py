"""Who may add, read and remove an order's files, and who is told."""

import re
from zipfile import ZipFile

import pytest

from backend import clock
from backend.company.photo_files import photo_folder
from backend.dispatching.job_facts import files_of
from backend.notifications.courier import Courier
from backend.operations.backup import back_up
from backend.operations.doctor import examine
from backend.subcontracting.lookup import live_offer
from tests.support.desk import counting_queries
from tests.support.driving import give, picture, report
from tests.support.firm import at, order_fields
from tests.support.job_places import carried, hire_of_two, pdf, pushed, said, send_file
from tests.support.offers import add_pool, answer, excess_order


@pytest.fixture
def sales(firm):
    return firm.client("sales")


def listed(client, order):
    return client.get(f"/api/v1/orders/{order.id}/files").json["items"]


def test_a_file_reaches_its_holder_once_as_news_and_leaves_with_the_job(firm, order, sales):
    driver, phone = firm.client("driver", "D1"), firm.phone("driver", "D1")
    for name in ("../Lift plan.PDF", "Again.pdf"):
        (file,) = send_file(sales, order, pdf(), name).json["items"]
    assert (pushed(phone), len(phone.titles)) == (["Files: changed"], 1)
    assert said(driver) == ["New file: .. Lift plan"]
    assert report(driver, order, "accepted")["files"] == carried(driver)["files"] != []
    served = driver.get(file["url"])
    assert (served.data, served.headers["Cache-Control"]) == (pdf(), "no-store")
    assert served.headers["Content-Disposition"] == 'attachment; filename=".. Lift plan.pdf"'

    give(order, firm.lorry("L2"))
    assert (carried(driver)["files"], driver.get(file["url"]).status_code) == ([], 404)
    relief = firm.client("driver", "D2")
    assert [sales.delete(file["url"]).status_code for _ in range(2)] == [204, 204]
    assert said(relief) == ["File removed: .. Lift plan"]
    assert relief.get(file["url"]).status_code == 404


def test_nobody_else_reads_a_file_nor_does_the_orders_next_customer(firm, order, sales):
    (file,) = send_file(sales, order, picture(), "map.jpg").json["items"]
    firm.lorry("L2"), firm.subcontractor(), firm.customer("Other")
    other = firm.client("customer", "Other")
    for outsider in (other, firm.client("driver", "D2"), firm.client("subcontractor", "Sub A")):
        assert outsider.get(file["url"]).status_code == 404
    assert (
        send_file(other, order, pdf()).status_code == other.delete(file["url"]).status_code == 404
    )
    assert b"Exif" not in firm.client("customer", "Acme").get(file["url"]).data
    sales.put(f"/api/v1/orders/{order.id}", json=order_fields(customer="Other"))
    assert (listed(other, order), other.get(file["url"]).status_code) == ([], 404)
    assert len(listed(sales, order)) == 1


def test_a_link_reads_a_file_from_its_accept_until_the_job_is_taken_back(firm, sales):
    add_pool(firm)
    order, anyone = excess_order(firm), firm.client()
    (file,) = send_file(sales, order, pdf()).json["items"]
    job = f"/api/v1{live_offer(order).path}/job"
    url = f"{job}/files/{file['digest']}"
    assert anyone.get(url).status_code == 404
    offer = answer(order, True)
    assert (anyone.get(job).json["files"][0]["url"], anyone.get(url).data) == (url, pdf())
    firm.client("planner").post(f"/api/v1/offers/{offer.id}/recall")
    assert (anyone.get(url).status_code, anyone.get(job).json["files"]) == (404, [])


def test_a_customer_removes_its_own_until_the_cut_off_and_adds_until_the_end(firm, sales):
    order, planner = firm.order(), firm.phone("planner")
    customer = firm.client("customer", "Acme")
    send_file(sales, order, pdf("theirs"))
    send_file(customer, order, pdf("wrong"))
    theirs, wrong, permit = send_file(customer, order, pdf("permit")).json["items"]
    assert [customer.delete(file["url"]).status_code for file in (theirs, wrong)] == [403, 204]
    clock.set_to(at("08:00"))
    assert customer.delete(permit["url"]).json["error"]["code"] == "after-cutoff"
    late = send_file(customer, order, pdf("late")).json["items"]
    assert [file["removable"] for file in late] == [False] * 3
    Courier().drain()
    assert planner.titles == [f"Acme added a file to {order.ref} after the cut-off"]
    sales.post(f"/api/v1/orders/{order.id}/cancel")
    assert [send_file(c, order, pdf("after")).status_code for c in (customer, sales)] == [409, 200]


def test_a_hires_file_is_on_each_order_and_counts_towards_each_ones_limit(firm, lorry, sales):
    first, second = hire_of_two(firm)
    give(second, lorry)
    send_file(sales, first, pdf(), whole_hire="false")
    assert listed(sales, second) == []
    (file,) = send_file(sales, first, pdf()).json["items"]
    assert file["whole_hire"] and said(firm.client("driver", "D1")) == ["New file: Lift plan"]
    for number in range(9):
        assert send_file(sales, second, pdf(number), whole_hire="false").status_code == 200
    refused = send_file(sales, first, pdf("eleventh")).json["error"]["fields"]
    assert refused == {"file": f"{second.ref} has 10 files, which is the most. Remove one first."}
    sales.delete(file["url"])
    assert (len(files_of(first)), len(files_of(second))) == (0, 9)


@pytest.mark.parametrize("content", [b"", b"<svg onload='go()'/>", b"%PDF-1.4 cut", b"\x89PNG no"])
def test_what_is_no_whole_picture_or_pdf_is_refused_by_name(firm, sales, content):
    order = firm.order()
    assert list(send_file(sales, order, content).json["error"]["fields"]) == ["file"]
    assert files_of(order) == []


def test_a_file_is_in_the_backup_and_the_doctor_names_a_lost_one(firm, sales, tmp_path):
    order = firm.order(ref="R1")
    url = send_file(sales, order, pdf()).json["items"][0]["url"]
    (file,) = files_of(order)
    back_up(tmp_path / "backup.zip")
    with ZipFile(tmp_path / "backup.zip") as archive:
        assert archive.read(f"photos/{file.file}") == pdf()
    (photo_folder() / file.file).unlink()
    (finding,) = [finding for finding in examine() if finding.subject == "Files"]
    assert finding.state == "FAULT" and "Lift plan of R1" in finding.detail
    assert sales.get(url).status_code == 404


def test_a_plain_jobs_tap_and_schedule_make_no_query_for_files_sites_or_hires(firm, order):
    driver = firm.client("driver", "D1")
    with counting_queries() as statements:
        carried(driver), report(driver, order, "accepted")
    apart = [s for s in statements if "FROM assignments JOIN orders" not in s]
    assert len(statements) - len(apart) == 2
    assert not [s for s in apart if re.search("FROM (order_files|sites|hires)", s)]
