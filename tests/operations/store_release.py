"""Stores a synthetic company as this release writes it: python -m tests.operations.store_release

It needs the built app and Chromium, since a driver's phone is stored too.
"""

import json
import logging
import shutil
import sys
import tempfile
import tomllib
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from backend import clock
from backend.app import create_app
from backend.config import Config
from backend.operations.archive import own_folder
from backend.operations.backup import back_up
from backend.operations.nightly import take_snapshot
from tests.operations.release_company import LEFT_EMPTY, build, empty_tables
from tests.support.chromium import PHONE, Visitors, launch
from tests.support.firm import EVE, Firm
from tests.support.live import PATIENCE_SECONDS, ROOT, free_port, serving
from tests.support.mail_server import mail_server
from tests.support.push_service import PushService
from tests.support.stored_phone import send_the_jobs, work_with_no_signal


@contextmanager
def new_firm():
    clock.set_to(EVE)
    port = free_port()
    with tempfile.TemporaryDirectory() as data, PushService() as service, mail_server(port):
        outside = {"smtp_url": f"smtp://127.0.0.1:{port}", "push_services": (service.origin,)}
        app = create_app(Config(Path(data), public_url="https://cloe.example", **outside))
        with app.app_context():
            yield Firm(app, service)


def store_company(folder):
    with new_firm() as firm:
        known = build(firm)
        if unexplained := empty_tables() - LEFT_EMPTY.keys():
            sys.exit(f"Give these a row or a reason in release_company.py: {sorted(unexplained)}")
        back_up(folder / "backup.zip")
        take_snapshot()
        shutil.copytree(own_folder(), folder / "backups")
    text = json.dumps(known, ensure_ascii=False, indent=2) + "\n"
    (folder / "known.json").write_text(text, encoding="utf-8")


def store_phone(folder):
    logging.getLogger("werkzeug").setLevel(logging.WARNING)
    expect.set_options(timeout=PATIENCE_SECONDS * 1000)
    with new_firm() as firm, serving(firm.app) as site, sync_playwright() as playwright:
        order = send_the_jobs(firm, with_check=True)
        visitors = Visitors(launch(playwright, True), site, firm, True)
        page = visitors.visit("/healthz", "driver", "D1", size=PHONE)
        stored = work_with_no_signal(page, order, with_check=True)
        visitors.leave()
    (folder / "phone.json").write_text(stored, encoding="utf-8")


if __name__ == "__main__":
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    if (release := Path(__file__).parent / "releases" / version).exists():
        sys.exit(f"{release} is already stored, and must never change.")
    # So that a failure leaves no half of a release.
    with tempfile.TemporaryDirectory() as draft:
        store_company(Path(draft))
        store_phone(Path(draft))
        shutil.copytree(draft, release)
    print(f"Stored {release}")
