import pytest
from sqlalchemy import func, select

from backend.company.settings import CompanySettings
from backend.dispatching.holdings import holding
from backend.models.base import db
from backend.models.company import AuditEntry
from backend.models.planning import PlanVersion
from backend.notifications.courier import Courier
from backend.sales.orders import cancel_order, find_order
from tests.spreadsheets.sheets import asked, attempt, exported, faults, load, orders, records, said
from tests.support.firm import at

pytestmark = pytest.mark.usefixtures("app")


def audit_entries():
    return db.session.scalar(select(func.count(AuditEntry.id)))


def versions():
    return db.session.scalar(select(func.count(PlanVersion.id)))


def test_an_imported_order_is_like_one_taken_by_hand(firm):
    typed = firm.order(ref="typed", lift_t=2, features=["grab"])
    load("orders", orders({"nature": "Steel", "lift_t": "2", "features": "Grab"}))
    imported = find_order("A1")
    differing = {
        column.name
        for column in typed.__table__.columns
        if getattr(typed, column.name) != getattr(imported, column.name)
    }
    assert differing == {"id", "ref", "ref_key", "tracking_token"}
    assert imported.tracking_token and imported.ref_key


def test_importing_again_changes_nothing():
    sheet = orders({}, {"ref": "", "notes": "first"}, {"ref": "", "notes": "second"}, {"ref": ""})
    assert load("orders", sheet).counts == {"added": 4}
    before = exported("orders"), audit_entries()
    assert load("orders", sheet).counts == {"unchanged": 4}
    assert (exported("orders"), audit_entries()) == before


def test_rows_with_no_ref_find_their_own_orders_in_any_order():
    first, second = {"ref": None, "notes": "first"}, {"ref": None, "notes": "second"}
    load("orders", orders(first, second))
    run = load("orders", orders(first | {"notes": "third"}, first))
    assert run.counts == {"changed": 1, "unchanged": 1}
    assert records("orders", "ref", "notes") == [("270308-001", "first"), ("270308-002", "third")]


def test_a_made_up_ref_avoids_those_further_down_the_sheet():
    load("orders", orders({"ref": ""}, {"ref": "270308-001"}))
    assert records("orders", "ref") == [("270308-002",), ("270308-001",)]


def test_a_ref_that_lost_its_zeros_in_excel_is_the_same_order():
    load("orders", orders({"ref": "0071"}))
    run = load("orders", orders({"ref": "71"}))
    assert run.counts == {"unchanged": 1}
    assert "leading zeros: #2" in said(run)


def test_a_missing_column_keeps_its_values_and_an_empty_cell_clears_one():
    load("orders", orders({"notes": "gate 2", "max_gvw_t": "24"}))
    load("orders", orders({"notes": ""}))
    assert records("orders", "notes", "max_gvw_t") == [("", "24")]


def test_a_changed_row_of_a_dispatched_order_reaches_its_driver_but_not_in_a_dry_run(firm):
    firm.lorry()
    load("orders", orders({}))
    firm.plan()
    firm.dispatch()
    phone = firm.phone("driver", "D1")
    Courier().drain()
    phone.texts.clear()
    changed = orders({"notes": "Use gate 3"})

    (change,) = load("orders", changed, dry_run=True).changes
    assert (change.before, change.after) == ({"notes": None}, {"notes": "Use gate 3"})
    Courier().drain()
    assert (phone.titles, find_order("A1").notes) == ([], None)

    assert "a planned order: #2" in said(load("orders", changed))
    Courier().drain()
    assert phone.titles == ["Job A1 has changed"]
    assert phone.notifications[0]["body"].startswith("Notes: changed\n")


def test_orders_imported_for_a_published_day_are_placed_together_and_once(firm):
    firm.lorry()
    firm.order("14:00", "16:00")
    firm.plan()
    sheet = orders({}, {"ref": "A2", "start": "17:30", "end": "18:30"})
    load("orders", sheet, dry_run=True)
    assert versions() == 1
    load("orders", sheet)
    load("orders", sheet)
    assert [holding(find_order(ref)).plate for ref in ("A1", "A2")] == ["L1", "L1"]
    assert versions() == 2


def test_an_order_made_too_heavy_leaves_its_lorry(firm):
    firm.lorry(ton_metres=50)
    load("orders", orders({}))
    firm.plan()
    assert holding(find_order("A1"))
    load("orders", orders({"ton_metres": "90"}))
    assert holding(find_order("A1")) is None


def test_a_cancelled_order_is_neither_revived_nor_changed():
    load("orders", orders({}, {"ref": "A2"}))
    cancel_order(find_order("A2"), None)
    assert load("orders", orders({}, {"ref": "A2"})).counts == {"unchanged": 2}
    run = attempt("orders", orders({"notes": "x"}, {"ref": "A2", "notes": "x"}))
    assert faults(run) == [(3, None, None)]
    assert records("orders", "ref", "notes") == [("A1", "")]


@pytest.mark.parametrize(
    "times",
    [
        {"start": "22:00", "end": "04:00"},
        {"start": "10pm", "end": "28:00"},
        {"start": None, "end": None, "Time": "2200-0400"},
        {"start": "22:00", "end": "04:00", "End date": "9 Mar 2027"},
        {"date": None, "start": "2027-03-08 22:00", "end": "2027-03-08T20:00Z"},
    ],
)
def test_a_night_job_ends_on_the_next_day(times):
    assert "past midnight: #2" in said(load("orders", orders(times)))
    order = find_order("A1")
    assert (order.start, (order.end - order.start).total_seconds()) == (at("22:00"), 6 * 3600)


@pytest.mark.parametrize(
    ("cells", "name"),
    [
        ({"date": "2017-03-08"}, "far_days"),
        ({"date": "2072-03-08"}, "far_days"),
        ({"start": "11:00", "end": "08:00"}, "overnight"),
    ],
)
def test_a_likely_slip_in_a_date_or_time_is_asked_about(cells, name):
    sheet = orders({}, {"ref": "A2", **cells})
    assert asked(attempt("orders", sheet)) == [name]
    assert "left out: #3." in said(load("orders", sheet, more={name: "skip"}))
    assert load("orders", sheet, more={name: "keep"}).counts == {"unchanged": 1, "added": 1}


def test_a_row_with_no_date_and_no_start_is_told_of_both_at_once():
    run = attempt("orders", orders({"date": "", "start": ""}))
    assert {column for _, column, _ in faults(run)} == {"date", "start"}


@pytest.mark.parametrize("heading", ["Job #", "Order#", "Ref #", "Reference #"])
def test_a_hash_in_a_heading_stands_for_number(heading):
    load("orders", orders({"ref": None, heading: "J7"}))
    assert records("orders", "ref") == [("J7",)]


def test_a_sheet_with_no_dates_is_told_so_once():
    run = attempt("orders", orders({"date": None}, {"date": None, "ref": "A2"}))
    assert said(run).count("No column gives “Date”") == len(faults(run)) == 1


def test_a_lift_with_no_radius_is_taken_and_flagged():
    assert "reach not confirmed" in said(load("orders", orders({"ton_metres": "", "lift_t": "3"})))
    assert find_order("A1").reach_unconfirmed


def test_the_forms_own_rules_hold():
    run = attempt("orders", orders({"min_gvw_t": "30", "max_gvw_t": "24"}))
    assert faults(run) == [(2, "max_gvw_t", "24")]


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_awkward_orders_come_back_unchanged(firm, file_format):
    CompanySettings.change(time_zone="Europe/London")
    for start, end in [
        ("2027-10-31T01:30+01:00", "2027-10-31T01:15+00:00"),
        ("2027-10-31T01:30+00:00", "2027-10-31T09:00+00:00"),
        ("2027-03-08T00:00+00:00", "2027-03-11T00:00+00:00"),
        ("2027-03-08T08:00:30+00:00", "2027-03-09T00:00+00:00"),
    ]:
        load("orders", orders({"ref": start, "date": "", "start": start, "end": end}))
    firm.order(ref="=1", customer="@home", notes='"a",\n\tb；ｃ', site_phone="+852 0101")
    firm.order(ref="007", allowed_lorries=[], barred_drivers=["Chan, Tai Man"], notes="'=x")
    firm.order(subcontract_cost=1.234, lift_t=2.125, priority=0, notes="-", mounting="rear")
    firm.order(pickup_address="同上", notes='="x"', site_contact="'0071")
    assert load("orders", exported("orders", file_format)).counts == {"unchanged": 8}
