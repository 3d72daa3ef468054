"""The export for Xero."""

import codecs
import io
from typing import Annotated

from flask import Response, send_file
from pydantic import Field

from backend.api.http.caller import language
from backend.api.http.description import gives_file
from backend.api.http.routing import route
from backend.api.http.views import View
from backend.billing import xero
from backend.billing.forms import Period
from backend.billing.xero import HEADER, XeroSettings
from backend.models.accounts import PLANNERS, STAFF, User
from backend.spreadsheets.writing import write_sheet


class XeroQuery(Period):
    part: Annotated[int, Field(ge=1)] | None = None
    """Needed where the period fills several files."""


class XeroExport(View):
    documents: int
    parts: int
    tax_percents: list[float]
    """Each needs a name in the settings."""


@route("GET", "/invoices/xero", STAFF)
def preview_export(query: Period) -> XeroExport:
    """Count the documents issued in a period, and the files that they fill"""
    files, rates = xero.files_of(query), xero.tax_rates_in(query)
    return XeroExport(documents=sum(map(len, files)), parts=len(files), tax_percents=rates)


@route("GET", "/invoices/xero/download", STAFF)
@gives_file("text/csv")
def download_export(query: XeroQuery) -> Response:
    """Download a period's invoices and credit notes in Xero's import format"""
    rows = xero.rows_of(query, query.part, language())
    content = write_sheet(HEADER, ([row.get(name) for name in HEADER] for row in rows), "csv")
    part = f"-part-{query.part}" if (query.part or 1) > 1 else ""
    return send_file(
        # A byte order mark could be read as a part of the first heading.
        io.BytesIO(content.removeprefix(codecs.BOM_UTF8)),
        mimetype="text/csv",
        as_attachment=True,
        download_name=f"xero-{query.first_day}-{query.last_day}{part}.csv",
    )


@route("GET", "/xero-settings", STAFF)
def read_settings() -> XeroSettings:
    """Read the account code and the tax names that the export uses"""
    return XeroSettings.load()


@route("PATCH", "/xero-settings", PLANNERS)
def change_settings(body: XeroSettings, user: User) -> XeroSettings:
    """Change the account code or the tax names"""
    return xero.change_xero_settings(body, user)
