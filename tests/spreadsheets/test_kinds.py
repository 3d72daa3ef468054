import pytest

from backend.app import create_app
from backend.config import Config
from backend.dispatching.holdings import holding
from backend.models.base import db
from backend.spreadsheets.exporting import template_sheet
from backend.spreadsheets.kinds import KINDS
from backend.spreadsheets.writing import write_sheet
from tests.spreadsheets.sheets import attempt, exported, faults, load, load_samples, records, said

pytestmark = pytest.mark.usefixtures("app")
FLEET = "plate,driver,ton_metres\n"
BOOKS = {
    "travel": "from,to,minutes\nAirport,North,50",
    "papers": "lorry,driver,paper,expiry\nSpare,,LOLER,2026-01-31\n,Chan,體檢,2029-12-01",
    "sites": "customer,site,zone,address,map_pin,phone,notes,max_gvw_t,allowed_lorries,active\n"
    'Acme,Yard,沙田,8 Anvil St,"-33.5, -70.000001",0555,"Gate 2\n=ring",5.125,Spare|ZZ 1,yes\n'
    "Acme,Old pier,Airport,,,,,,,no",
    "rates": "customer,class,starts_on,hourly,day rate,min hours,night_percent,tax_percent\n"
    ",24,,500.5,3600,2.125,30,8.875\n,24,2027-07-01,550,,0,2.5%,0.5%\nAcme,24.5,,0,,,,",
    "holidays": "date,name\n2027-10-01,國慶日\n2027-12-25,Christmas Day",
}


@pytest.mark.parametrize("file_format", ["csv", "xlsx"])
def test_a_company_moves_whole_through_its_exports(tmp_path, file_format):
    load_samples()
    load("lorries", FLEET + "Spare,(none),24")
    load("drivers", "driver,name\nD900,Chan")
    for kind, sheet in BOOKS.items():
        load(kind, sheet)
    files = {kind: exported(kind, file_format) for kind in KINDS}
    before = {kind: records(kind) for kind in KINDS}
    for kind, data in files.items():
        assert load(kind, data).counts == {"unchanged": len(before[kind])}
    with create_app(Config(tmp_path / "other")).app_context():
        for kind, data in files.items():
            load(kind, data)
        assert {kind: records(kind) for kind in KINDS} == before
        db.engine.dispose()


def test_the_sample_sheets_can_be_planned(firm):
    load_samples()
    plan = firm.plan()
    assert len(plan["assignments"]) + len(plan["subcontracted"]) == 60
    assert plan["score"]["satisfied_jobs"] > 0


@pytest.mark.parametrize(("language", "file_format"), [("en", "csv"), ("zh-Hant", "xlsx")])
@pytest.mark.parametrize("kind", KINDS)
def test_a_template_imports_as_it_is(kind, language, file_format):
    run = load(kind, write_sheet(*template_sheet(KINDS[kind], language), file_format))
    assert run.counts.total() > 0
    assert "ignored" not in said(run)


@pytest.mark.parametrize("kind", KINDS)
def test_a_dry_run_saves_nothing(kind):
    before = {name: exported(name) for name in KINDS}
    template = write_sheet(*template_sheet(KINDS[kind]), "csv").replace(b",10\r", b",11\r")
    assert load(kind, template, dry_run=True).changes
    assert {name: exported(name) for name in KINDS} == before


def test_two_drivers_can_swap_lorries():
    load("lorries", FLEET + "L1,D1,24\nL2,D2,50")
    assert load("lorries", FLEET + "l1,d2,24\nL 2,D1,50").counts == {"changed": 2}
    assert records("lorries", "plate", "driver") == [("L1", "D2"), ("L2", "D1")]


def test_a_driver_has_one_lorry():
    load("lorries", FLEET + "L1,D1,24")
    run = attempt("lorries", FLEET + "L2,D1,24\nL3,D3,24\nL4,d3,24\nl3,D5,24\nL6,,")
    assert faults(run) == [
        (2, "driver", "D1"),
        (4, "driver", "d3"),
        (5, "plate", "l3"),
        (6, "driver", ""),
        (6, "ton_metres", ""),
    ]
    assert records("drivers", "driver") == [("D1",)]


def test_the_fleets_own_rules_hold():
    run = attempt("lorries", "plate,driver,ton_metres,gvw,payload\nL1,D1,24,16,20\nL2,D2,24,24,9")
    assert faults(run) == [(2, "payload", "20")]
    load("lorries", FLEET + "L1,D1,24")
    load("drivers", "driver,active\nD1,left")
    assert records("lorries", "driver") == [("(none)",)]


def test_a_figure_given_as_not_applicable_is_empty_and_noted():
    run = load("lorries", "plate,driver,ton_metres,reach\n,,-,-\nL1,D1,24,N/A\nL2,D2,24,-")
    assert "read as empty: #3." in said(run)
    assert records("lorries", "reach_m") == [("",), ("",)]


def test_a_crane_type_that_the_company_already_uses_keeps_its_word(firm):
    firm.lorry(crane_type="直臂")
    assert load("lorries", exported("lorries")).counts == {"unchanged": 1}


def test_a_lorry_is_described_in_chinese():
    load("lorries", "車牌,司機,噸米,吊機類型,吊機位置,車斗長度(呎)\nAB 123,陳大文,24,摺臂,車尾,20")
    assert records("lorries", "crane_type", "mounting", "deck_length_m") == [
        ("knuckle", "rear", "6.096")
    ]


def test_drivers_with_no_staff_numbers_are_known_by_name():
    load("lorries", FLEET + "L1,Chan Tai Man,24")
    load("drivers", "Name,Mobile\nchan tai man,0555 0100")
    assert records("drivers", "driver", "phone") == [("Chan Tai Man", "0555 0100")]


def test_history_takes_the_fleets_spelling_whichever_comes_first():
    history = "date,lorry,driver,zone,rating\n2027-03-01,ab123,d1,沙田,★★★★\n"
    load("history", history)
    load("lorries", FLEET + "AB 123,D1,24")
    assert load("history", history).counts == {"unchanged": 1}
    assert records("history", "lorry", "zone", "rating") == [("AB 123", "Sha Tin", "4")]


def test_history_with_no_refs_keeps_twins_and_takes_a_later_rating():
    history = "date,lorry,rating\n2027-03-01,L1,5\n2027-03-01,L1,"
    assert load("history", history).counts == {"added": 2}
    assert load("history", history + "3").counts == {"unchanged": 1, "changed": 1}
    assert records("history", "rating") == [("5",), ("3",)]
    assert faults(attempt("history", history + "6")) == [(3, "rating", "6")]


def test_a_driver_whom_a_customers_row_bars_comes_off_its_jobs(firm):
    firm.lorry()
    order = firm.order()
    firm.plan()
    sheet = "name,barred drivers\nacme,d1"
    load("customers", sheet, dry_run=True)
    assert holding(order).plate == "L1"
    assert load("customers", sheet).counts == {"changed": 1}
    assert holding(order) is None


def test_travel_times_can_bring_a_new_zone():
    run = load("travel", "from,to,time\nAirport,沙田,1h05\nsha tin,AIRPORT,0:55")
    assert "New zones (1): Airport." in said(run)
    ways = {way for way in records("travel", "from", "to", "minutes") if "Airport" in way}
    assert ways == {("Airport", "Sha Tin", "65"), ("Sha Tin", "Airport", "55")}


def test_travel_times_can_be_a_grid():
    grid = "Minutes by lorry\n,沙田,Tai Po,North\nSha Tin,-,21,31\nTai Po,22,-,\nNorth,32,17,-"
    assert load("travel", grid).counts == {"changed": 5}
    ways = set(records("travel", "from", "to", "minutes"))
    assert {("Sha Tin", "Tai Po", "21"), ("Tai Po", "Sha Tin", "22")} <= ways
    assert faults(attempt("travel", grid.replace("17", "soon"))) == [(5, "minutes", "soon")]


def test_a_subcontractors_phone_need_only_be_on_one_row():
    sheet = 'name,ton_metres,price,phone\nSub A,24,"HK$2,400",\nsub a,50,3.900,0555\nSub B,,,'
    load("subcontractors", sheet)
    assert records("subcontractors", "name", "price", "phone") == [
        ("Sub A", "2400.00", "0555"),
        ("Sub A", "3900.00", "0555"),
        ("Sub B", "", ""),
    ]
    run = attempt("subcontractors", sheet + "\nSub A,70,,0666")
    assert faults(run) == [(5, "phone", "0666"), (5, "price", "")]
