"""The days, places, windows and hires of orders, as offices lay them out."""

from datetime import date

import pytest

from backend.app import create_app
from backend.config import Config
from backend.models.base import db
from backend.sales.orders import find_order
from tests.spreadsheets.sheets import (
    asked,
    attempt,
    exported,
    faults,
    load,
    orders,
    records,
    said,
    workbook,
)

pytestmark = pytest.mark.usefixtures("app")
HEADER = "Ref,Customer,Start,End,Pickup,Dropoff,tm"
SITES = "customer,name,address,max_gvw_t\nAcme,Tower A,1 Quay Road Tai Po,16"


def job(ref):
    return f"{ref},Acme,09:00,12:00,Tai Po,Sha Tin,24"


def tab(*refs, title=""):
    return "\n".join([title, HEADER, *map(job, refs)])


def days():
    return [int(day[-2:]) for (day,) in records("orders", "date")]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("3月18日 (四)", "3月19日 星期五"),
        ("Thu 18/3", "Fri,19/3"),
        ("Jobs for 18th March", "Friday 19 March - five lorries out"),
        ("Date: 18/3/2027", "Friday"),
    ],
)
def test_a_banner_gives_its_rows_their_day(first, second):
    load("orders", "\n".join([HEADER, first, job("J101"), second, "Morning", job("J102")]))
    assert days() == [18, 19]


@pytest.mark.parametrize(
    "line", ["Thursday 19 March 2027", "Yard is shut on 19 March", "Next week"]
)
def test_a_line_that_leaves_the_day_in_doubt_is_refused(line):
    run = attempt("orders", "\n".join([HEADER, "18 March", job("J101"), line, job("J102")]))
    assert faults(run) == [(5, None, None)]


def test_a_banner_that_does_not_add_up_is_refused_though_its_first_row_is_left_out():
    sheet = "\n".join([HEADER, "Thursday 19 March 2027", job("J101 (cancelled)"), job("J102")])
    assert "Row 4: “Thursday" in said(attempt("orders", sheet, more={"marked.cancelled": "skip"}))


def test_each_day_may_have_its_own_title_and_header():
    load(
        "orders",
        tab("J101", title="日期:,2027-03-18") + "\n" + tab("J102", title="日期:,2027-03-19"),
    )
    assert days() == [18, 19]


def test_a_column_of_weekdays_moves_the_day_on_and_must_agree_with_it():
    load("orders", orders({"Day": "Mon"}, {"ref": "A2", "Day": "Tue", "date": ""}))
    assert days() == [8, 9]
    assert faults(attempt("orders", orders({"Day": "Fri"}))) == [(2, "Day", "Fri")]


def test_an_empty_date_among_repeated_ones_was_forgotten():
    run = attempt("orders", orders({}, {"ref": "A2"}, {"ref": "A3", "date": ""}))
    assert faults(run) == [(4, "date", "")]


@pytest.mark.parametrize(
    "tabs",
    [
        {
            "Thu": tab(1, title="Week of 15 March 2027"),
            "Fri": tab(1, title="Week of 15 March 2027"),
        },
        {"星期四": tab(1, title="3月18日"), "星期五": tab(1, title="3月19日"), "Notes": "hello"},
        {"Sheet1": tab(1, title="Jobs, 18 Mar"), "Sheet2": tab(1, title="Jobs, 19 Mar")},
        {"Thu 18": tab(1), "Fri 19th": tab(1)},
        {"0318": tab(1), "0319": tab(1)},
        {"18.3": tab(1), "19.3": tab(1), "20.3": HEADER, "Blank": HEADER},
        {"Mar18": tab(1), "Mar19": "tm,Ref,Client,Time,From,To\n24,1,Acme,0900-1200,Tai Po,Tai Po"},
    ],
)
def test_a_tab_a_day_is_one_import(tabs):
    book = workbook(**tabs)
    load("orders", book)
    assert records("orders", "ref") == [("270318-1",), ("270319-1",)]
    assert load("orders", book).counts == {"unchanged": 2}


def test_weekdays_with_no_date_are_asked_about_and_a_fault_names_its_tab():
    book = workbook(Mon=tab("J101"), Tue=tab("J102"))
    assert asked(attempt("orders", book)) == ["date"]
    load("orders", book, date=date(2027, 3, 15))
    assert days() == [15, 16]
    wrong = workbook(Mon=tab("J101"), Tue=tab("J102").replace("12:00", "soon"))
    assert "Tue: Row 3, column “End”" in said(attempt("orders", wrong, date=date(2027, 3, 15)))


def test_a_tab_that_was_copied_with_yesterdays_date_is_asked_about():
    book = workbook(**{"8 Mar": orders({}), "9 Mar": orders({"ref": "A2"})})
    assert asked(attempt("orders", book)) == ["day_from"]
    load("orders", book, more={"day_from": "heading"})
    assert days() == [8, 9]


@pytest.mark.parametrize("other", ["Extras", "19 Mar (2)"])
def test_a_tab_that_is_no_day_is_not_passed_over_unasked(other):
    book = workbook(**{"18 Mar": tab("J101"), "19 Mar": tab("J102"), other: tab("J103")})
    assert asked(attempt("orders", book)) == ["sheet"]
    load("orders", book, sheet="*days")
    assert load("orders", book).counts == {"unchanged": 2}


@pytest.mark.parametrize(
    ("cells", "answers", "times"),
    [
        ({"start": "AM", "Hours": "2"}, {}, "08:00 10:00 08:00 10:00"),
        ({"Time": "下午"}, {"length.afternoon": "1.5"}, "13:00 14:30 13:00 16:00"),
        ({"時段": "全日"}, {"length.all-day": "whole"}, "08:00 18:00"),
        ({"Session": "pm", "start": "01:30", "end": "05:00"}, {}, "13:30 17:00"),
        ({"Shift": "Night", "start": "8:00", "end": "11:00"}, {}, "20:00 23:00"),
        ({"Session": "am", "start": "5:00", "end": "1:00"}, {}, "05:00 13:00"),
        (
            {"start": "09:00", "end": "11:00", "Latest start": "13:00"},
            {},
            "09:00 11:00 09:00 13:00",
        ),
    ],
)
def test_a_part_of_the_day_is_a_window(cells, answers, times):
    sheet = orders({"start": None, "end": None} | cells)
    assert asked(attempt("orders", sheet, dry_run=True)) == list(answers)
    load("orders", sheet, more=answers)
    (row,) = records("orders", "start", "end", "earliest_start", "latest_start")
    assert " ".join(row).strip() == times
    assert load("orders", sheet).counts == {"unchanged": 1}


@pytest.mark.parametrize("cells", [{"dropoff": "TBC"}, {"dropoff": "", "payload_t": "9"}])
def test_a_drop_off_that_is_only_unknown_makes_no_job_on_one_site(cells):
    assert [column for _, column, _ in faults(attempt("orders", orders(cells)))] == ["dropoff"]


@pytest.mark.parametrize("route", ["沙田去大埔", "Sha Tin to Tai Po"])
def test_a_route_in_one_cell_is_no_job_on_one_site(route):
    load("orders", orders({"pickup": None, "dropoff": None, "Location": route}))
    assert records("orders", "pickup", "dropoff", "lift_only") == [("Sha Tin", "Tai Po", "no")]


def test_a_job_on_one_site_that_gains_a_second_is_carried():
    load("orders", orders({"dropoff": "same"}))
    load("orders", orders({}))
    assert records("orders", "lift_only", "dropoff") == [("no", "Sha Tin")]


def test_a_town_gives_way_to_a_fuller_address_and_leaves_with_its_zone():
    load("orders", orders({"dropoff": "Fo Tan", "dropoff_address": "Gate 2, Example Works"}))
    assert load("orders", orders({"dropoff": "Fo Tan"})).counts == {"unchanged": 1}
    load("orders", orders({"dropoff": "Tai O"}))
    assert records("orders", "dropoff", "dropoff_address") == [("Islands", "Tai O")]
    load("orders", orders({"dropoff": "Tai Po"}))
    assert records("orders", "dropoff", "dropoff_address") == [("Tai Po", "")]


def test_a_place_in_two_zones_is_asked_about_once():
    sheet = orders({"dropoff": "Lantau"}, {"ref": "A2", "pickup": "Lantau"})
    assert asked(attempt("orders", sheet)) == ["zone.Lantau"]
    load("orders", sheet, more={"zone.lantau": "Islands"})
    assert load("orders", sheet).counts == {"unchanged": 2}


@pytest.mark.parametrize(
    "cells",
    [
        {"dropoff": "tower a"},
        {"dropoff": None, "Delivery site": "Tower A"},
        {"dropoff": "Tai Po", "dropoff_address": "1 Quay Road, Tai Po", "dropoff_site": ""},
    ],
)
def test_a_saved_site_brings_its_limits_and_keeps_them(cells):
    load("sites", SITES)
    load("orders", orders(cells))
    load("orders", orders(cells | {"notes": "again"}))
    assert find_order("A1").dropoff_site.max_gvw_t == 16


def test_a_mistyped_site_is_asked_about():
    load("sites", SITES)
    assert asked(attempt("orders", orders({"dropoff_site": "Towr A"}))) == ["new_sites.Towr A"]


def test_a_hire_grows_moves_and_shrinks_with_its_row():
    def hire(count, **more):
        return orders({"Lorries": count} | more)

    load("orders", hire(1))
    assert load("orders", hire(3)).counts == {"unchanged": 1, "added": 2}
    assert load("orders", hire(3, end="13:00")).counts == {"changed": 3}
    assert asked(attempt("orders", hire(2, end="13:00"))) == ["cancel.fewer"]
    load("orders", hire(2, end="13:00"), more={"cancel.fewer": "yes"})
    assert records("orders", "ref", "hire_ref") == [("A1", "A1"), ("A1-2", "A1")]
    assert find_order("A1").own_fields == []


def test_days_on_end_are_a_hire_or_one_job_and_a_hires_price_is_asked_about():
    sheet = orders({"End date": "2027-03-10", "agreed_price": "9000"})
    assert asked(attempt("orders", sheet)) == ["end_date", "price"]
    assert load("orders", sheet, more={"end_date": "non-stop"}, dry_run=True).counts == {"added": 1}
    load("orders", sheet, more={"end_date": "daily", "price": "whole"})
    assert days() == [8, 9, 10]
    assert set(records("orders", "end", "agreed_price")) == {("12:00", "3000.00")}


def test_a_hire_of_too_many_names_its_cell():
    assert faults(attempt("orders", orders({"Lorries": "11"}))) == [(2, "Lorries", "11")]


def test_a_pin_holds_in_the_plan_and_never_widens_a_list(firm):
    firm.lorry("L1")
    firm.lorry("L2", driver="D2", ton_metres=50)
    load("orders", orders({"Driver": "d2"}), more={"pin": "only"})
    assert [entry["lorry"] for entry in firm.plan()["assignments"]] == ["L2"]
    run = attempt(
        "orders", orders({"Lorry": "L2", "allowed_lorries": "L1|L3"}), more={"pin": "only"}
    )
    assert faults(run) == [(2, "Lorry", "L2")]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_every_field_of_an_order_moves_to_another_company(tmp_path, file_format):
    load("sites", SITES)
    whole = {
        "latest_start": "11:00",
        "dropoff": "Tower A",
        "waypoints": "Fo Tan|Tai Po > Gate 2, Hill Road >> Ring a\\>b| > > Tower A",
        "PO": "PO-7",
        "agreed_price": "1234.50",
    }
    load("orders", orders(whole))
    assert load("orders", orders(whole)).counts == {"unchanged": 1}
    load("orders", orders({"ref": "T", "Lorries": "2", "Tandem": "yes", "Days": "2"}))
    files, before = [exported(kind, file_format) for kind in ("sites", "orders")], records("orders")
    assert load("orders", files[1]).counts == {"unchanged": 5}
    with create_app(Config(tmp_path / "other")).app_context():
        load("sites", files[0])
        load("orders", files[1])
        assert records("orders") == before
        order = find_order("A1")
        assert (order.customer_ref, str(order.agreed_price)[:6]) == ("PO-7", "1234.5")
        assert [stop["note"] for stop in order.waypoints] == [None, "Ring a>b", None]
        assert [site.name for site in order.sites] == ["Tower A"] * 2
        assert [find_order(f"T-{n}").hire_lorry for n in (1, 2, 3, 4)] == [1, 2, 1, 2]
        assert find_order("T-4").tandem
        db.engine.dispose()
