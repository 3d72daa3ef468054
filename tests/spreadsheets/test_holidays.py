import pytest

from tests.spreadsheets.sheets import attempt, faults, load, records

pytestmark = pytest.mark.usefixtures("app")


def test_a_list_of_holidays_is_added_and_renamed():
    sheet = "Day,Date,Public holiday\nFriday,1 Oct 2027,National Day"
    assert load("holidays", sheet).counts == {"added": 1}
    assert load("holidays", "date\n2027-10-01").counts == {"unchanged": 1}
    assert load("holidays", "日期,假期\n2027年10月1日,國慶日").counts == {"changed": 1}
    assert records("holidays", "date", "name") == [("2027-10-01", "國慶日")]


def test_a_row_may_give_several_days():
    load("holidays", "From,To,Holiday\n2028-01-26,2028-01-28,New Year\n2028-05-01,,Labour Day")
    days = [day for (day,) in records("holidays", "date")]
    assert days == ["2028-01-26", "2028-01-27", "2028-01-28", "2028-05-01"]


def test_each_day_comes_once_with_its_year_and_a_name():
    rows = [
        "2028-01-26,2028-01-28,A",
        "2028-01-27,,B",
        "1 Oct,,C",
        "2028-05-01,,",
        "2028-06-02,2028-06-01,D",
        "2028-07-01,2029-07-01,E",
    ]
    run = attempt("holidays", "from,to,name\n" + "\n".join(rows))
    blamed = [(3, "from"), (4, "from"), (5, "name"), (6, "to"), (7, "to")]
    assert [fault[:2] for fault in faults(run)] == blamed
    assert records("holidays") == []
