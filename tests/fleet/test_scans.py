import io
import shutil
from datetime import timedelta

import pytest
from PIL import Image

from backend.company.photo_files import MOST_BYTES, photo_folder
from backend.fleet.scans import MOST_PDF_BYTES
from backend.operations.backup import back_up
from backend.operations.doctor import examine
from backend.operations.restore import restore
from tests.support.driving import give, picture
from tests.support.firm import DAY

PDF = picture((160, 120), "PDF")


def send(office, paper, content):
    form = {"file": (io.BytesIO(content), "scan.html")}
    return office.client.put(f"/api/v1/papers/{paper['id']}/scan", data=form)


def scanned(office, content=PDF, **owner):
    return send(office, office.paper("2029-01-01", **owner), content).json


def carried(driver):
    return {one["owner"]: one["scan"] for one in driver.get("/api/v1/my/papers").json["items"]}


def test_a_scan_is_served_safely_and_can_be_replaced_and_removed(office, lorry):
    paper = scanned(office, lorry="L1")
    got = office.client.get(paper["scan"]["url"])
    assert (got.data, got.mimetype) == (PDF, "application/pdf")
    assert got.headers["Content-Disposition"].startswith("attachment")
    assert got.headers["Cache-Control"] == "no-store"

    url = send(office, paper, picture()).json["scan"]["url"]
    shown = Image.open(io.BytesIO(office.client.get(url).data))
    assert url != paper["scan"]["url"]
    assert (shown.size, dict(shown.getexif())) == ((640, 480), {})

    office.do("DELETE", f"/papers/{paper['id']}/scan")
    assert (office.items("/papers")[0]["scan"], office.client.get(url).status_code) == (None, 404)


BAD = {
    "Must be a PDF, or": b"<svg></svg>",
    "cut short": PDF[:-200],
    "5 MB": PDF + bytes(MOST_PDF_BYTES),
    "12 MB": picture() + bytes(MOST_BYTES),
    "Must be a JPEG": picture()[:100],
}


@pytest.mark.parametrize("fault", BAD)
def test_a_bad_file_is_refused_and_leaves_the_old_scan(office, lorry, fault):
    paper = scanned(office, lorry="L1")
    assert fault in send(office, paper, BAD[fault]).json["error"]["fields"]["file"]
    assert office.items("/papers") == [paper]


@pytest.mark.parametrize("change", [{"valid_until": "2030-01-01"}, {"name": "Insurance"}])
def test_an_old_scan_does_not_pass_for_the_changed_paper(office, firm, lorry, change):
    driver, paper = firm.client("driver", "D1"), scanned(office, lorry="L1")
    same = {"name": "LICENCE", "lorry": "L1", "valid_until": "2029-01-01"}
    path, scan = f"/papers/{paper['id']}", paper["scan"]
    assert office.do("PUT", path, **same)["scan"] == scan
    assert office.do("PUT", path, **same | change)["scan"] == scan | {"outdated": True}
    assert (carried(driver), driver.get(scan["url"]).status_code) == ({"L1": None}, 404)
    office.do("PUT", path, **same | change, scan_still_right=True)
    assert (carried(driver), driver.get(scan["url"]).data) == ({"L1": scan}, PDF)


def test_a_driver_carries_their_own_papers_and_their_lorries_only(office, firm):
    lorries = {plate: firm.lorry(plate) for plate in ("L1", "L2", "L3", "L4")}
    papers = {plate: scanned(office, lorry=plate) for plate in lorries}
    papers |= {code: scanned(office, driver=code) for code in ("D1", "D2")}
    later = DAY + timedelta(days=3)
    office.stand_in("L2", "D1")
    office.stand_in("L4", "D1", later + timedelta(1), later + timedelta(1))
    office.stand_in("L3", "D1", later, later)
    firm.order(day=later, allowed_lorries=["L3"])
    give(firm.order(day=later + timedelta(2)), lorries["L4"])
    firm.plan(later)
    driver = firm.client("driver", "D1")
    assert list(carried(driver)) == ["L1", "L2", "L3", "D1"]
    refused = [name for name, one in papers.items() if driver.get(one["scan"]["url"]).data != PDF]
    assert refused == ["L4", "D2"]


def test_the_doctor_misses_a_lost_scan_until_a_backup_brings_it_back(office, lorry, tmp_path):
    def faults():
        return [finding.detail for finding in examine() if finding.subject == "Scans"]

    url = scanned(office, lorry="L1")["scan"]["url"]
    back_up(tmp_path / "backup.zip")
    shutil.rmtree(photo_folder())
    assert "Licence of L1" in faults()[0]
    assert office.client.get(url).status_code == 404
    restore(tmp_path / "backup.zip", replace=True)
    assert (faults(), office.client.get(url).data) == ([], PDF)
