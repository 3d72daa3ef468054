"""Which crane to buy next, on the demo's synthetic firm: python -m tests.benchmarks.replay [DAYS]

30 lorries, 55 to 65 orders a day and five changes. The time includes starting the solver's process.
"""

import sys
import time
from datetime import timedelta
from random import Random

from sqlalchemy import func, select

from backend.company import calendar
from backend.database import transaction
from backend.demo.fleet import add_fleet, add_subcontractors
from backend.demo.past import work_day
from backend.demo.trade import Trade
from backend.models.base import db
from backend.models.dispatch import Assignment
from backend.models.fleet import Lorry
from backend.models.sales import Order
from tests.benchmarks.load_company import company

CHANGES = [*(("one-more", size) for size in (24, 50, 80, 110)), ("one-fewer", 32)]
PATH = "/api/v1/fleet-replay"


@transaction()
def add_worked_days(days):
    random = Random(15)
    add_fleet(random)
    add_subcontractors()
    trade = Trade(random)
    for day in days:
        trade.orders_on(day, random.randint(55, 65))
        work_day(day, random)


def main(count):
    with company(0) as firm:
        days = [calendar.today() - timedelta(days=ago) for ago in range(count, 0, -1)]
        add_worked_days(days)
        hired = select(func.count(), func.count(Order.day.distinct())).select_from(Order)
        hired = hired.join(Assignment).where(Assignment.subcontractor_id.is_not(None))
        print("{} jobs went out, on {} days".format(*db.session.execute(hired).one()))
        lorries = {lorry.ton_metres: lorry.id for lorry in db.session.scalars(select(Lorry))}
        changes = [{"kind": kind, "lorry_id": lorries[size]} for kind, size in CHANGES]
        body = {"first_day": str(days[0]), "last_day": str(days[-1]), "changes": changes}
        planner = firm.client("planner")

        began = time.perf_counter()
        replay = planner.post(PATH, json=body).json["replay"]
        while replay["state"] == "solving":
            time.sleep(0.5)
            replay = planner.get(PATH).json["replay"]
        seconds, found = time.perf_counter() - began, replay["findings"]
        assert found and not found["refused_days"], replay
        for change in found["changes"]:
            print("{kind:10}{ton_metres:4.0f} t·m{hire_cost:10.0f} on {days} days".format(**change))
        print(f"{count} days in {seconds:.1f} s; {found['unproven_days']} not proven")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 90)
