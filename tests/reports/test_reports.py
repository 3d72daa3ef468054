import io
from datetime import timedelta

import pytest
from python_calamine import CalamineWorkbook

from backend import clock
from backend.billing.rates import RateCardForm, save_rate_card
from backend.database import transaction
from backend.sales.orders import cancel_order
from tests.support.bills import CARD, MARCH, finished, held, invoice, rate_card, report
from tests.support.firm import DAY, at

REPORTS = "/api/v1/reports"
NEXT_DAY = DAY + timedelta(days=1)
NAMES = ("revenue", "utilisation", "subcontracting", "satisfaction", "ratings", "punctuality")


@pytest.fixture
def read(firm):
    """Some columns of each row by its label, and of the total."""
    planner = firm.client("planner")

    def read(name, *keys, **query):
        found = planner.get(REPORTS, query_string=MARCH | {"name": name} | query).json
        rows = {row["label"]: row["figures"] for row in found["rows"]} | {"total": found["total"]}
        return {label: tuple(figures[key] for key in keys) for label, figures in rows.items()}

    return read


def test_utilisation_is_booked_hours_over_the_days_that_the_fleet_worked(firm, read):
    finished(firm, "08:00", "12:00")
    held(firm, "22:00", "02:00")
    held(firm, "09:00", "12:00", NEXT_DAY, by="L2")
    cancel_order(held(firm, by="L3"), by=None)
    held(firm, day=DAY + timedelta(days=5), by="Sub A", price=1)
    assert read("utilisation", "jobs", "hours", "utilisation") == {
        "L1": (2, 8, 40),  # of 2 days × 10 hours
        "L2": (1, 3, 15),
        "L3": (0, 0, 0),
        "total": (3, 11, 18.3),  # of 60
    }
    assert read("utilisation", "utilisation", hours_a_day=8)["L1"] == (50,)


def test_subcontracting_shows_what_one_more_lorry_of_each_class_would_save(firm, read):
    rate_card()
    rate_card(ton_metres=50)
    for start, end, price in [("08:00", "12:00", 2000), ("10:00", "14:00", 3000)]:
        held(firm, start, end, by="Sub A", price=price)
    held(firm, "12:00", "16:00", by="Sub A", price=2000, ton_metres=20)
    held(firm, by="Sub A", price=3900, ton_metres=None, lift_t=5, radius_m=8)
    held(firm, day=NEXT_DAY, by="Sub A", price=9000, ton_metres=140)
    held(firm)
    assert read("subcontracting", "jobs", "tonnage", "cost", "saving") == {
        "24 t·m": (3, 34, 7000, 4000),  # the first and the last beat the dearest
        "50 t·m": (1, 20, 3900, 3900),
        "Over 50 t·m": (1, 70, 9000, 9000),
        "total": (5, 124, 19900, None),
    }


def test_satisfaction_lists_all_six_classes(firm, read):
    for number, satisfaction in enumerate(["very-high", "very-high", "very-high", "low"]):
        held(firm, by=f"L{number}", satisfaction=satisfaction)
    held(firm, by="Sub A", price=1)
    assert list(read("satisfaction", "jobs", "share", "tonnage").items()) == [
        ("Very high", (3, 75, 36)),
        ("High", (0, 0, 0)),
        ("Moderate", (0, 0, 0)),
        ("Average", (0, 0, 0)),
        ("Low", (1, 25, 12)),
        ("Very low", (0, 0, 0)),
        ("total", (4, 100, 48)),
    ]


def test_a_job_with_no_rating_does_not_lower_the_mean(firm, read):
    ratings = {finished(firm, day=DAY + timedelta(days=n)): r for n, r in enumerate([5, 4, None])}
    ratings[finished(firm, by="Sub A", price=1)] = 2
    with transaction():
        for order, rating in ratings.items():
            order.rating = rating
    assert read("ratings", "jobs", "poor", "mean", by="holder") == {
        "D1": (3, 0, 4.5),
        "Sub A": (1, 1, 2),
        "total": (4, 1, 3.67),
    }
    assert read("ratings", "rated", "share")["5 stars"] == (1, 33.3)


def test_punctuality_allows_a_quarter_of_an_hour_and_ignores_wrong_clocks(firm, read):
    for number, arrival in enumerate(["08:30", "09:15", "09:16", "09:44"]):
        report(held(firm, by=f"L{number}"), "on_site", at(arrival))
    report(held(firm, by="L8"), "on_site", at("09:00"), at="2001-01-01T00:00+08:00")
    held(firm, by="L9")
    days = read("punctuality", "on_time", "late", "minutes_late", "punctuality")
    assert days["2027-03-08"] == days["total"] == (2, 2, 30, 50)
    assert days["2027-03-09"] == (0, 0, None, None)


def test_revenue_takes_invoices_as_issued_and_the_rest_at_todays_rates(firm, read):
    card = rate_card(tax_percent=10)
    credited = finished(firm, by="L2")
    finished(firm)
    finished(firm, by="Sub A", price=1500)
    note = {"reason": "Goodwill", "order_ids": [credited.id], "bill_again": False}
    firm.client("planner").post(f"/api/v1/invoices/{invoice().id}/credit-notes", json=note)
    save_rate_card(RateCardForm(**CARD | {"hourly_rate": 600}), None, card.id)
    finished(firm, day=NEXT_DAY, customer="Brick", by="Sub A", price=3900)
    finished(firm, day=NEXT_DAY, customer="Brick", ton_metres=80)
    cancelled = firm.order(day=NEXT_DAY, customer="Brick")
    clock.set_to(at("08:00", NEXT_DAY))
    cancel_order(cancelled, by=None)

    assert read("revenue", "jobs", "revenue", "unbilled", "cost", "margin", by="customer") == {
        "Acme": (3, 4000, 0, 1500, 2500),
        "Brick": (3, 3400, 3400, 3900, -500),  # 4 × 600, and the cancellation's 1,000
        "total": (6, 7400, 3400, 5400, 2000),
    }
    assert read("revenue", "revenue", last_day="2027-05-31")["2027-03-08"] == (7400,)
    assert read("revenue", "revenue", last_day="2027-12-31")["2027-03"] == (7400,)
    assert read("revenue", "revenue", first_day=str(NEXT_DAY))["total"] == (3400,)


def test_a_download_holds_the_table_as_numbers(firm):
    rate_card()
    finished(firm, by="Sub A", price=1500)
    query = MARCH | {"name": "revenue", "by": "class", "format": "xlsx"}
    file = firm.client("planner").get(f"{REPORTS}/download", query_string=query)
    rows = CalamineWorkbook.from_filelike(io.BytesIO(file.data)).get_sheet_by_index(0).to_python()
    assert rows[0][-1] == "Margin of revenue (%)"
    assert rows[1:] == [[label, 1, 2000, 2000, 1500, 500, 25] for label in ("24 t·m", "Total")]


def test_a_new_company_has_empty_reports_for_planners_alone(firm):
    planner, sales = firm.client("planner"), firm.client("sales")
    for name in NAMES:
        query = {"name": name, "first_day": "2000-01-01", "last_day": "2099-12-31"}
        assert planner.get(REPORTS, query_string=query).json["total"]["jobs"] == 0
        assert planner.get(f"{REPORTS}/download", query_string=query).status_code == 200
        assert sales.get(REPORTS, query_string=query).status_code == 403


@pytest.mark.parametrize("wrong", [{"last_day": "2027-02-01"}, {"by": "stars"}, {"name": "luck"}])
def test_a_wrong_request_names_its_field(firm, wrong):
    refused = firm.client("planner").get(REPORTS, query_string=MARCH | {"name": "revenue"} | wrong)
    assert refused.json["error"]["fields"].keys() == wrong.keys()
