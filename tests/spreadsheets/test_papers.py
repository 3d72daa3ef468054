from datetime import date

import pytest

from backend.company.names import find
from backend.database import transaction
from backend.models.fleet import Lorry
from backend.spreadsheets.kinds.papers import paper_date, save_paper
from tests.spreadsheets.sheets import attempt, exported, faults, load, records, said

HEAD = "Reg No,Driver,Document,Expiry date\n"


@pytest.fixture(autouse=True)
def fleet(firm):
    firm.lorry("L1")


def papers():
    return records("papers", "lorry", "driver", "paper", "valid_until")


def add_on_screen(firm, name):
    paper = {"lorry": "L1", "name": name, "valid_until": "2027-06-01"}
    assert firm.client("planner").post("/api/v1/papers", json=paper).status_code == 201


def test_a_paper_is_added_under_its_presets_name_and_then_renewed():
    load("drivers", "driver,name\nD1,陳大文")
    sheet = HEAD + "l 1,D1,LOLER cert,2027-06-01\nL1,陳大文,駕駛執照,2030-01-31\nL1,,MOT,2027-09-30"
    assert load("papers", sheet).counts == {"added": 3}
    assert load("papers", sheet).counts == {"unchanged": 3}
    renewal = "車牌/司機,證件,到期日\nL1,吊機徹底檢驗,2028-06-01"
    assert load("papers", renewal).counts == {"changed": 1}
    assert papers() == [
        ("L1", "", "Crane thorough examination", "2028-06-01"),
        ("L1", "", "MOT", "2027-09-30"),
        ("", "D1", "Driving licence", "2030-01-31"),
    ]


@pytest.mark.parametrize("typed", ["loler", "Thorough examination"])
def test_a_paper_keeps_the_name_that_its_owner_has_it_under(firm, typed):
    add_on_screen(firm, "LOLER")
    assert load("papers", exported("papers")).counts == {"unchanged": 1}
    load("papers", HEAD + f"L1,,{typed},2028-06-01")
    assert papers() == [("L1", "", "LOLER", "2028-06-01")]


def test_a_trade_name_meets_a_required_paper_that_the_firm_renamed(firm):
    planner = firm.client("planner")
    planner.post("/api/v1/required-papers/presets", json={"place": "uk"})
    entry = planner.get("/api/v1/required-papers").json["items"][0]
    planner.put(f"/api/v1/required-papers/{entry['id']}", json={"name": "Annual", "whose": "lorry"})
    load("papers", HEAD + "L1,,LOLER,2028-06-01")
    assert records("papers", "paper") == [("Annual",)]


def test_each_row_needs_one_known_owner_and_a_whole_date():
    rows = [
        "L9,,MOT,2028-01-01",
        ",D9,Medical,2028-01-01",
        ",,MOT,2028-01-01",
        "L1,D1,Insurance,2028-01-01",
        "L1,,MOT,",
        "L1,,Tax,1 Oct",
        "L1,,LOLER,2028-01-01",
        "L1,,Thorough examination,2028-01-01",
    ]
    assert [fault[:2] for fault in faults(attempt("papers", HEAD + "\n".join(rows)))] == [
        (2, "Reg No"),
        (3, "Driver"),
        (4, "Reg No"),
        (5, "Driver"),
        (6, "Expiry date"),
        (7, "Expiry date"),
        (9, "Document"),
    ]
    assert (papers(), records("drivers", "driver")) == ([], [("D1",)])


def test_two_drivers_of_one_name_are_not_guessed_between():
    load("drivers", "driver,name\nD1,Chan\nD2,Chan")
    assert "Several are called" in said(attempt("papers", HEAD + ",Chan,Medical,2028-01-01"))


@pytest.mark.parametrize("heading", ["Issue date", "Date", "簽發日期"])
def test_a_date_that_is_no_expiry_is_not_taken_for_one(heading):
    assert not attempt("papers", f"lorry,paper,{heading}\nL1,MOT,2027-01-01").sheet.findings.clear
    assert papers() == []


@pytest.mark.parametrize(("answer", "day"), [("keep", "2028-06-01"), ("replace", "2027-06-01")])
def test_a_stale_sheet_undoes_no_renewal_unasked(answer, day):
    sheet = HEAD + "L1,,MOT,2028-06-01\n,D1,Medical,2028-06-01"
    load("papers", sheet)
    stale = sheet.replace("2028", "2027")
    assert [q.name for q in attempt("papers", stale).sheet.findings.questions] == ["older_papers"]
    run = load("papers", stale, more={"older_papers": answer})
    assert run.counts == {"unchanged" if answer == "keep" else "changed": 2}
    assert records("papers", "valid_until") == [(day,), (day,)]


def test_the_preview_says_what_a_lapsed_paper_puts_on_hold(firm):
    firm.order()
    firm.plan()
    run = load("papers", HEAD + "L1,,MOT,2026-01-01", dry_run=True)
    assert "goes on hold" in str(run.sheet.findings.holds[0])


def test_another_sheet_can_save_a_paper():
    run = load("drivers", "driver\nD1")
    first, second = date(2027, 6, 1), date(2028, 6, 1)
    with transaction():
        lorry, row = find(Lorry, "L1"), run.sheet.rows[0]
        assert save_paper(run, row, lorry, "LOLER", first) is None
        assert save_paper(run, row, lorry, "徹底檢驗", second) == first
        assert (paper_date(lorry, "LOLER"), paper_date(lorry, "MOT")) == (second, None)
    assert run.counts == {"unchanged": 1}
