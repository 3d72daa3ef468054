"""Stores a synthetic company as this release writes it: python -m tests.operations.store_release"""

import json
import sys
import tempfile
import tomllib
from pathlib import Path

from backend import clock
from backend.app import create_app
from backend.config import Config
from backend.notifications.keys import PushKey
from backend.operations.backup import back_up
from tests.support.firm import EVE, Firm
from tests.support.one_of_each import fill
from tests.support.push_service import PushService

HERE = Path(__file__).parent

if __name__ == "__main__":
    version = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text())["project"]["version"]
    if (folder := HERE / "releases" / version).exists():
        sys.exit(f"{folder} is already stored, and must never change.")
    folder.mkdir()
    clock.set_to(EVE)
    with tempfile.TemporaryDirectory() as data, PushService() as service:
        app = create_app(Config(Path(data), push_services=(service.origin,)))
        with app.app_context():
            firm = Firm(app, service)
            known = fill(firm)
            known |= {"driver_token": firm.token("driver", "D1")}
            known |= {"push_key": PushKey.load().public(), "now": clock.now().isoformat()}
            back_up(folder / "backup.zip")
    (folder / "known.json").write_text(json.dumps(known, indent=2) + "\n")
