"""What is asked before anything is saved, and what is remembered for the next sheet."""

import io
import json
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import time
from pathlib import Path
from threading import Event

import pytest

from backend import spreadsheets
from backend.cli.sheets import import_file
from backend.database import transaction
from backend.dispatching.holdings import holding
from backend.notifications.courier import Courier
from backend.sales.orders import find_order
from backend.spreadsheets.answers import OWN_FIELDS, TOPICS
from backend.spreadsheets.importing import import_sheet
from backend.spreadsheets.kinds import KINDS
from tests.spreadsheets.sheets import (
    asked,
    attempt,
    exported,
    load,
    orders,
    records,
    said,
    workbook,
)

pytestmark = pytest.mark.usefixtures("app")
AFTERNOON = {"start": "2:00", "end": "5:00"}


@pytest.mark.parametrize(
    ("cells", "mark"),
    [
        ({"customer": "Acme (cancelled)"}, "cancelled"),
        ({"start": "CXL", "end": ""}, "cancelled"),
        ({"Remarks": "Stood down 7/3"}, "cancelled"),
        ({"Remarks": "Rained off, so ring Ann about it"}, "doubtful"),
        ({"Remarks": "2 lorries needed"}, "several"),
        ({"Cancelled?": "Y"}, "cancelled"),
        ({"Salesman": "客戶已改期"}, "postponed"),
        ({"Confirmed?": "no"}, "unconfirmed"),
        ({"狀態": "Pending"}, "pending"),
        ({"Status": "TBC"}, "tbc"),
        ({"Status": "Cancel?"}, "doubtful"),
        ({"Status": "Cancel pending"}, "doubtful"),
    ],
)
def test_a_mark_is_seen_in_any_column(cells, mark):
    assert asked(attempt("orders", orders({}, {"ref": "A2", **cells}))) == [f"marked.{mark}"]


@pytest.mark.parametrize(
    "cells",
    [
        {"Remarks": "Ring if cancelled. Cancellation fee applies"},
        {"Remarks": "Rescheduled from Friday; avoid the void"},
        {"Remarks": "Cancel if the wind is over 20 mph"},
        {"Remarks": "Lift over void, keep load on hold", "customer": "Void Studio Ltd"},
        {"Hire": "Wet", "Quote no": "1042", "Vehicle": "", "dropoff_address": "Same as pickup"},
        {"備註": "不可取消"},
        {"Status": "Confirmed by Ann"},
        {"Cancelled?": "N"},
        {"Order date": "1/3/2027", "Qty": "1"},
        {"start": "02:00", "end": "05:00"},
        {"start": "2am", "end": "5:00"},
        {"start": "20:00", "end": "9:00"},
        {"start": "6:00", "end": "10:00"},
    ],
)
def test_what_is_plain_asks_nothing(cells):
    assert load("orders", orders(cells)).counts == {"added": 1}


def test_a_sheet_of_night_work_that_has_lost_its_zeros_is_read_and_a_mixed_one_asked_about():
    load("orders", orders(AFTERNOON, {"ref": "A2", "start": "22:00", "end": "6:00"}))
    assert records("orders", "start")[0] == ("02:00",)
    mixed = orders(AFTERNOON, {"ref": "A2", "start": "13:00", "end": "17:00"})
    assert asked(attempt("orders", mixed)) == ["clock"]


@pytest.mark.parametrize(
    ("cells", "column"),
    [
        ({"Qty": "2"}, "lorries"),
        ({"Required on": "9/3/2027"}, "date"),
        ({"Price": "$2,400"}, "agreed_price"),
        ({"Revised time": "10:00"}, "start"),
        ({"Gross kg": "9000"}, "payload_t"),
    ],
)
def test_an_unread_column_that_may_matter_is_asked_about_once(cells, column):
    (heading,) = cells
    (question,) = attempt("orders", orders(cells)).sheet.findings.questions
    assert question.name == f"column.{heading}"
    assert {column, "ignore"} <= question.choices.keys()
    load("orders", orders(cells), more={question.name: column}, dry_run=True)
    load("orders", orders(cells), more={question.name: "ignore"})
    assert load("orders", orders(cells | {"ref": "A2"})).counts == {"added": 1}


def test_answers_and_columns_are_remembered_for_that_layout_alone_and_not_from_a_preview():
    def day(ref, **more):
        return orders(AFTERNOON | {"ref": ref, "Say": "gate 2"} | more)

    answers = {"more": {"clock": "12"}, "columns": {"#9": "notes"}}
    load("orders", day("J101"), dry_run=True, **answers)
    assert asked(attempt("orders", day("J101"))) == ["clock"]
    load("orders", day("J101"), **answers)
    assert load("orders", day("J102")).sheet.recalls
    assert records("orders", "start", "notes") == [("14:00", "gate 2")] * 2
    assert asked(attempt("orders", day("J103", Salesman="Ann"))) == ["clock"]
    assert asked(attempt("orders", day("J103"), afresh=True)) == ["clock"]
    load("orders", day("J103"), afresh=True, more={"clock": "24"})
    load("orders", day("J104"))
    assert records("orders", "start", "notes")[2:] == [("02:00", "")] * 2


def test_the_titles_day_is_remembered_as_the_titles_and_not_as_that_day():
    def sheet(day):
        return f"Bookings for {day} March 2027\n" + orders({"date": None, "ref": f"J{day}00"})

    load("orders", sheet(18), more={"date": "2027-03-18"})
    load("orders", sheet(19))
    assert records("orders", "date") == [("2027-03-18",), ("2027-03-19",)]


def test_an_encoding_is_remembered():
    sheet = "name,address\nИван,Москва\n".encode("cp1251")
    assert asked(attempt("customers", sheet)) == ["encoding"]
    load("customers", sheet, encoding="Windows-1251")
    assert load("customers", sheet).counts == {"unchanged": 1}


def test_reading_a_cancelled_row_as_live_is_never_remembered():
    load("orders", orders({"Status": "Cancelled"}), more={"marked.cancelled": "read"})
    again = orders({"ref": "A2", "Status": "Cancelled"})
    assert asked(attempt("orders", again)) == ["marked.cancelled"]


def test_an_answer_that_is_not_on_offer_is_asked_again():
    assert asked(attempt("orders", orders(AFTERNOON), more={"clock": "13"})) == ["clock"]


def test_cancelling_by_sheet_tells_the_driver_but_not_from_a_preview(firm):
    firm.lorry()
    load("orders", orders({"Status": ""}))
    firm.plan()
    firm.dispatch()
    phone = firm.phone("driver", "D1")
    Courier().drain()
    phone.texts.clear()
    sheet, yes = orders({"Status": "Cancelled", "end": ""}), {"cancel.cancelled": "yes"}
    assert load("orders", sheet, more=yes, dry_run=True).counts == {"changed": 1}
    load("orders", sheet, more={"cancel.cancelled": "no"})
    assert holding(find_order("A1"))
    assert asked(attempt("orders", sheet)) == ["cancel.cancelled"]
    load("orders", sheet, more=yes)
    Courier().drain()
    assert phone.titles == ["Job A1 is cancelled"]


def test_a_marked_row_cancels_no_other_job(firm):
    load("orders", orders({"ref": "1", "Status": ""}, {"ref": "2", "Status": "", "end": "13:00"}))
    others = orders(
        {"ref": "1", "Status": "Cancelled", "date": "2027-03-09"},
        {"ref": "2", "Status": "Cancelled", "customer": "Kai"},
    )
    assert asked(attempt("orders", others)) == ["marked.cancelled"]


def test_a_filter_cancels_nothing():
    load("orders", orders({}, {"ref": "A2"}))
    filtered = workbook(
        lambda _, s: s.set_row(1, options={"hidden": 1}), A=orders({}, {"ref": "A2"})
    )
    assert asked(attempt("orders", filtered)) == ["marked.hidden"]
    assert load("orders", filtered, more={"marked.hidden": "skip"}).counts == {"unchanged": 1}


def test_a_lorry_with_an_unknown_status_or_under_a_banner_is_asked_about():
    sheet = "Reg,Driver,tm,Status\nL1,D1,24,Workshop\nSOLD\nL2,D1,24,"
    assert asked(attempt("lorries", sheet)) == ["marked.workshop", "marked.retired"]
    load("lorries", sheet, more={"marked.workshop": "read", "marked.retired": "retire"})
    assert records("lorries", "driver", "active") == [("D1", "yes"), ("(none)", "no")]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_our_own_export_asks_nothing_whatever_it_holds(firm, file_format):
    firm.lorry(deck_length_m=24, reach_m=55)
    firm.order("02:00", "05:00", notes="Last week's was cancelled", customer="TBC", lift_t=80)
    firm.order("11:00", "08:00", lift_t=5, payload_t=2, nature="none", pickup_address="same")
    for kind in ("lorries", "orders"):
        assert load(kind, exported(kind, file_format)).counts.keys() == {"unchanged"}
    edited = exported("orders").replace(b"Last week's was cancelled", b"CANCELLED")
    assert asked(attempt("orders", edited)) == ["cancel.cancelled"]


def test_an_app_may_answer_in_one_field_or_by_each_questions_name(firm):
    planner = firm.client("planner")

    def send(**fields):
        file = (io.BytesIO(orders(AFTERNOON | {"Lift": "900"}).encode()), "sheet.csv")
        return planner.post("/api/v1/sheets/orders", data={"file": file, **fields})

    answers = {"clock": "12", "unit.lift_t": "kg"}
    assert send().json["error"]["fields"].keys() == answers.keys()
    assert "answers" in send(answers='{"clok": "12"}').json["error"]["fields"]
    assert send(answers=json.dumps(answers), dry_run="true").json["added"] == 1
    assert send(**answers).json["added"] == 1
    again = send().json
    assert {(a["name"], a["answer"], a["recalled"]) for a in again["answered"]} == {
        ("clock", "12", True),
        ("unit.lift_t", "kg", True),
    }


def test_every_question_in_the_source_has_a_flag():
    source = "".join(path.read_text() for path in Path(spreadsheets.__file__).parent.rglob("*.py"))
    topics = set(re.findall(r'Question\(\s*f?"(\w+)', source))
    flags = {parameter.name for parameter in import_file.params}
    assert len(topics) > 15
    assert topics - {"column"} <= flags & {*TOPICS, *OWN_FIELDS}


def test_a_preview_does_not_wait_for_a_writer(app, firm):
    load("orders", orders({}))
    writing, done = Event(), Event()

    def write():
        with app.app_context(), transaction():
            writing.set()
            return done.wait(30)

    with ThreadPoolExecutor() as pool:
        writer = pool.submit(write)
        writing.wait(30)
        run = load(
            "orders", orders({"end": "13:00"}, {"ref": "A2", "customer": "Kai"}), dry_run=True
        )
        done.set()
    assert writer.result(), "the preview only ended once the writer gave up"
    assert "1): Kai" in said(run)
    assert records("orders", "end") == [("12:00",)]


def test_only_the_plain_word_cancels_on_a_remembered_answer():
    def sheet(*remarks):
        return orders(*({"ref": f"J10{n}", "Remarks": text} for n, text in enumerate(remarks)))

    load("orders", sheet("", "", ""))
    load("orders", sheet("Cancelled", "", ""), more={"cancel.cancelled": "yes"})
    load("orders", sheet("Cancelled", "取消", ""))
    run = attempt("orders", sheet("Cancelled", "取消", "The concrete for it was cancelled"))
    assert asked(run) == ["cancel.doubtful"]
    assert records("orders", "ref") == [("J102",)]


def test_the_cancelled_jobs_end_at_the_next_heading():
    header, *rows = orders({}, {"ref": "A2"}, {"ref": "A3"}).splitlines()
    lines = [header, "CANCELLED", rows[0], "Ann's list", rows[1], "CONFIRMED JOBS", rows[2]]
    assert asked(attempt("orders", "\n".join(lines))) == ["marked.cancelled", "marked.doubtful"]
    load("orders", "\n".join(lines), more={"marked.cancelled": "skip", "marked.doubtful": "skip"})
    assert records("orders", "ref") == [("A3",)]


def test_one_struck_cell_is_not_a_struck_row():
    def strike(book, sheet):
        sheet.write("D2", "09:00", book.add_format({"font_strikeout": True}))

    assert asked(attempt("orders", workbook(strike, A=orders({})))) == ["marked.part-struck"]


def test_a_new_date_counts_only_where_it_is_filled():
    sheet = orders({"New date": "9/3/2027"}, {"ref": "A2"})
    load("orders", sheet, more={"column.New date": "date"})
    assert records("orders", "ref", "date") == [("A2", "2027-03-08"), ("A1", "2027-03-09")]


def test_a_workbook_that_keeps_a_24_hour_clock_keeps_its_night_job():
    def book(*hours):
        def fill(book, sheet):
            for row, pair in enumerate(hours, 1):
                sheet.write_row(row, 3, map(time, pair), book.add_format({"num_format": "h:mm"}))

        return workbook(fill, A=orders({}, {"ref": "A2"}))

    assert asked(attempt("orders", book((2, 5), (9, 12)))) == ["clock"]
    load("orders", book((2, 5), (13, 17)))
    assert records("orders", "start") == [("02:00",), ("13:00",)]


def test_an_answer_that_leaves_out_every_row_is_remembered_too():
    sheet = "Supplier,tm,Rate\nSub,24,£650"
    load("subcontractors", sheet, more={"currency.GBP": "skip"})
    assert load("subcontractors", sheet).counts == {}


def test_the_order_that_yesterdays_dates_proved_holds_for_todays():
    load("orders", orders({"ref": "J101", "date": "3/31/2027"}))
    load("orders", orders({"ref": "J102", "date": "4/2/2027"}))
    assert records("orders", "date")[1] == ("2027-04-02",)


def test_night_work_is_neither_moved_to_the_afternoon_nor_left_in_the_morning():
    header, row = orders({"start": "8:00", "end": "11:00"}).splitlines()
    assert asked(attempt("orders", f"{header}\n夜更\n{row}")) == ["night"]
    load("orders", f"{header}\nNIGHT SHIFT\n{row}", more={"night": "pm"})
    load("orders", orders(AFTERNOON | {"ref": "A2", "notes": "night work"}), more={"clock": "12"})
    assert records("orders", "start", "end") == [("20:00", "23:00"), ("02:00", "05:00")]


def test_an_order_date_with_no_day_to_come_is_asked_about():
    assert asked(attempt("orders", orders({"date": None, "Order date": "2027-03-05"}))) == [
        "column.Order date"
    ]
    assert load("orders", orders({"date": None, "Order date": "2027-03-09"})).counts == {"added": 1}


def test_a_row_that_a_kind_holds_back_without_a_word_is_a_fault():
    def save(run):
        run.sheet.rows[0].wrong += ("name",)

    run = import_sheet(replace(KINDS["customers"], save=save), b"name\nAcme")
    assert "could not be read" in said(run)


@pytest.mark.parametrize(
    "marked",
    [
        {"ref": "J1002", "customer": "Somebody else"},
        {"ref": "", "start": ""},
        {"ref": "", "start": "PM"},
    ],
)
def test_a_row_that_only_may_be_an_orders_never_cancels_it_on_a_remembered_answer(marked):
    load("orders", orders({"ref": "J1001", "Status": ""}, {"ref": "J1002", "Status": ""}))
    load(
        "orders", orders({"ref": "J1001", "Status": "Cancelled"}), more={"cancel.cancelled": "yes"}
    )
    sheet = orders({"ref": "J1001", "Status": "Cancelled"}, marked | {"Status": "Cancelled"})
    assert asked(attempt("orders", sheet)) == ["cancel.unsure"]
    assert records("orders", "ref") == [("J1002",)]
