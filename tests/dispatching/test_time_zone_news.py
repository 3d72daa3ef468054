from datetime import timedelta

from backend.dispatching.holdings import holding
from backend.notifications.courier import Courier
from tests.support.desk import Phones
from tests.support.driving import give, send_jobs
from tests.support.firm import DAY
from tests.support.offers import answer, excess_order

NEWS = "The office changed its time zone. Job {} now reads Mon 8 Mar 10:00–13:00"


def test_only_those_who_were_sent_a_job_still_to_do_hear_of_its_new_time(firm, office):
    lorries = [firm.lorry(f"L{n}") for n in (1, 2, 3, 4)]
    [sent], [done] = send_jobs(firm, lorries[0]), send_jobs(firm, lorries[1])
    firm.tap(done, "done")
    give(firm.order(day=DAY + timedelta(days=2)), lorries[2], announce=False)
    firm.subcontractor("Sub A")
    answer(hired := excess_order(firm, ton_metres=50), accept=True)
    phones, theirs = Phones(firm, "D1", "D2", "D3", "D4"), firm.phone("subcontractor", "Sub A")

    office.do("PATCH", "/settings/company", country="JP")
    assert phones.news() == {"D1": [NEWS.format(sent.ref)]}
    Courier().drain()
    assert theirs.titles == [NEWS.format(hired.ref)]
    [job] = firm.client("driver", "D1").get("/api/v1/my/schedule").json["jobs"]
    assert job["news"] == NEWS.format(sent.ref)


def test_a_zone_with_the_same_clock_is_no_news(office, order):
    office.do("PATCH", "/settings/company", time_zone="Asia/Singapore")
    assert not holding(order).has_unseen_news


def test_the_warning_of_a_hold_outlasts_a_change_of_time_zone(office, order, driver):
    office.paper(DAY - timedelta(days=9), "Crane certificate", lorry="L1")
    office.do("PATCH", "/settings/company", time_zone="Asia/Tokyo")
    [job] = driver.get("/api/v1/my/schedule").json["jobs"]
    assert job["news"].startswith(f"Do not start job {order.ref}.")
