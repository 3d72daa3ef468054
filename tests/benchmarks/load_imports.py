"""Taps during an import, which a command runs beside the server or the API runs inside it."""

import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from itertools import count, cycle
from pathlib import Path
from random import Random

import requests

from backend.database import transaction
from backend.spreadsheets.exporting import export_sheet
from backend.spreadsheets.kinds import KINDS
from backend.spreadsheets.writing import write_sheet
from tests.benchmarks import imports
from tests.benchmarks.load_company import add_day, company, p95_ms, serve
from tests.support.firm import SOON, event_fields
from tests.support.live import ROOT, environment

TAPS_A_SECOND = 10
LORRIES = 50
DAYS = [SOON + timedelta(days=number) for number in range(10)]
"""With two jobs a day for each lorry, that makes 1,000."""


def new_rows():
    return imports.HEADERS, imports.rows(20_000)


def changed_rows():
    """Every order gets a note, and one in ten starts half an hour later."""
    headers, rows = export_sheet(KINDS["orders"])
    changed = []
    for number, row in enumerate(rows):
        cells = dict(zip(headers, row, strict=True)) | {"notes": "Call first"}
        if number % 10 == 0:
            cells["start"] = cells["start"].replace(minute=30)
        changed.append([*cells.values()])
    return headers, changed


def taps_during_import(sheet, through_api):
    """The drivers tap the very jobs that `changed_rows` changes, all of them dispatched."""
    with company(LORRIES) as firm, tempfile.NamedTemporaryFile(suffix=".csv") as file:
        jobs = []
        for day in DAYS if sheet is changed_rows else DAYS[:1]:
            add_day(firm, day)
            firm.plan(day)
            jobs += [(job.order_id, job.driver.code) for job in firm.dispatch(day)]
        with transaction():
            tokens = {code: firm.token("driver", code) for code in firm.drivers}
            for code in firm.drivers:
                firm.phone("driver", code)
        Random(3).shuffle(jobs)
        planner, path = firm.token("planner"), Path(file.name)
        path.write_bytes(write_sheet(*sheet(), "csv"))

        def run_import():
            if through_api:
                url, who = f"{server.url}/api/v1/sheets/orders", f"Bearer {planner}"
                files = {"file": path.read_bytes()}
                answer = requests.post(
                    url, files=files, headers={"Authorization": who}, timeout=600
                )
                assert answer.ok, answer.text
            else:
                command = [sys.executable, "-m", "backend", "import", "orders", path]
                env = environment(firm.app.config["CLOE"])
                subprocess.run(command, cwd=ROOT, env=env, check=True, stdout=subprocess.DEVNULL)

        with serve(firm) as server, ThreadPoolExecutor(1) as drivers:
            stop = threading.Event()
            tapping = drivers.submit(_tap, server, [(n, tokens[code]) for n, code in jobs], stop)
            try:
                time.sleep(1)
                began = time.perf_counter()
                run_import()
                seconds = time.perf_counter() - began
                # The import's pushes and hints are still going out.
                time.sleep(1)
            finally:
                stop.set()
            taps = tapping.result()
    waits = [wait for wait, _ in taps]
    return {
        "worst tap, s": max(waits),
        "tap p95, ms": p95_ms(waits),
        "taps refused": sum(not taken for _, taken in taps),
        "the import, s": seconds,
    }


def _tap(server, jobs, stop):
    """At a steady rate, whether or not earlier taps have been answered."""

    def send(due, order_id, token, step):
        answer = server.call(token, "POST", f"/jobs/{order_id}/events", json=event_fields(step))
        return time.perf_counter() - due, answer.ok

    turns = cycle((*job, step) for step in ("accepted", "en_route", "on_site") for job in jobs)
    began, sent = time.perf_counter(), []
    with ThreadPoolExecutor(200) as phones:
        for number in count():
            due = began + number / TAPS_A_SECOND
            if stop.wait(due - time.perf_counter()):
                break
            sent.append(phones.submit(send, due, *next(turns)))
    return [tap.result() for tap in sent]
