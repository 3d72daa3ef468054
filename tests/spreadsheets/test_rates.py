from decimal import Decimal

import pytest

from backend.company.settings import CompanySettings
from backend.database import transaction
from backend.models.base import db
from backend.models.rates import BookedTerms
from tests.spreadsheets.sheets import attempt, exported, faults, load, records, said

pytestmark = pytest.mark.usefixtures("app")


def asked(sheet):
    return [question.name for question in attempt("rates", sheet).sheet.findings.questions]


def booked_rate(order):
    return Decimal(db.session.get(BookedTerms, order.terms_id).tariff["card"]["hourly_rate"])


def test_a_price_list_is_read_in_the_trades_words():
    sheet = "客戶,噸米,時租,半日,全日,最低時數,夜間附加費,通知期\n"
    sheet += '標準,24,$500,"1,800",3400,2小時,30%,2日'
    assert load("rates", sheet).counts == {"added": 1}
    assert load("rates", sheet).counts == {"unchanged": 1}
    names = ("customer", "half_day_rate", "minimum_hours", "night_percent", "cancellation_hours")
    assert records("rates", *names) == [("", "1800.00", "2", "30", "48")]


def test_the_download_of_the_rate_cards_screen_imports(firm):
    load("rates", "class,hourly,day rate,waiting/hr,vat %\n24,500,3400,200,20")
    download = firm.client("planner").get("/api/v1/rate-cards/download").data
    run = load("rates", download)
    assert (run.counts, "ignored" in said(run)) == ({"unchanged": 1}, False)


@pytest.mark.parametrize("heading", ["Price", "Rate", "Price per job", "收費"])
def test_a_price_that_does_not_say_what_it_is_for_is_not_guessed(heading):
    load("rates", "class,hourly\n24,500")
    assert not attempt("rates", f"class,{heading}\n24,3400").sheet.findings.clear
    assert records("rates", "hourly_rate", "day_rate") == [("500.00", "")]


@pytest.mark.parametrize(
    ("heading", "cell", "answer", "percent"),
    [
        ("Night surcharge (%)", "0.3", "fraction", "30"),
        ("Night surcharge", "1.5", "times", "50"),
        ("Night surcharge", "25", "percent", "25"),
    ],
)
def test_a_surcharge_that_may_be_no_percentage_is_asked_about(heading, cell, answer, percent):
    sheet = f"class,hourly,{heading}\n24,500,{cell}\n50,800,{cell}"
    (name,) = asked(sheet)
    load("rates", sheet, more={name: answer})
    assert records("rates", "night_percent") == [(percent,), (percent,)]


def test_an_overtime_rate_that_may_be_a_multiple_is_asked_about():
    sheet = "class,hourly,OT rate\n24,500,1.5\n50,800,1200"
    assert asked(sheet) == ["figures.overtime_rate"]
    assert load("rates", sheet, more={"figures.overtime_rate": "skip"}).counts == {"added": 1}


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Cancellation fee (%)", "50"),
        ("Waiting rate (per 15 min)", "50"),
        ("Minimum hours", "1 day"),
        ("Night surcharge", "$200"),
        ("Valid from", "1 July"),
    ],
)
def test_a_figure_that_a_card_cannot_hold_is_refused(heading, cell):
    assert not attempt("rates", f"class,hourly,{heading}\n24,500,{cell}").sheet.findings.clear
    assert records("rates") == []


def test_a_card_comes_once_and_passes_the_screens_checks():
    sheet = "customer,class,hourly,half day,day rate\n"
    sheet += ",24,500,,\nStandard,24,510,,\nAcme,24,,,\n,50,800,3000,2000"
    assert faults(attempt("rates", sheet)) == [
        (3, "class", "24"),
        (4, "hourly", ""),
        (5, "day rate", "2000"),
    ]


def test_a_missing_column_is_taken_from_the_card_in_force():
    load("rates", "class,hourly,min hours,vat %\n24,500,2,20")
    load("rates", "class,valid from,hourly\n24,2026-01-01,550\n24,2030-01-01,700")
    assert load("rates", "class,hourly\n24,600").counts == {"changed": 1}
    load("rates", "customer,class,hourly\nAcme,24,450")
    assert records("rates", "starts_on", "hourly_rate", "minimum_hours", "tax_percent") == [
        ("", "500.00", "2", "20"),
        ("2026-01-01", "600.00", "2", "20"),
        ("2030-01-01", "700.00", "2", "20"),
        ("", "450.00", "0", "20"),
    ]


def test_booked_work_gets_the_nearest_card_and_then_keeps_it(firm):
    order = firm.order(ton_metres=24)
    load("rates", "customer,class,hourly\n,50,800\nOther,24,450\n,24,500")
    assert booked_rate(order) == 500
    load("rates", "customer,class,hourly\n,24,600\nAcme,24,400")
    assert booked_rate(order) == 500


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_a_price_in_dinars_keeps_its_three_decimals(file_format):
    with transaction():
        CompanySettings.change(currency="KWD")
    load("rates", "class,hourly,day rate\n24,12.375,90")
    assert load("rates", exported("rates", file_format)).counts == {"unchanged": 1}
    assert records("rates", "hourly_rate", "day_rate") == [("12.375", "90.000")]
