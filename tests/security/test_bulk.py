"""Requests that are costly only to refuse."""

import io
import json
import unicodedata
from itertools import groupby
from uuid import uuid4

import pytest

from backend import forms, spelling
from backend.api.http.bulk import MOST_VALUES
from tests.support.driving import picture
from tests.support.firm import at, event_fields

pytestmark = pytest.mark.sqlite_only


def unknown(count):
    return {f"f{n}": 1 for n in range(count)}


def test_too_many_values_are_refused_unparsed(firm, app, monkeypatch):
    bodies = [
        json.dumps(unknown(70_000)),
        json.dumps({"username": "\\", "password": [{}] * MOST_VALUES}),
        # In UTF-16 this name has the byte of a quotation mark.
        json.dumps({"\u4e22": [1] * MOST_VALUES}, ensure_ascii=False).encode("utf-16"),
        "[" * 100_000,
    ]
    monkeypatch.setattr(app.json, "loads", pytest.fail)
    for body in bodies:
        answer = firm.client().post("/api/v1/tokens", data=body)
        assert (answer.status_code, "over 20000 values" in answer.text) == (413, True)


def test_a_refusal_names_only_so_many_faults(firm):
    planner = firm.client("planner")
    named = planner.post("/api/v1/tokens", json={"k" * 50_000: 1, **unknown(5000), "username": "a"})
    assert len(named.json["error"]["fields"]) == forms.MOST_UNKNOWN + 1
    assert "username" not in named.json["error"]["fields"] and len(named.data) < 3000
    listed = planner.post("/api/v1/stops/cancel", json={"orders": [{}] * 5000})
    assert (listed.status_code, len(listed.json["error"]["fields"])) == (422, forms.MOST_FAULTS)


def test_a_long_text_is_not_quoted_whole(firm):
    answer = firm.client("sales").post("/api/v1/orders", json={"lift_t": "x" * 100_000})
    assert "lift_t" in answer.json["error"]["fields"] and len(answer.data) < 15_000


@pytest.mark.parametrize("pair", ["\u0315\u0300", "\u0315\uff9e"])
def test_no_long_run_of_combining_marks_reaches_the_normaliser(pair):
    # It would sort them in the square of their number, with every other thread stopped.
    tidied = spelling.tidy("x" + pair * 1000)
    runs = groupby(unicodedata.normalize("NFKD", tidied), lambda c: unicodedata.combining(c) > 0)
    assert max(len(list(run)) for _, run in runs) == 128
    assert spelling.tidy(tidied) == tidied


def test_an_upload_is_bounded_too(firm, order):
    driver, path = firm.client("driver", "D1"), f"/api/v1/jobs/{order.id}/photos"
    photo = {"id": str(uuid4()), "file": (io.BytesIO(picture()), "photo.jpg")}
    seal = json.dumps({"extras": [unknown(MOST_VALUES)]})
    assert driver.post(path, data=photo | {"seal": seal}).status_code == 413
    assert set(driver.post(path, data=unknown(30)).json["error"]["fields"]) == {"id", "file"}
    parts = {"data": unknown(1001), "content_type": "multipart/form-data"}
    assert driver.post(path, **parts).status_code == 413
    assert firm.client().post("/api/v1/offer/wrong/job/photos", **parts).status_code == 404


def test_large_honest_requests_still_pass(firm, order):
    entry = unknown(5000) | event_fields("accepted", log='a,"b",[{\\' * MOST_VALUES)
    taken = firm.client("driver", "D1").post(f"/api/v1/jobs/{order.id}/events", json=entry)
    assert taken.json["status"] == "accepted"
    ticked = [{"id": n + 9, "start": at("09:00").isoformat()} for n in range(5000)]
    answer = firm.client("planner").post("/api/v1/stops/rebook", json={"orders": ticked, "days": 0})
    assert list(answer.json["error"]["fields"]) == ["days"]
