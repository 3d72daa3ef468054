"""Kills a real server with SIGKILL while it works, and checks what it had promised.

    python -m tests.faults.soak --kills 100

Each round plans one day, dispatches another, imports a third and uploads taps for a fourth, all at
once. The kill is timed to fall within one of them, in turn.
"""

import argparse
import tempfile
import threading
import time
from collections import Counter
from datetime import timedelta
from itertools import cycle, islice, pairwise
from pathlib import Path
from random import Random

import requests
from sqlalchemy import func, select, text

from backend import clock
from backend.app import create_app
from backend.company.settings import PlanningSettings
from backend.config import Config
from backend.database import on_sqlite, transaction
from backend.dispatching.holdings import HELD, assignments
from backend.models.base import db
from backend.models.dispatch import JobEvent
from backend.models.planning import PlanVersion, PublishedDay
from backend.models.sales import Order
from backend.notifications.courier import LEASE, Courier
from tests.support.firm import SOON, Firm, event_fields
from tests.support.processes import QuickServer
from tests.support.push_service import PushService

LORRIES, SHEET_ROWS = 10, 300
WORK = ("plan", "dispatch", "import", "taps")
STEPS = ("accepted", "en_route", "on_site", "done")


class Round:
    def __init__(self, soak, number):
        self.soak, firm = soak, soak.firm
        self.day = {work: SOON + timedelta(days=4 * number + n) for n, work in enumerate(WORK)}
        self.finished_after, self.tapped, self.surprises = {}, [], []
        for work in ("plan", "dispatch", "taps"):
            with transaction():
                for start, end in [("08:00", "11:00")] * (LORRIES + 1) + [("13:00", "16:00")] * 4:
                    firm.order(start, end, self.day[work])
        firm.plan(self.day["dispatch"])
        firm.plan(self.day["taps"])
        self.jobs = [(job.order_id, job.driver.code) for job in firm.dispatch(self.day["taps"])]
        db.session.rollback()

    def run(self, server, kill_after=None):
        threads = [threading.Thread(target=self._attempt, args=(server, work)) for work in WORK]
        for thread in threads:
            thread.start()
        if kill_after is not None:
            time.sleep(kill_after)
            server.stop()
        for thread in threads:
            thread.join()

    def _attempt(self, server, work):
        began = time.monotonic()
        try:
            self._do(server, work)
            self.finished_after[work] = time.monotonic() - began
        except requests.HTTPError as refusal:
            self.surprises.append(refusal.response.text)
        except requests.RequestException:
            pass

    def _do(self, server, work):
        tokens, day = self.soak.tokens, self.day[work]

        def post(who, path, **options):
            server.call(tokens[who], "POST", path, **options).raise_for_status()

        if work == "import":
            rows = [
                f"{day}-{n},Acme,{day},08:00,09:00,Sha Tin,Tai Po,24" for n in range(SHEET_ROWS)
            ]
            sheet = "\n".join(["ref,customer,date,start,end,pickup,dropoff,ton_metres", *rows])
            post("planner", "/sheets/orders", files={"file": ("orders.csv", sheet)})
        elif work == "taps":
            for order_id, driver in self.jobs:
                for event in map(event_fields, STEPS):
                    post(driver, f"/jobs/{order_id}/events", json=event)
                    self.tapped.append(event["id"])
        else:
            post("planner", f"/days/{day}/{work}")

    def check(self):
        assert self.surprises == []
        done = self.finished_after

        def statuses(work):
            return Counter(db.session.scalars(select(Order.status).filter_by(day=self.day[work])))

        def held(work):
            return assignments(HELD, Order.day == self.day[work])

        imported = statuses("import").total()
        assert imported == SHEET_ROWS or (imported == 0 and "import" not in done)

        versions = db.session.scalar(
            select(func.count()).where(PlanVersion.day == self.day["plan"])
        )
        if db.session.get(PublishedDay, self.day["plan"]):
            assert statuses("plan") == {"planned": LORRIES + 4, "offered": 1}
            assert (len(held("plan")), versions) == (LORRIES + 4, 1)
        else:
            assert "plan" not in done
            assert (set(statuses("plan")), held("plan"), versions) == ({"received"}, [], 0)

        sent = {job.order.status for job in held("dispatch")}
        assert sent == {"dispatched"} or (sent == {"planned"} and "dispatch" not in done)

        assert all(db.session.get(JobEvent, event_id) for event_id in self.tapped)
        for job in held("taps"):
            assert job.order.status == ("dispatched", *STEPS)[len(job.events)]


class Soak:
    def __init__(self, firm, config):
        self.firm, self.config = firm, config
        # The plan's transaction is then a larger share of its request, so more kills land in it.
        PlanningSettings.change(algorithm="experience")
        firm.subcontractor()
        drivers = [firm.lorry(f"L{n}").driver.code for n in range(LORRIES)]
        self.phones = {code: firm.phone("driver", code) for code in drivers}
        self.tokens = {code: firm.token("driver", code) for code in drivers}
        self.tokens["planner"] = firm.token("planner")

    def run(self, kills, seed=0):
        """Returns how many kills cut each kind of work short, and what was acknowledged."""
        random, rounds, cut = Random(seed), [], Counter()
        for number, aim in enumerate([None, *islice(cycle(WORK), kills)]):
            rounds.append(this := Round(self, number))
            # The first round is left to finish, to learn how long each kind of work takes.
            span = aim and rounds[0].finished_after[aim]
            with QuickServer(self.config, CLOE_BACKUPS_KEPT="0") as server:
                this.run(server, aim and random.triangular(0, 1.2 * span, span))
            cut.update(work for work in WORK if work not in this.finished_after)
            this.check()
        for earlier in rounds:
            earlier.check()
        self._check_bookings()
        taps = sum(len(each.tapped) for each in rounds)
        return {"cut short": dict(cut), "taps kept": taps, "pushes due": self._check_pushes()}

    def _check_bookings(self):
        if on_sqlite():
            assert db.session.scalar(text("PRAGMA integrity_check")) == "ok"
        jobs = sorted(assignments(HELD), key=lambda job: (job.lorry_id, job.start))
        assert not any(a.lorry_id == b.lorry_id and b.start < a.end for a, b in pairwise(jobs))

    def _check_pushes(self):
        # What a killed server had claimed is free again when its lease ends.
        clock.set_to(clock.now() + LEASE)
        Courier().drain()
        clock.set_to(None)
        sent = [job for job in assignments(HELD) if job.dispatched_at]
        due = {(job.driver.code, f"day-{job.order.day}") for job in sent}
        got = {(code, n["tag"]) for code, phone in self.phones.items() for n in phone.notifications}
        assert due and due <= got
        return len(due)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--database-url", help="an empty PostgreSQL database; by default SQLite")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, PushService() as service:
        config = Config(Path(folder), arguments.database_url, push_services=(service.origin,))
        app = create_app(config)
        with app.app_context():
            found = Soak(Firm(app, service), config).run(arguments.kills, arguments.seed)
    print(f"{arguments.kills} kills, and every check held: {found}")


if __name__ == "__main__":
    main()
