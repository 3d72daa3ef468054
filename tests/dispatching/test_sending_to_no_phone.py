from backend.accounts.logins import sign_driver_out
from backend.database import transaction
from tests.support.driving import give
from tests.support.firm import DAY


def test_sending_names_each_driver_with_no_phone_until_their_jobs_are_answered(firm, office):
    lorries, orders = [firm.lorry(f"L{n}") for n in (1, 2, 3)], [firm.order() for _ in range(3)]
    for order, lorry in zip(orders, lorries, strict=True):
        give(order, lorry, announce=False)
    with transaction():
        lorries[1].driver.phone = "9123 4567"
    firm.token("driver", "D1")
    firm.token("driver", "D3")
    sign_driver_out(lorries[2].driver_id)
    firm.plan()

    def untold():
        drivers = office.do("POST", f"/days/{DAY}/dispatch")["no_phone"]
        return [(one["driver"], one["refs"], one["number"], one["call_url"]) for one in drivers]

    unreachable = ("D3", [orders[2].ref], None, None)
    assert untold() == [("D2", [orders[1].ref], "9123 4567", "tel:91234567"), unreachable]
    firm.tap(orders[1], "accepted")
    assert untold() == [unreachable]
