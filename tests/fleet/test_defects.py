import io
from datetime import timedelta
from operator import itemgetter
from uuid import uuid4
from zipfile import ZipFile

import pytest
from PIL import Image

from backend import clock
from backend.company.photo_files import photo_folder
from backend.notifications.courier import Courier
from backend.operations.backup import back_up
from backend.operations.doctor import examine
from backend.scheduling.problems import facts_of
from backend.scheduling.snapshot import Snapshot
from tests.support.checking import THE_DAY, defect_fields, needs, photo_form
from tests.support.driving import GPS_TAG, picture
from tests.support.firm import DAY, at

UNSAFE = "L1 is unsafe to use. Hook: Catch is bent"


@pytest.fixture
def report(office, phone, lorry):
    """Gives the path of the defect that D1 reports."""

    def send(**changes):
        phone.do("POST", "/my/defects", **defect_fields(lorry, **changes))
        return f"/defects/{office.items(f'/defects?{THE_DAY}')[-1]['id']}"

    return send


def hold(phone):
    (job,) = phone.do("GET", "/my/schedule")["jobs"]
    return job["hold"] and job["hold"]["reason"]


def test_an_unsafe_defect_holds_the_jobs_and_tells_the_planners_once(firm, office, phone, lorry):
    planner, defect = firm.phone("planner"), defect_fields(lorry)
    for _ in range(2):
        phone.do("POST", "/my/defects", **defect)
    Courier().drain()
    assert planner.titles.count("L1 is unsafe to use") == 1
    assert hold(phone) == UNSAFE
    assert needs(office, "unsafe") == [UNSAFE]
    assert office.items("/time-off") == []


def test_plans_avoid_the_lorry_and_a_days_facts_stay_still(firm, office, report):
    report()
    before = facts_of(Snapshot(DAY))
    clock.set_to(at("06:30"))
    assert facts_of(Snapshot(DAY)) == before

    firm.lorry("L2")
    later = DAY + timedelta(days=20)
    firm.order(day=later), firm.order(day=later)
    firm.plan(later)
    assert {order["lorry"] for order in office.items(f"/orders?date={later}")} == {"L2", None}
    assert office.items(f"/roster?date={later}")[0]["absences"][0]["reason"] == "unsafe defect"


def test_a_clock_that_runs_ahead_does_not_put_off_the_hold(phone, report):
    report(at=at("20:00").isoformat())
    assert hold(phone) == UNSAFE


def test_a_job_that_overruns_is_stopped_too(firm, phone, order, report):
    firm.tap(order, "accepted", "en_route", "on_site")
    clock.set_to(at("13:00"))
    report()
    assert hold(phone) == UNSAFE


def test_a_sign_off_lifts_the_hold_and_can_be_taken_back(firm, office, phone, report):
    path = report()
    assert office.faults("POST", f"{path}/sign-off", note=" ") == {"note": "This is needed."}
    clock.set_to(at("07:00"))
    office.do("POST", f"{path}/sign-off", note="New catch")
    assert (hold(phone), needs(office, "unsafe")) == (None, [])
    again = office.ask("POST", f"{path}/sign-off", {"note": "Me too"})
    assert again.json["error"]["message"] == "admin has signed this off already."

    for _ in range(2):
        office.do("DELETE", f"{path}/sign-off")
    assert hold(phone) == UNSAFE
    (defect,) = office.items(f"/defects?{THE_DAY}")
    seven = at("07:00").isoformat()
    assert [itemgetter("kind", "by", "at", "note")(action) for action in defect["actions"]] == [
        ("signed_off", "admin", seven, "New catch"),
        ("reopened", "admin", seven, None),
    ]


def test_a_report_sent_again_after_its_sign_off_stays_mended(office, phone, report):
    number = str(uuid4())
    office.do("POST", f"{report(id=number)}/sign-off", note="New catch")
    report(id=number)
    assert hold(phone) is None


def test_the_lorry_is_off_until_its_last_unsafe_defect_is_signed_off(office, phone, report):
    first = report()
    report(item=None, note="Ram leaks")
    office.do("POST", f"{first}/sign-off", note="New catch")
    assert hold(phone) == "L1 is unsafe to use. Ram leaks"


def test_a_minor_defect_stops_nothing_until_the_office_marks_it_unsafe(office, phone, report):
    office.do("PATCH", "/settings/checks", enabled=True)
    path = report(unsafe=False)
    assert hold(phone) is None
    assert needs(office, "defect", "unsafe") == ["L1 has a minor defect. Hook: Catch is bent"]
    assert phone.do("GET", "/my/schedule")["checks"]["defects"][0]["note"] == "Catch is bent"

    office.do("POST", f"{path}/unsafe")
    assert (hold(phone), needs(office, "defect", "unsafe")) == (UNSAFE, [UNSAFE])


def test_the_office_records_a_defect_that_is_phoned_in(office, phone):
    form = {"id": str(uuid4()), "lorry": "l1", "note": "{Brakes} <b>", "unsafe": True}
    assert office.do("POST", "/defects", **form) == office.do("POST", "/defects", **form)
    assert hold(phone) == "L1 is unsafe to use. {Brakes} <b>"
    assert set(office.faults("POST", "/defects", lorry="L1")) == {"note", "unsafe"}
    assert set(office.faults("POST", "/defects", **form | {"lorry": "L7"})) == {"lorry"}


def test_turning_checks_off_leaves_an_unsafe_lorry_off_and_in_sight(office, phone, report):
    office.do("PATCH", "/settings/checks", enabled=True)
    report(), report(unsafe=False)
    office.do("PATCH", "/settings/checks", enabled=False)
    assert (hold(phone), needs(office, "defect", "unsafe")) == (UNSAFE, [UNSAFE])
    assert [one["unsafe"] for one in office.do("GET", "/check-day")["defects"]] == [True, False]


def test_a_driver_cannot_take_anothers_lorry_off(firm, office, phone):
    assert phone.ask("POST", "/my/defects", defect_fields(firm.lorry("L2"))).status_code == 404
    assert needs(office, "unsafe") == []


def test_the_register_has_a_defect_for_as_long_as_it_was_open(office, report):
    path = report()
    clock.set_to(at("09:00", DAY + timedelta(days=2)))
    office.do("POST", f"{path}/sign-off", note="New catch")
    days = (DAY + timedelta(days=number) for number in range(-1, 4))
    found = [len(office.items(f"/defects?first_day={day}&last_day={day}")) for day in days]
    assert found == [0, 1, 1, 1, 0]


def test_a_photo_is_kept_once_backed_up_and_missed_by_the_doctor(
    firm, office, phone, lorry, tmp_path
):
    def upload(client, content):
        return client.post("/api/v1/my/defect-photos", data=photo_form(defect, content)).status_code

    def doctors_word():
        return next(finding.state for finding in examine() if finding.subject == "Photos")

    defect = defect_fields(lorry)
    phone.do("POST", "/my/defects", **defect)
    firm.lorry("L2")
    assert upload(firm.client("driver", "D2"), picture()) == 404
    assert upload(phone.client, b"not a picture") == 422
    assert [upload(phone.client, picture(size)) for size in ((160, 120), (320, 240))] == [204, 204]
    url = office.items(f"/defects?{THE_DAY}")[0]["photo_url"]
    shown = Image.open(io.BytesIO(office.client.get(url).data))
    assert shown.width == 160
    assert GPS_TAG not in shown.getexif()

    (file,) = photo_folder().rglob("*.jpg")
    back_up(tmp_path / "backup.zip")
    assert any(name.endswith(file.name) for name in ZipFile(tmp_path / "backup.zip").namelist())
    assert doctors_word() == "ok"
    file.unlink()
    assert doctors_word() == "FAULT"
