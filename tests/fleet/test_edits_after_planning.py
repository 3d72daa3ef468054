from datetime import timedelta

import pytest

from backend.dispatching.holdings import holding
from backend.notifications.courier import Courier
from tests.support.firm import DAY, EVE

EDITS = {
    "smaller crane": lambda o: o.do("PUT", "/lorries/1", plate="L1", driver="D1", ton_metres=10),
    "new driver": lambda o: o.do("PUT", "/lorries/1", plate="L1", driver="D7", ton_metres=50),
    "retired lorry": lambda o: o.do("DELETE", "/lorries/1"),
    "leave": lambda o: o.time_off("10:00", "11:00", driver="D1"),
    "lapsed paper": lambda o: o.paper("2027-03-01", lorry="L1"),
    "shorter shift": lambda o: o.do("PATCH", "/settings/planning", max_shift_minutes=60),
}


def needs(office):
    return office.do("GET", f"/days/{DAY}/board")["needs"]


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_that_breaks_a_planned_job_is_saved_and_reported(office, firm, edit):
    firm.lorry("L1")
    order = firm.order()
    firm.plan()
    assert office.do("GET", "/broken-jobs") == {"days": []}

    EDITS[edit](office)
    assert office.do("GET", "/broken-jobs") == {"days": [{"date": str(DAY), "refs": [order.ref]}]}
    assert office.do("GET", f"/broken-jobs?apart_from={DAY}") == {"days": []}
    assert holding(order).lorry.plate == "L1"
    assert [n["order_id"] for n in needs(office) if n["kind"] == "breaks-rule"] == [order.id]


@pytest.mark.parametrize("edit", ["smaller crane", "retired lorry", "leave", "lapsed paper"])
def test_planning_again_moves_the_broken_job_to_a_lorry_added_since(office, firm, edit):
    firm.lorry("L1")
    order = firm.order()
    firm.plan()
    EDITS[edit](office)
    office.do("POST", "/lorries", plate="L2", driver="D2", ton_metres=50)

    firm.plan()
    assert holding(order).lorry.plate == "L2"
    assert office.do("GET", "/broken-jobs") == {"days": []}


def test_a_stand_in_takes_over_jobs_already_sent_and_both_drivers_are_told(office, firm):
    firm.lorry("L1")
    office.do("POST", "/drivers", code="Relief")
    order = firm.order()
    firm.plan()
    firm.dispatch()
    Courier().drain()
    phones = [firm.phone("driver", code) for code in ("D1", "Relief")]

    office.stand_in("L1", "Relief")
    assert needs(office)[0]["message"] == f"{order.ref} cannot stay on L1. Relief now drives L1."
    firm.plan()
    Courier().drain()
    assert (holding(order).lorry.plate, holding(order).driver.code) == ("L1", "Relief")
    assert [sorted(phone.titles) for phone in phones] == [
        [f"Do not start job {order.ref}", f"Job {order.ref} is no longer yours"],
        [f"New job {order.ref}"],
    ]


def test_a_paper_needs_the_planner_from_thirty_days_before_it_lapses_until_renewed(office, firm):
    firm.lorry("L1")
    last_warned = EVE.date() + timedelta(days=30)
    office.paper(last_warned + timedelta(days=1), "Crane test", lorry="L1")
    paper = office.paper(last_warned, driver="D1")
    [need] = needs(office)
    assert (need["kind"], need["message"].split(" on ")[0]) == ("papers", "Licence of D1 runs out")

    office.do(
        "PUT", f"/papers/{paper['id']}", name="Licence", driver="D1", valid_until="2030-01-01"
    )
    assert needs(office) == []


def test_new_names_break_no_planned_job(office, firm):
    firm.lorry("L1")
    firm.order(allowed_lorries=["L1"])
    firm.plan()
    office.do("PUT", "/lorries/1", plate="AB 12", driver="D1", ton_metres=50)
    office.do("PUT", "/drivers/1", code="Keung")
    office.do("PUT", "/zones?name=Sha Tin", name="Shatin New Town")
    assert office.do("GET", "/broken-jobs") == {"days": []}
