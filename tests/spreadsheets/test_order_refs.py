"""No import puts one job over another, or gives it to another customer, unasked."""

import pytest

from tests.spreadsheets.sheets import asked, attempt, faults, load, orders, records

pytestmark = pytest.mark.usefixtures("app")
ELSEWHERE = {"pickup": "Tai Po", "dropoff": "Yuen Long"}


@pytest.mark.parametrize(
    ("other", "name"),
    [
        ({"customer": "Kai"}, "same_ref.customer"),
        ({"date": "2027-03-09", "dropoff": "Tai Po"}, "same_ref.job"),
        ({"start": "10:00", **ELSEWHERE}, "same_ref.job"),
    ],
)
def test_a_ref_that_another_job_has_is_asked_about_each_time(other, name):
    load("orders", orders({"ref": "J1001"}, {"ref": "J1002"}))
    first, second = (orders({"ref": ref} | other) for ref in ("J1001", "J1002"))
    assert asked(attempt("orders", first)) == [name]
    assert load("orders", first, more={name: "add"}).counts == {"added": 1}
    assert load("orders", first).counts == {"unchanged": 1}
    assert load("orders", first.replace("12:00", "13:00")).counts == {"changed": 1}
    assert asked(attempt("orders", second)) == [name]
    assert load("orders", second, more={name: "replace"}).counts == {"changed": 1}
    assert asked(attempt("orders", orders({"ref": "J1002"}))) == [name]


@pytest.mark.parametrize("change", [{"date": "2027-03-09"}, {"start": "10:00"}, ELSEWHERE])
def test_an_order_that_is_merely_changed_asks_nothing(change):
    load("orders", orders({"ref": "1"}, {"ref": "2"}))
    run = load("orders", orders({"ref": "1"}, {"ref": "2"} | change))
    assert run.counts == {"unchanged": 1, "changed": 1}


def test_a_row_put_in_above_the_others_changes_none_of_them():
    jobs = [{"customer": "Kai"}, {"customer": "Acme"}, {"customer": "Lee"}]

    def numbered(rows):
        return orders(*({"ref": str(n)} | row for n, row in enumerate(rows, 1)))

    load("orders", numbered(jobs[1:]))
    assert load("orders", numbered(jobs)).counts == {"added": 1, "unchanged": 2}
    assert load("orders", numbered(jobs)).counts == {"unchanged": 3}
    assert records("orders", "ref", "customer")[:2] == [("1", "Acme"), ("2", "Lee")]


def test_moving_a_whole_day_is_never_remembered():
    def day(date):
        return orders({"ref": "1", "date": date}, {"ref": "2", "date": date})

    load("orders", day("2027-03-08"))
    assert (
        load("orders", day("2027-03-09"), more={"same_ref.day": "replace"}).counts["changed"] == 2
    )
    assert asked(attempt("orders", day("2027-03-10"))) == ["same_ref.day"]


def test_one_ref_on_two_days_is_a_slip_unless_each_day_counts_from_one():
    run = attempt("orders", orders({"ref": "7"}, {"ref": "7", "date": "2027-03-09"}))
    assert faults(run) == [(3, "ref", "7")]


def test_a_row_with_no_ref_whose_time_has_changed_is_not_doubled_unasked():
    load("orders", orders({"ref": None}))
    later = orders({"ref": None, "start": "10:00"})
    assert asked(attempt("orders", later)) == ["same_ref.no-ref"]
    load("orders", later, more={"same_ref.no-ref": "replace"})
    assert load("orders", orders({"ref": None, "start": "14:00", "end": "16:00"})).counts["added"]
    assert records("orders", "start") == [("10:00",), ("14:00",)]


def test_a_row_with_no_ref_whose_place_has_changed_is_not_doubled_unasked():
    load("orders", orders({"ref": None}))
    assert asked(attempt("orders", orders({"ref": None, "dropoff": "Tai Po"}))) == [
        "same_ref.no-ref"
    ]


def test_a_job_with_no_ref_that_is_cancelled_and_booked_again_is_a_new_order():
    live, off = {"ref": None, "Status": ""}, {"ref": None, "Status": "Cancelled"}
    load("orders", orders(live))
    load("orders", orders(off), more={"cancel.cancelled": "yes"})
    assert load("orders", orders(off, live)).counts == {"added": 1}
    assert load("orders", orders(off, live)).counts == {"unchanged": 1}


@pytest.mark.parametrize("ref", ["#1", "1.", "(1)", "1a", "Job 1"])
def test_a_day_of_one_job_that_counts_from_one_is_asked_about(ref):
    load("orders", orders({"ref": ref}))
    assert asked(attempt("orders", orders({"ref": ref, "date": "2027-03-09"}))) == ["same_ref.day"]


def test_running_numbers_that_all_move_to_another_day_ask_nothing():
    for day in ("2027-03-08", "2027-03-11"):
        run = load("orders", orders({"ref": "J101", "date": day}, {"ref": "J102", "date": day}))
    assert run.counts == {"changed": 2}
