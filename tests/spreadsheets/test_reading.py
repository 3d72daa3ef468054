"""Sheets as people keep them."""

from datetime import date

import pytest

from backend.company.settings import CompanySettings
from tests.spreadsheets.sheets import (
    MESSY,
    asked,
    attempt,
    faults,
    load,
    orders,
    records,
    said,
    workbook,
)

pytestmark = pytest.mark.usefixtures("app")
LORRIES = "plate,driver,ton_metres,payload\nL1,D1,24,12\nL2,D2,50,15\n"


@pytest.mark.parametrize("path", sorted(MESSY.glob("[a-z]*")), ids=lambda path: path.name)
def test_a_messy_file_gives_the_orders_of_the_clean_one(path):
    assert load("orders", path.read_bytes()).counts == {"added": 3}
    assert load("orders", (MESSY / "clean.csv").read_bytes()).counts == {"unchanged": 3}
    assert records("orders", "ref", "end", "dropoff", "lift_t")[2] == (
        ("0073", "04:00", "Kwun Tong", "3.2")
    )


@pytest.mark.parametrize(
    "text",
    [
        "Fleet\n\nDriver:,all\n\n" + LORRIES,
        ",,,,\n,plate,driver,ton_metres,payload\n,L1,D1,24,12\n,,,,\n,L2,D2,50,15\n",
        LORRIES + "Total,,74,27\n\nChecked by Ann\n",
        LORRIES.replace("\nL2", "\nplate,driver,ton_metres,payload\nL2"),
        "plate,driver,ton_metres,payload\n,,t·m,(kg)\nL1,D1,24,12000\nL2,D2,50,15000\n",
        'Payload (kg);Crane class;司機;车牌\n"12.000";24,0;D1;L1\n15 t;５０;D2;L2\n',
        "sep=|\n" + LORRIES.replace(",", "|"),
        LORRIES + "Prepared by Ann,,Date: 1/3/2027,\nPage 1 of 1\n",
        LORRIES + ",,0,0\n\nAll lorries are insured\nAsk Ann\n",
        LORRIES.replace("15\n", "15,,check this\n"),
        "車牌,司機,噸米,載重(公斤)\nplate,driver,tm,payload\nL1,D1,24,12000\nL2,D2,50,15000\n",
        "| plate | driver | tm | payload |\n|---|---|---|---|\n|L1|D1|24|12|\n|L2|D2|50|15|",
        LORRIES.replace(",", "，"),
        "".join(f'"{line}"\n' for line in LORRIES.splitlines()),
        "```csv\n" + LORRIES + "```\n",
    ],
)
def test_what_surrounds_the_table_changes_nothing(text):
    load("lorries", text)
    assert records("lorries", "plate", "driver", "ton_metres", "payload_t") == [
        ("L1", "D1", "24", "12"),
        ("L2", "D2", "50", "15"),
    ]


def test_a_customer_called_total_is_not_taken_for_a_totals_row():
    load("orders", orders({"customer": "Total"}))
    assert records("orders", "customer") == [("Total",)]


def test_customers_known_only_by_name_are_not_taken_for_remarks():
    run = load("customers", "name,phone,address\nAcme: Steel,,\nKai,555,\n\nLee,,\n")
    assert run.counts == {"added": 3}


def test_headings_between_orders_are_skipped_and_noted():
    header, first, second = orders({}, {"ref": "A2"}).splitlines()
    run = load("orders", "\n".join([header, "Morning", first, "Night shift", second]))
    assert run.counts == {"added": 2}
    assert "remarks: #2, #4." in said(run)


@pytest.mark.parametrize(
    "times",
    [
        {"From": "9am", "To": "12:00"},
        {"由": "上午九時", "至": "中午12點"},
        {"Time": "09:00", "Hours": "3"},
        {"start": "09:00", "Duration (min)": "180"},
        {"start": "09:00", "end": "12:00", "Hours": "3"},
    ],
)
def test_a_heading_of_two_meanings_is_settled_by_its_cells(times):
    load("orders", orders({"start": None, "end": None} | times))
    assert records("orders", "start", "end", "pickup") == [("09:00", "12:00", "Kwai Tsing")]


def test_the_day_in_a_sheets_title_is_offered_but_not_assumed():
    sheet = "Bookings for 18 March 2027\n" + orders({"date": None}, {"date": None, "ref": "A2"})
    (question,) = attempt("orders", sheet).sheet.findings.questions
    assert (question.name, list(question.choices)) == ("date", ["2027-03-18"])
    assert records("orders") == []
    load("orders", sheet, date=date(2027, 3, 18))
    assert records("orders", "date") == [("2027-03-18",)] * 2


def test_what_keeps_a_number_whole_in_a_sheet_is_not_part_of_it():
    load("orders", orders({"ref": "'0071", "phone": "55500101.0"}))
    assert records("orders", "ref", "site_phone") == [("0071", "55500101")]


def test_equipment_and_job_types_take_the_companys_spelling():
    load("lorries", "plate,driver,tm,features\nL1,D1,24,fly-jib|2.5t hook")
    load("history", "date,lorry,nature\n2027-03-01,L1,site office")
    load("orders", orders({"features": "Fly Jib, 25t hook", "nature": "Site-office."}))
    assert records("orders", "features", "nature") == [("fly-jib|25t hook", "site office")]


def test_what_is_probably_a_slip_is_asked_about():
    run = attempt("orders", orders({"lift_t": "2500"}, {"ref": "A2", "Status": "已取消"}))
    assert asked(run) == ["marked.cancelled", "figures.lift_t"]
    assert records("orders") == []


def test_every_fault_comes_at_once_with_its_place_and_nothing_is_saved():
    run = attempt(
        "orders",
        orders(
            {},
            {"ref": "A2", "date": "31/2/2027", "dropoff": "Sha Tim", "ton_metres": "-5"},
            {"ref": "A1", "customer": "", "end": "09:00"},
            {"ref": "8.52E+11", "ton_metres": "#N/A"},
        ),
    )
    assert faults(run) == [
        (3, "date", "31/2/2027"),
        (3, "dropoff", "Sha Tim"),
        (3, "ton_metres", "-5"),
        (4, "ref", "A1"),
        (4, "customer", ""),
        (4, "end", "09:00"),
        (5, "ref", "8.52E+11"),
        (5, "ton_metres", "#N/A"),
    ]
    assert "Is it Sha Tin?" in said(run)
    assert records("orders") == records("customers") == []


def test_an_unquoted_comma_is_refused_rather_than_shifting_the_row():
    run = attempt("customers", "name,address,phone\nA,Pier 1,555\nB,Gate 2, Road 3,556\n")
    assert faults(run) == [(3, None, "556")]


def test_an_unknown_column_is_named_and_can_be_mapped():
    sheet = orders({"Hook load (kg)": "2,500", "Salesman": "Ann"})
    run = attempt("orders", sheet)
    assert "ignored: “Hook load (kg)”, “Salesman”." in said(run)
    assert asked(run) == ["column.Hook load (kg)"]
    load("orders", sheet, columns={"hook load (kg)": "lift_t", "ton_metres": ""})
    assert records("orders", "lift_t", "ton_metres") == [("2.5", "")]


def test_rows_pasted_without_a_header_keep_their_first_row():
    pasted = "L1\tD1\t24\nL2\tD2\t50\n"
    assert "No column gives “Plate”" in said(attempt("lorries", pasted))
    chosen = {"#1": "plate", "#2": "driver", "#3": "ton_metres"}
    assert load("lorries", pasted, columns=chosen).counts == {"added": 2}


def test_of_two_columns_for_one_thing_the_surer_is_read_and_equals_are_refused():
    weights = orders({"Weight": "9", "Lift": "2"})
    assert asked(attempt("orders", weights)) == ["column.Weight"]
    load("orders", weights, columns={"Weight": ""})
    assert records("orders", "lift_t") == [("2",)]
    assert "both give" in said(attempt("orders", orders({"Lift": "2", "LIFT": "3"})))


def test_day_against_month_follows_the_file_then_the_company_and_says_so():
    doubtful = {"date": "3/4/2027"}
    assert "day first: 3/4/2027 is 2027-04-03. That is the company's setting" in said(
        load("orders", orders(doubtful))
    )
    run = load("orders", orders(doubtful, {"ref": "A2", "date": "3/18/2027"}))
    assert records("orders", "date") == [("2027-03-04",), ("2027-03-18",)]
    assert "month first" in said(run) and "setting" not in said(run)
    CompanySettings.change(day_first=False)
    assert load("orders", orders(doubtful)).counts == {"unchanged": 1}


def test_dates_written_both_ways_round_are_asked_about():
    days = ("3/4/2027", "3/18/2027", "19/3/2027")
    sheet = orders(*({"ref": day, "date": day} for day in days))
    (question,) = attempt("orders", sheet).sheet.findings.questions
    assert question.choices == {"day-first": "2027-04-03", "month-first": "2027-03-04"}
    assert records("orders") == []
    load("orders", sheet, date_order="month-first")
    assert records("orders", "date")[0] == ("2027-03-04",)


@pytest.mark.parametrize(
    "text",
    [
        "plate,driver,ton_metres\nL1,D1,30T",
        "plate,driver,ton_metres\nL1,D1,30 噸",
        "plate,driver,Crane (t)\nL1,D1,30",
        "車牌,司機,噸位\nL1,D1,30噸吊雞",
    ],
)
def test_a_bare_tonnage_is_asked_about(text):
    run = attempt("lorries", text)
    assert [question.name for question in run.sheet.findings.questions] == ["bare_tons"]
    assert faults(run) == records("lorries") == []
    load("lorries", text, bare_tons="lift")
    assert records("lorries", "ton_metres") == [("60",)]
    load("lorries", text, bare_tons="ton-metres")
    assert records("lorries", "ton_metres") == [("30",)]


def test_a_tonnage_that_is_the_gross_weight_leaves_the_crane_to_be_given():
    run = attempt("lorries", "plate,driver,size\nL1,D1,30T", bare_tons="gross-weight")
    assert faults(run) == [(2, "ton_metres", None)]
    load("lorries", "plate,driver,size,tm\nL1,D1,30T,50", bare_tons="gross-weight")
    assert records("lorries", "gvw_t", "ton_metres") == [("30", "50")]


def test_the_sheet_of_a_workbook_is_found_or_asked_for():
    assert "“Fleet”" in said(load("lorries", workbook(Notes="hello", Fleet=LORRIES)))
    months = workbook(March=orders({}), April=orders({"ref": "B1"}))
    (question,) = attempt("orders", months).sheet.findings.questions
    assert list(question.choices) == ["March", "April", "*"]
    load("orders", months, sheet="april")
    assert records("orders", "ref") == [("B1",)]


def test_merged_cells_and_dittos_speak_for_the_rows_below():
    def merge(book, sheet):
        sheet.merge_range("C2:C3", "2027-03-09")

    rows = orders({"date": ""}, {"ref": "A2", "date": "", "customer": "同上"})
    load("orders", workbook(merge, Orders=rows))
    assert records("orders", "customer", "date") == [("Acme", "2027-03-09")] * 2


@pytest.mark.parametrize(
    "zone", ["观塘", "觀塘區", "KWUN-TONG", "Kwun Tong 觀塘", "九龍觀塘", "Kwun Tong, Kln"]
)
def test_a_district_is_known_in_either_language(zone):
    load("orders", orders({"pickup": zone}))
    assert records("orders", "pickup") == [("Kwun Tong",)]


@pytest.mark.parametrize("area", ["九龍東", "新界南", "North Kowloon"])
def test_a_side_of_a_region_is_not_taken_for_a_district(area):
    assert faults(attempt("orders", orders({"pickup": area}))) == [(2, "pickup", area)]


def test_an_empty_file_is_refused_and_a_bare_header_is_not():
    assert said(attempt("lorries", " \n,,\n")) == "The file is empty."
    assert "no rows" in said(load("lorries", "plate,driver,ton_metres\n"))


def test_any_sets_no_limit():
    load("orders", orders({"crane_type": "Any", "mounting": "不限", "allowed_lorries": "All"}))
    assert records("orders", "crane_type", "mounting", "allowed_lorries") == [("", "", "")]


def test_what_only_looks_like_two_drivers_a_sale_or_weekdays_is_left_alone():
    load("lorries", "plate,driver,tm,Status,Remarks\nL1,Raj s/o Kumar,24,Leased,Left mirror new")
    load("lorries", "plate,driver,tm\nL2,<b>D2</b>,24")
    load("drivers", "Name,Working days\nRaj s/o Kumar,22")
    assert records("lorries", "driver", "active") == [
        ("Raj s/o Kumar", "yes"),
        ("<b>D2</b>", "yes"),
    ]
