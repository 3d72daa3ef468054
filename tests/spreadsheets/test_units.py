"""A unit, a currency or a period is never dropped, wherever it stands."""

import pytest

from backend.company.settings import CompanySettings
from tests.spreadsheets.sheets import asked, attempt, faults, load, orders, records, said, workbook

pytestmark = pytest.mark.usefixtures("app")
FLEET = "Reg,Driver,Crane (tm),{}\nL1,D1,24,{}\n"
POOL = "Supplier,Crane (tm),{}\nSub,24,{}\n"


def figure(kind, name):
    ((text,),) = records(kind, name)
    return round(float(text), 2)


@pytest.mark.parametrize(
    ("cells", "columns"),
    [
        ({"Lift": "150", "UOM": "KG"}, {}),
        ({"Weight unit": "kg", "Lift": "150"}, {}),
        ({"吊重": "150", "單位": "公斤"}, {}),
        ({"Lift": "150", "Measure": "kg"}, {}),
        ({"Lift (t)": "150 kg"}, {}),
        ({"Lift (t)": "0.15", "Qty": "4", "Unit": "pcs"}, {}),
        ({"Hook kg max": "150"}, {"Hook kg max": "lift_t"}),
        ({"hookKg": "150"}, {"hookKg": "lift_t"}),
        ({"Piece (gross, lb)": "330"}, {"Piece (gross, lb)": "lift_t"}),
        ({"Piece US tons": "0.165"}, {"Piece US tons": "lift_t"}),
        ({"Piece": "150", "Unit": "kg"}, {"Piece": "lift_t"}),
    ],
)
def test_a_weight_keeps_its_unit(cells, columns):
    load("orders", orders(cells), columns=columns)
    assert figure("orders", "lift_t") == 0.15


def test_a_row_of_units_serves_a_column_that_is_mapped_by_hand():
    load("lorries", "Reg,Driver,Crane (tm),Body\n,,,ft\nL1,D1,24,10", columns={"Body": "reach_m"})
    assert figure("lorries", "reach_m") == 3.05


@pytest.mark.parametrize(
    ("cells", "columns", "unit"),
    [
        ({"Lift (斤)": "150"}, {}, "斤"),
        ({"Lift (slugs)": "15"}, {}, "slugs"),
        ({"Lift cwt": "15"}, {}, "cwt"),
        ({"Lift": "15", "Unit": "cwt"}, {}, "cwt"),
        ({"日數": "3"}, {"日數": "duration"}, "日數"),
        ({"Piece (m)": "15"}, {"Piece (m)": "lift_t"}, "m"),
        ({"Piece in stones": "15"}, {"Piece in stones": "lift_t"}, "stones"),
    ],
)
def test_an_unknown_unit_is_refused_by_name_though_the_row_could_do_without(cells, columns, unit):
    (fault,) = attempt("orders", orders(cells), columns=columns).sheet.findings.faults
    assert f"{unit}”" in str(fault.message)


@pytest.mark.parametrize("where", ["All weights in kg\n{}", "單位：公斤\n{}", "{}\nNote: in kg"])
def test_a_unit_in_a_title_or_a_footnote_is_asked_about_even_if_tonnes_would_do(where):
    sheet = where.format(orders({"Lift": "20"}))
    assert asked(attempt("orders", sheet)) == ["unit.lift_t"]
    load("orders", sheet, more={"unit.lift_t": "kg"})
    assert figure("orders", "lift_t") == 0.02


@pytest.mark.parametrize("title", ["Kilo Transport, 40 ft boxes", "Weights in tonnes"])
def test_a_title_that_changes_no_unit_asks_nothing(title):
    load("orders", f"{title}\n" + orders({"Lift": "2", "Radius": "8"}))
    assert figure("orders", "lift_t") == 2


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Load chart kg@m", "5900@4"),
        ("Load chart (kg/m)", "5900@4"),
        ("Chart (kg)", '"5,900@4"'),
        ("Chart (kg at m)", "5.9t@4"),
        ("吊重表(米@公斤)", "4@5900"),
        ("Chart", "4m@5.9t"),
        ("4 m", "5.9"),
        ("SWL @ 4m (kg)", "5900"),
        ("4米吊重", "5.9"),
    ],
)
def test_a_chart_is_read_however_its_units_are_given(heading, cell):
    load("lorries", FLEET.format(heading, cell))
    assert records("lorries", "load_chart") == [("5.9@4",)]


def test_a_chart_in_the_thousands_is_asked_about():
    sheet = FLEET.format("Chart", "5900@4")
    assert asked(attempt("lorries", sheet)) == ["unit.load_chart"]
    load("lorries", sheet, more={"unit.load_chart": "kg@m"})
    assert records("lorries", "load_chart") == [("5.9@4",)]


def test_radii_may_stand_under_one_heading():
    def group(book, sheet):
        sheet.merge_range("D1:E1", "Load chart (kg) at radius (m)")

    load("lorries", workbook(group, Fleet=",,,,\nReg,Driver,Crane (tm),4,8\nL1,D1,24,5900,2800"))
    assert records("lorries", "load_chart") == [("5.9@4|2.8@8",)]


def test_a_remembered_unit_holds_for_a_figure_that_either_would_fit_but_not_for_one_it_cannot():
    load("orders", orders({"Lift": "2500"}), more={"unit.lift_t": "kg"})
    load("orders", orders({"Lift": "40"}))
    assert figure("orders", "lift_t") == 0.04
    assert asked(attempt("orders", orders({"Lift": "2.5"}))) == ["unit.lift_t"]


def test_a_figure_that_was_vouched_for_once_is_not_for_ever():
    load("orders", orders({"Lift": "60"}), more={"unit.lift_t": "t"})
    assert asked(attempt("orders", orders({"Lift": "150"}))) == ["unit.lift_t"]


@pytest.mark.parametrize(
    ("heading", "cell", "name"),
    [
        ("Rate (USD)", "650", "currency.USD"),
        ("Rate", "€650", "currency.EUR"),
        ("Rate", "US$650", "currency.USD"),
        ("Rate,Currency", "650,GBP", "currency.GBP"),
        ("Rate", "650/hr", "per.hour"),
        ("Rate,Unit", "650,per hour", "per.hour"),
        ("Rate,Basis", "650,Hourly", "per.hour"),
        ("Rate,Notes", "650,per hour min 4 hrs", "per.hour"),
        ("Rate,Per", "650,hour", "per.hour"),
        ("Day rate", "650", "per.day"),
        ("價錢(每小時)", "650", "per.hour"),
    ],
)
def test_a_price_in_other_terms_is_asked_about(heading, cell, name):
    sheet = POOL.format(heading, cell)
    assert asked(attempt("subcontractors", sheet)) == [name]
    load("subcontractors", sheet, more={name: "1" if name.startswith("per") else "same"})
    assert figure("subcontractors", "price") == 650


@pytest.mark.parametrize("heading", ["Rate (inc VAT)", "Rate (000s)"])
def test_a_price_that_is_not_the_plain_amount_is_refused(heading):
    assert "in full, before tax" in said(attempt("subcontractors", POOL.format(heading, "6")))


def test_a_price_in_scientific_notation_has_no_thousands():
    load("subcontractors", POOL.format("Rate", "1.250E+03"))
    assert figure("subcontractors", "price") == 1250


def test_a_dollar_sign_is_the_companys_own_dollar():
    CompanySettings.change(currency="AUD")
    load("subcontractors", POOL.format("Rate ($)", '"$1,650"'))
    assert figure("subcontractors", "price") == 1650


def test_prices_under_lorries_tonnages_are_asked_about_once():
    sheet = "判頭,24噸,30噸\nSub,2400,3000"
    assert asked(attempt("subcontractors", sheet)) == ["bare_tons"]
    load("subcontractors", sheet, bare_tons="lift")
    assert records("subcontractors", "ton_metres", "price") == [
        ("48", "2400.00"),
        ("60", "3000.00"),
    ]
    run = attempt("subcontractors", sheet.replace("3000", "ask"))
    assert faults(run) == [(2, "30噸", "ask")]


def test_a_rate_card_for_each_class_says_what_its_prices_are_for():
    sheet = "Customer,24 t·m,50 t·m\nStandard,500,800\nAcme,450,POA"
    assert asked(attempt("rates", sheet)) == ["unit.prices"]
    load("rates", sheet, more={"unit.prices": "hourly_rate"})
    assert records("rates", "customer", "ton_metres", "hourly_rate") == [
        ("", "24", "500.00"),
        ("", "50", "800.00"),
        ("Acme", "24", "450.00"),
    ]


def test_a_title_says_which_ton_and_an_unknown_unit_there_is_refused():
    assert asked(attempt("orders", "Weights in US tons\n" + orders({"Lift (tons)": "5"}))) == [
        "unit.lift_t"
    ]
    run = attempt("lorries", "Ratings in foot-tons\nReg,Driver,Crane\nL1,D1,86")
    assert "is in “foot-tons”" in said(run)


def test_each_tab_keeps_its_own_unit():
    tabs = {
        "8 Mar": orders({"Lift (t)": "2"}),
        "9 Mar": orders({"ref": "A2", "date": "", "Lift (kg)": "20"}),
    }
    load("orders", workbook(**tabs))
    assert records("orders", "lift_t") == [("2",), ("0.02",)]


def test_an_orders_price_by_the_hour_follows_its_own_hours():
    hourly = {"agreed_price": "$500/hr"}
    load("orders", orders(hourly), more={"per.hour": "booked"})
    load("orders", orders(hourly | {"ref": "A2", "end": "16:30"}))
    assert records("orders", "agreed_price") == [("1500.00",), ("3750.00",)]


def test_a_titles_unit_is_asked_of_a_chart_too():
    sheet = "Radii in feet\n" + FLEET.format("Chart", "2@10")
    assert asked(attempt("lorries", sheet)) == ["unit.load_chart"]
    load("lorries", sheet, more={"unit.load_chart": "t@feet"})
    assert records("lorries", "load_chart") == [("2@3.048",)]
