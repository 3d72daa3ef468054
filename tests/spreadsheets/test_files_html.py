"""Web pages saved under the name of a workbook."""

import pytest

from backend.spreadsheets.files.opening import open_grids
from backend.spreadsheets.findings import UnreadableError

JOBS = "<table><tr><th>Ref<th>Customer<th>Lift<tr><td>A1<td>陳記建築<td>2</table>"
ROWS = [["Ref", "Customer", "Lift"], ["A1", "陳記建築", "2"]]


def sheets(page):
    grids, _ = open_grids(page.encode() if isinstance(page, str) else page)
    return [[[cell for cell in row if cell] for row in grid.rows] for grid in grids]


@pytest.mark.parametrize(
    ("opening", "codec"),
    [
        ("", "utf-8"),
        ("\r\n<div>", "utf-8-sig"),
        ("<!-- report --><!DOCTYPE html>", "utf-16"),
        ("<html><title>Jobs</title>", "utf-16-be"),
        ('<meta http-equiv="Content-Type" content="text/html; charset=big5">', "cp950"),
        ("<meta charset=gb2312>", "gbk"),
        ("<meta charset=big5>", "utf-8"),
        ("<meta charset=utf-8>", "cp950"),
        ("<meta charset=unheard-of>", "cp950"),
        ("<script>let a = '<table><tr><td>x'</script><style>td {}</style>", "utf-8"),
        ("<font face=Arial>", "utf-8"),
    ],
)
def test_a_page_is_read_however_it_begins_and_is_encoded(opening, codec):
    assert sheets((opening + JOBS).encode(codec)) == [ROWS]


def test_a_cell_gives_the_text_that_a_browser_shows():
    page = """<table><td> A&nbsp;&amp;\n <b>B</b><br/>C</p> <td>&nbsp;<span hidden>9</span>
    <td><table><tr><td>Gate 2<td>left</table></b></td></td></table>"""
    assert sheets(page) == [[["A & B\nC", "Gate 2 left"]]]


def test_spans_keep_the_columns_in_line():
    page = "<table><thead><tr><th rowspan=2>a<th colspan=2>b<th>c<tr><th>d<th>e<th>f</table>"
    (grid,), _ = open_grids(page.encode())
    assert grid.rows == [["a", "b", "", "c"], ["", "d", "e", "f"]]
    assert grid.merged == (((0, 0), (1, 0)), ((0, 1), (0, 2)))


def test_a_table_is_found_inside_a_layout_and_keeps_its_titles():
    page = f"<h1>Jobs</h1><table><tr><td>18/3/2027<tr><td>(kg){JOBS}<tr><td>Page 1</table>"
    assert sheets(page) == [[["Jobs"], ["18/3/2027"], ["(kg)"], *ROWS]]


def test_a_table_that_is_broken_in_parts_is_one_sheet_and_another_table_is_another():
    more = "<table><tr><td>A2<td>Acme<td>3</table>"
    other = "<table><tr><td>Plate<td>Driver<tr><td>AB 1<td>Lee</table>"
    assert sheets(f"<h2>Mon</h2>{JOBS}{more}<h2>Tue</h2>{JOBS}<p>Fleet{other}") == [
        [["Mon"], *ROWS, ["A2", "Acme", "3"], ["Tue"], *ROWS],
        [["Fleet"], ["Plate", "Driver"], ["AB 1", "Lee"]],
    ]


@pytest.mark.parametrize(
    ("page", "cause"),
    [
        ("<!doctype html><p>Please sign in", "not a CSV"),
        ("<table><tr><td colspan=999>a<td>b", "256 columns"),
        ("<table>" + "<tr>" * 100_100, "100,000 rows"),
    ],
    ids=["no table", "wide", "long"],
)
def test_a_page_that_cannot_be_read_is_refused_with_the_cause(page, cause):
    with pytest.raises(UnreadableError, match=cause):
        sheets(page)


def test_a_text_file_that_mentions_a_table_is_no_page():
    assert sheets("ref,notes\nA1,<table> and chairs") == [
        [["ref", "notes"], ["A1", "<table> and chairs"]]
    ]
