"""The solver's process. Each line in is a call of `solve`. Out come progress, then the plan."""

import json
import os
import sys
from dataclasses import asdict
from importlib import import_module

from scheduler_engine import solve

_NICENESS = 5
_SLOW_TO_LOAD = ("scheduler_engine.annealing", "scheduler_engine.programme")


def _say(**line: object) -> None:
    print(json.dumps(line), flush=True)


def serve() -> None:
    """Ends when the server does, since its input then closes."""
    if "--warm" in sys.argv:
        for module in _SLOW_TO_LOAD:
            import_module(module)
    # Drivers' taps come first.
    os.nice(_NICENESS)
    for request in sys.stdin:
        _say(plan=solve(**json.loads(request), on_progress=lambda now: _say(progress=asdict(now))))


if __name__ == "__main__":
    serve()
