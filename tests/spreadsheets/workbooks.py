"""Workbooks in each format, written part by part where no library would write them so."""

import io
from zipfile import ZIP_DEFLATED, ZipFile

import xlwt

_RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def zipped(parts):
    file = io.BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return file.getvalue()


def _links(*pairs):
    links = (
        f'<Relationship Id="{part}" Type="{_RELATION}/{kind}" Target="{part}"/>'
        for kind, part in pairs
    )
    return f"<Relationships>{''.join(links)}</Relationships>"


def raw_xlsx(*sheets, texts="", styles=""):
    """Its parts lie at the root, under names of their own. A sheet is its rows, or a whole part."""
    parts = {
        f"tab{number}.xml": rows
        if "worksheet" in rows[:100]
        else f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
        for number, rows in enumerate(sheets, 1)
    }
    listed = "".join(f'<sheet name="Tab {n}" r:id="{part}"/>' for n, part in enumerate(parts, 1))
    shared = [("sharedStrings", "texts.xml"), ("styles", "looks.xml")]
    return zipped(
        parts
        | {
            "_rels/.rels": _links(("officeDocument", "/Book.xml")),
            "_rels/Book.xml.rels": _links(*(("worksheet", part) for part in parts), *shared),
            "Book.xml": f'<workbook xmlns:r="{_RELATION}"><sheets>{listed}</sheets></workbook>',
            "texts.xml": f"<sst>{texts}</sst>",
            "looks.xml": f"<styleSheet>{styles}</styleSheet>",
        }
    )


def ods(*sheets, styles=""):
    tables = "".join(
        f'<table:table table:name="Tab {number}">{rows}</table:table>'
        for number, rows in enumerate(sheets, 1)
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text", "style", "number")
    )
    content = (
        f"<office:document-content {spaces}>"
        f"<office:automatic-styles>{styles}</office:automatic-styles><office:body>"
        f"<office:spreadsheet>{tables}</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped(
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    )


def ods_row(*cells, times=1, says=""):
    opening = f'<table:table-row table:number-rows-repeated="{times}" {says}>'
    return f"{opening}{''.join(cells)}</table:table-row>"


def ods_cell(text="", times=1, says=""):
    kind = 'office:value-type="string"' if text and "value-type" not in says else ""
    opening = f'<table:table-cell table:number-columns-repeated="{times}" {kind} {says}>'
    return f"{opening}{text and f'<text:p>{text}</text:p>'}</table:table-cell>"


def xls(fill, tabs=1):
    book, file = xlwt.Workbook(), io.BytesIO()
    for number in range(1, tabs + 1):
        fill(book.add_sheet(f"Tab {number}"))
    book.save(file)
    return file.getvalue()
