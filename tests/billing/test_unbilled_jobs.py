from datetime import timedelta

import pytest

from backend import clock
from backend.api.billing import unbilled
from backend.sales.orders import cancel_order
from tests.support.bills import finished, held, invoice, rate_card, report
from tests.support.firm import DAY, at

JOBS = "/api/v1/unbilled-jobs"


@pytest.fixture
def office(firm):
    rate_card()
    return firm.client("sales")


def waiting(office, **query):
    return [
        (job["basis"], job["net"]) for job in office.get(JOBS, query_string=query).json["items"]
    ]


@pytest.mark.parametrize(
    ("worked", "expected"),
    [
        (("09:10", "14:40"), ("ticket", "2750.00")),  # 5½ × 500
        (("08:40", "14:00"), ("ticket", "2500.00")),  # waiting until 09:00 is free: 5 × 500
        (("08:00", "14:00"), ("ticket", "3000.00")),  # an hour early is work: 6 × 500
        (("13:58", "14:00"), ("doubtful", "2500.00")),  # both taps at the end
        (("09:00", "21:30"), ("doubtful", "2500.00")),  # the last tap was forgotten
    ],
)
def test_the_tickets_times_count_unless_they_are_doubtful(firm, office, worked, expected):
    finished(firm, "09:00", "14:00", worked=worked)
    assert waiting(office) == [expected]


def test_a_job_with_no_arrival_or_a_wrong_clock_is_billed_as_booked_and_marked(firm, office):
    report(held(firm, "09:00", "14:00"), "done", at("15:00"))
    order = held(firm, "09:00", "14:00", by="L2")
    report(order, "on_site", at("09:00"))
    report(order, "done", at("12:00"), at="2031-01-01T00:00+08:00")
    held(firm, by="L3")
    assert waiting(office) == [("no-ticket", "2500.00"), ("doubtful", "2500.00")]
    (acme,) = office.get(f"{JOBS}/by-customer").json["customers"]
    assert (acme["jobs"], acme["to_check"], acme["net"]) == (2, 2, "5000.00")


def test_only_the_tickets_last_revision_gives_extras(firm, office):
    order = finished(firm, extras=[{"kind": "toll", "amount": "45"}])
    report(order, "ticket", at("13:05"), revision=2, extras=[{"kind": "parking", "amount": "60"}])
    assert waiting(office) == [("ticket", "2060.00")]


def test_only_a_cancellation_inside_the_notice_is_charged(firm, office):
    for notice in (timedelta(hours=12), timedelta(hours=11, minutes=59)):
        order = firm.order("09:00", "13:00")
        clock.set_to(at("09:00") - notice)
        cancel_order(order, by=None)
    assert waiting(office) == [("cancelled", "1000.00")]


def test_the_office_corrects_times_and_extras_and_can_take_that_back(firm, office):
    order = finished(firm, extras=[{"kind": "toll", "amount": "45"}])
    correction = {
        "start": at("09:00").isoformat(),
        "end": at("15:00").isoformat(),
        "extras": [{"note": "Rigger", "amount": "1,200"}, {"note": "Goodwill", "amount": -50.5}],
    }
    assert office.put(f"{JOBS}/{order.id}", json=correction).status_code == 200
    assert waiting(office) == [("corrected", "4149.50")]  # 6 × 500 + 1,200 − 50.50

    office.put(f"{JOBS}/{order.id}", json={"waived": True})
    assert (waiting(office), waiting(office, waived=True)) == ([], [("ticket", "2045.00")])

    office.put(f"{JOBS}/{order.id}", json={})
    assert waiting(office) == [("ticket", "2045.00")]


@pytest.mark.parametrize(
    "correction",
    [
        {"start": at("09:00").isoformat()},
        {"start": at("09:00").isoformat(), "end": at("09:00").isoformat()},
        {"start": at("09:00").isoformat(), "end": at("09:00", DAY.replace(day=30)).isoformat()},
        {"extras": [{"amount": "-2000.01"}]},
        {"extras": [{"amount": "0.001"}]},
        {"extras": [{"amount": "NaN"}]},
        {"extras": [{"amount": 1e300}]},
    ],
)
def test_a_correction_that_makes_no_sense_is_refused(firm, office, correction):
    order = finished(firm)
    assert office.put(f"{JOBS}/{order.id}", json=correction).status_code == 422
    assert waiting(office) == [("ticket", "2000.00")]


def test_an_invoiced_or_unfinished_job_cannot_be_corrected(firm, office):
    orders = [finished(firm), held(firm, by="L2")]
    invoice()
    for order in orders:
        assert office.put(f"{JOBS}/{order.id}", json={"waived": True}).status_code == 409


def test_a_long_list_comes_in_pages_and_the_sums_say_when_they_stop(firm, office, monkeypatch):
    monkeypatch.setattr(unbilled, "PAGE_SIZE", 2)
    monkeypatch.setattr(unbilled, "_MOST_SUMMED", 2)
    refs = [finished(firm, by=f"L{number}").ref for number in range(3)]
    first = office.get(JOBS).json
    second = office.get(JOBS, query_string={"cursor": first["next"]}).json
    assert [job["ref"] for job in first["items"] + second["items"]] == refs
    assert second["next"] is None
    assert office.get(f"{JOBS}/by-customer").json["complete"] is False


def test_the_download_has_the_companys_times(firm, office):
    order = finished(firm)
    row = office.get(f"{JOBS}/download").text.splitlines()[1]
    times = "2027-03-08 09:00,2027-03-08 13:00"
    assert row == f"Acme,{order.ref},{times},Ticket times,24,2000.00,0,no,,,{times},no,HKD"
