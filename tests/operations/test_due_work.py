from importlib import import_module
from pathlib import Path

import backend
from backend.runtime.worker import due_work


def test_the_worker_runs_every_packages_due_work():
    packages = [path.parent.name for path in Path(backend.__file__).parent.glob("*/due.py")]
    assert due_work() == {name: import_module(f"backend.{name}.due").run_due for name in packages}
