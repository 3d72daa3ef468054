"""Management reports."""

from typing import Annotated, Literal

from flask import Response
from pydantic import Field

from backend.api.billing.bill_views import SheetQuery, cell
from backend.api.http.caller import say
from backend.api.http.routing import route
from backend.api.http.views import Said, View
from backend.billing.forms import Currency, Period
from backend.errors import Invalid
from backend.models.accounts import PLANNERS
from backend.reports.revenue import revenue
from backend.reports.service import punctuality, ratings, satisfaction
from backend.reports.subcontracting import subcontracting
from backend.reports.table import Report, Row, Unit
from backend.reports.utilisation import utilisation
from backend.spreadsheets.download import download
from scheduler_engine import Message


class ReportQuery(Period):
    name: Literal[
        "revenue", "utilisation", "subcontracting", "satisfaction", "ratings", "punctuality"
    ]
    by: Literal["time", "class", "customer", "holder", "stars"] | None = None
    hours_a_day: Annotated[float, Field(ge=1, le=24, description="For utilisation")] = 10
    currency: Currency | None = None


class ReportSheetQuery(ReportQuery, SheetQuery):
    pass


class ReportColumn(View):
    key: str
    heading: Said
    unit: Unit


class ReportRow(View):
    label: Said
    figures: dict[str, float | None]


class ReportView(View):
    heading: Said
    columns: list[ReportColumn]
    rows: list[ReportRow]
    total: dict[str, float | None]
    currency: str | None = None
    currencies: list[str] = Field(default_factory=list)
    """Those that the period has work in. A report with money covers only `currency`."""


@route("GET", "/reports", PLANNERS)
def read_report(query: ReportQuery) -> ReportView:
    """Read a management report for a period"""
    return ReportView.model_validate(_report(query))


@route("GET", "/reports/download", PLANNERS)
def download_report(query: ReportSheetQuery) -> Response:
    """Download a management report's table"""
    report = _report(query)
    headings = [
        Message("{heading} (%)", heading=column.heading)
        if column.unit == "percent"
        else column.heading
        for column in report.columns
    ]
    rows = (
        [cell(row.label), *(row.figures[column.key] for column in report.columns)]
        for row in (*report.rows, Row(Message("Total"), report.total))
    )
    name = f"{query.name}-{query.first_day}-{query.last_day}"
    if len(report.currencies) > 1:
        name += f"-{report.currency}"
    return download(name, [say(text) for text in (report.heading, *headings)], rows, query.format)


def _report(query: ReportQuery) -> Report:
    name, by = query.name, query.by
    if name == "revenue" and by in (None, "time", "class", "customer"):
        return revenue(query, by or "time", query.currency)
    if name == "ratings" and by in (None, "stars", "holder", "customer"):
        return ratings(query, by or "stars")
    if name == "punctuality" and by in (None, "time", "holder", "customer"):
        return punctuality(query, by or "time")
    if by is not None:
        raise Invalid.of({"by": Message("This report cannot be split that way.")})
    if name == "utilisation":
        return utilisation(query, query.hours_a_day)
    return (
        subcontracting(query, query.currency) if name == "subcontracting" else satisfaction(query)
    )
