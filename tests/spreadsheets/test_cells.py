from datetime import date, datetime, time, timedelta

import pytest

from backend.spelling import SpellingError
from backend.spreadsheets.dates import read_date, read_hours, read_time
from backend.spreadsheets.files.grid import cell_text
from backend.spreadsheets.headings import match_heading
from backend.spreadsheets.kinds import KINDS
from backend.spreadsheets.lists import list_text, read_chart, read_list

TODAY = date(2027, 3, 7)


@pytest.mark.parametrize(
    "cell",
    [
        *("2027-03-18", "2027/3/18", "18/3/27", "3/18/2027", "18.03.2027", "20270318", "18-Mar-27"),
        *("Thu, 18 March 2027", "March 18th, 2027", "2027年3月18日 (四)", "3月18日", "18/3"),
        *("二〇二七年三月十八日", "27年3月18日 星期四"),
        *("２０２７－０３－１８", "2027-03-18 00:00:00", "46464", 46464.0, date(2027, 3, 18)),
    ],
)
def test_the_usual_spellings_of_a_date(cell):
    assert read_date(cell, "day-first", TODAY) == date(2027, 3, 18)


@pytest.mark.parametrize("cell", ["31/2/2027", "13/13/2027", "soon", "1927-03-18", 3.1, True])
def test_what_is_no_date_is_refused(cell):
    with pytest.raises(SpellingError, match="not a date"):
        read_date(cell, "day-first", TODAY)


@pytest.mark.parametrize(
    ("cell", "clock"),
    [
        *(
            (cell, "14:30")
            for cell in ("14:30:00", "1430", "14.30", "2:30 p.m.", "下午2點半", 1430.0)
        ),
        *((cell, "08:00") for cell in ("8", "8am", "0800", "上午8時", 1 / 3, time(7, 59, 59))),
        ("下午五點半", "17:30"),
        ("十一時二十分", "11:20"),
        ("1899-12-30 08:00:00", "08:00"),
        ("12am", "00:00"),
        ("12 noon", "12:00"),
        ("24:00", "24:00"),
        ("凌晨4:00", "04:00"),
        ("04:00 (+1)", "28:00"),
        (8.3, "08:30"),
        (8.05, "08:05"),
        (timedelta(hours=26), "26:00"),
    ],
)
def test_the_usual_spellings_of_a_time(cell, clock):
    assert cell_text(read_time(cell, "day-first", TODAY)) == clock


@pytest.mark.parametrize("cell", ["8:75", "13am", "morning", "0.25", 8.5, 8.75])
def test_what_is_no_time_or_could_be_two_is_refused(cell):
    with pytest.raises(SpellingError, match="not a time"):
        read_time(cell, "day-first", TODAY)


def test_a_time_may_bring_its_date():
    moment = read_time("18/3/2027 2:30 PM", "day-first", TODAY)
    assert moment == datetime.fromisoformat("2027-03-18T14:30")


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("08:00–12:00", (8, 12)),
        ("2-5pm", (14, 17)),
        ("9am to 5pm", (9, 17)),
        ("下午2:00至5:00", (14, 17)),
        ("2200-0400", (22, 4)),
    ],
)
def test_a_start_and_an_end_in_one_cell(text, hours):
    assert read_hours(text) == tuple(timedelta(hours=hour) for hour in hours)


@pytest.mark.parametrize("text", ["a|b c", "a, b c", " a ；b  c；", "a、b c", "a / b c", "a\nb c"])
def test_a_list_is_split_by_bars_or_everyday_marks(text):
    assert read_list(text) == ["a", "b c"]


@pytest.mark.parametrize("items", [["Chan, Tai Man"], ["a|b", "c;d"], ["a|b,c"], []])
def test_a_written_list_reads_back(items):
    assert read_list(list_text(items)) == items


@pytest.mark.parametrize("text", ["5.9@4|12@2", "12 t @ 2 m; 5,9t@4m", "12@2, 5900kg at 4"])
def test_a_load_chart_is_tonnes_at_metres(text):
    assert read_chart(text, None) == [[2, 12], [4, 5.9]]


@pytest.mark.parametrize("text", ["12", "12@2|11@2", "-1@2", "x@2"])
def test_a_wrong_load_chart_is_refused(text):
    with pytest.raises(SpellingError):
        read_chart(text, None)


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        (" DROP-OFF ", "dropoff", None),
        ("Customer*", "customer", None),
        ("客戶 Customer", "customer", None),
        ("Customer (客戶)", "customer", None),
        ("开始时间", "start", None),
        ("Date (dd/mm/yyyy)", "date", None),
        ("装货地点", "pickup", None),
        ("Unloading point", "dropoff", None),
        ("lift_kg", "lift_t", "kg"),
        ("Lift in kg", "lift_t", "kg"),
        ("吊重（公斤）", "lift_t", "公斤"),
        ("Radius [ft]", "radius_m", "ft"),
        ("Crane class (t·m)", "ton_metres", "t·m"),
    ],
)
def test_a_heading_names_its_column_and_unit(heading, name, unit):
    match = match_heading(heading, KINDS["orders"].layout)
    assert (match.column.name, match.unit) == (name, unit)


@pytest.mark.parametrize("heading", ["Lift (m)", "Lift (斤)", "吊重(司馬斤)", "Salesman", ""])
def test_a_heading_in_a_strange_unit_is_not_taken(heading):
    assert match_heading(heading, KINDS["orders"].layout) is None


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_no_heading_is_claimed_by_two_columns(kind):
    for column in (column for column in kind.layout.columns if not column.across):
        others = f"{column.also},{column.loosely}".split(",")
        for heading in filter(None, [column.name, column.english, column.chinese, *others]):
            assert match_heading(heading, kind.layout).column is column, heading
