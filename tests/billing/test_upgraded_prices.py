"""What waited in To bill before the upgrade waits at the same amounts after it."""

import json
import sqlite3
from contextlib import closing
from decimal import Decimal
from pathlib import Path
from zipfile import ZipFile

import pytest

from backend.app import create_app
from backend.billing.rates import remove_rate_card
from backend.billing.unbilled import unbilled_jobs
from backend.config import Config
from backend.models.base import db

BACKUP = Path(__file__).parents[1] / "operations/releases/0.1.0/backup.zip"


@pytest.mark.parametrize("currency", ["HKD", "JPY"])
def test_a_waiting_job_keeps_its_amount_and_outlives_its_card(tmp_path, currency):
    ZipFile(BACKUP).extractall(tmp_path)
    settings = {"company": {"currency": currency}, "billing": {"night_until": "10:00:00"}}
    with closing(sqlite3.connect(tmp_path / "cloe.db")) as old, old:
        old.execute("UPDATE invoiced_jobs SET standing = 0")
        old.execute("UPDATE rate_cards SET hourly_rate = 50033")
        old.execute("INSERT INTO holidays VALUES ('2027-03-08', 'Feast')")
        for key, value in settings.items():
            old.execute("REPLACE INTO settings VALUES (?, ?)", (key, json.dumps(value)))
    with create_app(Config(tmp_path)).app_context():
        remove_rate_card(1, None)
        [job] = unbilled_jobs()
        # Four hours, one at night, three on a holiday and a toll, as 0.1.0 prices them.
        amounts = [charge.amount for charge in job.charges]
        assert amounts == [*map(Decimal, ("2001.32", "150.10", "750.51", "45"))]
        db.session.remove()
