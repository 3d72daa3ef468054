"""Reports on a synthetic year, none of it invoiced: python -m tests.benchmarks.reports [JOBS]"""

import sys
import time
from datetime import timedelta
from random import Random
from statistics import median

from sqlalchemy import select, update

from backend.billing.booked_terms import fix_open_terms
from backend.database import transaction
from backend.models.base import db
from backend.models.dispatch import Assignment
from tests.benchmarks.load_company import add_finished_orders, company
from tests.support.bills import rate_card
from tests.support.firm import SOON

A_YEAR_OF_JOBS = 30 * 2 * 365
NAMES = ("revenue", "utilisation", "satisfaction", "ratings", "punctuality")
READS = {name: f"reports?name={name}&" for name in NAMES} | {
    "jobs to bill": "unbilled-jobs/by-customer?"
}


def milliseconds(client, path, days):
    period = f"first_day={SOON - timedelta(days=days + 4)}&last_day={SOON}"
    began = time.perf_counter()
    answer = client.get(f"/api/v1/{path}{period}").json
    assert answer.get("customers") or answer["total"]["jobs"], f"{path} found nothing"
    return (time.perf_counter() - began) * 1000


def main(jobs):
    with company(30) as firm:
        add_finished_orders(firm, jobs)
        rate_card()
        worked = {"on_site_at": Assignment.start, "done_at": Assignment.end, "satisfaction": "high"}
        with transaction():
            db.session.execute(update(Assignment).values(worked))
            fix_open_terms()
        planner = firm.client("planner")
        print(f"{'median of 5, ms':16}{'30 days':>10}{'365 days':>10}")
        for name, path in READS.items():
            waits = (median(milliseconds(planner, path, n) for _ in range(5)) for n in (30, 365))
            print(f"{name:16}" + "".join(f"{wait:10.0f}" for wait in waits), flush=True)
        # A real ticket is never to the minute, and half of them run over.
        spread_taps()
        waits = (
            median(milliseconds(planner, READS["revenue"], n) for _ in range(5)) for n in (30, 365)
        )
        print(f"{'revenue, uneven':16}" + "".join(f"{wait:10.0f}" for wait in waits))


@transaction()
def spread_taps():
    def near(moment, minutes):
        return moment + timedelta(minutes=random.uniform(-minutes, minutes))

    random, jobs = (
        Random(3),
        db.session.execute(select(Assignment.id, Assignment.start, Assignment.end)),
    )
    taps = [{"id": n, "on_site_at": near(a, 20), "done_at": near(b, 45)} for n, a, b in jobs]
    db.session.execute(update(Assignment), taps)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else A_YEAR_OF_JOBS)
