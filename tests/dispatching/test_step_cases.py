"""The app must give the same answers: pwa/tests/steps.test.ts reads these cases too."""

import json
from datetime import datetime
from itertools import permutations
from pathlib import Path

import pytest

from backend.dispatching.taps import delay_minutes, furthest_step
from backend.models.dispatch import JobEvent

CASES = json.loads(Path(__file__).with_name("step_cases.json").read_text(encoding="utf-8"))


def stored(id, type, at, undoes=None, **details):
    return JobEvent(id=id, type=type, at=datetime.fromisoformat(at), undoes=undoes, details=details)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_events_add_up_alike_in_any_order(case):
    for events in permutations(stored(**event) for event in case["events"]):
        assert furthest_step(events) == case["step"]
        assert delay_minutes(events) == case["delay_minutes"]
