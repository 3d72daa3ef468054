"""The answer to a request for a list or a report as a file."""

import io
from collections.abc import Sequence

from flask import Response, send_file

from backend.spreadsheets.writing import Format, Rows, write_sheet

MEDIA_TYPES: dict[Format, str] = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def download(name: str, headers: Sequence[str], rows: Rows, file_format: Format) -> Response:
    """`name` has no extension. Give numbers and dates as they are, and a sheet can sum them."""
    return send_file(
        io.BytesIO(write_sheet(headers, rows, file_format)),
        mimetype=MEDIA_TYPES[file_format],
        as_attachment=True,
        download_name=f"{name}.{file_format}",
    )
