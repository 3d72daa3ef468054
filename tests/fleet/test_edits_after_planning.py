import pytest

from backend.dispatching.holdings import holding
from tests.support.firm import DAY

EDITS = {
    "smaller crane": lambda o: o.do("PUT", "/lorries/1", plate="L1", driver="D1", ton_metres=10),
    "new driver": lambda o: o.do("PUT", "/lorries/1", plate="L1", driver="D7", ton_metres=50),
    "retired lorry": lambda o: o.do("DELETE", "/lorries/1"),
    "leave": lambda o: o.time_off("10:00", "11:00", driver="D1"),
    "lapsed paper": lambda o: o.paper("2027-03-01", lorry="L1"),
    "shorter shift": lambda o: o.do("PATCH", "/settings/planning", max_shift_minutes=60),
}


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_that_breaks_a_planned_job_is_saved_and_reported(office, firm, edit):
    firm.lorry("L1")
    order = firm.order()
    firm.plan()
    assert office.do("GET", "/broken-jobs") == {"days": []}

    EDITS[edit](office)
    assert office.do("GET", "/broken-jobs") == {"days": [{"date": str(DAY), "refs": [order.ref]}]}
    assert holding(order).lorry.plate == "L1"


def test_new_names_break_no_planned_job(office, firm):
    firm.lorry("L1")
    firm.order(allowed_lorries=["L1"])
    firm.plan()
    office.do("PUT", "/lorries/1", plate="AB 12", driver="D1", ton_metres=50)
    office.do("PUT", "/drivers/1", code="Keung")
    office.do("PUT", "/zones?name=Sha Tin", name="Shatin New Town")
    assert office.do("GET", "/broken-jobs") == {"days": []}
