"""What a small file can cost: python -m tests.benchmarks.workbooks [WORD ...]

Each workbook is opened in a process of its own that has loaded the whole application. It looks at
the head of every tab, then loads every tab and keeps them all.
"""

import resource
import subprocess
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path

from backend.spreadsheets.files.opening import open_tabs
from backend.spreadsheets.findings import UnreadableError
from backend.spreadsheets.writing import write_sheet
from tests.benchmarks.imports import HEADERS, rows
from tests.spreadsheets.workbooks import ods, ods_cell, ods_row, raw_xlsx, xls

FIRST = '<row r="1"><c r="A1"><v>1</v></c></row>'
STRAY = FIRST + '<row r="99001"><c r="AX99001"><v>1</v></c></row>'
TEXT = '<c t="s"><v>0</v></c>'
MERGED = '<mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>'
STRUCK = (
    '<style:style style:name="s" style:family="table-cell">'
    '<style:text-properties style:text-line-through-style="solid"/></style:style>'
)
ODS_STRAY = (
    ods_row(ods_cell("a")) + ods_row(times=98_999) + ods_row(ods_cell("", 49), ods_cell("x"))
)


def stray(row, column):
    return lambda sheet: (sheet.write(0, 0, "a"), sheet.write(row, column, "x"))


CASES = {
    "xlsx, 40,000 orders": lambda: write_sheet(HEADERS, rows(40_000), "xlsx"),
    "xlsx, 52 tabs with a far cell": lambda: raw_xlsx(*[STRAY] * 52),
    "xlsx, 365 tabs with a far cell": lambda: raw_xlsx(*[STRAY] * 365),
    "xlsx, 365 columns": lambda: raw_xlsx(f"<row>{'<c><v>1</v></c>' * 365}</row>" * 5_000),
    "xlsx, 5,000,000 cells": lambda: raw_xlsx(f"<row>{'<c><v>1</v></c>' * 50}</row>" * 100_000),
    "xlsx, one long text in every cell": lambda: raw_xlsx(
        f"<row>{TEXT * 10}</row>" * 50_000, texts=f"<si><t>{'吊' * 32_000}</t></si>"
    ),
    "xlsx, 9,000,000 shared texts": lambda: raw_xlsx(
        '<row><c t="s"><v>8999999</v></c></row>', texts="<si><t>ab</t></si>" * 9_000_000
    ),
    "xlsx, 9,000,000 styles": lambda: raw_xlsx(
        '<row><c s="1"><v>1</v></c></row>', styles=f"<cellXfs>{'<xf/>' * 9_000_000}</cellXfs>"
    ),
    "xlsx, all merged": lambda: raw_xlsx(
        f"<worksheet><sheetData>{STRAY}</sheetData>{MERGED}</worksheet>"
    ),
    "ods, 52 tabs with a far cell": lambda: ods(*[ODS_STRAY] * 52),
    "ods, a billion repeats": lambda: ods(ods_row(ods_cell("a", 1_000), times=1_000_000)),
    "ods, 5,000,000 repeats": lambda: ods(ods_row(ods_cell("a", 50), times=100_000)),
    "ods, 5,000,000 struck": lambda: ods(
        ods_row(ods_cell("a", 50, 'table:style-name="s"'), times=100_000), styles=STRUCK
    ),
    "xls, a cell at IV65536": lambda: xls(stray(65_535, 255)),
    "xls, 52 tabs with a far cell": lambda: xls(stray(65_535, 49), tabs=52),
    "html, wide spans": lambda: b"<table>" + b"<tr><td colspan=255>a<td>b" * 99_000,
}


def measure(file):
    import_module("backend.cli")
    data, began = Path(file).read_bytes(), time.process_time()
    heads = 0
    try:
        tabs, _ = open_tabs(data)
        kept = [tab.head() for tab in tabs]
        heads = time.process_time() - began
        kept += [tab.load() for tab in tabs]
        outcome = "Read"
    except UnreadableError as refusal:
        outcome = str(refusal)[:60]
    seconds = time.process_time() - began
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{len(data) / 1024:6.0f} {heads:8.2f} {seconds:6.2f} {megabytes:8.0f}  {outcome}")


def main(words):
    print(f"{'Workbook':34}    KB  Heads s  CPU s  Peak MB  Outcome")
    for name in CASES:
        if all(word in name for word in words):
            print(f"{name:34}", end="", flush=True)
            with tempfile.NamedTemporaryFile() as file:
                # A child's peak starts from its parent's, so another child writes the file.
                for step in (["--write", file.name, name], ["--measure", file.name]):
                    subprocess.run([sys.executable, "-m", __spec__.name, *step], check=True)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--write", file, name]:
            Path(file).write_bytes(CASES[name]())
        case ["--measure", file]:
            measure(file)
        case words:
            main(words)
