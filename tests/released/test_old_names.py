import subprocess
import sys
from importlib import import_module

from cloe_compat import MOVED_MODULES


def test_an_old_path_gives_the_very_same_module():
    for old, new in MOVED_MODULES.items():
        if not new.startswith(f"{old}."):
            assert import_module(old) is import_module(new)


def test_a_new_process_can_start_from_old_paths_and_names():
    program = (
        "from backend.api.fleet import LorryView; from backend import worker; "
        "from backend.scheduling.spots import Spot; from scheduler_engine.annealing import Manner; "
        "print(LorryView.__name__, worker.Worker.__name__, Spot(lorry_id=3).lorry_id, "
        "Manner(0.5, faith=0.1).heat, Manner(heat=1, faith=0.1).faith)"
    )
    said = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert said.split() == ["LorryView", "Worker", "3", "0.5", "0.1"]
