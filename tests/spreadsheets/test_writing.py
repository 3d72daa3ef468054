import io
from datetime import date, datetime, time
from decimal import Decimal
from zipfile import ZipFile
from zoneinfo import ZoneInfo

import pytest
from flask import Flask
from python_calamine import CalamineWorkbook

from backend.spreadsheets.download import download
from backend.spreadsheets.writing import unguarded, write_sheet

EIGHT = datetime(2027, 3, 8, 8, tzinfo=ZoneInfo("Asia/Hong_Kong"))
ROW = ["0071", "示例建築", 24.0, Decimal("-1200.50"), date(2027, 3, 8), time(8), EIGHT, None, True]


def cells_of(workbook):
    return CalamineWorkbook.from_filelike(io.BytesIO(workbook)).get_sheet_by_index(0).to_python()


def test_a_csv_file_is_marked_as_utf8_so_that_excel_shows_its_chinese():
    assert write_sheet(["a"], [ROW], "csv").decode() == (
        "\ufeffa\r\n0071,示例建築,24,-1200.50,2027-03-08,08:00,2027-03-08 08:00,,yes\r\n"
    )


def test_a_workbook_keeps_text_numbers_and_times_apart():
    _, row = cells_of(write_sheet(["a"], [ROW], "xlsx"))
    wall_clock = EIGHT.replace(tzinfo=None)
    assert row == [
        "0071",
        "示例建築",
        24,
        -1200.5,
        date(2027, 3, 8),
        time(8),
        wall_clock,
        "",
        "yes",
    ]


@pytest.mark.parametrize("text", ["=1+1", "+852 5550 0101", "-2", "@gate", "\t=1", "'=1"])
def test_text_that_looks_like_a_formula_stays_text_and_comes_back(text):
    written = write_sheet(["a"], [[text]], "csv").decode().split("\r\n")[1]
    assert written == f"'{text}"
    assert unguarded(written) == text

    workbook = write_sheet(["a"], [[text]], "xlsx")
    assert b"<f>" not in ZipFile(io.BytesIO(workbook)).read("xl/worksheets/sheet1.xml")
    assert unguarded(cells_of(workbook)[1][0]) == text


def test_a_download_is_named_and_typed():
    with Flask(__name__).test_request_context():
        response = download("jobs-2027-03", ["a"], [], "csv")
    assert response.headers["Content-Disposition"] == "attachment; filename=jobs-2027-03.csv"
    assert response.content_type == "text/csv; charset=utf-8"
