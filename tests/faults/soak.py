"""Kills a real server with SIGKILL while it works, and checks what it had promised.

    python -m tests.faults.soak --kills 300 [--database-url postgresql:///empty] [--seed 1]

Each round starts every kind of work in `soak_work.py` at once, and the kill is aimed at the writes
of each kind of request in turn. What was answered must be there, and the rest whole or absent.
After a few rounds the rows are put back as they were prepared, so that rounds stay cheap.
"""

import argparse
import multiprocessing
import tempfile
import threading
import time
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import partial
from itertools import cycle, islice, pairwise
from pathlib import Path
from random import Random
from unittest.mock import patch

import requests
from sqlalchemy import func, select, text

from backend import clock
from backend.app import create_app
from backend.company.settings import PlanningSettings
from backend.config import Config
from backend.database import on_sqlite, transaction
from backend.dispatching.holdings import HELD, assignments
from backend.models.base import Base, db
from backend.models.notifications import OutboxMessage
from backend.notifications.courier import LEASE, Courier
from backend.operations.copying import replace_rows, sqlite_file
from tests.faults.rigged_server import KILL_AT, NAME, RiggedServer
from tests.faults.soak_work import LongImport, Stage, Taps, works_of_round
from tests.support.bills import rate_card
from tests.support.firm import Firm
from tests.support.push_service import PushService

KINDS = (
    *("hold", "hire", "payment", "lift", "cancel"),
    *("plan", "dispatch", "import", "long-import", "tap"),
)
# It shares no factor with the number of kinds, so each kind meets each round's work in turn.
ROUNDS_PREPARED = 3
ANSWERED, UNWRITTEN, UNDONE, UNANSWERED = FATES = (
    "answered",
    "cut before writing",
    "cut while writing",
    "saved, but not answered",
)


class Run:
    """One work's requests to one server."""

    def __init__(self, work, name, tokens):
        self.work, self.name, self.tokens = work, name, tokens
        self.sent, self.answered, self.aim = [], 0, {}

    def send(self, server):
        for place, request in enumerate(self.work.requests()):
            headers = self._headers(request) | {NAME: f"{self.name}.{place}"}
            if place in self.aim:
                headers[KILL_AT] = self.aim[place]
            url = f"{server.url}/api/v1{request.path}"
            self.sent.append(request)
            try:
                answer = requests.request(
                    request.method, url, headers=headers, timeout=90, **request.options
                )
            except (requests.ConnectionError, requests.exceptions.ChunkedEncodingError):
                return
            assert answer.ok, f"{request.path}: {answer.text}\n{server.output}"
            request.answer = answer.json() if answer.content else None
            self.answered += 1

    def check(self):
        self.saved = self.work.saved()
        assert self.answered <= self.saved <= len(self.sent), (
            f"{self.sent[-1].kind}: {self.answered} answered, but {self.saved} saved"
        )

    def fates(self, points):
        for place, request in enumerate(self.sent):
            if place < self.saved:
                yield request.kind, ANSWERED if place < self.answered else UNANSWERED
            else:
                yield request.kind, UNDONE if points[f"{self.name}.{place}"] else UNWRITTEN

    def retry(self, client):
        """As a caller does that had no answer. Saved before or not, it must now be there once."""
        if self.work.repeatable and self.answered < len(self.sent):
            last = self.sent[-1]
            path, headers = f"/api/v1{last.path}", self._headers(last)
            answer = client.open(path, method=last.method, headers=headers, **last.options)
            assert answer.status_code < 300, answer.text
            self.answered += 1
            self.check()

    def _headers(self, request):
        key = {"Idempotency-Key": request.key} if request.key else {}
        return {"Authorization": f"Bearer {self.tokens[request.who]}"} | key


class Soak:
    def __init__(self, firm, config):
        self.firm, self.config = firm, config
        # Or it prints a broken pipe for each answer to a killed server.
        firm.push_service.handle_error = lambda *_: None
        self.fates = defaultdict(Counter)
        self.pushes = self.pushes_cut = 0

    def run(self, kills, seed=0, kinds=KINDS, say=lambda line: None):
        """Returns what became of each kind of request."""
        random, began = Random(seed), time.monotonic()
        with tempfile.TemporaryDirectory() as folder, sqlite_file(Path(folder, "rows")) as prepared:
            rounds = self._prepare(min(kills + 1, ROUNDS_PREPARED), prepared)
            # The first round runs work by work, to learn how many points each request passes.
            runs, points = self._round(rounds[0])
            targets = defaultdict(list)
            for run in runs:
                assert run.answered == len(run.sent)
                for place, request in enumerate(run.sent):
                    targets[request.kind].append((run.name, place, points[f"{run.name}.{place}"]))
            self.fates.clear()
            for number, kind in enumerate(islice(cycle(kinds), kills), 1):
                if number % len(rounds) == 0:
                    self._check_all(runs)
                    self._put_back(prepared)
                    runs = []
                name, place, last = random.choice(targets[kind])
                # The last two points are the commit and the answer.
                point = random.choice([random.randint(1, last - 1)] * 3 + [last - 1, last])
                aim = name, {place: f"{point} {random.uniform(0, 0.002)}"}
                say(f"{time.monotonic() - began:4.0f} s: kill {number}, {kind}, {point}/{last}")
                runs += self._round(rounds[number % len(rounds)], aim, random)[0]
            self._check_all(runs)
        return self.fates

    def _prepare(self, count, prepared):
        PlanningSettings.change(algorithm="experience")
        self.firm.subcontractor()
        rate_card()
        self.stage = Stage(self.firm)
        rounds = [works_of_round(self.stage, number) for number in range(count)]
        Courier().drain()
        self.last_prepared_push = max(db.session.scalars(select(OutboxMessage.id)))
        Base.metadata.create_all(prepared)
        with prepared.begin() as target, transaction():
            replace_rows(db.session.connection(), target)
        return rounds

    def _put_back(self, prepared):
        with prepared.connect() as source, transaction():
            replace_rows(source, db.session.connection())
        db.session.expunge_all()
        for phone in self.stage.phones.values():
            phone.texts.clear()

    def _round(self, works, aim=None, random=None):
        runs = [Run(work, name, self.stage.tokens) for name, work in enumerate(works)]
        if aim:
            (aimed := runs[aim[0]]).aim = aim[1]
            if isinstance(aimed.work, LongImport):
                # Any other write would overtake its draft, and it would never save one.
                runs = [aimed, *(run for run in runs if isinstance(run.work, Taps))]
            random.shuffle(runs)
        # With no connection left open here, SQLite has to recover from its log after the kill.
        db.session.rollback()
        db.engine.dispose()
        server = RiggedServer(self.config, CLOE_BACKUPS_KEPT="0")
        hangs = self._push_service_hanging() if aim and random.random() < 0.5 else nullcontext()
        with hangs, server, ThreadPoolExecutor(len(runs) if aim else 1) as threads:
            list(threads.map(lambda run: run.send(server), runs))
        assert "Traceback" not in server.log, server.log
        assert not aim or any(run.answered < len(run.sent) for run in runs), "The kill missed"
        # Before a new server can mend anything. The lock waits out a commit that is under way.
        with transaction():
            for run in runs:
                run.check()
                for kind, fate in run.fates(server.points):
                    self.fates[kind][fate] += 1
        for run in runs:
            run.retry(self.firm.client())
        return runs, server.points

    @contextmanager
    def _push_service_hanging(self):
        """So that the kill finds pushes on their way, which the service then never takes."""
        over = threading.Event()

        def hang(_sender):
            over.wait()
            raise TimeoutError

        with patch.object(self.firm.push_service, "check_sender", hang):
            try:
                yield
            finally:
                over.set()

    def _check_all(self, runs):
        """Later servers and later kills have left the earlier rounds as they were."""
        assert [run.work.saved() for run in runs] == [run.saved for run in runs]
        if on_sqlite():
            assert db.session.scalar(text("PRAGMA integrity_check")) == "ok"
            assert db.session.execute(text("PRAGMA foreign_key_check")).all() == []
        jobs = sorted(assignments(HELD), key=lambda job: (job.lorry_id, job.start))
        assert not any(a.lorry_id == b.lorry_id and b.start < a.end for a, b in pairwise(jobs))
        self._check_pushes()

    def _check_pushes(self):
        """On each topic, the last word that was queued for a phone is the last that it got."""
        taken = select(func.count()).where(OutboxMessage.attempts > 0)
        self.pushes_cut += db.session.scalar(taken.where(OutboxMessage.sent_at.is_(None)))
        # What a killed server had claimed is free again when its lease ends.
        clock.set_to(clock.now() + LEASE)
        Courier().drain()
        clock.set_to(None)
        queued = select(OutboxMessage).where(OutboxMessage.id > self.last_prepared_push)
        due = {
            (push.subscription.endpoint, push.topic): push.payload["title"]
            for push in db.session.scalars(queued.order_by(OutboxMessage.id))
        }
        got = {
            (phone.subscription["endpoint"], notification["tag"]): notification["title"]
            for phone in self.stage.phones.values()
            for notification in phone.notifications
        }
        assert due == {story: got.get(story) for story in due}
        self.pushes += len(due)


def summary(fates):
    rows = [("", *FATES), *((kind, *(fates[kind][fate] for fate in FATES)) for kind in KINDS)]
    return "\n".join("{:<12}{:>9}{:>20}{:>19}{:>25}".format(*row) for row in rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0, help="chooses where the kills are aimed")
    parser.add_argument("--aim", nargs="+", choices=KINDS, default=KINDS, help="by default all")
    parser.add_argument("--database-url", help="an empty PostgreSQL database; by default SQLite")
    arguments = parser.parse_args()
    # Each server is then forked with the product's code loaded, though with no company open.
    multiprocessing.set_forkserver_preload(["tests.faults.loaded"])
    with tempfile.TemporaryDirectory() as folder, PushService() as service:
        config = Config(Path(folder), arguments.database_url, push_services=(service.origin,))
        app = create_app(config)
        with app.app_context():
            soak = Soak(Firm(app, service), config)
            say = partial(print, flush=True)
            fates = soak.run(arguments.kills, arguments.seed, arguments.aim, say)
    print(summary(fates))
    print(f"{soak.pushes} pushes reached phones. The kills cut {soak.pushes_cut} sends short.")
    print(f"{arguments.kills} kills, and every check held.")


if __name__ == "__main__":
    main()
