from datetime import date

from playwright.sync_api import expect

from backend.company.settings import PlanningSettings
from backend.dispatching.holdings import holding
from backend.sales.orders import find_order
from backend.scheduling.planning import is_published
from tests.spreadsheets.sheets import MESSY, load, orders, records, workbook
from tests.support.chromium import PHONE, serious_violations
from tests.support.live import eventually

FLEET = """Fleet list,,,,,
,,,,,
車牌,師傅,噸位,Carries (kg),Reach (ft),Colour
ＡＢ 1234,陳大文,30T,"15,000",55,red
CD 5678,李志強,12噸,"13,000",40,blue
Total,,42,"28,000",,
"""
HISTORY = "Date\tVehicle\tDriver\tClient\tType\tDistrict\tStars\n" + (
    "1 Mar 27\tab1234\t陳大文\t示例建築\tSteel\t沙田\t5\n"
)


def choose(page, name, data):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": data}
    page.get_by_label("Choose a file").set_input_files(file)


def confirm(page, outcome):
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text(f"Imported: {outcome}.")).to_be_visible()


def test_an_empty_company_goes_from_messy_sheets_to_a_published_plan(visit):
    # The solver stops at its proof, and a busy machine must not stop it sooner.
    PlanningSettings.change(time_limit_seconds=600)
    page = visit("/sheets", "planner")
    page.get_by_role("link", name="Import lorries").click()
    choose(page, "fleet.xlsx", workbook(Notes="Ask Ann", Fleet=FLEET))
    expect(page.get_by_text("Columns ignored: “Carries (kg)”, “Colour”.")).to_be_visible()
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_disabled()
    page.get_by_label("What its crane lifts at 2 m, so 60 t·m").check()
    page.get_by_label("Carries (kg)").select_option(label="Payload (t)")
    expect(page.get_by_role("row", name="AB 1234")).to_contain_text("陳大文601516.764")
    assert serious_violations(page) == []
    assert records("lorries") == []
    confirm(page, "2 added, 0 changed")

    page.get_by_role("link", name="All spreadsheets").click()
    page.get_by_role("link", name="Import past jobs").click()
    page.get_by_label("Or paste rows").fill(HISTORY)
    page.get_by_role("button", name="Check the rows").click()
    confirm(page, "1 added, 0 changed")

    page.get_by_role("link", name="All spreadsheets").click()
    page.get_by_role("link", name="Import orders").click()
    choose(page, "orders.csv", (MESSY / "big5-chinese-headers.csv").read_bytes())
    confirm(page, "3 added, 0 changed")

    page.get_by_role("link", name="Go to the day").click()
    page.get_by_role("button", name="Plan now").click()
    eventually(lambda: is_published(date(2027, 3, 18)))
    expect(page.locator('[data-job="0071"]').first).to_be_visible()
    jobs = [holding(find_order(ref)) for ref in ("0071", "0072", "0073")]
    assert all(jobs)
    assert (jobs[0].plate, jobs[0].satisfaction) == ("AB 1234", "very-high")


def test_faults_are_shown_together_and_a_mended_sheet_shows_what_it_changes(visit):
    load("orders", orders({}))
    page = visit("/sheets?kind=orders", "sales", size=PHONE)
    choose(page, "a.csv", orders({"end": "late"}, {"ref": "A2", "pickup": "Kwai Ching"}).encode())
    expect(page.get_by_role("row", name="late")).to_contain_text("is not a time")
    expect(page.get_by_role("row", name="Kwai Ching")).to_contain_text("Is it Kwai Tsing?")
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_disabled()
    assert serious_violations(page) == []

    page.get_by_role("button", name="Choose another file").click()
    choose(page, "a.csv", orders({"end": "1pm"}).encode())
    expect(page.get_by_role("row", name="A1")).to_contain_text("End 12:00 → 13:00")
    confirm(page, "0 added, 1 changed")

    page.get_by_role("link", name="All spreadsheets").click()
    with page.expect_download() as download:
        page.get_by_role("region", name="Orders").get_by_role("button", name="XLSX").click()
    assert download.value.suggested_filename == "orders.xlsx"
    assert load("orders", download.value.path().read_bytes()).counts == {"unchanged": 1}
