import csv
import io
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from backend.spreadsheets.files.decoding import decode
from backend.spreadsheets.files.grid import MAX_FILE_MB, MAX_UNPACKED_MB, MEGABYTE
from backend.spreadsheets.files.opening import open_grids
from backend.spreadsheets.findings import Question, UnreadableError
from tests.spreadsheets.sheets import MESSY, workbook


def rows_of(data):
    (grid,), _ = open_grids(data)
    return grid.rows


@pytest.mark.parametrize(
    ("text", "codec"),
    [
        ("customer,zone\n陳記建築,沙田\n", "utf-8"),
        ("customer,zone\n陳記建築,沙田\n", "utf-8-sig"),
        ("customer,zone\n陳記建築,沙田\n", "utf-16"),
        ("customer,zone\n陳記建築,沙田\n", "utf-16-le"),
        ("customer,zone\n陳記建築,沙田\n", "utf-16-be"),
        ("customer,zone\n陳記建築,深水埗\n", "big5hkscs"),
        ("customer,zone\n許功蓋工程,沙田\n", "cp950"),
        ("customer,zone\n陈记建筑,观塘\n", "gbk"),
        ("customer,zone\n陳記建築,觀塘\n", "gbk"),
        ("customer,zone\n恒丰装饰,Sha Tin\n", "gbk"),
        ("customer,zone\n鴻運裝修,Sha Tin\n", "cp950"),
        ("customer,zone\nMüller’s Café,Sha Tin\n", "cp1252"),
    ],
)
def test_text_is_read_in_the_encoding_it_was_saved_in(text, codec):
    assert decode(text.encode(codec))[0] == text


def test_an_encoding_that_cannot_be_told_is_asked_about():
    data = "name\nТопу Педоле\n".encode("cp1251")
    with pytest.raises(UnreadableError) as refusal:
        decode(data)
    assert isinstance(refusal.value.cause, Question)
    assert refusal.value.cause.choices["Windows-1251"] == "Топу Педоле"
    assert decode(data, "Windows-1251")[0] == "name\nТопу Педоле\n"


@pytest.mark.parametrize(("text", "codec"), [("Реда Недаге", "cp1251"), ("뺐묽뇟 시분", "cp949")])
def test_another_script_that_would_pass_for_chinese_is_asked_about(text, codec):
    with pytest.raises(UnreadableError, match="Which of these reads right"):
        decode(f"name\n{text}\n".encode(codec))


def test_one_damaged_byte_is_refused_by_its_row():
    with pytest.raises(UnreadableError, match="after “Caf”") as refusal:
        decode("name\n陳記建築\n".encode() + b"Caf\xe9\n")
    assert refusal.value.cause.row == 3


CELL = st.text(st.sampled_from('ab,;\t" \r\n吊'), max_size=6).map("x".__add__)


@given(
    st.lists(st.lists(CELL, min_size=3, max_size=3), max_size=4),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n"]),
)
def test_quoted_cells_come_back_whatever_the_delimiter(rows, delimiter, line_end):
    rows = [["a", "b", "c"], *rows]
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=line_end, quoting=csv.QUOTE_ALL).writerows(
        rows
    )
    assert rows_of(text.getvalue().encode()) == rows


def test_commas_inside_cells_do_not_outvote_the_delimiter():
    assert rows_of(b"a;b\n1,5;x, y, z\n2,5;x, y\n")[1] == ["1,5", "x, y, z"]


def test_a_quote_left_open_is_refused_where_it_opens():
    with pytest.raises(UnreadableError, match="quotation mark") as refusal:
        rows_of(b'a,b\n1,"open\n2,x\n')
    assert refusal.value.cause.row == 2


def test_a_workbook_gives_what_its_cells_show():
    def fill(book, sheet):
        sheet.write_number("A2", 71, book.add_format({"num_format": "0000"}))
        sheet.write_formula("B2", "=NA()", None, "#N/A")

    assert rows_of(workbook(fill, Orders="ref,lift"))[1] == ["0071", "#N/A"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"%PDF-1.7", "not a CSV"),
        ((MESSY / "excel-typed-cells.xlsx").read_bytes()[:900], "damaged"),
        ((MESSY / "excel-97.xls").read_bytes()[:900], "damaged"),
        (workbook(lambda _, sheet: sheet.write("XFD9", "x"), Orders="ref"), "column XFD"),
        (workbook(lambda _, sheet: sheet.write("A900000", "x"), Orders="ref"), "100,000 rows"),
        (b"a,b\n" * 100_100, "100,000 rows"),
    ],
    ids=["pdf", "cut xlsx", "cut xls", "far column", "far row", "long"],
)
def test_a_file_that_cannot_be_read_is_refused_with_the_cause(data, cause):
    with pytest.raises(UnreadableError, match=cause):
        open_grids(data)


def test_a_file_too_large_packed_or_unpacked_is_refused():
    with pytest.raises(UnreadableError, match="larger than 20 MB"):
        open_grids(b"a" * (MAX_FILE_MB * MEGABYTE + 1))
    file = io.BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED, compresslevel=1) as book, book.open("a.xml", "w") as part:
        for _ in range(MAX_UNPACKED_MB + 1):
            part.write(bytes(MEGABYTE))
    with pytest.raises(UnreadableError, match="unpacks to more than"):
        open_grids(file.getvalue())
