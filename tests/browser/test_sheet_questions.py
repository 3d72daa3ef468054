from datetime import timedelta

from playwright.sync_api import expect

from backend.demo.workbook import monday_in, week_of_bookings
from tests.browser.test_moving_in import choose, confirm
from tests.spreadsheets.sheets import records
from tests.support.chromium import serious_violations

# The day of the week, then the ref's end, the times, the latest start and the drop-off.
WEEK = [
    (0, "1-1", "09:00", "13:00", "", "Sha Tin"),
    (0, "1-2", "09:00", "13:00", "", "Sha Tin"),
    (0, "2", "08:00", "10:30", "09:30", "Kwun Tong"),
    (1, "1", "08:00", "12:00", "", "Sai Kung"),
    (1, "2", "14:00", "17:00", "", "Yau Tsim Mong"),
    (2, "1", "08:00", "12:00", "", "Sai Kung"),
    (2, "3", "14:00", "17:00", "", "Yau Tsim Mong"),
    (3, "1", "08:00", "10:30", "09:30", "Kwun Tong"),
    (4, "1", "08:00", "12:00", "", "Sai Kung"),
    (4, "2", "14:00", "17:00", "", "Yau Tsim Mong"),
]


def stored():
    return sorted(records("orders", "ref", "date", "start", "end", "latest_start", "dropoff"))


def week_of(monday):
    days = [monday + timedelta(days=n) for n in range(5)]
    return [(f"{days[n]:%y%m%d}-{ref}", str(days[n]), *rest) for n, ref, *rest in WEEK]


def test_one_weeks_workbook_is_asked_about_and_the_next_goes_straight_in(visit):
    first, second = monday_in(1), monday_in(2)
    page = visit("/sheets?kind=orders", "planner")
    choose(page, "week.xlsx", week_of_bookings(first))
    expect(page.get_by_text("4 to answer")).to_be_visible()
    expect(page.get_by_role("button", name="Import", exact=True)).to_be_disabled()
    questions = page.locator("legend").all_inner_texts()

    page.get_by_role("radio", name="Lorries each day").check()
    expect(page.get_by_role("combobox", name="Qty")).to_have_value("lorries")
    page.get_by_role("group", name="struck through").get_by_label("Leave those rows out").check()
    page.get_by_label("2:00 to 5:00 is in the afternoon").check()
    hours = page.get_by_label("Hours", exact=True)
    hours.fill("half")
    hours.press("Enter")
    expect(page.get_by_role("alert")).to_contain_text("Give a number")
    hours.fill("2.5")
    hours.blur()
    expect(page.get_by_text("10 to add")).to_be_visible()
    assert page.locator("legend").all_inner_texts() == questions
    assert stored() == []
    confirm(page, "10 added, 0 changed")
    assert stored() == week_of(first)

    page.get_by_role("button", name="Import another file").click()
    choose(page, "week.xlsx", week_of_bookings(second))
    expect(page.get_by_role("region", name="As last time")).to_contain_text("Hours: 2.5")
    expect(page.get_by_role("radio")).to_have_count(0)
    assert serious_violations(page) == []
    confirm(page, "10 added, 0 changed")
    assert stored() == week_of(first) + week_of(second)
