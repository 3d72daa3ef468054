"""What a cell comes out as, in each format of workbook."""

from datetime import date, datetime, time, timedelta

import pytest
import xlwt

from backend.spreadsheets.files.opening import open_grids
from tests.spreadsheets.sheets import workbook
from tests.spreadsheets.workbooks import ods, ods_cell, ods_row, raw_xlsx, xls

FORMATS = [
    ('0" kg"', 150, "150 kg"),
    ('0" kg"', 150.26, "150.26 kg"),
    ('0" kg"', -5, "-5 kg"),
    (r"0.0\ \k\g", 0.00001, "0.00001 kg"),
    ('0"呎"', 24, "24呎"),
    ('#,##0 "lbs"', 12500, "12500 lbs"),
    ('0"\'"', 24, "24'"),
    (r"0\"", 24, '24"'),
    ('0"/hr"', 90, "90/hr"),
    ('General" cubits"', 3, "3 cubits"),
    ('0.00" t"', 1.234, "1.2340 t"),
    ('0.00" t"', 0.234, "0.234 t"),
    ('0.0,"t"', 2500, "2.5t"),
    (r'0\.000" t"', 2500, "2.5 t"),
    ("#,##0.0,", 2500, 2.5),
    ('[>=1000]0.0," t";0" kg"', 2500, "2.5 t"),
    ('[>=1000]0.0," t";0" kg"', 900, "900 kg"),
    ('0" m"', 8, "8 m"),
    (r"0\ \m", 8, "8 m"),
    ('.00" m"', 8, "8 m"),
    ('0" (kg)"', 8, "8 kg"),
    ('0"#"', 900, "900#"),
    ('0" h"', 4, "4 h"),
    ('0" days"', 2, "2 days"),
    ('# ?/?" t"', 2.5, "2.5 t"),
    ('"£"#,##0', 650, "£650"),
    ("[$£-809]#,##0.00", 650, "£650"),
    ("[$HK$-C04]#,##0", 2400, "HK$2400"),
    ("[$USD] 0", 9, "USD 9"),
    ('"£"#,##0_);[Red]\\("£"#,##0\\)', -650, "-£650"),
    ('_-"£"* #,##0_-;\\-"£"* #,##0_-;_-"£"* "-"_-;_-@_-', 650, "£650"),
    ('_-"£"* #,##0_-;\\-"£"* #,##0_-;_-"£"* "-"_-;_-@_-', -650, "-£650"),
    ('_-"£"* #,##0_-;\\-"£"* #,##0_-;_-"£"* "-"_-;_-@_-', 0, 0.0),
    ('"JOB-"0000', 71, "JOB-0071"),
    ('0"h"00', 830, "8h30"),
    ("0000", 71, "0071"),
    (r"0000\ 0000", 55500001, 55500001.0),
    ("000-0000", 1234567, 1234567.0),
    ("[Blue]#,##0_);(#,##0)", 5, 5.0),
    ("[$-409]0.00", 5, 5.0),
    ("0.0E+00", 5, 5.0),
    ("0%", 0.5, 0.5),
    ("@", 5, 5.0),
    ("h:mm", 2 / 24, "2:00"),
    ("h:mm:ss", 7.5 / 24, "7:30"),
    ('h"時"mm"分"', 2 / 24, "2:00"),
    ("h:mm", 8 / 24, time(8)),
    ("h:mm", 0.5 / 24, time(0, 30)),
    ("hh:mm", 2 / 24, time(2)),
    ("h:mm AM/PM", 2 / 24, time(2)),
    ("[h]:mm", 26 / 24, timedelta(hours=26)),
    ("d/m/yyyy h:mm", 46464 + 2 / 24, datetime.fromisoformat("2027-03-18 02:00")),
    ('yyyy"年"m"月"d"日"', 46464, date(2027, 3, 18)),
]


def grid_of(data):
    (grid,), _ = open_grids(data)
    return grid


def formatted_xlsx():
    def fill(book, sheet):
        for row, (code, value, _) in enumerate(FORMATS):
            sheet.write(row, 0, value, book.add_format({"num_format": code}))

    return workbook(fill, Orders="")


def formatted_xls():
    def fill(sheet):
        for row, (code, value, _) in enumerate(FORMATS):
            sheet.write(row, 0, value, xlwt.easyxf(num_format_str=code))

    return xls(fill)


@pytest.mark.parametrize("make", [formatted_xlsx, formatted_xls])
def test_a_number_comes_out_as_its_format_means_it(make):
    rows = grid_of(make()).rows
    assert [(*case[:2], row[0]) for case, row in zip(FORMATS, rows, strict=True)] == FORMATS


def test_a_built_in_currency_stays_a_number_and_a_result_keeps_its_unit():
    def fill(book, sheet):
        sheet.write("A1", 650, book.add_format({"num_format": 7}))
        sheet.write_formula("B1", "=2*75", book.add_format({"num_format": '0" kg"'}), 150)
        sheet.write("C1", 2 / 24, book.add_format({"num_format": 20}))

    assert grid_of(workbook(fill, Orders="")).rows == [[650, "150 kg", "2:00"]]


def test_a_cell_with_no_style_has_the_unit_or_the_line_of_its_row_or_column():
    styles = (
        '<numFmts><numFmt numFmtId="164" formatCode="0&quot; kg&quot;"/></numFmts>'
        '<fonts><font><strike val="0"/></font><font><strike/></font></fonts>'
        '<cellXfs><xf/><xf numFmtId="164"/><xf fontId="1"/></cellXfs>'
    )
    sheet = (
        '<worksheet><cols><col min="2" max="2" style="1"/></cols><sheetData>'
        '<row><c><v>1</v></c><c><v>2</v></c></row><row s="1" customFormat="1"><c><v>3</v></c>'
        '<c s="0"><v>4</v></c></row><row s="2" customFormat="1"><c><v>5</v></c></row>'
        "</sheetData></worksheet>"
    )
    grid = grid_of(raw_xlsx(sheet, styles=styles))
    assert grid.rows == [[1, "2 kg"], ["3 kg", 4], [5, ""]]
    assert grid.struck == {(2, 0)}


def test_an_xlsx_is_read_however_its_xml_is_spelt():
    sheet = """<?xml version="1.0"?><x:worksheet xmlns:x="urn:x"><x:sheetData>
      <!-- <x:row r="1"><x:c><x:v>9</x:v></x:c></x:row> -->
      <x:row spans='1:4' r='2'>
        <x:c t='s' r='B2'> <x:v>1</x:v> </x:c> <x:c r="C2" s="0"/>
        <x:c t="inlineStr"><x:is><x:t><![CDATA[a <c> & b]]></x:t></x:is></x:c>
      </x:row>
      <x:row><x:c r="A4" t="b"><x:v>1</x:v></x:c><x:c><x:f>A1</x:f></x:c>
        <x:c t="d"><x:v>2027-03-18T00:00:00Z</x:v></x:c><x:c t="s"><x:v>2</x:v></x:c></x:row>
    </x:sheetData></x:worksheet>"""
    texts = "<si/><si><t>A &amp; B_x000D_</t></si><si><t>東京</t><rPh><t>トウキョウ</t></rPh></si>"
    assert grid_of(raw_xlsx(sheet, texts=texts)).rows[1::2] == [
        ["", "A & B\r", "", "a <c> & b"],
        [True, "#CALC!", date(2027, 3, 18), "東京"],
    ]


def test_a_long_xlsx_loses_no_cell_between_the_pieces_that_it_is_read_in():
    rows = [[f"吊{row}" * (row % 7 + 1), f"<{row}>"] for row in range(3000)]
    assert grid_of(workbook(Orders="\n".join(map(",".join, rows)))).rows == rows


def marked_xlsx():
    def fill(book, sheet):
        line, bold = book.add_format({"font_strikeout": True}), book.add_format({"bold": True})
        sheet.write("A1", "gone", line)
        sheet.write_blank("B1", None, line)
        sheet.write_rich_string("A2", line, "𨋢 08:00", bold, " 09:00")
        sheet.write_rich_string("A3", line, "all", bold, " ", line, "gone")
        sheet.write_column("A4", ["hidden", "flat"])
        sheet.set_row(3, None, None, {"hidden": True})
        sheet.set_row(4, 0)
        sheet.merge_range("A6:A7", "both", bold)
        sheet.write("B7", "x")
        book.add_worksheet("Old").hide()

    return workbook(fill, Orders="")


def marked_xls():
    def fill(sheet):
        line, bold = xlwt.easyfont("struck_out on"), xlwt.easyfont("bold on")
        sheet.write(0, 0, "gone", xlwt.easyxf("font: struck_out on"))
        sheet.write(0, 1, None, xlwt.easyxf("font: struck_out on"))
        sheet.write_rich_text(1, 0, [("at 08:00", line), (" 09:00", bold)])
        sheet.write_rich_text(2, 0, [("all", line), (" ", bold), ("gone", line)])
        sheet.write(3, 0, "hidden")
        sheet.write(4, 0, "flat")
        sheet.row(3).hidden = True
        sheet.row(4).height, sheet.row(4).height_mismatch = 0, True
        sheet.write_merge(5, 6, 0, 0, "both")
        sheet.write(6, 1, "x")
        sheet.parent.add_sheet("Old").visibility = 1

    return xls(fill)


def marked_ods():
    line = '<style:text-properties style:text-line-through-style="solid"/>'
    styles = (
        f'<style:style style:name="base" style:family="table-cell">{line}</style:style>'
        '<style:style style:name="c" style:family="table-cell" style:parent-style-name="base"/>'
        f'<style:style style:name="t" style:family="text">{line}</style:style>'
    )
    span = '<text:span text:style-name="t">{}</text:span>'.format
    remark = "<office:annotation><text:p>Ring first</text:p></office:annotation>"
    rows = (
        ods_row(ods_cell("gone"), ods_cell(), says='table:default-cell-style-name="c"'),
        ods_row(ods_cell(span("08:00") + " 09:00").replace("<text:p>", remark + "<text:p>")),
        ods_row(ods_cell(span("all") + "<text:s/>" + span("gone"))),
        ods_row(ods_cell("hidden"), says='table:visibility="filter"'),
        '<table:table-row-group table:display="false">',
        ods_row(ods_cell("flat")) + "</table:table-row-group>",
        ods_row(ods_cell("both", says='table:number-rows-spanned="2"')),
        ods_row("<table:covered-table-cell/>", ods_cell("x")),
        ods_row(ods_cell(times=16_384), times=1_000_000),
    )
    return ods("".join(rows), styles=styles)


def marked_page():
    return b"""<style>.off { text-decoration: line-through }</style><table>
    <tr class=off><td>gone<td><tr><td><del>08:00</del> 09:00<tr><td><s>all</s> <strike>gone</strike>
    <tr style="DISPLAY: none"><td>hidden<tbody hidden><tr><td>flat</tbody>
    <tr><td rowspan=2>both<tr><td>x</table>"""


def xml_2003(rows, styles):
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    return f"""<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">
    <Styles>{styles}</Styles><Worksheet ss:Name="Jobs"><Table>{rows}</Table></Worksheet>
    <Worksheet ss:Name="Old"><WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>
    </Worksheet></Workbook>""".encode()


def marked_xml_2003():
    row = '<Row {}><Cell {}><Data ss:Type="String">{}</Data></Cell></Row>'.format
    rows = (
        row('ss:StyleID="s"', "", "gone"),
        row("", "", "<S>08:00</S> 09:00"),
        row("", "", "<S>all</S> <S>gone</S>"),
        row('ss:Hidden="1"', "", "hidden"),
        row('ss:Height="0"', "", "flat"),
        row("", 'ss:MergeDown="1"', "both"),
        row("", 'ss:Index="2"', "x"),
    )
    return xml_2003("".join(rows), '<Style ss:ID="s"><Font ss:StrikeThrough="1"/></Style>')


@pytest.mark.parametrize(
    "make", [marked_xlsx, marked_xls, marked_ods, marked_page, marked_xml_2003]
)
def test_struck_cells_hidden_rows_and_merged_blocks_are_marked(make):
    grid = grid_of(make())
    assert [row[0] for row in grid.rows] == [
        "gone",
        "09:00",
        "all gone",
        "hidden",
        "flat",
        "both",
        "",
    ]
    assert grid.rows[6] == ["", "x"]
    assert grid.struck == {(0, 0), (2, 0)}
    assert grid.hidden == {3, 4}
    assert grid.merged == (((5, 0), (6, 0)),)


def test_lines_left_whole_in_one_column_keep_their_marks():
    def fill(book, sheet):
        sheet.write_column("A1", ["a;b;c", "1;2;3"])
        sheet.write("A3", "4;;6", book.add_format({"font_strikeout": True}))
        sheet.set_row(1, 0)

    grid = grid_of(workbook(fill, Orders=""))
    assert (grid.rows[2], grid.struck, grid.hidden) == (["4", "", "6"], {(2, 0), (2, 2)}, {1})


def test_an_ods_gives_units_and_bare_hours():
    numbers = {
        "kg": "<number:number/><number:text> kg</number:text>",
        "t": '<number:number number:display-factor="1000"/><number:text>t</number:text>',
        "gain": "<number:currency-symbol>£</number:currency-symbol><number:number/>",
        "either": "<number:text>-</number:text><number:number/>"
        '<style:map style:condition="value()&gt;=0" style:apply-style-name="gain"/>',
    }
    styles = "".join(
        f'<number:number-style style:name="{name}">{parts}</number:number-style><style:style '
        f'style:name="{name}" style:family="table-cell" style:data-style-name="{name}"/>'
        for name, parts in numbers.items()
    )
    number = 'office:value-type="float" office:value="{}" table:style-name="{}"'.format
    two = 'office:value-type="time" office:time-value="PT02H00M00S"'
    row = ods_row(
        ods_cell("150 kg", says=number(150.4, "")),
        ods_cell("3t", says=number(2500, "t")),
        ods_cell("£650", says=number(650, "either")),
        *(ods_cell(shown, says=two) for shown in ("2:00", "02:00", "2:00 AM")),
    )
    column = '<table:table-column table:default-cell-style-name="kg"/>'
    assert grid_of(ods(column + row, styles=styles)).rows == [
        ["150.4 kg", "2.5t", "£650", "2:00", time(2), time(2)]
    ]


def test_excel_2003_xml_gives_units_dates_and_times():
    style = "<Style ss:ID='{0}'><NumberFormat ss:Format='{0}'/></Style>".format
    cases = [
        ('0" kg"', "Number", "150"),
        ("Standard", "Number", "2.5"),
        ("Short Date", "DateTime", "2027-03-18T00:00:00.000"),
        ("Short Time", "DateTime", "1899-12-31T02:00:00.000"),
        ("hh:mm", "DateTime", "1899-12-31T02:00:00.000"),
    ]
    cell = "<Cell ss:StyleID='{}'><Data ss:Type='{}'>{}</Data></Cell>".format
    row = f"<Row>{''.join(cell(*case) for case in cases)}</Row>"
    assert grid_of(xml_2003(row, "".join(style(case[0]) for case in cases))).rows == [
        ["150 kg", 2.5, date(2027, 3, 18), "2:00", time(2)]
    ]


def test_an_xls_shows_its_errors():
    assert grid_of(xls(lambda sheet: sheet.row(0).set_cell_error(0, 0x2A))).rows == [["#N/A"]]
