from io import BytesIO
from zipfile import ZipFile

import pytest

from backend.spreadsheets.files import building
from backend.spreadsheets.files.grid import MAX_COLUMNS, MAX_TITLE_ROWS
from backend.spreadsheets.files.ods import survey_book
from backend.spreadsheets.files.opening import open_grids, open_tabs
from backend.spreadsheets.files.xlsx import sheet_parts, survey_sheet
from backend.spreadsheets.findings import UnreadableError
from tests.spreadsheets.workbooks import ods, ods_cell, ods_row, raw_xlsx, xls, zipped


def far_xlsx(row, column):
    far = f'<row r="{row + 1}">{"<c/>" * column}<c><v>1</v></c></row>'
    return raw_xlsx(*['<row><c t="inlineStr"><is><t>ref</t></is></c></row>' + far] * 2)


def far_ods(row, column):
    far = ods_row(ods_cell(times=column), ods_cell("x"))
    return ods(*[ods_row(ods_cell("ref")) + ods_row(times=row - 1) + far] * 2)


def far_xls(row, column):
    return xls(lambda sheet: (sheet.write(0, 0, "ref"), sheet.write(row, column, "x")), tabs=2)


@pytest.mark.parametrize("make", [far_xlsx, far_ods, far_xls])
def test_a_far_cell_refuses_its_tab_by_name_and_never_its_head(make):
    tabs, _ = open_tabs(make(65_535, 255))
    assert [tab.head().rows for tab in tabs] == [[["ref"]]] * 2
    with pytest.raises(UnreadableError, match=r"“Tab 2” reaches IV65536\. The limit"):
        tabs[1].load()


@pytest.mark.parametrize("make", [far_xlsx, far_ods, far_xls])
def test_the_limits_count_the_tabs_that_are_loaded_and_each_once(make):
    (first, second), _ = open_tabs(make(59_999, 1))
    assert len(second.load().rows) == len(second.load().rows) == 60_000
    with pytest.raises(UnreadableError, match=r"“Tab 1” reaches B60000\. With the sheets before"):
        first.load()


@pytest.mark.parametrize(
    "data",
    [
        raw_xlsx(f"<row>{'<c><v>1</v></c>' * 365}</row>" * 60),
        ods(ods_row(ods_cell("a", times=10**9), times=10**9)),
    ],
    ids=["xlsx", "ods"],
)
def test_a_head_is_cut_to_size(data):
    (tab,), _ = open_tabs(data)
    assert list(map(len, tab.head().rows)) == [MAX_COLUMNS] * MAX_TITLE_ROWS
    with pytest.raises(UnreadableError, match="limit is 256 columns"):
        tab.load()


def test_an_empty_ods_tab_is_no_damage():
    tabs = '<table:table table:name="A"/><table:table table:name="B"></table:table>'
    content = f"<office:spreadsheet>{tabs}</office:spreadsheet>"
    grids, _ = open_grids(zipped({"content.xml": content}))
    assert [(grid.name, grid.rows) for grid in grids] == [("A", []), ("B", [])]


def test_changing_a_loaded_text_file_leaves_its_head_alone():
    (tab,), _ = open_tabs(b"a,b\n1,2\n")
    tab.load().rows[0].clear()
    assert tab.head().rows[0] == ["a", "b"]


def merged(*blocks):
    cells = "".join(f'<mergeCell ref="{block}"/>' for block in blocks)
    rows = '<row r="9000"><c r="T9000"><v>1</v></c></row>'
    return raw_xlsx(f"<worksheet><sheetData>{rows}</sheetData>{cells}</worksheet>")


def test_a_merged_block_ends_where_the_cells_do():
    (grid,), _ = open_grids(merged("A1:XFD1048576", "A9001:A9002"))
    assert grid.merged == (((0, 0), (8999, 19)),)


STRUCK = (
    '<style:style style:name="s" style:family="table-cell">'
    '<style:text-properties style:text-line-through-style="solid"/></style:style>'
)
LONG_TEXT = f"<si><t>{'a' * 32_000}</t></si>"
REFUSED = {
    "too much text": raw_xlsx('<row><c t="s"><v>0</v></c></row>' * 2_000, texts=LONG_TEXT),
    "struck through or merged": ods(
        ods_row(ods_cell("a", 50, 'table:style-name="s"'), times=90_000), styles=STRUCK
    ),
    "more than 1,000 sheets": ods(*[""] * 1_001),
    "not a CSV": zipped({"content.xml": "<letter/>"}),
}
DAMAGED = {
    "merges overlap": merged(*(f"A{row}:T9000" for row in range(1, 99))),
    "cut short": raw_xlsx("<worksheet><sheetData><row><c><v>1</v></c></row>"),
    "open cell": raw_xlsx("<row><c><v>1</v><c><v>2</v></c></row>"),
    "no such text": raw_xlsx('<row><c t="s"><v>3</v></c></row>'),
    "entity": zipped({"content.xml": '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_small_file_that_claims_too_much_is_refused_with_the_cause(cause):
    with pytest.raises(UnreadableError, match=cause):
        open_grids(REFUSED[cause])


@pytest.mark.parametrize("fault", DAMAGED)
def test_a_damaged_workbook_is_not_read_in_part(fault):
    with pytest.raises(UnreadableError, match="damaged"):
        open_grids(DAMAGED[fault])


def test_a_lack_of_memory_is_not_called_damage(monkeypatch):
    def exhausted(_):
        raise MemoryError

    monkeypatch.setattr(building.WholeBuilder, "grid", exhausted)
    with pytest.raises(UnreadableError, match="not enough memory"):
        open_grids(far_xlsx(2, 2))


def test_the_released_surveys_still_find_errors_and_codes():
    archive = ZipFile(BytesIO(raw_xlsx('<row><c><v>1</v></c><c t="e"><v>#N/A</v></c></row>')))
    assert survey_sheet(archive, sheet_parts(archive)["Tab 1"]) == {(0, 1): "#N/A"}
    code = ods_cell("0071", says='office:value-type="float" office:value="71"')
    assert survey_book(ZipFile(BytesIO(ods(ods_row(code)))))["Tab 1"].shown == {(0, 0): "0071"}
