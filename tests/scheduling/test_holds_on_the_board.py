"""What "Needs you" says of holds, whatever their day."""

from datetime import timedelta
from urllib.parse import parse_qs, urlsplit

from backend import clock
from backend.database import transaction
from backend.dispatching.holdings import holding
from backend.fleet.papers import PaperForm, add_paper
from tests.support.desk import Desk, counting_queries, job_on, refusal, time_off
from tests.support.firm import DAY, at
from tests.support.offers import answer, excess_order
from tests.support.stops import NEXT_DAY, call_stop, holders, let_time_pass, ring


def drafted(url):
    return parse_qs(urlsplit(url).query)["text"][0]


def acknowledge(firm, order):
    job = holding(order)
    seen = {"changed_at": job.changed_at.isoformat()}
    firm.client("driver", job.driver.code).post(f"/api/v1/jobs/{order.id}/seen", json=seen)


def test_a_hold_is_on_every_days_board_with_its_own_cause_however_old(firm, desk, lorries):
    order = job_on(firm, lorries[0])
    add_paper(PaperForm(name="Crane test", lorry="L1", valid_until=DAY - timedelta(days=2)), None)
    let_time_pass("09:00", DAY + timedelta(days=40))
    for day in (DAY, DAY + timedelta(days=40)):
        need, *others = Desk(firm, day=day).board()["needs"]
        assert (need["kind"], need["order_id"], need["day"]) == ("breaks-rule", order.id, str(DAY))
        assert need["message"] == f"{order.ref} cannot stay on L1. {order.why_on_hold}"
        assert "Crane test" in need["message"]
        assert [other["kind"] for other in others] == ["papers"]
    assert drafted(need["holders"][0]["whatsapp_url"]) == (
        f"Do not start job {order.ref}. {order.why_on_hold}"
    )


def test_those_on_site_come_first_and_then_whoever_has_not_acknowledged(firm, desk):
    orders = [job_on(firm, firm.lorry(f"L{n}")) for n in range(4)]
    firm.plan()
    firm.dispatch()
    clock.set_to(at("11:00"))
    for n, order in enumerate(orders):
        firm.tap(order, *(["on_site"] if n > 1 else []))
        time_off("11:00", "13:00", lorry=f"L{n}")
    acknowledge(firm, orders[0])
    acknowledge(firm, orders[2])
    assert [(holder["name"], holder["heard"]) for holder in holders(desk)] == [
        *(("D3 (L3)", False), ("D2 (L2)", True), ("D1 (L1)", False), ("D0 (L0)", True))
    ]
    assert [kind for kind, _ in desk.needs()] == ["stranded"] * 2 + ["breaks-rule"] * 2


def test_a_typhoon_is_one_row_with_each_holder_once(firm, desk, lorries):
    firm.subcontractor(phone="2345 6789")
    job_on(firm, lorries[1], "10:00", "12:00")
    tomorrows, on_site = job_on(firm, lorries[0], day=NEXT_DAY), job_on(firm, lorries[0])
    hired = excess_order(firm, "14:00", "16:00")
    answer(hired, accept=True)
    excess_order(firm, "14:00", "16:00", ton_metres=500)
    firm.plan()
    firm.dispatch()
    clock.set_to(at("10:00"))
    firm.tap(on_site, "on_site")
    firm.order("15:00", "16:00")
    call_stop(desk, last_day=NEXT_DAY)
    let_time_pass("14:30")

    cause = "All work stops from Mon 8 Mar 10:00 to Tue 9 Mar 20:00."
    assert desk.needs() == [("stop-work", f"{cause} Orders on hold: 6.")]
    first, _, firm_hired = holders(desk)
    assert drafted(first["whatsapp_url"]) == (
        f"Stop lifting: job {on_site.ref}. {cause}\nDo not start job {tomorrows.ref}"
    )
    assert (firm_hired["name"], firm_hired["call_url"]) == ("Sub A", "tel:23456789")
    shared = desk.get(f"/orders/{hired.id}/offers")["offers"][0]["whatsapp"]
    assert drafted(shared).startswith(f"Do not start job {hired.ref}\n{cause}")
    assert desk.get("/broken-jobs?on_hold=false") == {"days": []}


def test_a_call_is_recorded_once_and_counts_only_for_the_hold_that_was_read(firm, desk, lorries):
    order = job_on(firm, lorries[0])
    stop = call_stop(desk)
    [holder] = holders(desk)
    assert [ring(desk, holder).status_code for _ in range(2)] == [204, 204]
    assert [(now["heard"], now["by_phone"]) for now in holders(desk)] == [(True, True)]
    assert desk.job(order)["hold"]["acknowledged"] is False
    trail = desk.get(f"/orders/{order.id}/history")["items"]
    told = [(entry["by"], entry["message"]) for entry in trail if "phone" in entry["message"]]
    assert told == [("Mei", "Told D1 (L1) of the hold by phone.")]

    desk.post(f"/stops/{stop}/extend", end=at("23:00").isoformat())
    assert refusal(ring(desk, holder))[:2] == (409, "stale")
    assert holders(desk)[0]["heard"] is False


def test_the_boards_queries_do_not_grow_with_the_holds(firm, desk):
    def queries_with(numbers):
        with transaction():
            for n in numbers:
                lorry = firm.lorry(f"L{n}")
                job_on(firm, lorry, customer=f"Customer {n}")
                job_on(firm, lorry, "13:00", "15:00", NEXT_DAY, customer=f"Later {n}")
                time_off("09:00", "10:00", lorry=lorry.plate)
                firm.subcontractor(f"Sub {n}", ((50, 3000 - n),))
                answer(excess_order(firm, day=NEXT_DAY, customer=f"Other {n}"), accept=True)
        stop = call_stop(desk, first_day=NEXT_DAY, last_day=NEXT_DAY)
        with counting_queries() as seen:
            found = holders(desk)
        desk.post(f"/stops/{stop}/end")
        return len(found), len(seen)

    few_holders, few = queries_with(range(2))
    assert (few_holders, queries_with(range(2, 8))) == (6, (24, few))
